//! The sizes that are asked of a solid, and those that follow from them.

use nalgebra::Rotation3;
use std::ops::RangeInclusive;

/// A neck that is not given is this share of a typical piece's width, within these shares of the thickness.
const NECK_OF_PIECE: f64 = 0.6;
const NECKS_OF_THICKNESS: RangeInclusive<f64> = 0.4..=1.0;
/// The smallest hole that a nozzle of 0.4 mm leaves open, in millimetres.
const SMALLEST_HOLE: f64 = 1.0;
/// A neck is at least this share of its width high, or shaving the solid would cut it from above.
const NECK_HEIGHT: f64 = 0.8;

/// The sizes that are asked of a solid, in its own units.
#[derive(Debug, Clone, Copy)]
pub struct SolidSizes {
    pub thickness: f64,
    pub neck: Option<f64>,
    /// The longest side of the solid's box. If it is given, all three sizes are in millimetres.
    pub millimetres: Option<f64>,
    /// For a print, the rotation that stands it upright with z up.
    pub upright: Option<Rotation3<f64>>,
}

impl SolidSizes {
    /// Returns the least width of pieces between which the holes stay open.
    pub fn narrowest_piece(&self) -> f64 {
        let neck = self.neck.unwrap_or(NECK_OF_PIECE * self.thickness);
        if self.millimetres.is_some() { neck.max(SMALLEST_HOLE) } else { neck }
    }

    pub(super) fn gauge(&self, typical_width: Option<f64>) -> Gauge {
        let [least, most] = [NECKS_OF_THICKNESS.start(), NECKS_OF_THICKNESS.end()].map(|share| share * self.thickness);
        let usual = (NECK_OF_PIECE * typical_width.unwrap_or(self.thickness)).clamp(least, most);
        Gauge { thickness: self.thickness, neck: self.neck.unwrap_or(usual) }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Gauge {
    pub thickness: f64,
    pub neck: f64,
}

impl Gauge {
    /// Returns the height of a neck on a sheet. If that is more than the thickness, the necks run on across the sheets
    /// as ribs.
    pub fn neck_height(&self) -> f64 {
        self.thickness.max(NECK_HEIGHT * self.neck)
    }

    pub fn tube_radius(&self) -> f64 {
        self.thickness.max(self.neck) / 2.0
    }
}
