//! Errors for someone who typed a scene: the line, and the cause in their own words.

use super::timeline::Timeline;
use super::{Camera, Look, Scene};
use crate::base::{Error, fraction, quoted as quoted_text};
use crate::scene::objects::{Geometry, Object};
use serde::de::DeserializeOwned;
use std::ops::Range;
use toml_edit::{Document, Item};

const NEW_OBJECT: &str = "begin each object with a line [[object]]";

pub fn line_at(text: &str, span: Option<Range<usize>>) -> usize {
    1 + text.bytes().take(span.map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count()
}

/// Returns the name that is most like `wrong`, if it is near enough for that to be a typo.
pub fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), name);
    names.into_iter().filter(|name| likeness(name) > 0.75).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// Returns the keys that a table can have, taken from its parser's message about an unknown key.
fn keys_of<T: DeserializeOwned>() -> Vec<String> {
    let message =
        toml_edit::de::from_str::<T>("_ = 0").err().map(|error| error.message().to_owned()).unwrap_or_default();
    message.split('`').skip(3).step_by(2).map(String::from).collect()
}

/// Says where a misplaced key belongs, if another table has it.
fn home_of(key: &str) -> Option<String> {
    let is_in = |keys: Vec<String>| keys.iter().any(|known| known == key);
    Some(match () {
        () if Geometry::KEYS.contains(&key) => format!("is a type of object: write [[object]] and then [object.{key}]"),
        () if is_in(keys_of::<Object>()) => {
            "belongs to an object: put it directly under [[object]], above any other table".into()
        }
        () if is_in(keys_of::<Look>()) => "belongs under [look]".into(),
        () if is_in(keys_of::<Camera>()) => "belongs under [camera]".into(),
        () if is_in(keys_of::<Timeline>()) => "belongs under [timeline]".into(),
        () if is_in(keys_of::<Scene>()) => "belongs at the top of the file, above any table".into(),
        () => return None,
    })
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
            let meant = nearest(wrong, known.iter().copied());
            let is_a_slip = meant.is_some_and(|meant| strsim::levenshtein(wrong, meant) == 1);
            let home = if what == "key" && !is_a_slip { home_of(wrong) } else { None };
            match (home, meant) {
                (Some(home), _) => format!("\"{wrong}\" {home}"),
                (None, Some(meant)) => format!("unknown {what} \"{wrong}\": did you mean \"{meant}\"?"),
                (None, None) => format!("unknown {what} \"{wrong}\": it must be one of {}", known.join(", ")),
            }
        }
        Some((key, _)) if message.starts_with("missing field") => format!("the key \"{key}\" is missing"),
        _ if line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~") => {
            "the line is a Markdown fence, and no part of the scene: delete it, and its partner".into()
        }
        _ if message.starts_with("duplicate key") && line.trim_start().starts_with("[object.") => {
            format!("{} comes twice: {NEW_OBJECT}", line.trim())
        }
        _ if message.contains("string") && message.ends_with("expected f64") => {
            format!(
                "expected a number, or a fraction such as \"1/3\", not {}",
                message.split('"').nth(1).map_or("text".into(), quoted_text)
            )
        }
        _ if line.contains('=')
            && !line.contains('"')
            && line.split(['=', '[', ']', ',', '}']).any(|value| fraction::parse(value).is_some()) =>
        {
            "a fraction needs quotes, as in \"1/3\"".into()
        }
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

/// Returns the offset at which a table begins. One that is only implied by dotted keys begins with the first of those.
fn start_of(item: &Item) -> Option<usize> {
    let keys =
        item.as_table_like().into_iter().flat_map(|table| table.iter().filter_map(|(name, _)| table.key(name)?.span()));
    item.span().into_iter().chain(keys).map(|span| span.start).min()
}

/// Returns the offset of the first of `keys` that is found in a table, or in one directly within it.
fn start_of_key(table: &Item, keys: &[&str]) -> Option<usize> {
    let within = table.as_table_like()?.iter().map(|(_, inner)| inner);
    let tables: Vec<_> = std::iter::once(table).chain(within).filter_map(Item::as_table_like).collect();
    keys.iter().find_map(|key| tables.iter().find_map(|table| Some(table.key(key)?.span()?.start)))
}

/// Returns an entry of a list of tables. A single table stands for a list of one.
fn entry(list: &Item, index: usize) -> Option<&Item> {
    if list.is_table_like() { Some(list) } else { list.get(index) }
}

/// Places an error at its key in a table, or in an entry of a list of tables such as the second `[[object]]`.
pub fn at_entry(error: Error, text: &str, path: &[&str], index: Option<usize>) -> Error {
    /// An error whose own key is not found is placed at one of these, which are most often at fault.
    const USUAL: [&str; 3] = ["points", "file", "keys"];
    let Ok(document) = Document::parse(text) else { return error };
    let list = path.iter().try_fold(document.as_item(), |item, key| item.get(key));
    let Some(table) = list.and_then(|list| index.map_or(Some(list), |index| entry(list, index))) else { return error };
    let region = error.region().and_then(|region| entry(table.get("region")?, region));
    let own = region.into_iter().chain([table]).find_map(|table| start_of_key(table, error.keys()));
    match own.or_else(|| start_of_key(table, &USUAL)).or_else(|| start_of(table)) {
        Some(start) => error.at_line(line_at(text, Some(start..start))),
        None => error,
    }
}

/// Gives an error about an object the line of its key in `text`.
pub fn locate(error: Error, text: &str) -> Error {
    match error.object() {
        Some(index) => at_entry(error, text, &["object"], Some(index)),
        None => error,
    }
}
