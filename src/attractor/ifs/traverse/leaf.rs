//! Evaluates a stencil table on a net quickly, in `f32`, for pictures.
//!
//! A leaf can get a *skirt*: its boundary is pushed out a little, so that it overlaps its neighbours. That closes the
//! cracks between leaves of different depth without any knowledge of those neighbours.

use super::kernel::PackedTable;
use super::small_table::{SMALL_TABLE, SmallTable};
use crate::attractor::ifs::{Coordinates, Homogeneous, LimitPoint, StencilTable, project};
use crate::base::vectorised;
use nalgebra::Vector3;

/// Tangents at a smaller angle than this, or more unequal in length, span no usable plane.
pub const DEGENERATE_TANGENTS: f32 = 1e-4;

/// How far a skirt pushes a boundary vertex out, as a share of its distance from its faces' middle.
const SKIRT: f64 = 0.06;

impl StencilTable {
    /// Returns each weight of each position, with those of the two tangents beside it. Missing tangents are 0.
    pub fn interleaved(&self) -> impl Iterator<Item = [f32; 3]> {
        let tangents = [1, 2].map(|channel| self.tangent_rows(channel));
        self.rows[0].iter().enumerate().map(move |(index, &position)| {
            let [along, across] = tangents.each_ref().map(|weights| weights.get(index).copied().unwrap_or(0.0));
            [position, along, across].map(|weight| weight as f32)
        })
    }

    fn packed(&self, channel: usize) -> &PackedTable {
        self.packed[channel].get_or_init(|| match channel {
            0 => PackedTable::new(&self.rows[0], self.columns),
            _ => PackedTable::new(&self.tangent_rows(channel), self.columns),
        })
    }

    fn packed_with_skirt(&self) -> &PackedTable {
        self.skirted.get_or_init(|| PackedTable::new(&self.rows_with_skirt(), self.columns))
    }

    fn small(&self, skirt: bool) -> &SmallTable {
        self.small[usize::from(skirt)].get_or_init(|| {
            let positions = if skirt { &self.rows_with_skirt() } else { &self.rows[0] };
            SmallTable::new([positions, &self.tangent_rows(1), &self.tangent_rows(2)], self.columns)
        })
    }

    /// Scales each tangent stencil to a largest weight of 1. Only its direction matters, and like sizes suit `f32`.
    fn tangent_rows(&self, channel: usize) -> Vec<f64> {
        let unit = |row: &[f64]| {
            let largest = row.iter().fold(1e-300, |most: f64, weight| most.max(weight.abs()));
            row.iter().map(|weight| weight / largest).collect::<Vec<_>>()
        };
        self.rows[channel].chunks(self.columns).flat_map(unit).collect()
    }

    /// Returns the stencils of the positions, with the boundary pushed slightly outwards.
    fn rows_with_skirt(&self) -> Vec<f64> {
        let mut inward = vec![0.0; self.rows[0].len()];
        let mut shares = vec![0.0; self.len()];
        for face in self.polygons() {
            for vertex in face.iter().map(|&v| v as usize).filter(|&v| self.boundary()[v]) {
                let sum = &mut inward[vertex * self.columns..][..self.columns];
                for &other in face {
                    sum.iter_mut().zip(self.row(0, other as usize)).for_each(|(sum, weight)| *sum += weight);
                }
                shares[vertex] += face.len() as f64;
            }
        }
        let pushed = |(i, (weight, sum)): (usize, (&f64, &f64))| match shares[i / self.columns] {
            0.0 => *weight,
            share => weight + SKIRT * (weight - sum / share),
        };
        self.rows[0].iter().zip(&inward).enumerate().map(pushed).collect()
    }
}

/// The vertices of one leaf, and the scratch space to compute them.
#[derive(Default)]
pub struct Leaf {
    pub positions: Coordinates,
    /// The unit normals. There are none if the table has no tangents.
    pub normals: Coordinates,
    tangents: [Coordinates; 2],
    weights: Coordinates,
    net: Vec<[f32; 3]>,
    net_weights: Vec<[f32; 3]>,
}

impl Leaf {
    /// Rounds the net to `f32` relative to one of its points, which is returned.
    fn load(&mut self, net: &[Homogeneous]) -> [f32; 3] {
        let origin = project(&net[0]);
        self.net.clear();
        self.net.extend(net.iter().map(|p| <[f32; 3]>::from((p.xyz() - origin * p.w).cast())));
        origin.cast().into()
    }

    pub fn set(&mut self, points: impl Iterator<Item = LimitPoint>, has_normals: bool) {
        self.positions.set_len(0);
        self.normals.set_len(0);
        for LimitPoint { position, normal } in points {
            self.positions.push(position.cast().into());
            if has_normals {
                self.normals.push(normal.cast().into());
            }
        }
    }

    pub fn evaluate(&mut self, table: &StencilTable, net: &[Homogeneous], rational: bool, skirt: bool) {
        let origin = self.load(net);
        if table.has_normals() && table.len() <= SMALL_TABLE && !rational {
            let [along, across] = &mut self.tangents;
            table.small(skirt).multiply(&self.net, origin, [&mut self.positions, along, across]);
            return self.cross_tangents(table);
        }
        let rows = if skirt { table.packed_with_skirt() } else { table.packed(0) };
        self.positions.set_len(0);
        self.normals.set_len(0);
        rows.multiply(&self.net, if rational { [0.0; 3] } else { origin }, &mut self.positions);
        let tangents = if table.has_normals() { 0..2 } else { 0..0 };
        for i in tangents.clone() {
            self.tangents[i].set_len(0);
            table.packed(i + 1).multiply(&self.net, [0.0; 3], &mut self.tangents[i]);
        }
        if rational {
            self.net_weights.clear();
            self.net_weights.extend(net.iter().map(|p| [p.w as f32; 3]));
            self.with_weights(rows, |leaf, i, w| leaf.positions.set(i, leaf.positions.get(i).map(|x| x / w)));
            for k in tangents {
                // This is the quotient rule, less its common factor.
                self.with_weights(table.packed(k + 1), |leaf, i, slope| {
                    let tangent = Vector3::from(leaf.tangents[k].get(i)) - Vector3::from(leaf.positions.get(i)) * slope;
                    leaf.tangents[k].set(i, tangent.into());
                });
            }
            for (axis, offset) in self.positions.axes_mut().into_iter().zip(origin) {
                axis.iter_mut().for_each(|x| *x += offset);
            }
        }
        if table.has_normals() {
            self.cross_tangents(table);
        }
    }

    fn with_weights(&mut self, rows: &PackedTable, apply: impl Fn(&mut Self, usize, f32)) {
        self.weights.set_len(0);
        rows.multiply(&self.net_weights, [0.0; 3], &mut self.weights);
        (0..self.weights.len()).for_each(|i| apply(self, i, self.weights.get(i)[0]));
    }

    fn cross_tangents(&mut self, table: &StencilTable) {
        let count = self.positions.len();
        self.normals.set_len(count);
        let failures = vectorised(
            #[inline(always)]
            || {
                let mut failures = 0u32;
                for first in (0..count).step_by(SMALL_TABLE) {
                    let [ax, ay, az] = self.tangents[0].run::<SMALL_TABLE>(first);
                    let [bx, by, bz] = self.tangents[1].run::<SMALL_TABLE>(first);
                    let [mut nx, mut ny, mut nz] = [[0.0; SMALL_TABLE]; 3];
                    let left = (count - first) as u32;
                    for i in 0..SMALL_TABLE {
                        let n = [
                            ay[i] * bz[i] - az[i] * by[i],
                            az[i] * bx[i] - ax[i] * bz[i],
                            ax[i] * by[i] - ay[i] * bx[i],
                        ];
                        let length = (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]).sqrt();
                        let size = ax[i] * ax[i]
                            + ay[i] * ay[i]
                            + az[i] * az[i]
                            + bx[i] * bx[i]
                            + by[i] * by[i]
                            + bz[i] * bz[i];
                        let usable = length > DEGENERATE_TANGENTS * size;
                        let scale = if usable { 1.0 / length } else { 0.0 };
                        failures += u32::from(!usable & ((i as u32) < left));
                        nx[i] = n[0] * scale;
                        ny[i] = n[1] * scale;
                        nz[i] = n[2] * scale;
                    }
                    self.normals.set_run(first, [nx, ny, nz]);
                }
                failures
            },
        );
        if failures > 0 {
            let around = table.face_normals(|vertex| Vector3::from(self.positions.get(vertex)).cast());
            for (vertex, normal) in around.into_iter().enumerate() {
                if self.normals.get(vertex) == [0.0; 3] {
                    self.normals.set(vertex, normal.cast().into());
                }
            }
        }
    }
}
