//! Subdivides a mesh's uvs as its points are subdivided, or a texture would slide over an uneven cage.
//!
//! The uvs form a mesh of their own, which is cut at their seams. A seam stays straight, so that nothing from beyond a
//! chart shows. The limit of that mesh is sampled on a grid in each root.

use crate::attractor::ifs::{Level, RootId, Subset, Uv, Walk};
use crate::attractor::mesh::Repaired;
use crate::attractor::schemes::{RootedSystem, Rules, subdivision};
use crate::base::Point;

/// All grids together have at most this many points. The faces of a denser mesh are too small for a slide to show.
const MOST_POINTS: usize = 2_000_000;
/// With this many cells along a side, a grid misses by about a hundredth of what the texture would slide.
const MOST_CELLS: usize = 9;

pub struct SmoothUvs {
    /// The cells along a side of a root's domain.
    cells: usize,
    /// The grids of the roots, each row by row.
    uvs: Vec<[f32; 2]>,
}

/// A mesh's limit surface, and what it was made from.
#[derive(Clone, Copy)]
pub struct Subdivided<'a> {
    pub prepared: &'a Repaired,
    pub holes: &'a [u32],
    pub rules: &'a Rules,
    pub rooted: &'a RootedSystem,
}

impl SmoothUvs {
    /// `corners` has the uv at each corner of the prepared mesh, and `is_alike` tells if two faces have one texture.
    /// Returns `None` if the uvs may as well be linear.
    pub fn new(surface: Subdivided, corners: &[[f32; 2]], is_alike: impl Fn([usize; 2]) -> bool) -> Option<Self> {
        let Subdivided { prepared, holes, rules, rooted } = surface;
        let (mesh, roots, parts) = (&prepared.mesh, rooted.roots.list.len(), rules.scheme.parts());
        let is_joined = |half: usize| {
            mesh.twin(half).is_some_and(|twin| {
                let is_continuous =
                    corners[half] == corners[mesh.next(twin)] && corners[twin] == corners[mesh.next(half)];
                is_continuous && is_alike([half, twin].map(|side| mesh.face_of(side)))
            })
        };
        let fits = |cells: usize| cells <= MOST_CELLS && roots * (cells + 1).pow(2) <= MOST_POINTS;
        let steps = (0..).take_while(|&steps| fits(parts.pow(steps))).last()?;
        if !(0..mesh.half_count()).any(is_joined) {
            return None;
        }
        let cut = prepared.cut_unless(is_joined).ok()?;
        let mut points = vec![Point::zeros(); cut.point_of.len()];
        for (&vertex, &[u, v]) in cut.mesh.faces.corners().iter().zip(corners) {
            points[vertex as usize] = Point::new(u.into(), v.into(), 0.0);
        }
        let level = rooted.roots.level;
        let shape = subdivision::surface_from(level, &cut, points.len(), holes, rules).ok()?.shape(&points, &[]);

        let (whole, cells, mut limits) = (Subset::full(shape.system.clone()), parts.pow(steps), Vec::new());
        let mut smooth = Self { cells, uvs: vec![[0.0; 2]; roots * (cells + 1).pow(2)] };
        let tiles = Level { normals: false, ..Level::tiles(Walk::new(&shape, &whole), level + steps) };
        tiles.each_leaf(|node, table| {
            tiles.walk.exact(node, table, &mut limits);
            let piece = shape.system.domain.piece(shape.roots.below(node.root, node.address));
            for (uv, limit) in table.uvs.iter().zip(&limits) {
                let at = piece.at(uv) * cells as f64;
                let index = smooth.index(node.root, [at.x, at.y].map(|along| along.round() as usize));
                smooth.uvs[index] = limit.position.xy().cast().into();
            }
        });
        Some(smooth)
    }

    fn index(&self, root: RootId, [column, row]: [usize; 2]) -> usize {
        (root.index() * (self.cells + 1) + row) * (self.cells + 1) + column
    }

    /// The texture's uv at a uv of a root's domain. It is linear on each half of a cell.
    pub fn at(&self, root: RootId, uv: &Uv, is_triangle: bool) -> [f32; 2] {
        let (at, last) = (uv * self.cells as f64, self.cells - 1);
        let column = (at.x as usize).min(last);
        let row = (at.y as usize).min(if is_triangle { last - column } else { last });
        let [x, y] = [at.x - column as f64, at.y - row as f64].map(|share| share as f32);
        let corner = |right: usize, up: usize| self.uvs[self.index(root, [column + right, row + up])];
        // A triangle has only the lower halves of the cells on its long side.
        let is_lower = x + y <= 1.0 || is_triangle && column + row == last;
        let (apex, [to_right, to_top]) =
            if is_lower { (corner(0, 0), [x, y]) } else { (corner(1, 1), [1.0 - y, 1.0 - x]) };
        let (right, top) = (corner(1, 0), corner(0, 1));
        [0, 1].map(|axis| apex[axis] + (right[axis] - apex[axis]) * to_right + (top[axis] - apex[axis]) * to_top)
    }
}
