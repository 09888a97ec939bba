//! Reads scene files.

use super::fractions::without_fractions;
use super::messages::{at_entry, explain, line_at, locate};
use super::migration::{FIRST_VERSION, migrate};
use super::scene::{Scene, VERSION};
use super::timeline::Property;
use crate::base::{Error, Result, bail, limits};
use serde::Deserialize;
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml_edit::de::{self, Deserializer};
use toml_edit::visit::Visit;
use toml_edit::{Document, Formatted};

/// Finds the first number that no computation could use.
struct Unusable(Option<(f64, Option<Range<usize>>)>);

impl Visit<'_> for Unusable {
    fn visit_float(&mut self, number: &Formatted<f64>) {
        if number.value().is_nan() || number.value().abs() >= limits::COORDINATE {
            self.0.get_or_insert((*number.value(), number.span()));
        }
    }
}

impl Scene {
    /// Parses a scene without reading the files that it names.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let document = Document::parse(text).map_err(|error| explain(text, error.message(), error.span()))?;
        if let Some(spelled) = without_fractions(text, document.as_table()) {
            return Self::parse(&spelled);
        }
        let version = version(text, &document)?;
        check_numbers(text, &document)?;
        let explained = |error: de::Error| explain(text, error.message(), error.span());
        if version == VERSION {
            return Self::deserialize(Deserializer::from(document)).map_err(explained);
        }
        let mut migrated = document.into_mut();
        migrate(&mut migrated);
        // A tree that was edited knows no lines, so a mistake is looked for again in the text.
        Self::deserialize(Deserializer::from(migrated))
            .map_err(|error| explained(de::from_str::<Self>(text).err().unwrap_or(error)))
    }

    /// Parses a scene, and reads the files that it names relative to `folder`.
    pub fn load(text: &str, folder: &Path) -> Result<Self> {
        Self::load_from(text, &[folder.to_owned()])
    }

    /// Does the same, but takes each file from the first of some folders that has it.
    pub fn load_from(text: &str, folders: &[PathBuf]) -> Result<Self> {
        // Parsing takes kilobytes for each object, so their headings are counted first.
        limits::OBJECTS.check(text.lines().filter(|line| line.trim() == "[[object]]").count())?;
        let mut scene = Self::parse(text)?;
        let count = scene.objects.len();
        limits::OBJECTS.check(count)?;
        for (index, object) in scene.objects.iter_mut().enumerate() {
            object.files_mut().for_each(|path| *path = resolved(folders, path));
            object.read_files().map_err(|error| locate(error.about_object(index, count), text))?;
        }
        scene.check(Some(text))?;
        Ok(scene)
    }

    /// Checks what the parser cannot. An error gets its line in `text`, if there is one.
    pub(super) fn check(&self, text: Option<&str>) -> Result<()> {
        let at = |error, keys: &[&str], index| match text {
            Some(text) => at_entry(error, text, keys, index),
            None => error,
        };
        self.look.check().map_err(|error| at(error, &["look"], None))?;
        self.camera.check().map_err(|error| at(error, &["camera"], None))?;
        self.timeline.check_length().map_err(|error| at(error, &["timeline"], None))?;
        for (index, track) in self.timeline.tracks.iter().enumerate() {
            // The points of a cage that is yet to be fitted cannot be counted.
            let geometry = self.objects.get(track.object.wrapping_sub(1)).map(|object| &object.geometry);
            if track.animate != Property::Points || !geometry.is_some_and(|geometry| geometry.is_unfinished()) {
                self.check_track(track).map_err(|error| at(error, &["timeline", "track"], Some(index)))?;
            }
        }
        Ok(())
    }
}

fn version(text: &str, document: &Document<&str>) -> Result<i64> {
    let Some(item) = document.get("version") else {
        bail!("a scene must begin with \"version = {VERSION}\", above any table")
    };
    let cause = match item.as_integer() {
        Some(known @ FIRST_VERSION..=VERSION) => return Ok(known),
        Some(newer) if newer > VERSION => {
            format!("scene version {newer} is newer than this limitset, which reads up to {VERSION}: upgrade limitset")
        }
        _ => format!("the version must be a whole number from {FIRST_VERSION} to {VERSION}"),
    };
    Err(Error::new(cause).at_line(line_at(text, item.span())))
}

fn check_numbers(text: &str, document: &Document<&str>) -> Result<()> {
    let mut unusable = Unusable(None);
    unusable.visit_table(document.as_table());
    if let Some((number, span)) = unusable.0 {
        return Err(Error::new(format_args!("{number:e} is not a finite number below {:e}", limits::COORDINATE))
            .at_line(line_at(text, span)));
    }
    Ok(())
}

/// Resolves a path from a scene file, which may have been typed with the backslashes of Windows.
fn resolved(folders: &[PathBuf], path: &Path) -> PathBuf {
    let forward = PathBuf::from(path.to_string_lossy().replace('\\', "/"));
    let mut places = folders.iter().flat_map(|folder| [folder.join(path), folder.join(&forward)]);
    places.find(|place| place.exists()).unwrap_or_else(|| folders[0].join(path))
}
