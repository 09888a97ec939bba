//! Errors for someone who typed a scene: the line, and the cause in their own words.

use crate::error::Error;
use std::ops::Range;
use toml_edit::{Document, Item};

pub fn line_at(text: &str, span: Option<Range<usize>>) -> usize {
    1 + text.bytes().take(span.map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count()
}

/// The nearest of some names, if it is near enough to be a slip.
pub fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), name);
    names.into_iter().filter(|name| likeness(name) > 0.75).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// Rewords the parser's message for someone who typed the file.
pub fn explain(text: &str, message: &str, span: Option<Range<usize>>) -> Error {
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let at = span.as_ref().map_or(0, |span| span.start);
    let near = text.as_bytes().get(at.saturating_sub(1)..(at + 2).min(text.len())).unwrap_or_default();
    let line =
        text.lines().nth(line_at(text, span.clone()) - 1).and_then(|line| line.split('#').next()).unwrap_or_default();
    let cause = match quoted.split_first() {
        Some((wrong, known)) if message.starts_with("unknown") => {
            let what = if message.starts_with("unknown field") { "key" } else { "value" };
            match nearest(wrong, known.iter().copied()) {
                Some(meant) => format!("unknown {what} \"{wrong}\": did you mean \"{meant}\"?"),
                None => format!("unknown {what} \"{wrong}\": it must be one of {}", known.join(", ")),
            }
        }
        Some((key, _)) if message.starts_with("missing field") => format!("the key \"{key}\" is missing"),
        _ if line.contains('\u{a0}') => "the line holds a non-breaking space: type a plain one".into(),
        _ if line.contains(['“', '”']) => "the line holds curly quotes: type straight ones".into(),
        _ if matches!(near, [b'0'..=b'9', b',', b'0'..=b'9']) => {
            "a number has a decimal comma: write it with a point".into()
        }
        _ => {
            let plain = [
                ("f64", "a number"),
                ("usize", "a whole number from 0"),
                ("u32", "a whole number from 0"),
                ("a sequence", "a list"),
            ];
            plain.iter().fold(message.trim().replace('`', "\""), |text, (rust, ours)| {
                text.replace(&format!("expected {rust}"), &format!("expected {ours}"))
            })
        }
    };
    Error::new(cause).at_line(line_at(text, span))
}

/// Places an error at an entry of a list of tables, such as the second `[[object]]`.
pub fn at_entry(error: Error, text: &str, keys: &[&str], index: Option<usize>) -> Error {
    let Ok(document) = Document::parse(text) else { return error };
    let Some(list) = keys.iter().try_fold(document.as_item(), |item, key| item.get(key)) else { return error };
    match index.map_or(Some(list), |index| list.get(index)).and_then(Item::span) {
        Some(span) => error.at_line(line_at(text, Some(span))),
        None => error,
    }
}

/// Gives an error about an object the line where that object begins in `text`.
pub fn locate(error: Error, text: &str) -> Error {
    match error.object() {
        Some(index) => at_entry(error, text, &["object"], Some(index)),
        None => error,
    }
}
