//! The inner loop, stencil table × net, in `f32` with the widest vector instructions the processor has.

use crate::base::ARCH;
use pulp::{Arch, Simd, WithSimd};

/// The number of rows in a block. They fill two of the widest vectors, so that six sums are in flight at once.
const BLOCK: usize = 32;

/// One column of one block.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Strip([f32; BLOCK]);

/// A stencil table in blocks of rows, each without the columns that are zero throughout it.
#[derive(Debug, Default)]
pub struct PackedTable {
    rows: usize,
    ends: Vec<u32>,
    columns: Vec<u32>,
    strips: Vec<Strip>,
}

impl PackedTable {
    pub fn new(weights: &[f64], width: usize) -> Self {
        let rows = weights.len() / width;
        let mut packed = Self { rows, ..Self::default() };
        packed.strips.reserve(rows.div_ceil(BLOCK) * width.min(32));
        for block in weights.chunks(width * BLOCK) {
            for column in 0..width {
                let mut strip = [0.0; BLOCK];
                strip.iter_mut().zip(block.chunks_exact(width)).for_each(|(weight, row)| *weight = row[column] as f32);
                if strip.iter().any(|weight| weight.abs() > 1e-12) {
                    packed.columns.push(column as u32);
                    packed.strips.push(Strip(strip));
                }
            }
            packed.ends.push(packed.strips.len() as u32);
        }
        packed
    }

    /// Appends `offset + self · net` to `out`.
    pub fn multiply(&self, net: &[[f32; 3]], offset: [f32; 3], out: &mut Coordinates) {
        self.multiply_with(*ARCH, net, offset, out);
    }

    fn multiply_with(&self, arch: Arch, net: &[[f32; 3]], offset: [f32; 3], out: &mut Coordinates) {
        let start = out.len;
        out.set_len(start + self.rows);
        arch.dispatch(Product { table: self, net, offset, out: out.axes.each_mut().map(|axis| &mut axis[start..]) });
    }
}

struct Product<'a> {
    table: &'a PackedTable,
    net: &'a [[f32; 3]],
    offset: [f32; 3],
    out: [&'a mut [f32]; 3],
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let mut start = 0;
        for (block, &end) in self.table.ends.iter().enumerate() {
            let strips = &self.table.strips[start..end as usize];
            let columns = &self.table.columns[start..end as usize];
            start = end as usize;
            let rows = (self.table.rows - block * BLOCK).min(BLOCK);
            for pair in (0..rows.div_ceil(S::F32_LANES)).step_by(2) {
                let [x, y, z] = self.offset;
                let mut sums = [[simd.splat_f32s(x); 2], [simd.splat_f32s(y); 2], [simd.splat_f32s(z); 2]];
                for (strip, &column) in strips.iter().zip(columns) {
                    let weights = S::as_simd_f32s(&strip.0).0;
                    let point = &self.net[column as usize];
                    for axis in 0..3 {
                        let coordinate = simd.splat_f32s(point[axis]);
                        sums[axis][0] = simd.mul_add_e_f32s(weights[pair], coordinate, sums[axis][0]);
                        sums[axis][1] = simd.mul_add_e_f32s(weights[pair + 1], coordinate, sums[axis][1]);
                    }
                }
                for (axis, sum) in self.out.iter_mut().zip(sums) {
                    let out = S::as_mut_simd_f32s(&mut axis[block * BLOCK..][..BLOCK]).0;
                    out[pair] = sum[0];
                    out[pair + 1] = sum[1];
                }
            }
        }
    }
}

/// Points stored one axis at a time, with room after them for the kernel to finish its block.
#[derive(Debug, Default, Clone)]
pub struct Coordinates {
    axes: [Vec<f32>; 3],
    len: usize,
}

impl Coordinates {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Points gained by growing hold arbitrary values.
    #[inline]
    pub fn set_len(&mut self, len: usize) {
        if self.axes[0].len() < len + BLOCK {
            self.grow(len + BLOCK);
        }
        self.len = len;
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.axes.iter_mut().for_each(|axis| axis.resize(room.next_multiple_of(BLOCK), 0.0));
    }

    #[inline]
    pub fn push(&mut self, point: [f32; 3]) {
        self.set_len(self.len + 1);
        self.set(self.len - 1, point);
    }

    pub fn append(&mut self, other: &Self) {
        /// Runs of a fixed length are copied without a call.
        const RUN: usize = 8;
        let start = self.len;
        self.set_len(start + other.len);
        (0..other.len).step_by(RUN).for_each(|first| self.set_run::<RUN>(start + first, other.run(first)));
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> [f32; 3] {
        [self.axes[0][index], self.axes[1][index], self.axes[2][index]]
    }

    #[inline]
    pub fn set(&mut self, index: usize, point: [f32; 3]) {
        let [x, y, z] = &mut self.axes;
        [x[index], y[index], z[index]] = point;
    }

    /// Returns `POINTS` points from `first` on. Those past the end hold arbitrary values.
    #[inline(always)]
    pub fn run<const POINTS: usize>(&self, first: usize) -> [[f32; POINTS]; 3] {
        let of = |axis: &[f32]| axis[first..].first_chunk().copied().unwrap_or([0.0; POINTS]);
        [of(&self.axes[0]), of(&self.axes[1]), of(&self.axes[2])]
    }

    /// Overwrites `POINTS` points from `first` on. The run may go past the end.
    #[inline(always)]
    pub fn set_run<const POINTS: usize>(&mut self, first: usize, run: [[f32; POINTS]; 3]) {
        for (axis, values) in self.axes.iter_mut().zip(&run) {
            axis[first..][..POINTS].copy_from_slice(values);
        }
    }

    #[inline(always)]
    pub fn axes(&self) -> [&[f32]; 3] {
        let [x, y, z] = &self.axes;
        [&x[..self.len], &y[..self.len], &z[..self.len]]
    }

    #[inline(always)]
    pub fn axes_mut(&mut self) -> [&mut [f32]; 3] {
        let [x, y, z] = &mut self.axes;
        [&mut x[..self.len], &mut y[..self.len], &mut z[..self.len]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_agrees_with_a_plain_sum() {
        let mut sets = vec![Arch::Scalar, Arch::new()];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        let mut random = fastrand::Rng::with_seed(1);
        for (rows, width) in [(1, 3), (31, 12), (32, 16), (33, 27), (289, 16)] {
            let weights: Vec<f64> =
                (0..rows * width).map(|i| if i % width == 1 { 0.0 } else { random.f64() - 0.3 }).collect();
            let net: Vec<[f32; 3]> = (0..width).map(|_| [random.f32(), random.f32(), random.f32()]).collect();
            for &arch in &sets {
                let mut out = Coordinates::default();
                out.push([9.0; 3]);
                PackedTable::new(&weights, width).multiply_with(arch, &net, [1.0, 2.0, 3.0], &mut out);
                assert_eq!((out.len(), out.get(0)), (rows + 1, [9.0; 3]));
                for (i, row) in weights.chunks(width).enumerate() {
                    for axis in 0..3 {
                        let sum: f64 = row.iter().zip(&net).map(|(w, p)| w * f64::from(p[axis])).sum();
                        assert!((f64::from(out.get(i + 1)[axis]) - sum - axis as f64 - 1.0).abs() < 1e-5, "{arch:?}");
                    }
                }
            }
        }
    }
}
