//! Puts numbers in place of the fractions in a scene. Every line keeps its number, so errors need no translating.

use crate::base::fraction;
use std::ops::Range;
use toml_edit::visit::{Visit, visit_table_like_kv};
use toml_edit::{Formatted, Item, Table};

/// The values of these keys are text, even if they look like fractions.
const TEXT_KEYS: [&str; 6] = ["title", "about", "name", "file", "start_file", "entry"];

#[derive(Default)]
struct Fractions(Vec<(Range<usize>, f64)>);

impl<'doc> Visit<'doc> for Fractions {
    fn visit_table_like_kv(&mut self, key: &'doc str, item: &'doc Item) {
        if !TEXT_KEYS.contains(&key) {
            visit_table_like_kv(self, key, item);
        }
    }

    fn visit_string(&mut self, text: &'doc Formatted<String>) {
        self.0.extend(text.span().zip(fraction::parse(text.value())));
    }
}

/// Returns the text with numbers in place of its fractions, if it has any.
pub fn without_fractions(text: &str, parsed: &Table) -> Option<String> {
    let mut fractions = Fractions::default();
    fractions.visit_table(parsed);
    fractions.0.sort_by_key(|(span, _)| span.start);
    let (mut spelled, mut done) = (String::new(), 0);
    for (span, value) in fractions.0 {
        spelled += &text[done..span.start];
        spelled += &format!("{value:?}").to_lowercase();
        done = span.end;
    }
    (done > 0).then(|| spelled + &text[done..])
}
