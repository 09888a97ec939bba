//! Gathers the placed parts of a glTF or 3MF file into one mesh.

use super::MeshFile;
use super::vertices::{FileVertex, Vertices, finite_point};
use crate::error::Result;
use crate::limits;
use crate::mesh::Polygons;
use nalgebra::Matrix4;

#[derive(Default)]
pub struct Assembly {
    vertices: Vertices,
    faces: Polygons,
    placements: usize,
    warnings: Vec<String>,
}

/// The vertices of one part, once they are in an assembly.
#[derive(Clone, Copy)]
pub struct Placed {
    first: u32,
    pub count: usize,
    is_mirrored: bool,
}

impl Assembly {
    /// Counts one step through a file's tree of parts. A small file can describe an enormous tree.
    pub fn count_placement(&mut self) -> Result<()> {
        self.placements += 1;
        limits::PLACEMENTS.check(self.placements)
    }

    pub fn add_vertices(
        &mut self,
        vertices: impl ExactSizeIterator<Item = FileVertex>,
        transform: &Matrix4<f64>,
    ) -> Result<Placed> {
        let is_mirrored = transform.fixed_view::<3, 3>(0, 0).determinant() < 0.0;
        let placed = Placed { first: self.vertices.len() as u32, count: vertices.len(), is_mirrored };
        limits::VERTICES.check(self.vertices.len() + placed.count)?;
        for vertex in vertices {
            self.vertices.push(vertex.and_then(|point| finite_point((transform * point.push(1.0)).xyz())));
        }
        Ok(placed)
    }

    /// A mirrored part's triangles are reversed, so that they still face outwards.
    pub fn add_triangle(&mut self, part: Placed, [a, b, c]: [u32; 3]) -> Result<()> {
        limits::FACES.check(self.faces.len() + 1)?;
        let corners = if part.is_mirrored { [a, c, b] } else { [a, b, c] };
        self.faces.push(corners.map(|corner| part.first + corner));
        Ok(())
    }

    pub fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|known| known == warning) {
            self.warnings.push(warning.into());
        }
    }

    pub fn finish(self) -> Result<MeshFile> {
        let points = self.vertices.finish(&self.faces)?;
        Ok(MeshFile { points, faces: self.faces, warnings: self.warnings, ..MeshFile::default() })
    }
}
