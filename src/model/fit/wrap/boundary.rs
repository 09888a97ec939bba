//! The surface around a set of cells, as a closed manifold.

use super::voxels::{VoxelGrid, Voxels};
use crate::base::Point;
use rustc_hash::FxHashMap;

/// A cell to fill in a block of eight, if its cells or its gaps meet only along an edge or at the middle.
/// Bit `i` of `block` is the cell whose coordinates are the bits of `i`.
fn cell_to_fill(block: u8) -> Option<usize> {
    let has = |cell: usize| block >> cell & 1 == 1;
    let is_chequered = |cell: usize, [a, b]: [usize; 2]| !has(cell ^ a ^ b) && has(cell ^ a) && has(cell ^ b);
    let is_pinched = |cell: usize| {
        let opposite = |own: usize| 1u8 << own | 1 << (own ^ 7);
        block == !opposite(cell) || block == opposite(cell ^ 1)
    };
    let squares = [[1, 2], [1, 4], [2, 4]];
    (0..8).find(|&cell| !has(cell) && (is_pinched(cell) || squares.iter().any(|&axes| is_chequered(cell, axes))))
}

/// Fills cells until none touches another only along an edge or at a corner. Latecki, "3D Well-Composed Pictures".
/// No cell on the grid's sides may be in the set.
pub fn make_manifold(grid: &VoxelGrid, solid: &mut Voxels) {
    let (strides, to_fill): (_, Vec<_>) = (grid.strides(), (0..=u8::MAX).map(cell_to_fill).collect());
    let offsets: [usize; 8] = std::array::from_fn(|cell| (0..3).map(|axis| (cell >> axis & 1) * strides[axis]).sum());
    let mut waiting = Vec::new();
    for first in 0..grid.count() - offsets[7] {
        waiting.push(first);
        while let Some(first) = waiting.pop() {
            let block = (0..8).fold(0, |block, cell| block | usize::from(solid[first + offsets[cell]]) << cell);
            if let Some(cell) = to_fill[block].map(|cell| first + offsets[cell]) {
                solid[cell] = true;
                waiting.extend(offsets.map(|offset| cell - offset));
            }
        }
    }
}

/// The sides between the solid's cells and the others, each as two triangles that face outwards.
pub fn surface(grid: &VoxelGrid, solid: &Voxels) -> (Vec<Point>, Vec<[u32; 3]>) {
    let (mut points, mut faces, mut numbers, strides) = (Vec::new(), Vec::new(), FxHashMap::default(), grid.strides());
    for cell in strides[2]..grid.count() {
        for axis in (0..3).filter(|&axis| solid[cell] != solid[cell - strides[axis]]) {
            let [along, across] = [1, 2].map(|turn| strides[(axis + turn) % 3]);
            let mut corners = [cell, cell + along, cell + along + across, cell + across].map(|corner| {
                *numbers.entry(corner).or_insert_with(|| {
                    points.push(grid.origin + Point::from(grid.coordinates(corner).map(|at| at as f64)) * grid.cell);
                    points.len() as u32 - 1
                })
            });
            if solid[cell] {
                corners.reverse();
            }
            let [a, b, c, d] = corners;
            faces.extend([[a, b, c], [a, c, d]]);
        }
    }
    (points, faces)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attractor::mesh::{Tags, repair};

    #[test]
    fn any_cells_get_a_surface_that_needs_no_repair() {
        let grid = VoxelGrid { origin: Point::zeros(), cell: 1.0, size: [9, 8, 10] };
        for seed in 0..40 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut solid: Voxels = (0..grid.count()).map(|_| random.u64(..50) <= seed).collect();
            grid.border().for_each(|cell| solid[cell] = false);
            make_manifold(&grid, &mut solid);
            let (points, faces) = surface(&grid, &solid);
            let repaired = repair(&points, &faces.iter().copied().collect(), &Tags::default()).unwrap();
            assert_eq!(repaired.repairs.warning(), None, "seed {seed}");
            let cone = |face: &[u32; 3]| {
                points[face[0] as usize].dot(&points[face[1] as usize].cross(&points[face[2] as usize]))
            };
            assert_eq!(faces.iter().map(cone).sum::<f64>(), 6.0 * solid.iter().filter(|&&is_in| is_in).count() as f64);
        }
    }
}
