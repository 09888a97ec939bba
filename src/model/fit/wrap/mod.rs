//! The outer skin of a model: what a ball rolls over from outside, drawn tight.
//! Portaneri and others, "Alpha Wrapping with an Offset", does the same on tetrahedra.

mod boundary;
mod voxels;

use super::Model;
use super::nearest::Surface;
use super::parts::ModelParts;
use crate::attractor::mesh::Triangle;
use crate::base::{Point, ProgressMonitor, Result};
use rayon::prelude::*;
use voxels::{VoxelGrid, Voxels};

/// The side of a cell, as a share of the model's diagonal. All other lengths are in cells.
pub const CELL: f64 = 1.0 / 256.0;
/// The radii of the ball. The least is taken that leaves few enough handles and parts.
const BALLS: [f32; 4] = [2.5, 4.0, 6.5, 10.0];
/// A hollow that a ball of one of these radii cannot enter is filled, if it has room for one twice as large.
const DOORS: [f32; 3] = [4.0, 8.0, 16.0];
/// A part with less than this share of the largest one's area is left out.
const SPECK: f64 = 0.002;
/// The skin is pulled right onto the model within the first distance, and not at all beyond the second.
const SNAPPING: [f64; 2] = [1.5, 3.0];
/// The skin stays this far off the model, which keeps the two sides of a sheet apart.
const CLEARANCE: f64 = 0.1;
const TIGHTENINGS: usize = 3;

/// Wraps a model. The skin has no more handles and parts than `faces` can show, if the largest ball can see to that.
pub fn skin(model: &Model, faces: usize, progress: ProgressMonitor) -> Result<Model> {
    let grid = VoxelGrid::around(&model.bounds(), CELL, f64::from(BALLS[BALLS.len() - 1]) + 3.0);
    let to_model = grid.squared_distances(&with_hollows_filled(&grid, grid.touched_by(model.triangles())));
    let (mut points, mut triangles) = Default::default();
    for (tried, radius) in (1..).zip(BALLS) {
        progress.reach(f64::from(tried) / 8.0)?;
        let centres = grid.flood(grid.border(), |cell| to_model[cell] > radius * radius);
        let mut solid: Voxels = grid.squared_distances(&centres).iter().map(|&own| own > radius * radius).collect();
        boundary::make_manifold(&grid, &mut solid);
        let outside = grid.flood(grid.border(), |cell| !solid[cell]);
        (points, triangles) = boundary::surface(&grid, &outside.iter().map(|is_outside| !is_outside).collect());
        drop_specks(&points, &mut triangles);
        if ModelParts::new(&points, &triangles).faces_needed() <= faces {
            break;
        }
    }
    let surface = Surface::new(model.triangles().collect());
    for round in 0..TIGHTENINGS {
        progress.reach(0.5 + 0.5 * round as f64 / TIGHTENINGS as f64)?;
        points = tightened(&smoothed(&smoothed(&points, &triangles), &triangles), &triangles, &surface);
    }
    Ok(model.with_skin(points, triangles))
}

/// Fills the hollows, or the ball would roll in through an open window and make a second skin inside.
fn with_hollows_filled(grid: &VoxelGrid, mut solid: Voxels) -> Voxels {
    let to_model = grid.squared_distances(&solid);
    for door in DOORS.map(|radius| radius * radius) {
        let is_open = |cell: usize| to_model[cell] > door;
        let outside = grid.flood(grid.border(), is_open);
        let hollows =
            grid.flood((0..grid.count()).filter(|&cell| to_model[cell] > 4.0 * door && !outside[cell]), is_open);
        if hollows.contains(&true) {
            solid.iter_mut().zip(grid.squared_distances(&hollows)).for_each(|(cell, own)| *cell |= own <= door);
        }
    }
    solid
}

fn drop_specks(points: &[Point], triangles: &mut Vec<[u32; 3]>) {
    let ModelParts { list, of_vertex } = ModelParts::new(points, triangles);
    let largest = list.iter().map(|part| part.area).fold(0.0, f64::max);
    triangles.retain(|face| of_vertex[face[0] as usize].is_some_and(|part| list[part].area >= SPECK * largest));
}

/// Moves each point to the mean of the triangles around it.
fn smoothed(points: &[Point], triangles: &[[u32; 3]]) -> Vec<Point> {
    let mut sums = vec![nalgebra::Vector4::zeros(); points.len()];
    for face in triangles {
        let sum = face.iter().map(|&corner| points[corner as usize].push(1.0)).sum::<nalgebra::Vector4<f64>>();
        face.iter().for_each(|&corner| sums[corner as usize] += sum);
    }
    sums.iter().zip(points).map(|(sum, own)| if sum.w > 0.0 { sum.xyz() / sum.w } else { *own }).collect()
}

fn tightened(points: &[Point], triangles: &[[u32; 3]], model: &Surface) -> Vec<Point> {
    let mut normals = vec![Point::zeros(); points.len()];
    for face in triangles {
        let area = Triangle(face.map(|corner| points[corner as usize])).cross();
        face.iter().for_each(|&corner| normals[corner as usize] += area);
    }
    let [near, far] = SNAPPING.map(|cells| cells * CELL);
    let drawn = |(point, normal): (&Point, &Point)| {
        let Some(spot) = model.nearest_within(point, far) else { return *point };
        let onto = spot.at + normal.try_normalize(0.0).unwrap_or_default() * CLEARANCE * CELL;
        point.lerp(&onto, ((far - (spot.at - point).norm()) / (far - near)).min(1.0))
    };
    points.par_iter().zip(&normals).map(drawn).collect()
}
