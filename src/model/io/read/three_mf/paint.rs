//! The paint of PrusaSlicer, OrcaSlicer and Bambu Studio: which filament prints each part of a triangle.
//!
//! It is a tree of splits at the middles of sides, as hexadecimal digits from the last to the first. A triangle that was
//! split keeps its shape, and gets a chart in a texture.

use crate::base::Colour;
use crate::model::texturing::{Bitmap, CornerColour};
use nalgebra::Vector2;
use rayon::prelude::*;

/// No slicer splits a triangle more often than this.
const DEEPEST: usize = 40;
/// The charts have about the first number of pixels along a side of their texture, and each from the second to the third.
const TEXTURE_SIDE: usize = 2048;
const CHART_SIDES: [usize; 2] = [6, 512];
const GUTTER: f64 = 1.0;

/// A point of a triangle, as the weights of its second and third corners.
type Place = Vector2<f64>;

#[derive(Clone)]
pub(super) enum Paint {
    /// The number of a filament, counted from 1. With 0 the part has its own.
    Filament(usize),
    Split(Vec<([Place; 3], Paint)>),
}

const WHOLE: [Place; 3] = [Place::new(0.0, 0.0), Place::new(1.0, 0.0), Place::new(0.0, 1.0)];

impl Paint {
    /// Returns `None` if the digits are no whole tree.
    pub fn parse(digits: &str) -> Option<Self> {
        Self::of(WHOLE, &mut digits.trim().chars().rev().map_while(|digit| Some(digit.to_digit(16)? as usize)), 0)
    }

    fn of(mut corners: [Place; 3], digits: &mut impl Iterator<Item = usize>, depth: usize) -> Option<Self> {
        let digit = digits.next().filter(|_| depth < DEEPEST)?;
        let (split_sides, value) = (digit % 4, digit / 4);
        if split_sides == 0 {
            let (mut filament, mut goes_on) = (value, value == 3);
            while goes_on {
                let more = digits.next()?;
                (filament, goes_on) = (filament + more, more == 15);
            }
            return Some(Self::Filament(filament));
        }
        corners.rotate_left(value % 3);
        let [a, b, c] = corners;
        let [ab, bc, ca] = [a + b, b + c, c + a].map(|sum| sum / 2.0);
        let parts: &[[Place; 3]] = match split_sides {
            1 => &[[a, b, bc], [bc, c, a]],
            2 => &[[a, ab, ca], [ab, b, ca], [b, c, ca]],
            _ => &[[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]],
        };
        let part = |&part| Some((part, Self::of(part, digits, depth + 1)?));
        parts.iter().rev().map(part).collect::<Option<_>>().map(Self::Split)
    }

    /// The filament at a place, or at one near it if that is outside the triangle.
    fn at(&self, place: &Place) -> usize {
        let inside = |[a, b, c]: &[Place; 3]| {
            let area = (b - a).perp(&(c - a));
            [(a, b), (b, c), (c, a)]
                .map(|(from, to)| (to - from).perp(&(place - from)) / area)
                .into_iter()
                .fold(f64::MAX, f64::min)
        };
        match self {
            Self::Filament(filament) => *filament,
            Self::Split(parts) => {
                parts.iter().max_by(|a, b| inside(&a.0).total_cmp(&inside(&b.0))).map_or(0, |(_, part)| part.at(place))
            }
        }
    }
}

/// A square chart for each of some triangles, in rows.
#[derive(Clone, Copy)]
pub(super) struct Charts {
    per_row: usize,
    side: usize,
}

impl Charts {
    pub fn new(count: usize) -> Self {
        let per_row = count.saturating_sub(1).isqrt() + 1;
        Self { per_row, side: (TEXTURE_SIDE / per_row).clamp(CHART_SIDES[0], CHART_SIDES[1]) }
    }

    fn legs(&self) -> f64 {
        self.side as f64 - 2.0 * GUTTER
    }

    pub fn corners(&self, chart: usize) -> [CornerColour; 3] {
        let first = Place::new((chart % self.per_row) as f64, (chart / self.per_row) as f64) * self.side as f64;
        WHOLE.map(|place| {
            let uv = (first + place * self.legs()).add_scalar(GUTTER) / (self.per_row * self.side) as f64;
            CornerColour { colour: Colour::WHITE, uv: uv.cast().into() }
        })
    }

    /// Paints each triangle, which comes with the filament of its part.
    pub fn image(&self, triangles: &[(&Paint, usize)], colour_of: impl Fn(usize) -> Colour + Sync) -> Bitmap {
        let (Self { per_row, side }, width) = (*self, self.per_row * self.side);
        let pixel = |index: usize| {
            let (column, row) = (index % width, index / width);
            let Some(&(paint, own)) = triangles.get(row / side * per_row + column / side) else { return [0; 4] };
            let along = |pixel: usize| (((pixel % side) as f64 + 0.5 - GUTTER) / self.legs()).max(0.0);
            let place = Place::new(along(column), along(row));
            let filament = paint.at(&(place / place.sum().max(1.0)));
            let Colour([red, green, blue]) = colour_of(if filament == 0 { own } else { filament });
            [red, green, blue, u8::MAX]
        };
        Bitmap {
            width,
            height: width,
            pixels: (0..width * width).into_par_iter().with_min_len(1024).map(pixel).collect(),
        }
    }
}
