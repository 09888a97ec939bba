//! The stencil table of a leaf: the last few maps of every word, multiplied out once and for all nets.

use super::kernel::PackedTable;
use super::small_table::SmallTable;
use crate::attractor::ifs::{TileShape, Uv};
use std::sync::OnceLock;

/// A stencil for each vertex of a leaf, and the faces between the vertices.
#[derive(Debug, Default)]
pub struct StencilTable {
    pub(in crate::attractor::ifs) columns: usize,
    /// The stencils of the positions, then those of the two tangents if normals were asked for.
    pub(in crate::attractor::ifs) rows: [Vec<f64>; 3],
    pub uvs: Vec<Uv>,
    pub faces: Vec<u32>,
    pub face_size: usize,
    pub tiles: usize,
    /// The length of its longest word.
    pub longest: u32,
    pub(in crate::attractor::ifs) packed: [OnceLock<PackedTable>; 3],
    /// For each vertex, the factors that bring the largest weight of its two tangents to 1.
    pub(in crate::attractor::ifs) tangent_scales: OnceLock<Vec<[f64; 2]>>,
    /// The packed stencils of the positions with a skirt.
    pub(in crate::attractor::ifs) skirted: OnceLock<PackedTable>,
    /// The small form of the table, without a skirt and with one.
    pub(in crate::attractor::ifs) small: [OnceLock<SmallTable>; 2],
    triangles: OnceLock<Vec<[u32; 3]>>,
    boundary: OnceLock<Vec<bool>>,
}

impl StencilTable {
    pub(super) fn empty(columns: usize, face_size: usize) -> Self {
        Self { columns, face_size, ..Self::default() }
    }

    /// Makes a table that covers no part of the domain, from the stencils of its positions and of any two tangents.
    pub fn new(columns: usize, rows: [Vec<f64>; 3], faces: Vec<u32>, face_size: usize) -> Self {
        Self { rows, faces, ..Self::empty(columns, face_size) }
    }

    pub fn column_count(&self) -> usize {
        self.columns
    }

    pub fn len(&self) -> usize {
        self.rows[0].len() / self.columns
    }

    pub fn has_normals(&self) -> bool {
        !self.rows[1].is_empty()
    }

    #[inline(always)]
    pub(in crate::attractor::ifs) fn row(&self, channel: usize, vertex: usize) -> &[f64] {
        &self.rows[channel][vertex * self.columns..][..self.columns]
    }

    pub fn polygons(&self) -> std::slice::ChunksExact<'_, u32> {
        self.faces.chunks_exact(self.face_size)
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.triangles.get_or_init(|| {
            self.polygons().flat_map(|face| (2..face.len()).map(|i| [face[0], face[i - 1], face[i]])).collect()
        })
    }

    /// The vertices along a whole curve, or once around a whole surface and back to the first.
    pub fn outline(&self, tile: TileShape) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.uvs.len()).collect();
        if tile.is_surface() {
            let angle = |vertex: usize| {
                let offset = self.uvs[vertex] - tile.centre();
                offset.y.atan2(offset.x)
            };
            order.retain(|&vertex| self.boundary()[vertex]);
            order.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
            order.extend(order.first().copied());
        }
        order
    }

    /// For each vertex, whether another leaf may hold it too.
    pub fn boundary(&self) -> &[bool] {
        self.boundary.get_or_init(|| {
            let mut boundary = vec![false; self.len()];
            if self.face_size == 2 {
                self.faces.iter().for_each(|&end| boundary[end as usize] ^= true);
                return boundary;
            }
            let sides =
                |face: &[u32]| (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]).collect::<Vec<_>>();
            let all: rustc_hash::FxHashSet<[u32; 2]> = self.polygons().flat_map(sides).collect();
            for &end in all.iter().filter(|[a, b]| !all.contains(&[*b, *a])).flatten() {
                boundary[end as usize] = true;
            }
            boundary
        })
    }
}
