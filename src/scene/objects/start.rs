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
    pub vertices: StartVertices,
    pub mesh: Option<StartMesh>,
    /// Whether the start set's copies of every level are kept.
    pub condense: bool,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub enum StartVertices {
    /// The set is placed within the bounds of the attractor.
    #[default]
    Automatic,
    InSpace(Vec<Point>),
    Lifted(Vec<Row>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct StartMesh {
    pub file: PathBuf,
    pub interpretation: Interpretation,
    pub content: Option<Loaded<MeshFile>>,
}

impl Start {
    /// Whether the set can be given vertices. The tile and the net bring their own.
    pub fn takes_vertices(self) -> bool {
        !matches!(self, Self::Tile | Self::Net)
    }
}

impl StartChoice {
    /// Returns the vertices if they are given in space, and otherwise none.
    pub fn points(&self) -> &[Point] {
        if let StartVertices::InSpace(points) = &self.vertices { points } else { &[] }
    }

    /// Returns the vertices if they are given in the lifted space, and otherwise none.
    pub fn lifted(&self) -> &[Row] {
        if let StartVertices::Lifted(vertices) = &self.vertices { vertices } else { &[] }
    }

    pub fn file(&self) -> Option<&PathBuf> {
        self.mesh.as_ref().map(|mesh| &mesh.file)
    }

    pub fn mesh_file(&self) -> Option<&MeshFile> {
        self.mesh.as_ref()?.content.as_deref()
    }

    pub(super) fn unused_keys(&self) -> Vec<Warning> {
        let has_its_own = !self.shape.takes_vertices();
        Warning::of_ignored([
            (has_its_own && !self.points().is_empty(), "start_points", "it needs a start such as \"triangle\""),
            (has_its_own && !self.lifted().is_empty(), "start_lifted", "it needs a start such as \"point\""),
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
