//! Reads scene files.

use super::messages::{at_entry, explain, line_at, locate};
use super::scene::{Scene, VERSION};
use super::shorthand::{with_list_of_one, without_fractions};
use super::timeline::Property;
use crate::base::error::{Error, Result, bail, ensure};
use crate::base::limits;
use serde::Deserialize;
use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml_edit::visit::Visit;
use toml_edit::{Document, Formatted};

const MOST_SHORTHANDS: usize = 500;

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
        let mut text = Cow::from(text);
        // Each value that stands for a list of one is found by a failed parse, and so costs another round.
        for _ in 0..MOST_SHORTHANDS {
            let document = Document::parse(&*text).map_err(|error| explain(&text, error.message(), error.span()))?;
            if let Some(spelled) = without_fractions(&text, document.as_table()) {
                text = spelled.into();
                continue;
            }
            Self::check_numbers(&text, &document)?;
            let error = match Self::deserialize(toml_edit::de::Deserializer::from(document)) {
                Ok(scene) => return Ok(scene),
                Err(error) => error,
            };
            let spelled = with_list_of_one(&text, error.message(), error.span());
            text = spelled.ok_or_else(|| explain(&text, error.message(), error.span()))?.into();
        }
        bail!("over {MOST_SHORTHANDS} values stand for lists of one: put brackets around them")
    }

    fn check_numbers(text: &str, document: &Document<&str>) -> Result<()> {
        let version = document.get("version");
        ensure!(version.is_some(), "a scene must begin with \"version = {VERSION}\", above any table");
        if let Some(other) = version.filter(|version| version.as_integer() != Some(VERSION.into())) {
            let cause = match other.as_integer().filter(|&number| number > VERSION.into()) {
                Some(newer) => format!(
                    "scene version {newer} is newer than this limitset, which reads version {VERSION}: upgrade limitset"
                ),
                None => format!("the version must be the whole number {VERSION}"),
            };
            return Err(Error::new(cause).at_line(line_at(text, other.span())));
        }
        let mut unusable = Unusable(None);
        unusable.visit_table(document.as_table());
        if let Some((number, span)) = unusable.0 {
            return Err(Error::new(format_args!("{number:e} is not a finite number below {:e}", limits::COORDINATE))
                .at_line(line_at(text, span)));
        }
        Ok(())
    }

    /// Parses a scene, and reads the files that it names relative to `folder`.
    pub fn load(text: &str, folder: &Path) -> Result<Self> {
        let mut scene = Self::parse(text)?;
        let count = scene.objects.len();
        for (index, object) in scene.objects.iter_mut().enumerate() {
            object.files_mut().for_each(|path| *path = resolved(folder, path));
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

/// Resolves a path from a scene file, which may have been typed with the backslashes of Windows.
fn resolved(folder: &Path, path: &Path) -> PathBuf {
    let forward = folder.join(path.to_string_lossy().replace('\\', "/"));
    if folder.join(path).exists() || !forward.exists() { folder.join(path) } else { forward }
}
