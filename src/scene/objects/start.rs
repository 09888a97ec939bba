//! The start set that an object asks for.

use super::values::Loaded;
use crate::attractor::ifs::Row;
use crate::base::{Point, Result, Warning};
use crate::model::io::read::{self, Interpretation, MeshFile};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The set that the maps are first applied to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// The patch's own corners, which keeps every vertex on the attractor.
    #[default]
    Tile,
    Point,
    Segment,
    Triangle,
    /// A line through any number of points.
    Polygon,
    Tetrahedron,
    Box,
    Net,
    Mesh,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct StartChoice {
    pub shape: Start,
    /// The vertices, in space. With neither these nor `lifted`, the set is placed within the bounds of the attractor.
    pub points: Vec<Point>,
    /// The vertices, in the lifted space.
    pub lifted: Vec<Row>,
    pub mesh: Option<StartMesh>,
    /// Whether the start set's copies of every level are kept.
    pub condense: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct StartMesh {
    pub file: PathBuf,
    pub interpretation: Interpretation,
    pub content: Option<Loaded<MeshFile>>,
}

impl StartChoice {
    pub fn file(&self) -> Option<&PathBuf> {
        self.mesh.as_ref().map(|mesh| &mesh.file)
    }

    pub fn mesh_file(&self) -> Option<&MeshFile> {
        self.mesh.as_ref()?.content.as_deref()
    }

    pub(super) fn unused_keys(&self) -> Vec<Warning> {
        let has_its_own = matches!(self.shape, Start::Tile | Start::Net);
        Warning::of_ignored([
            (has_its_own && !self.points.is_empty(), "start_points", "it needs a start such as \"triangle\""),
            (has_its_own && !self.lifted.is_empty(), "start_lifted", "it needs a start such as \"point\""),
            (self.shape != Start::Mesh && self.mesh.is_some(), "start_file", "it goes with start = \"mesh\""),
        ])
    }
}

impl StartMesh {
    pub fn open(file: PathBuf) -> Result<Self> {
        let mut mesh = Self { file, interpretation: Interpretation::AsShown, content: None };
        mesh.read().map(|()| mesh)
    }

    /// Reads the file, or reads it again.
    pub fn read(&mut self) -> Result<()> {
        self.content = Some(Loaded::new(read::mesh(&self.file, self.interpretation)?));
        Ok(())
    }
}
