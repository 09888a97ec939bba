//! Bézier patches that share points.

use crate::attractor::schemes::tensor::{BezierPatch, bezier_patches, grid_wires};
use crate::base::{Point, Result, ensure, list};
use crate::model::io::read::{self, PATCH_EXTENSIONS, PatchFile};
use crate::scene::objects::moves::{Moved, moves, with_moves};
use crate::scene::objects::values::{Loaded, is_default, points};
use crate::scene::objects::{Editable, FromDataFile, ObjectType, Structure};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Patches {
    pub file: Option<PathBuf>,
    pub split: Option<[usize; 2]>,
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub weights: Vec<f64>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub nets: Vec<BezierPatch>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub moved: Vec<Moved>,
    #[serde(skip)]
    pub loaded: Option<Loaded<PatchFile>>,
}

impl Patches {
    fn patches(&self) -> &[BezierPatch] {
        self.loaded.as_ref().map_or(&self.nets, |file| &file.patches)
    }

    /// The points before any is moved.
    fn rest(&self) -> &[Point] {
        self.loaded.as_ref().map_or(&self.points, |file| &file.points)
    }
}

impl ObjectType for Patches {
    fn control_points(&self) -> Result<Vec<Point>> {
        with_moves(self.rest(), &self.moved)
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        if self.loaded.is_some() {
            self.moved = moves(self.rest(), &points);
        } else {
            self.points = points;
            self.moved.clear();
        }
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        let rooted = bezier_patches(self.patches(), &self.control_points()?, self.split.unwrap_or([2, 2]))?;
        let mut wires = Vec::new();
        for patch in self.patches() {
            wires.extend(grid_wires(patch.size()).iter().map(|ends| ends.map(|i| patch.net[i as usize])));
        }
        Ok(Structure::of_maps(rooted, wires))
    }

    /// A side collapses where its points coincide, so the structure depends only on which of them do.
    fn forget_positions(&mut self) {
        let Ok(points) = self.control_points() else { return };
        let same_place = crate::attractor::mesh::first_at_same_place(&points);
        self.points = same_place.into_iter().map(|first| Point::x() * f64::from(first)).collect();
        self.moved.clear();
        self.weights.clear();
    }

    fn point_weights(&self) -> Option<&[f64]> {
        Some(&self.weights)
    }

    fn weights_mut(&mut self) -> Option<&mut Vec<f64>> {
        Some(&mut self.weights)
    }

    fn face_count(&self) -> Option<usize> {
        Some(self.patches().len())
    }

    fn stands_on_xy_plane(&self) -> bool {
        true
    }
}

impl FromDataFile for Patches {
    const EXTENSIONS: &[&str] = &PATCH_EXTENSIONS;

    fn read_file(&mut self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        ensure!(
            self.points.is_empty() && self.nets.is_empty(),
            ["file"],
            "patches have either a file, or points and nets"
        );
        self.loaded = Some(Loaded::new(read::patches(file)?));
        Ok(())
    }

    fn embed_file(&mut self) -> Result<()> {
        let (points, nets) = (self.control_points()?, self.patches().to_vec());
        *self = Self { points, nets, split: self.split, weights: self.weights.clone(), ..Self::default() };
        Ok(())
    }
}

impl Editable for Patches {}
