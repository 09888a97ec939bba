//! Keys that a scene gives, and flags that a command has, but that change nothing.

use crate::base::Warning;

/// Each case says whether it holds, and then names the key and the reason.
pub fn unused<const N: usize>(cases: [(bool, &'static str, &'static str); N]) -> Vec<Warning> {
    cases.into_iter().filter_map(|(holds, name, reason)| holds.then_some(Warning::Ignored { name, reason })).collect()
}
