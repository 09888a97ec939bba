//! Gathers the placed parts of a glTF or 3MF file into one mesh.

use super::content::{Interpretation, MeshFile};
use super::cutout::{AlphaCorner, Opacity};
use super::materials::Materials;
use super::vertices::{FileVertex, Vertices, finite_point};
use crate::attractor::mesh::Polygons;
use crate::base::{Result, limits};
use crate::model::texturing::{CornerColour, TextureId};
use nalgebra::Matrix4;
use std::path::Path;
use std::sync::Arc;

pub struct Assembly<'a> {
    vertices: Vertices,
    faces: Polygons,
    placements: usize,
    pub materials: Materials<'a>,
    /// Whether poses, units and all else that only shows in the file's own programs count.
    pub is_as_shown: bool,
}

/// The vertices of one part, once they are in an assembly.
#[derive(Clone, Copy)]
pub struct PlacedPart {
    first: u32,
    pub count: usize,
    pub is_mirrored: bool,
}

impl PlacedPart {
    /// A mirrored part's triangles are reversed, so that they still face outwards.
    fn in_order<T>(self, [a, b, c]: [T; 3]) -> [T; 3] {
        if self.is_mirrored { [a, c, b] } else { [a, b, c] }
    }
}

impl<'a> Assembly<'a> {
    pub fn new(model: &'a Path, interpretation: Interpretation) -> Self {
        let (vertices, faces) = Default::default();
        let is_as_shown = interpretation != Interpretation::AsStored;
        Self { vertices, faces, placements: 0, materials: Materials::new(model, interpretation), is_as_shown }
    }

    /// Counts one step through a file's tree of parts. A small file can describe an enormous tree.
    pub fn count_placement(&mut self) -> Result<()> {
        self.placements += 1;
        limits::PLACEMENTS.check(self.placements)
    }

    pub fn add_vertices(
        &mut self,
        vertices: impl ExactSizeIterator<Item = FileVertex>,
        transform: &Matrix4<f64>,
    ) -> Result<PlacedPart> {
        let is_mirrored = transform.fixed_view::<3, 3>(0, 0).determinant() < 0.0;
        let placed = PlacedPart { first: self.vertices.len() as u32, count: vertices.len(), is_mirrored };
        limits::VERTICES.check(self.vertices.len() + placed.count)?;
        for vertex in vertices {
            self.vertices.push(vertex.and_then(|point| finite_point((transform * point.push(1.0)).xyz())));
        }
        Ok(placed)
    }

    pub fn add_triangle(&mut self, part: PlacedPart, corners: [u32; 3]) -> Result<()> {
        limits::FACES.check(self.faces.len() + 1)?;
        self.faces.push(part.in_order(corners).map(|corner| part.first + corner));
        Ok(())
    }

    /// Colours the triangle that was added last.
    pub fn colour_triangle(&mut self, part: PlacedPart, corners: [CornerColour; 3], texture: Option<TextureId>) {
        self.materials.colours.set_face(&self.faces, self.faces.len() - 1, part.in_order(corners), texture);
    }

    /// Says where the triangle that was added last is there at all.
    pub fn cut_triangle(&mut self, part: PlacedPart, opacity: &Arc<Opacity>, corners: [AlphaCorner; 3]) {
        self.materials.cut_face(self.faces.len() - 1, opacity, part.in_order(corners));
    }

    pub fn finish(self) -> Result<MeshFile> {
        let points = self.vertices.finish(&self.faces)?;
        Ok(self.materials.finish(MeshFile { points, faces: self.faces, ..MeshFile::default() }))
    }
}
