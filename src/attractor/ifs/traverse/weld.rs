//! Gives the vertices that leaves share one number each, by topology and never by distance.

use super::uniform::Level;
use crate::attractor::ifs::system::domain::{UV_BITS, uv_key};
use crate::attractor::ifs::{Node, Piece, RootId, Seam, Shape, Side, StencilTable, Uv};
use crate::base::{Result, ensure};
use rustc_hash::FxHashMap;

/// A point on the seams between roots.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum OnSeam {
    Vertex(u32),
    Edge { id: u32, along: i32 },
}

/// Numbers vertices in the order they first appear. It remembers only those on the boundaries of leaves.
pub struct Welder<'a> {
    shape: &'a Shape,
    root: RootId,
    inside_root: FxHashMap<[i32; 2], u32>,
    on_seams: FxHashMap<OnSeam, u32>,
    /// How many vertices have been numbered.
    pub count: u32,
}

impl<'a> Welder<'a> {
    /// Fails if the level's tiles are too small to be told apart.
    pub fn new(level: &Level<'a>) -> Result<Self> {
        let shape = level.walk.shape;
        let width = |piece: &Piece| piece.linear.column(0).norm().min(piece.linear.column(1).norm());
        let bits = -shape.system.domain.pieces.iter().map(width).fold(1.0, f64::min).log2();
        let most = (f64::from(UV_BITS - 2) / bits) as u32;
        let depth = most / level.walk.subset.maps().power();
        ensure!(level.steps <= most, "tiles can be welded down to depth {depth}: lower the depth, or export points");
        Ok(Self {
            shape,
            root: RootId::FIRST,
            inside_root: FxHashMap::default(),
            on_seams: FxHashMap::default(),
            count: 0,
        })
    }

    /// The number of a vertex of the seams, once it has one.
    pub fn of_seam_vertex(&self, vertex: u32) -> Option<u32> {
        self.on_seams.get(&OnSeam::Vertex(vertex)).copied()
    }

    /// Appends the number of each vertex of a leaf to `numbers`.
    pub fn number(&mut self, node: &Node, table: &StencilTable, numbers: &mut Vec<u32>) {
        if node.root != self.root {
            self.inside_root.clear();
            self.root = node.root;
        }
        let (domain, roots) = (&self.shape.system.domain, &self.shape.roots);
        let piece = domain.piece(roots.below(node.root, node.address));
        let outline = domain.tile_shape.outline();
        let seams = roots.seams.chunks(outline.len()).nth(node.root.index()).unwrap_or_default();
        numbers.reserve(table.uvs.len());
        for (uv, &shared) in table.uvs.iter().zip(table.boundary()) {
            let number = if shared {
                let uv = piece.at(uv);
                *match on_seam(outline, seams, &uv) {
                    Some(key) => self.on_seams.entry(key).or_insert(self.count),
                    None => self.inside_root.entry(uv_key(&uv)).or_insert(self.count),
                }
            } else {
                self.count
            };
            self.count += u32::from(number == self.count);
            numbers.push(number);
        }
    }
}

fn on_seam(outline: &[Uv], seams: &[Seam], uv: &Uv) -> Option<OnSeam> {
    let key = uv_key(uv);
    if let Some((seam, _)) = seams.iter().zip(outline).find(|(_, corner)| uv_key(corner) == key) {
        return Some(OnSeam::Vertex(seam.vertex));
    }
    // A segment has ends but no sides.
    if outline.len() <= 2 {
        return None;
    }
    seams.iter().enumerate().find_map(|(i, seam)| {
        let (side, offset) = (outline[(i + 1) % outline.len()] - outline[i], uv - outline[i]);
        let along = offset.dot(&side) / side.norm_squared();
        (side.perp(&offset).abs() < 1e-10).then(|| match seam.side {
            Side::Collapsed => OnSeam::Vertex(seam.vertex),
            Side::Edge { id, reversed } => {
                OnSeam::Edge { id, along: uv_key(&Uv::new(if reversed { 1.0 - along } else { along }, 0.0))[0] }
            }
        })
    })
}
