//! Writes scene files. Saving over a typed scene changes only what differs, so its layout and comments stay.

use super::migration::migrate;
use super::timeline::Timeline;
use super::{Look, Scene};
use crate::base::{Cancel, Error, Result};
use crate::model::io::write::atomic;
use crate::scene::objects::Object;
use serde::Serialize;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

const LINE_WIDTH: usize = 100;

pub(super) fn document(value: &impl Serialize) -> Result<DocumentMut> {
    toml_edit::ser::to_document(value).map_err(|error| Error::new(format_args!("the scene cannot be written: {error}")))
}

/// Breaks a long list into lines.
fn wrap(list: &mut Array) {
    if list.to_string().len() <= LINE_WIDTH - 12 {
        return;
    }
    let mut column = LINE_WIDTH;
    for value in list.iter_mut() {
        value.decor_mut().clear();
        let width = if value.is_inline_table() { LINE_WIDTH } else { value.to_string().len() + 2 };
        let breaks = column + width > LINE_WIDTH;
        value.decor_mut().set_prefix(if breaks { "\n  " } else { " " });
        column = width + if breaks { 2 } else { column };
    }
    list.set_trailing("\n");
    list.set_trailing_comma(true);
}

/// Gives tables headers, and leaves points, keys and the like inline.
fn lay_out(table: &mut Table) {
    for (key, item) in table.iter_mut() {
        *item = match std::mem::take(item) {
            list if matches!(key.get(), "object" | "track" | "region") && list.is_array() => {
                list.into_array_of_tables().map_or_else(|list| list, Item::ArrayOfTables)
            }
            other => other.into_table().map_or_else(|value| value, Item::Table),
        };
        match item {
            Item::Table(inner) => lay_out(inner),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(lay_out),
            Item::Value(Value::Array(list)) => wrap(list),
            _ => {}
        }
    }
    table.fmt();
}

fn same(a: &impl ToString, b: &impl ToString) -> bool {
    a.to_string().trim() == b.to_string().trim()
}

fn flat(table: &Table) -> String {
    DocumentMut::from(table.clone()).to_string()
}

/// Makes the changes from `old` to `new`, both as we would write them, in the table that was typed.
fn merge(typed: &mut dyn TableLike, old: &Table, new: &Table) {
    for (key, _) in old.iter().filter(|(key, _)| !new.contains_key(key)) {
        typed.remove(key);
    }
    let empty = Table::new();
    for (key, item) in new {
        match (typed.get_mut(key), old.get(key), item) {
            (_, Some(Item::Value(before)), Item::Value(after)) if same(before, after) => {}
            (Some(Item::Value(written)), before, Item::Value(after)) => {
                merge_value(written, before.and_then(Item::as_value), after)
            }
            (Some(Item::ArrayOfTables(written)), Some(Item::ArrayOfTables(before)), Item::ArrayOfTables(after)) => {
                merge_list(written, before, after)
            }
            (Some(written), before, Item::Table(after)) if written.is_table_like() => {
                let before = before.and_then(Item::as_table).unwrap_or(&empty);
                if let Some(written) = written.as_table_like_mut() {
                    merge(written, before, after);
                }
            }
            _ => _ = typed.insert(key, item.clone()),
        }
    }
}

fn merge_value(typed: &mut Value, old: Option<&Value>, new: &Value) {
    match (&mut *typed, old, new) {
        (Value::Array(written), Some(Value::Array(before)), Value::Array(after))
            if [before.len(), after.len()] == [written.len(); 2] =>
        {
            let changed =
                written.iter_mut().zip(before.iter().zip(after)).filter(|(_, (before, after))| !same(before, after));
            changed.for_each(|(written, (before, after))| merge_value(written, Some(before), after));
        }
        _ => {
            let decor = typed.decor().clone();
            *typed = new.clone();
            *typed.decor_mut() = decor;
        }
    }
}

/// Merges a list of tables. Each new table is paired, in order, with the old one it came from: an equal one if any.
fn merge_list(typed: &mut ArrayOfTables, old: &ArrayOfTables, new: &ArrayOfTables) {
    let (before, after): (Vec<String>, Vec<String>) = (old.iter().map(flat).collect(), new.iter().map(flat).collect());
    let (mut merged, mut next) = (ArrayOfTables::new(), 0);
    for (index, table) in new.iter().enumerate() {
        let equal = (next..before.len()).find(|&i| before[i] == after[index]);
        let source = equal.or(Some(next).filter(|&i| before.get(i).is_some_and(|text| !after[index..].contains(text))));
        merged.push(match source.and_then(|i| Some((i, typed.get(i)?.clone(), old.get(i)?))) {
            Some((i, mut written, old)) => {
                merge(&mut written, old, table);
                next = i + 1;
                written
            }
            None => table.clone(),
        });
    }
    *typed = merged;
}

fn comments(text: &str) -> Vec<&str> {
    let tokens =
        toml_parser::Source::new(text).lex().filter(|token| token.kind() == toml_parser::lexer::TokenKind::Comment);
    tokens.map(|token| &text[token.span().start()..token.span().end()]).collect()
}

/// The path from a folder to a file, with forward slashes, or the full path if they share only a root.
fn relative(folder: &Path, file: &Path) -> PathBuf {
    let full = |path: &Path| {
        crate::model::io::canonical(&Path::new(".").join(path))
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_else(|_| path.to_owned())
    };
    let (folder, file) = (full(folder), full(file.parent().unwrap_or(file)).join(file.file_name().unwrap_or_default()));
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if !file.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return file;
    }
    let steps = folder.components().skip(shared).map(|_| Component::ParentDir).chain(file.components().skip(shared));
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/").into()
}

impl Scene {
    fn written(&self) -> Result<DocumentMut> {
        let mut written = document(self)?;
        lay_out(&mut written);
        for (name, usual) in [("look", document(&Look::default())?), ("timeline", document(&Timeline::default())?)] {
            if let Some(table) = written.get_mut(name).and_then(Item::as_table_mut) {
                table.retain(|key, item| usual.get(key).is_none_or(|usual| !same(usual, item)));
                table.set_implicit(true);
            }
        }
        Ok(written)
    }

    /// Returns the text of a scene file in `folder`. `typed` is the text that the scene was read from.
    pub fn to_text(&self, folder: &Path, typed: Option<&str>) -> Result<String> {
        let mut scene = self.clone();
        scene.objects.iter_mut().flat_map(Object::files_mut).for_each(|path| *path = relative(folder, path));
        let new = scene.written()?;
        let Some(typed) = typed else { return Ok(new.to_string()) };
        let merged = || {
            let mut document: DocumentMut = typed.parse().ok()?;
            migrate(&mut document);
            merge(document.as_table_mut(), Self::parse(typed).ok()?.written().ok()?.as_table(), &new);
            // An unusual layout could defeat the merge, so its result is used only if it parses to the same scene.
            Some(document.to_string()).filter(|text| Self::parse(text).ok() == Self::parse(&new.to_string()).ok())
        };
        let text = merged().unwrap_or_else(|| new.to_string());
        // A comment whose line is gone moves to the end.
        let kept = comments(&text);
        let lost: String = comments(typed)
            .iter()
            .filter(|comment| !kept.contains(comment))
            .map(|comment| format!("{comment}\n"))
            .collect();
        Ok(if lost.is_empty() { text } else { format!("{text}\n{lost}") })
    }

    /// Writes a scene file, and returns its text.
    pub fn save(&self, path: &Path, typed: Option<&str>) -> Result<String> {
        let text = self.to_text(&crate::model::io::real_folder_of(path), typed).map_err(|error| error.in_file(path))?;
        atomic::write(path, &Cancel::default(), |out| Ok(out.write_all(text.as_bytes())?))?;
        Ok(text)
    }

    /// Returns the text that a picture in `folder` carries, with the content of the scene's files written in.
    pub fn to_embedded_text(&self, folder: &Path) -> Result<String> {
        let mut scene = self.clone();
        scene.objects.iter_mut().try_for_each(|object| object.geometry.embed_file())?;
        scene.to_text(folder, None)
    }
}
