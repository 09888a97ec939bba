//! Any key of a scene, set from outside its file: `look.ghost=false`.

use super::messages::nearest;
use super::{Scene, old_cage};
use crate::base::{Error, Result, Warning, Warnings, bail};
use crate::scene::objects::{Geometry, Object};
use std::fmt;
use toml_edit::{DocumentMut, InlineTable, Item, TableLike, Value};

/// The top-level keys of the scene itself. Every other key belongs to the objects.
const SCENE_KEYS: [&str; 6] = ["version", "title", "about", "look", "camera", "timeline"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    /// The tables that lead to the key, outermost first.
    tables: Vec<String>,
    key: String,
    value: String,
}

impl std::str::FromStr for Setting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (path, value) = text.split_once('=').unwrap_or_default();
        let mut tables: Vec<String> = path.split('.').map(|name| name.trim().to_owned()).collect();
        let key = tables.pop().unwrap_or_default();
        if key.is_empty() || tables.iter().any(String::is_empty) {
            bail!("write a key and its value, such as look.ghost=false");
        }
        if tables.first().is_some_and(|first| first == "object") {
            tables.remove(0);
        }
        Ok(Self { tables, key, value: value.trim().into() })
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables.iter().try_for_each(|table| write!(f, "{table}."))?;
        f.write_str(&self.key)
    }
}

impl Setting {
    pub fn apply(&self, scene: &mut Scene, warnings: &mut Warnings) -> Result<()> {
        self.check_table()?;
        // Words need no quotes, so a value that fails as TOML is tried again as a string.
        let as_text = || self.with_value(scene, self.value.as_str().into());
        let changed = match self.value.parse::<Value>() {
            Ok(typed) => self.with_value(scene, typed).or_else(|error| as_text().map_err(|_| error))?,
            Err(_) => as_text()?,
        };
        let Some(mut changed) = changed else {
            warnings.push(Warning::UnknownSetting(self.to_string()));
            return Ok(());
        };
        if SCENE_KEYS.contains(&self.outermost()) {
            changed.objects = scene.objects.clone();
        } else {
            changed.objects.iter_mut().try_for_each(Object::read_files)?;
        }
        for (index, old) in scene.objects.iter().enumerate() {
            old_cage::replace(&mut changed, index, &old.geometry);
        }
        changed.check(None)?;
        *scene = changed;
        Ok(())
    }

    fn outermost(&self) -> &str {
        self.tables.first().unwrap_or(&self.key)
    }

    fn check_table(&self) -> Result<()> {
        let known = || SCENE_KEYS.into_iter().chain(Geometry::KEYS.iter().copied());
        let Some(wrong) = self.tables.first().filter(|first| !known().any(|name| name == *first)) else {
            return Ok(());
        };
        match nearest(wrong, known()) {
            Some(meant) => bail!("unknown table \"{wrong}\": did you mean \"{meant}\"?"),
            None => bail!("unknown table \"{wrong}\": it must be look, camera, timeline or a type of object"),
        }
    }

    /// Returns the scene with this key set to `value`, or `None` if no object has such a key.
    fn with_value(&self, scene: &Scene, value: Value) -> Result<Option<Scene>> {
        let mut document: DocumentMut = super::save::document(scene)?;
        let first = self.outermost();
        let owners: Vec<&mut dyn TableLike> = if SCENE_KEYS.contains(&first) {
            vec![document.as_table_mut()]
        } else {
            let objects =
                document.get_mut("object").and_then(Item::as_array_mut).into_iter().flat_map(|list| list.iter_mut());
            let has_it = |object: &&mut InlineTable| !Geometry::KEYS.contains(&first) || object.contains_key(first);
            objects.filter_map(Value::as_inline_table_mut).filter(has_it).map(|object| object as _).collect()
        };
        if owners.is_empty() {
            return Ok(None);
        }
        for mut table in owners {
            for name in &self.tables {
                let inner = table.entry(name).or_insert(Item::Value(InlineTable::new().into())).as_table_like_mut();
                table = inner.ok_or_else(|| Error::new(format_args!("\"{name}\" is not a table")))?;
            }
            table.insert(&self.key, Item::Value(value.clone()));
        }
        Scene::parse(&document.to_string()).map(Some).map_err(Error::without_line)
    }
}
