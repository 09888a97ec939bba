//! The chordal error of a tile: how far it strays from the flat tile between its corners.

use super::pass::Pass;
use crate::attractor::ifs::{
    Content, Cut, KindId, Leaf, Node, StateId, Subset, TableCache, TableSpec, TileShape, Uv, Walk,
};
use crate::base::Point;
use nalgebra::{Matrix2, Vector3};

/// A flat side may stray from the true one by this many pixels. Neighbours of different depth then leave no crack that
/// their skirts do not close. A plain leaf has a narrower skirt than one with a pattern.
const SIDE_TOLERANCE: f64 = 0.25;
pub const PLAIN_SIDE_TOLERANCE: f64 = 0.1;

/// The chordal errors of a tile and of its sides, in pixels.
#[derive(Debug, Clone, Copy)]
pub struct ChordalError {
    pub of_tile: f64,
    /// Only the error across a side counts, since a point that slides along it opens no crack.
    pub of_sides: f64,
}

impl ChordalError {
    /// The steps after which the tile's border is sealed. The error falls with the square of a tile's size.
    pub fn steps_to_seal(&self, pass: &Pass, node: &Node, has_narrow_skirt: bool) -> u32 {
        pass.steps_to(
            node,
            (self.of_sides / if has_narrow_skirt { PLAIN_SIDE_TOLERANCE } else { SIDE_TOLERANCE }).sqrt(),
        )
    }
}

/// The corners of the flat triangle that holds a uv, with their barycentric weights, the greatest first.
type OnFlatTile = [(usize, f64); 3];

/// Estimates chordal errors by comparing the corners of a tile's children with the flat tile.
pub struct ChordalErrorEstimator {
    on_flat_tile: Vec<OnFlatTile>,
}

pub fn children_of(kind: KindId) -> TableSpec {
    TableSpec { kind, state: StateId::FIRST, cut: Cut::Steps(1), content: Content::Tiles, normals: false }
}

impl ChordalErrorEstimator {
    pub fn new(whole: &Subset) -> Self {
        let uvs = &whole.table(children_of(KindId::FIRST)).uvs;
        Self { on_flat_tile: uvs.iter().map(|uv| Self::weights(whole.system.domain.tile_shape, uv)).collect() }
    }

    fn weights(tile_shape: TileShape, uv: &Uv) -> OnFlatTile {
        let (corners, fans) = (tile_shape.corners(), tile_shape.faces().chunks(tile_shape.face_size()));
        let triangles = fans.flat_map(|face| (2..face.len()).map(|i| [face[0], face[i - 1], face[i]]));
        let within = triangles.map(|triangle| {
            let [a, b, c] = triangle.map(|corner| corner as usize);
            let from_first = |uv: &Uv| uv - corners[a];
            let sides = Matrix2::from_columns(&[from_first(&corners[b]), from_first(&corners[c])]);
            let shares = sides.try_inverse().unwrap_or_default() * from_first(uv);
            let mut weights = [(a, 1.0 - shares.sum()), (b, shares.x), (c, shares.y)];
            weights.sort_by(|one, other| other.1.total_cmp(&one.1));
            weights
        });
        within.max_by(|one, other| one[2].1.total_cmp(&other[2].1)).unwrap_or_default()
    }

    /// Measures a tile with the whole surface's stencil tables, at `scale` pixels per unit. Returns `None` if there is
    /// no table for the tile's children, or if the tile has detail, which the estimate would miss.
    pub fn measure(
        &self,
        pass: &Pass,
        node: &Node,
        scale: f64,
        tables: &mut TableCache,
        leaf: &mut Leaf,
    ) -> Option<ChordalError> {
        let walk = &pass.walk;
        let children = tables.get(node.steps, children_of(node.kind))?;
        if walk.shape.detail_below(node.steps).is_some() {
            return None;
        }
        walk.evaluate(node, children, false, leaf);
        Some(self.of_children(walk, node, scale, leaf))
    }

    /// Measures a tile whose children's corners are in `leaf`.
    pub fn of_children(&self, walk: &Walk, node: &Node, scale: f64, leaf: &Leaf) -> ChordalError {
        let (corners, [mut of_tile, mut of_sides]) = (walk.corners(node.kind, node.net), [0f64; 2]);
        for (vertex, weights @ [first, second, third]) in self.on_flat_tile.iter().enumerate() {
            let flat: Point = weights.iter().map(|&(corner, weight)| corners[corner] * weight).sum();
            let miss = Vector3::from(leaf.positions.get(vertex)).cast() - flat;
            of_tile = of_tile.max(miss.norm_squared());
            if third.1 < 1e-9 && second.1 > 1e-9 {
                let side = corners[second.0] - corners[first.0];
                of_sides = of_sides.max(miss.norm_squared() - miss.dot(&side).powi(2) / side.norm_squared());
            }
        }
        ChordalError { of_tile: of_tile.sqrt() * scale, of_sides: of_sides.sqrt() * scale }
    }
}
