//! Brings the text of an older scene up to the version that is written.
//!
//! It works on the TOML tree, so that a scene which is saved again keeps its layout and its comments.

use super::scene::VERSION;
use crate::model::io::extension;
use std::path::Path;
use toml_edit::visit_mut::{VisitMut, visit_table_like_mut};
use toml_edit::{DocumentMut, Item, TableLike, Value};

/// The oldest version that was released.
pub const FIRST_VERSION: i64 = 1;

/// A scene of today's version is left as it is.
pub fn migrate(document: &mut DocumentMut) {
    let Some(version) = document.get_mut("version").and_then(Item::as_value_mut) else { return };
    if version.as_integer() != Some(FIRST_VERSION) {
        return;
    }
    let decor = version.decor().clone();
    *version = VERSION.into();
    *version.decor_mut() = decor;
    if let Some(objects) = document.get_mut("object") {
        KeepMeshesAsStored.visit_item_mut(objects);
    }
}

/// In version 1 a mesh was neither tidied nor read as it is shown unless it said so, and never cut by its materials or
/// creased by default. Its points and faces are named by their numbers, and its camera is set to its unit, so it must
/// stay that way. This writes those defaults out.
struct KeepMeshesAsStored;

impl VisitMut for KeepMeshesAsStored {
    fn visit_table_like_mut(&mut self, table: &mut dyn TableLike) {
        if can_differ_as_shown(table, "start_file") {
            switch_off(table, "start_as_shown");
        }
        match table.get_mut("mesh").and_then(Item::as_table_like_mut) {
            Some(mesh) => {
                if can_differ_as_shown(mesh, "file") {
                    let is_as_shown = mesh.get("as_shown").and_then(Item::as_bool) == Some(true);
                    switch_off(mesh, if is_as_shown { "alpha" } else { "as_shown" });
                }
                if mesh.contains_key("file") {
                    switch_off(mesh, "auto_crease");
                }
                switch_off(mesh, "tidy");
            }
            None => visit_table_like_mut(self, table),
        }
    }
}

/// Whether a key names a file of a format that has poses, units or clear materials. Any other is stored as it is shown.
fn can_differ_as_shown(table: &dyn TableLike, key: &str) -> bool {
    let name = table.get(key).and_then(Item::as_str);
    name.is_some_and(|name| matches!(extension(Path::new(name)).as_str(), "obj" | "gltf" | "glb" | "3mf"))
}

/// Adds `key = false` at the end of a table, unless the key is there.
fn switch_off(table: &mut dyn TableLike, key: &str) {
    if table.contains_key(key) {
        return;
    }
    // The space before an inline table's closing brace would otherwise stand before the new comma.
    if let Some(last) = table.iter_mut().last().and_then(|(_, item)| item.as_value_mut())
        && last.decor().suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
    {
        last.decor_mut().set_suffix("");
    }
    table.insert(key, Item::Value(Value::from(false)));
}
