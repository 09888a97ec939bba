//! Draws tiles in a model's own colours.

use super::pass::Pass;
use super::{Batch, Cutout, Paint, Primitive};
use crate::ifs::{Leaf, Table};
use crate::texturing::{TileColours, VertexColour};

/// The scratch space for that.
#[derive(Default)]
pub struct TexturedTiles {
    vertices: Vec<VertexColour>,
    places: Vec<[f32; 2]>,
    border: Vec<bool>,
}

impl TexturedTiles {
    /// For the vertices of a table on a tile.
    pub fn paint<'a>(&'a mut self, tile: &TileColours<'a>, table: &Table) -> Paint<'a> {
        self.vertices.clear();
        self.vertices.extend(table.places.iter().map(|place| tile.at(place)));
        Paint::Model { vertices: &self.vertices, texture: tile.texture }
    }

    /// Draws the tiles of a table as they are, without a pattern or a rim.
    pub fn draw(&mut self, pass: &Pass, tile: &TileColours, table: &Table, leaf: &Leaf) {
        let (mut places, mut border) = (std::mem::take(&mut self.places), std::mem::take(&mut self.border));
        places.resize(table.len(), [0.0; 2]);
        border.resize(table.len(), false);
        let cutout = Cutout {
            coverage: None,
            places: &places,
            border: &border,
            #[cfg(feature = "viewer")]
            size: 0.0,
            tint_gain: 0.0,
            backing: 1.0,
            adds: false,
        };
        pass.drawing.canvas.draw(&Batch {
            positions: &leaf.positions,
            normals: &leaf.normals,
            paint: self.paint(tile, table),
            finish: pass.finish(),
            outside: pass.outside,
            primitive: Primitive::Triangles(table.triangles()),
            cutout: Some(cutout),
            has_rims: false,
            lift: -pass.setback as f32,
        });
        (self.places, self.border) = (places, border);
    }
}
