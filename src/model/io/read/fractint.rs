//! Fractint's `.ifs` files: entries `name { numbers }` or `name (3D) { numbers }`. The marker, or a
//! title, may also follow the brace.

use super::text;
use crate::attractor::schemes::affine::AffineMap;
use crate::base::{Error, Point, Result, ensure, limits, quoted};
use nalgebra::Matrix3;

#[derive(Debug, Clone, PartialEq)]
pub struct NamedSystem {
    pub name: String,
    /// A broken entry keeps its error here and leaves the others usable.
    pub maps: Result<Vec<AffineMap>>,
}

/// Returns whether the rest of a header's line is a title. A row of a map is mostly numbers, even with a typo in it.
fn is_title(rest: &str) -> bool {
    let is_number = |word: &&str| word.trim_end_matches(',').replace(',', ".").parse::<f64>().is_ok();
    2 * rest.split_whitespace().filter(is_number).count() <= rest.split_whitespace().count()
}

/// An entry that is being read.
struct PendingEntry {
    name: String,
    /// The line of its brace, or 0 if it has none.
    line: usize,
    spatial: bool,
    numbers: Result<Vec<f64>>,
}

impl PendingEntry {
    fn new(title: &str, line: usize) -> Self {
        let title = title.trim();
        let marker = title.to_ascii_lowercase().find("(3d)");
        let name = title[..marker.unwrap_or(title.len())].trim();
        let name = if name.is_empty() { "unnamed" } else { name };
        Self { name: name.into(), line, spatial: marker.is_some(), numbers: Ok(Vec::new()) }
    }

    fn add(&mut self, mut words: &str, line: usize) {
        if line == self.line {
            if let Some(marker) = words.to_ascii_lowercase().find("(3d)") {
                self.spatial = true;
                words = &words[marker + "(3d)".len()..];
            }
            if is_title(words) {
                return;
            }
        }
        for word in words.split_whitespace() {
            let Ok(numbers) = &mut self.numbers else { return };
            match text::number(word.strip_suffix(',').unwrap_or(word)) {
                Ok(number) => numbers.push(number),
                Err(error) => self.numbers = Err(error.at_line(line)),
            }
        }
    }

    fn finish(self, closed: bool) -> NamedSystem {
        let size = if self.spatial { 13 } else { 7 };
        let map = |row: &[f64]| AffineMap {
            probability: Some(row[size - 1]),
            ..match *row {
                [a, b, c, d, e, f, _] => AffineMap::plane([a, b, c, d, e, f]),
                _ => AffineMap {
                    linear: Matrix3::from_row_slice(&row[..9]),
                    shift: Point::from_row_slice(&row[9..12]),
                    probability: None,
                },
            }
        };
        let maps = self.numbers.and_then(|numbers| {
            ensure!(closed, "its closing brace is missing");
            let whole = !numbers.is_empty() && numbers.len().is_multiple_of(size);
            ensure!(whole, "it has {} numbers, but each map takes {size}", numbers.len());
            limits::MAPS.check(numbers.len() / size)?;
            Ok(numbers.chunks(size).map(map).collect())
        });
        let maps =
            maps.map_err(|error| error.at_line(self.line.max(1)).within(format_args!("entry {}", quoted(&self.name))));
        NamedSystem { name: self.name, maps }
    }
}

pub fn parse(bytes: &[u8]) -> Result<Vec<NamedSystem>> {
    let (text, _) = text::read(bytes)?;
    let lines = text::lines(&text, ';');
    if !lines.clone().any(|line| line.text.contains('{')) {
        // With no header the whole file is one entry, in space if its first row is that long.
        let spatial = lines.clone().next().is_some_and(|line| line.text.split_whitespace().count() == 13);
        let mut pending = PendingEntry { spatial, ..PendingEntry::new("", 0) };
        lines.for_each(|line| pending.add(line.text, line.number));
        return Ok(vec![pending.finish(true)]);
    }
    let (mut entries, mut open, mut title) = (Vec::new(), None::<PendingEntry>, "");
    for line in lines {
        for part in line.text.split_inclusive(['{', '}']) {
            if let Some(before) = part.strip_suffix('{') {
                entries.extend(open.take().map(|pending| pending.finish(false)));
                // The name may stand on the line before its brace.
                open = Some(PendingEntry::new(if before.trim().is_empty() { title } else { before }, line.number));
                title = "";
            } else if let Some(pending) = &mut open {
                pending.add(part.trim_end_matches('}'), line.number);
                if part.ends_with('}') {
                    entries.extend(open.take().map(|pending| pending.finish(true)));
                }
            } else {
                title = part;
            }
        }
    }
    entries.extend(open.map(|pending| pending.finish(false)));
    entries.retain(|entry| !entry.name.eq_ignore_ascii_case("comment"));
    ensure!(!entries.is_empty(), "it has no entries but comments");
    Ok(entries)
}

/// Finds an entry by its name in any letter case. Without a name, it takes the first that is sound.
pub fn choose<'a>(entries: &'a [NamedSystem], name: Option<&str>) -> Result<&'a NamedSystem> {
    let found = match name {
        Some(name) => entries.iter().find(|entry| entry.name.to_lowercase() == name.to_lowercase()),
        None => entries.iter().find(|entry| entry.maps.is_ok()).or(entries.first()),
    };
    found.ok_or_else(|| {
        let names: Vec<&str> = entries.iter().take(24).map(|entry| entry.name.as_str()).collect();
        let more = if entries.len() > names.len() { ", …" } else { "" };
        Error::new(format_args!(
            "there is no entry {}: it has {}{more}",
            quoted(name.unwrap_or_default()),
            names.join(", ")
        ))
    })
}
