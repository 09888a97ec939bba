//! A stencil table of a few vertices, whose positions and tangents are found in one pass over the net. Most leaves of
//! a dense mesh are so small, and the blocks of a [`PackedTable`](super::kernel::PackedTable) would hold mostly zeros.

use crate::attractor::ifs::Coordinates;
use crate::base::vectorised;

/// The most vertices of a small table. They fill one vector of AVX2.
pub const SMALL_TABLE: usize = 8;

type ByVertex = [f32; SMALL_TABLE];

#[derive(Debug)]
pub struct SmallTable {
    /// For each point of the net, its weights in the positions and in each of the two tangents.
    columns: Vec<[ByVertex; 3]>,
    rows: usize,
}

impl SmallTable {
    /// Transposes the stencils of the positions and of the two tangents.
    pub fn new(channels: [&[f64]; 3], width: usize) -> Self {
        let column = |column: usize| {
            channels.map(|rows| std::array::from_fn(|row| rows.get(row * width + column).map_or(0.0, |&w| w as f32)))
        };
        Self { columns: (0..width).map(column).collect(), rows: channels[0].len() / width }
    }

    /// Writes `self · net` to the positions and the two tangents. The positions are moved by `offset`.
    pub fn multiply(&self, net: &[[f32; 3]], offset: [f32; 3], out: [&mut Coordinates; 3]) {
        vectorised(
            #[inline(always)]
            || {
                let mut sums = [[[0.0; SMALL_TABLE]; 3]; 3];
                for (weights, point) in self.columns.iter().zip(net) {
                    for channel in 0..3 {
                        for axis in 0..3 {
                            sums[channel][axis] = plus_multiple(sums[channel][axis], &weights[channel], point[axis]);
                        }
                    }
                }
                for (sums, offset) in sums[0].iter_mut().zip(offset) {
                    *sums = plus_multiple(*sums, &[1.0; SMALL_TABLE], offset);
                }
                for (out, sums) in out.into_iter().zip(sums) {
                    out.set_len(self.rows);
                    out.set_run(0, sums);
                }
            },
        );
    }
}

#[inline(always)]
fn plus_multiple(mut sums: ByVertex, weights: &ByVertex, factor: f32) -> ByVertex {
    for (sum, weight) in sums.iter_mut().zip(weights) {
        *sum += weight * factor;
    }
    sums
}
