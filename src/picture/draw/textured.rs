//! Draws tiles in a model's own colours.

use super::pass::Pass;
use super::{AlphaMask, Batch, Paint, Primitive, clip};
use crate::attractor::ifs::{Leaf, LimitPoint, StencilTable};
use crate::model::texturing::{TileColours, VertexColour};

/// Scratch buffers for drawing tiles in a model's colours.
#[derive(Default)]
pub struct TexturedTiles {
    vertices: Vec<VertexColour>,
    uvs: Vec<[f32; 2]>,
    border: Vec<bool>,
}

impl TexturedTiles {
    /// Returns the paint for the vertices of a stencil table on a tile.
    pub fn paint<'a>(&'a mut self, colours: &TileColours<'a>, table: &StencilTable) -> Paint<'a> {
        self.vertices.clear();
        self.vertices.extend(table.uvs.iter().map(|uv| colours.at(uv)));
        Paint::Model { vertices: &self.vertices, texture: colours.texture }
    }

    /// Draws the tiles of a stencil table as they are, without a pattern or a skirt. [`clip::draw`] takes `exact`.
    pub fn draw(
        &mut self,
        pass: &Pass,
        colours: &TileColours,
        table: &StencilTable,
        leaf: &Leaf,
        exact: &[LimitPoint],
    ) {
        let (mut uvs, mut border) = (std::mem::take(&mut self.uvs), std::mem::take(&mut self.border));
        uvs.resize(table.len(), [0.0; 2]);
        border.resize(table.len(), false);
        let batch = pass.batch(leaf, self.paint(colours, table), Primitive::Triangles(table.triangles()));
        clip::draw(pass.drawing.canvas, &Batch { alpha_mask: Some(AlphaMask::whole(&uvs, &border)), ..batch }, exact);
        (self.uvs, self.border) = (uvs, border);
    }
}
