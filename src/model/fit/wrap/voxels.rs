//! Sets of the cells of a grid, with their distances and their connections.

use crate::attractor::mesh::Triangle;
use crate::base::{Bounds, Point};
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub struct VoxelGrid {
    /// The lowest corner, and the side of a cell.
    pub origin: Point,
    pub cell: f64,
    pub size: [usize; 3],
}

/// A set of cells, as a flag for each cell of the grid. x runs fastest.
pub type Voxels = Vec<bool>;

impl VoxelGrid {
    /// A grid around some bounds, with `spare` cells on every side.
    pub fn around(bounds: &Bounds, cell: f64, spare: f64) -> Self {
        let size = (bounds.size() / cell).map(|cells| (cells + 2.0 * spare).ceil() as usize + 1);
        Self { origin: bounds.centre() - size.cast() * cell / 2.0, cell, size: size.into() }
    }

    pub fn strides(&self) -> [usize; 3] {
        [1, self.size[0], self.size[0] * self.size[1]]
    }

    pub fn count(&self) -> usize {
        self.size.iter().product()
    }

    pub fn coordinates(&self, index: usize) -> [usize; 3] {
        [index % self.size[0], index / self.size[0] % self.size[1], index / (self.size[0] * self.size[1])]
    }

    /// The cells that some triangles pass through.
    pub fn touched_by(&self, triangles: impl Iterator<Item = Triangle>) -> Voxels {
        const SAMPLES_PER_CELL: f64 = 2.5;
        let (mut touched, strides) = (vec![false; self.count()], self.strides());
        let samples = |from: Point, to: Point| {
            let steps = ((to - from).norm() * SAMPLES_PER_CELL) as usize + 1;
            (0..=steps).map(move |step| step as f64 / steps as f64)
        };
        for triangle in triangles {
            // A triangle is swept from its sharpest corner, so that a sliver costs no more than its length.
            let sides = triangle.sides();
            let shortest = (0..3).min_by(|&a, &b| sides[a].norm().total_cmp(&sides[b].norm())).unwrap_or(0);
            let [a, b, tip] = [0, 1, 2].map(|turn| (triangle.0[(shortest + turn) % 3] - self.origin) / self.cell);
            for along in samples(tip, if (a - tip).norm() > (b - tip).norm() { a } else { b }) {
                let (from, to) = (tip.lerp(&a, along), tip.lerp(&b, along));
                for at in samples(from, to).map(|across| from.lerp(&to, across)) {
                    touched[(0..3).map(|axis| at[axis] as usize * strides[axis]).sum::<usize>()] = true;
                }
            }
        }
        touched
    }

    /// The square of each cell's distance to a set, in cells.
    pub fn squared_distances(&self, set: &Voxels) -> Vec<f32> {
        const FAR: f32 = 1e7;
        let mut squares: Vec<f32> = set.iter().map(|&is_in| if is_in { 0.0 } else { FAR }).collect();
        let mut turned = squares.clone();
        // Each pass goes along the fastest axis, and then makes the next one the fastest.
        for side in self.size {
            squares.par_chunks_mut(side).with_min_len(64).for_each_init(Vec::new, lower_envelope);
            turned.par_chunks_mut(self.count() / side).enumerate().for_each(|(first, row)| {
                row.iter_mut().zip(squares[first..].iter().step_by(side)).for_each(|(to, from)| *to = *from);
            });
            std::mem::swap(&mut squares, &mut turned);
        }
        squares
    }

    /// The open cells that can be reached from the seeds, through the sides of cells.
    pub fn flood(&self, seeds: impl Iterator<Item = usize>, is_open: impl Fn(usize) -> bool) -> Voxels {
        let (mut reached, strides, mut waiting) = (vec![false; self.count()], self.strides(), Vec::new());
        for seed in seeds {
            waiting.push(seed);
            while let Some(cell) = waiting.pop() {
                if reached[cell] || !is_open(cell) {
                    continue;
                }
                // A whole run along x is filled at once.
                let [x, y, z] = self.coordinates(cell);
                let first = (cell - x..cell).rev().take_while(|&other| is_open(other)).last().unwrap_or(cell);
                let last = (cell..cell - x + self.size[0]).take_while(|&other| is_open(other)).last().unwrap_or(cell);
                reached[first..=last].fill(true);
                for (axis, at) in [(1, y), (2, z)] {
                    let below = (at > 0).then(|| first - strides[axis]);
                    for start in below.into_iter().chain((at + 1 < self.size[axis]).then(|| first + strides[axis])) {
                        let begins_a_run = |&own: &usize| is_open(own) && (own == start || !is_open(own - 1));
                        waiting
                            .extend((start..=start + last - first).filter(|&own| !reached[own]).filter(begins_a_run));
                    }
                }
            }
        }
        reached
    }

    /// The cells on the grid's own sides.
    pub fn border(&self) -> impl Iterator<Item = usize> {
        let ([width, depth, height], strides) = (self.size, self.strides());
        (0..depth * height).flat_map(move |row| {
            let is_outer = [0, depth - 1].contains(&(row % depth)) || [0, height - 1].contains(&(row / depth));
            (row * strides[1]..(row + 1) * strides[1]).step_by(if is_outer { 1 } else { width - 1 })
        })
    }
}

/// The parabola over one cell of a line, and where it begins to be the lowest.
struct Parabola {
    cell: f32,
    height: f32,
    from: f32,
}

/// Felzenszwalb and Huttenlocher, "Distance Transforms of Sampled Functions".
fn lower_envelope(lowest: &mut Vec<Parabola>, line: &mut [f32]) {
    lowest.clear();
    for (cell, &height) in line.iter().enumerate() {
        let cell = cell as f32;
        let crossing = |last: &Parabola| ((height - last.height) / (cell - last.cell) + cell + last.cell) / 2.0;
        while lowest.pop_if(|last| crossing(last) <= last.from).is_some() {}
        lowest.push(Parabola { cell, height, from: lowest.last().map_or(f32::MIN, crossing) });
    }
    let mut own = 0;
    for (cell, value) in line.iter_mut().enumerate() {
        own += lowest[own + 1..].iter().take_while(|next| next.from < cell as f32).count();
        *value = lowest[own].height + (cell as f32 - lowest[own].cell).powi(2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_those_of_a_search_through_all_cells() {
        let (grid, mut random) =
            (VoxelGrid { origin: Point::zeros(), cell: 1.0, size: [7, 11, 5] }, fastrand::Rng::with_seed(1));
        for odds in [3, 30, 150] {
            let set: Voxels = (0..grid.count()).map(|cell| cell == 9 || random.u8(..odds) == 0).collect();
            let at = |cell: usize| Point::from(grid.coordinates(cell).map(|own| own as f64));
            for (cell, found) in grid.squared_distances(&set).into_iter().enumerate() {
                let squares =
                    (0..grid.count()).filter(|&other| set[other]).map(|other| (at(other) - at(cell)).norm_squared());
                assert_eq!(f64::from(found), squares.fold(f64::MAX, f64::min));
            }
        }
    }
}
