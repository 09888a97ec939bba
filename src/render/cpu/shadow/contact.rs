//! The ground darkens near a shape, which keeps the light of the room from it.

use super::plane::{Gauge, Plane, Shading};
use crate::document::View;
use crate::evaluate::{Ground, Snapshot};
use crate::ifs::{Bounds, Point};

const SIDE: usize = 112;
/// The plane is this many of the shape's diagonals wide.
const WIDTH: f64 = 1.6;
/// A close and a wide darkening: how dark each is, and over what share of the diagonal it falls to 1/e.
const DARKENINGS: [(f32, f32); 2] = [(0.5, 0.018), (0.3, 0.07)];

pub struct Contact {
    pub column: Gauge,
    pub row: Gauge,
    pub darkness: Shading,
    /// The place under the shape's middle in the camera's frame, and the shape's diagonal.
    pub middle: [f32; 3],
    pub diagonal: f32,
}

impl Contact {
    pub fn new(ground: &Ground, snapshot: &Snapshot, view: &View) -> Self {
        let bounds = Bounds::of(snapshot.outline());
        let across = Point::ith(ground.normal.iamin(), 1.0);
        let axes = [across, ground.normal.cross(&across)];
        let (per_unit, centre) = (SIDE as f64 / (WIDTH * bounds.diagonal()), SIDE as f64 / 2.0);
        // The squared distance from each texel to the shape, in texels: first straight up, then along each axis.
        let mut squares = Plane { side: SIDE, values: vec![(SIDE * SIDE) as f32; SIDE * SIDE] };
        for point in &snapshot.substance() {
            let [column, row] =
                axes.map(|axis| ((axis.dot(&(point - ground.foot)) * per_unit + centre + 0.5) as usize).min(SIDE - 1));
            let square = &mut squares.values[row * SIDE + column];
            *square = square.min((ground.height_of(point) * per_unit).powi(2) as f32);
        }
        let mut darkness = spread_and_turn(&spread_and_turn(&squares));
        for value in &mut darkness.values {
            let distance = value.sqrt() * (WIDTH / SIDE as f64) as f32;
            *value = DARKENINGS.iter().map(|(darkness, reach)| darkness * (-distance / reach).exp()).sum();
        }
        let middle = view.rotation * view.placement.place(&ground.foot);
        let [column, row] =
            axes.map(|axis| Gauge::new(view.rotation * axis * per_unit / view.placement.scale, &middle, centre));
        let diagonal = (bounds.diagonal() * view.placement.scale) as f32;
        Self { column, row, darkness: darkness.blurred(1).blurred(1).packed(), middle: middle.cast().into(), diagonal }
    }
}

/// Takes in the distance along the columns, and swaps them with the rows.
fn spread_and_turn(squares: &Plane) -> Plane {
    let mut turned = Plane::new(SIDE);
    for row in 0..SIDE {
        let mut least = [f32::MAX; SIDE];
        for (other, line) in squares.values.chunks(SIDE).enumerate() {
            let step = other.abs_diff(row).pow(2) as f32;
            least
                .iter_mut()
                .zip(line)
                .for_each(|(least, square)| *least = crate::render::cpu::lanes::lesser(square + step, *least));
        }
        least.into_iter().enumerate().for_each(|(column, square)| turned.values[column * SIDE + row] = square);
    }
    turned
}
