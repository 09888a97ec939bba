//! A classic system of affine maps, typed or from a Fractint file.

use crate::attractor::ifs::Shape;
use crate::attractor::schemes::affine::{self, AffineMap};
use crate::base::{Point, Result, Warning, bail, ensure};
use crate::model::io::read::fractint::{self, NamedSystem};
use crate::scene::objects::values::{Loaded, is_default, points};
use crate::scene::objects::{Editable, EntryReport, FromDataFile, ObjectType, Structure, TypeFacts, affine_maps};
use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Affine {
    pub file: Option<PathBuf>,
    pub entry: Option<String>,
    #[serde(with = "affine_maps", skip_serializing_if = "is_default")]
    pub maps: Vec<AffineMap>,
    /// The triangle or tetrahedron whose images are dragged to edit the maps.
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub frame: Vec<Point>,
    #[serde(skip)]
    pub loaded: Option<Loaded<Vec<NamedSystem>>>,
}

impl Affine {
    pub fn maps(&self) -> Result<&[AffineMap]> {
        let (Some(entries), Some(file)) = (&self.loaded, &self.file) else {
            ensure!(!self.maps.is_empty(), "it needs maps, or a file");
            return Ok(&self.maps);
        };
        let chosen = fractint::choose(entries, self.entry.as_deref())
            .and_then(|entry| entry.maps.as_deref().map_err(Clone::clone));
        chosen.map_err(|error| error.in_file(file))
    }

    /// The triangle or tetrahedron whose images are the control points.
    fn dragged_frame(&self) -> Result<Vec<Point>> {
        let fitted = affine::frame(self.maps()?);
        ensure!(
            self.frame.is_empty() || self.frame.len() == fitted.len(),
            ["frame"],
            "the frame needs {} points",
            fitted.len()
        );
        Ok(if self.frame.is_empty() { fitted } else { self.frame.clone() })
    }
}

/// Returns the sides of a frame as columns. For a triangle the third column is `normal`.
fn sides(frame: &[Point], normal: Point) -> Matrix3<f64> {
    Matrix3::from_columns(&[frame[1] - frame[0], frame[2] - frame[0], frame.get(3).map_or(normal, |p| p - frame[0])])
}

impl ObjectType for Affine {
    fn control_points(&self) -> Result<Vec<Point>> {
        let frame = self.dragged_frame()?;
        Ok(self.maps()?.iter().flat_map(|map| frame.iter().map(|point| map.at(point))).collect())
    }

    /// Sets each map so that it takes the frame to its run of the points.
    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        let frame = self.dragged_frame()?;
        let Some(inverse) = sides(&frame, Point::z()).try_inverse() else { bail!("the frame is flat") };
        let moved = |(old, images): (&AffineMap, &[Point])| {
            let linear = sides(images, Point::zeros()) * inverse;
            let is_untouched = frame.iter().map(|point| old.at(point)).eq(images.iter().copied());
            if is_untouched { *old } else { AffineMap { linear, shift: images[0] - linear * frame[0], ..*old } }
        };
        // The frame is kept from here on, or it would move under the pointer as the attractor does.
        let maps = self.maps()?.iter().zip(points.chunks(frame.len())).map(moved).collect();
        *self = Self { maps, frame, ..Self::default() };
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        let (rooted, frame) = affine::attractor(self.maps()?)?;
        let size = frame.len() as u32;
        let corners = 0..size * self.maps()?.len() as u32;
        Ok(Structure::of_maps(rooted, corners.flat_map(|i| (i - i % size..i).map(move |j| [j, i]))))
    }

    fn net(&self, _: &[Point]) -> Result<Vec<Point>> {
        Ok(affine::frame(self.maps()?))
    }

    fn net_description(&self) -> Option<&'static str> {
        Some(affine::FRAME_IN_WORDS)
    }

    fn is_planar(&self) -> bool {
        self.maps().is_ok_and(|maps| maps.iter().all(AffineMap::is_plane))
    }

    fn unused_keys(&self) -> Vec<Warning> {
        Warning::of_ignored([(self.entry.is_some() && self.file.is_none(), "entry", "it names a system in a file")])
    }

    fn type_facts(&self, _: Option<&Shape>) -> TypeFacts {
        let Some(entries) = &self.loaded else { return TypeFacts::default() };
        let report = |entry: &NamedSystem| EntryReport {
            name: entry.name.clone(),
            maps: entry.maps.as_ref().ok().map(Vec::len),
            error: entry.maps.as_ref().err().map(ToString::to_string),
        };
        TypeFacts {
            entry: fractint::choose(entries, self.entry.as_deref()).ok().map(|entry| entry.name.clone()),
            entries: entries.iter().map(report).collect(),
            ..TypeFacts::default()
        }
    }
}

impl FromDataFile for Affine {
    const EXTENSIONS: &[&str] = &["ifs"];

    fn read_file(&mut self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        ensure!(self.maps.is_empty(), ["file"], "an affine system has either a file or maps");
        self.loaded = Some(Loaded::new(crate::model::io::read::file(file, fractint::parse)?));
        Ok(())
    }

    fn embed_file(&mut self) -> Result<()> {
        *self = Self { maps: self.maps()?.to_vec(), frame: self.frame.clone(), ..Self::default() };
        Ok(())
    }
}

impl Editable for Affine {
    /// Moving every image would change the attractor, not move it.
    fn move_aside(&mut self, _: f64) -> Result<()> {
        Ok(())
    }
}
