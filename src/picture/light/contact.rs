//! The ground darkens near a shape, which keeps the light of the room from it.

use super::image::ScalarImage;
use crate::base::{Bounds, Point};
use crate::scene::evaluate::{Ground, Snapshot};

/// The GPU is sent this image whenever the shape moves, so it is small.
const SIDE: usize = 80;
/// The image is this many of the shape's diagonals wide.
const WIDTH: f64 = 1.6;
/// A close and a wide darkening: how dark each is, and over what share of the diagonal it falls to 1/e.
const DARKENINGS: [(f32, f32); 2] = [(0.5, 0.018), (0.3, 0.07)];

/// How the map lies on the ground.
pub struct ContactGrid {
    /// The dot product of an offset from the ground's origin with these gives its columns and its rows.
    pub axes: [Point; 2],
    /// The diagonal of the shape's bounding box.
    pub diagonal: f64,
}

impl ContactGrid {
    /// The column and the row of the ground's origin.
    pub const CENTRE: f64 = SIDE as f64 / 2.0;

    pub fn new(ground: &Ground, snapshot: &Snapshot) -> Self {
        let (across, diagonal) =
            (Point::ith(ground.normal.iamin(), 1.0), Bounds::of(snapshot.framing_samples()).diagonal());
        let per_unit = SIDE as f64 / (WIDTH * diagonal);
        Self { axes: [across, ground.normal.cross(&across)].map(|axis| axis * per_unit), diagonal }
    }
}

/// The share of the light that is lost at each place of the ground.
pub fn contact_darkness(ground: &Ground, snapshot: &Snapshot) -> ScalarImage {
    let ContactGrid { axes, .. } = ContactGrid::new(ground, snapshot);
    let per_unit = axes[0].norm();
    // The squared distance from each texel to the shape, in texels: first straight up, then along each axis.
    let mut squares = ScalarImage { side: SIDE, values: vec![(SIDE * SIDE) as f32; SIDE * SIDE] };
    for point in &snapshot.drawn_samples() {
        let [column, row] =
            axes.map(|axis| ((axis.dot(&(point - ground.origin)) + ContactGrid::CENTRE + 0.5) as usize).min(SIDE - 1));
        let square = &mut squares.values[row * SIDE + column];
        *square = square.min((ground.height_of(point) * per_unit).powi(2) as f32);
    }
    let mut darkness = distance_pass(&distance_pass(&squares));
    for value in &mut darkness.values {
        let distance = value.sqrt() * (WIDTH / SIDE as f64) as f32;
        *value = DARKENINGS.iter().map(|(darkness, reach)| darkness * (-distance / reach).exp()).sum();
    }
    darkness.blurred(1)
}

/// One pass of a squared distance transform, along the columns. The result is transposed.
fn distance_pass(squares: &ScalarImage) -> ScalarImage {
    let mut transposed = ScalarImage::new(SIDE);
    for row in 0..SIDE {
        let mut least = [f32::MAX; SIDE];
        for (other, line) in squares.values.chunks(SIDE).enumerate() {
            let step = other.abs_diff(row).pow(2) as f32;
            least
                .iter_mut()
                .zip(line)
                .for_each(|(least, square)| *least = if square + step < *least { square + step } else { *least });
        }
        least.into_iter().enumerate().for_each(|(column, square)| transposed.values[column * SIDE + row] = square);
    }
    transposed
}
