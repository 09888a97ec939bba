//! Draws tiles in a model's own colours.

use super::pass::Pass;
use super::{AlphaMask, Batch, Paint, Primitive};
use crate::attractor::ifs::{Leaf, StencilTable};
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

    /// Draws the tiles of a stencil table as they are, without a pattern or a skirt.
    pub fn draw(&mut self, pass: &Pass, colours: &TileColours, table: &StencilTable, leaf: &Leaf) {
        let (mut uvs, mut border) = (std::mem::take(&mut self.uvs), std::mem::take(&mut self.border));
        uvs.resize(table.len(), [0.0; 2]);
        border.resize(table.len(), false);
        let alpha_mask = AlphaMask {
            coverage: None,
            uvs: &uvs,
            border: &border,
            size: 0.0,
            tint_gain: 0.0,
            ghost_opacity: 1.0,
            is_additive: false,
        };
        pass.drawing.canvas.draw(&Batch {
            positions: &leaf.positions,
            normals: &leaf.normals,
            paint: self.paint(colours, table),
            shading: pass.shading(),
            front_face: pass.front_face,
            primitive: Primitive::Triangles(table.triangles()),
            alpha_mask: Some(alpha_mask),
            has_skirts: false,
            depth_bias: pass.depth_bias as f32,
        });
        (self.uvs, self.border) = (uvs, border);
    }
}
