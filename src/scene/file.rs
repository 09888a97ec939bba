//! Reads scene files.

use super::geometry::{Affine, Geometry, Mesh, Patches};
use super::timeline::Property;
use super::values::Loaded;
use super::{Object, Scene, VERSION};
use crate::error::{Error, Result, ensure};
use crate::io::read;
use crate::limits;
use serde::Deserialize;
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml_edit::visit::Visit;
use toml_edit::{Document, Formatted, Item};

fn line_at(text: &str, span: Option<Range<usize>>) -> usize {
    1 + text.bytes().take(span.map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count()
}

/// The nearest of some names, if it is near enough to be a slip.
pub fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), name);
    names.into_iter().filter(|name| likeness(name) > 0.75).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// Rewords the parser's message for someone who typed the file.
fn explain(text: &str, message: &str, span: Option<Range<usize>>) -> Error {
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

/// Finds the first number that no computation could use.
struct Unusable(Option<(f64, Option<Range<usize>>)>);

impl Visit<'_> for Unusable {
    fn visit_float(&mut self, number: &Formatted<f64>) {
        if number.value().is_nan() || number.value().abs() >= limits::COORDINATE {
            self.0.get_or_insert((*number.value(), number.span()));
        }
    }
}

/// Places an error at an entry of a list of tables, such as the second `[[object]]`.
fn at_entry(error: Error, text: &str, keys: &[&str], index: Option<usize>) -> Error {
    let Ok(document) = Document::parse(text) else { return error };
    let Some(list) = keys.iter().try_fold(document.as_item(), |item, key| item.get(key)) else { return error };
    match index.map_or(Some(list), |index| list.get(index)).and_then(Item::span) {
        Some(span) => error.at_line(line_at(text, Some(span))),
        None => error,
    }
}

/// Gives an error about an object the line where that object begins in `text`.
pub(super) fn locate(error: Error, text: &str) -> Error {
    match error.object() {
        Some(index) => at_entry(error, text, &["object"], Some(index)),
        None => error,
    }
}

impl Scene {
    /// The scene as it is written. The files it names are not read.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let document = Document::parse(text).map_err(|error| explain(text, error.message(), error.span()))?;
        let version = document.get("version");
        ensure!(version.is_some(), "a scene must begin with \"version = {VERSION}\"");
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
        Self::deserialize(toml_edit::de::Deserializer::from(document))
            .map_err(|error| explain(text, error.message(), error.span()))
    }

    /// Parses a scene, and reads the files that it names relative to `folder`.
    pub fn load(text: &str, folder: &Path) -> Result<Self> {
        let mut scene = Self::parse(text)?;
        let count = scene.objects.len();
        for (index, object) in scene.objects.iter_mut().enumerate() {
            object.paths_mut().for_each(|path| *path = resolved(folder, path));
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
            if track.animate != Property::Points || !matches!(geometry, Some(Geometry::Mesh(mesh)) if mesh.awaits_fit())
            {
                self.check_track(track).map_err(|error| at(error, &["timeline", "track"], Some(index)))?;
            }
        }
        Ok(())
    }

    /// The files that the scene reads.
    pub fn files(&self) -> Vec<PathBuf> {
        self.objects
            .clone()
            .iter_mut()
            .flat_map(|object| object.paths_mut().map(|path| path.clone()).collect::<Vec<_>>())
            .collect()
    }
}

/// A path from a scene, which may have been typed on another system.
fn resolved(folder: &Path, path: &Path) -> PathBuf {
    let forward = folder.join(path.to_string_lossy().replace('\\', "/"));
    if folder.join(path).exists() || !forward.exists() { folder.join(path) } else { forward }
}

impl Object {
    pub(super) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let own = match &mut self.geometry {
            Geometry::Mesh(Mesh { file, .. })
            | Geometry::Patches(Patches { file, .. })
            | Geometry::Affine(Affine { file, .. }) => file.as_mut(),
            _ => None,
        };
        own.into_iter().chain(&mut self.start_file)
    }

    /// Takes over what was read for an earlier state of this object, if that names the same files.
    pub(super) fn read_files_unless_known(&mut self, before: &mut Self) -> Result<()> {
        if !self.paths_mut().eq(before.paths_mut()) {
            return self.read_files();
        }
        self.start_mesh = before.start_mesh.take();
        match (&mut self.geometry, &mut before.geometry) {
            (Geometry::Mesh(new), Geometry::Mesh(old)) => new.loaded = old.loaded.take(),
            (Geometry::Patches(new), Geometry::Patches(old)) => new.loaded = old.loaded.take(),
            (Geometry::Affine(new), Geometry::Affine(old)) => new.loaded = old.loaded.take(),
            _ => {}
        }
        Ok(())
    }

    /// Reads, or reads again, the files that it names.
    pub fn read_files(&mut self) -> Result<()> {
        match &mut self.geometry {
            Geometry::Mesh(mesh) => mesh.read_file()?,
            Geometry::Patches(Patches { file: Some(file), points, nets, loaded, .. }) => {
                ensure!(points.is_empty() && nets.is_empty(), "patches have either a file, or points and nets");
                *loaded = Some(Loaded::new(read::patches(file)?));
            }
            Geometry::Affine(Affine { file: Some(file), maps, loaded, .. }) => {
                ensure!(maps.is_empty(), "an affine system has either a file or maps");
                *loaded = Some(Loaded::new(read::file(file, read::fractint::parse)?));
            }
            _ => {}
        }
        self.start_mesh = self.start_file.as_deref().map(read::mesh).transpose()?.map(Loaded::new);
        Ok(())
    }
}
