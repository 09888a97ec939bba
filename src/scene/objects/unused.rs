//! Keys that a scene gives, but that change nothing.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UnusedKey {
    key: &'static str,
    reason: &'static str,
}

/// Each case says whether it holds, and then names the key and the reason.
pub fn unused<const N: usize>(cases: [(bool, &'static str, &'static str); N]) -> Vec<UnusedKey> {
    cases.into_iter().filter_map(|(holds, key, reason)| holds.then_some(UnusedKey { key, reason })).collect()
}

impl std::fmt::Display for UnusedKey {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} is ignored: {}", self.key, self.reason)
    }
}
