//! Finds out what sort of set two attractors have in common.

use super::census::{Census, SMALL_SAMPLE, censuses, exponent};
use super::crossings::{clusters, crossings};
use super::descent::{Contact, Descent, Front, Resolution};
use crate::base::Point;

/// Points are told apart down to this share of the smaller shape. Below the square root of the rounding, shapes that
/// touch would seem to coincide.
const RESOLUTION: f64 = 4e-7;
/// Contacts are of one point if they are within this many of their sizes.
const SAME_POINT: f64 = 4.0;
/// The points of a fractal are finitely many only if none is within this share of the shape of another.
const ISOLATED: f64 = 1e-4;
/// A front is refined up to the first number of contacts, and up to the second if it then does not keep growing.
const MOST_CONTACTS: [usize; 2] = [2_000, 150_000];
const LEAST_GROWTH: f64 = 0.2;
/// A front's growth is measured down to this share of its size at least.
const SHORTEST_RUN: f64 = 1.0 / 256.0;
const MOST_SAMPLES: usize = 6000;

#[derive(Debug, Clone, PartialEq)]
pub enum CommonForm {
    Empty,
    /// No point was found, but the shapes are too close over too wide an area to be sure.
    Undecided,
    Points(Vec<Point>),
    Curves,
    /// Two smooth surfaces coincide over an area.
    Area,
    /// Any other set, with its rough dimension.
    Dust {
        exponent: f64,
    },
}

/// What is known if both attractors are whole and smooth.
#[derive(Debug, Clone, Copy)]
pub struct Smooth {
    /// The exponent that the contacts would have where the attractors share an area, if both are surfaces.
    pub exponent_of_area: Option<f64>,
}

pub struct Survey {
    pub form: CommonForm,
    /// Some thousands of points near the common set.
    pub samples: Vec<Point>,
}

impl Survey {
    /// Surveys the common set. `diagonal` is that of the smaller shape's bounds.
    pub fn new(descent: &Descent, diagonal: f64, smooth: Option<Smooth>) -> Self {
        let finest = Resolution::of_size((RESOLUTION * diagonal).max(10.0 * descent.exact_size()));
        let (mut front, mut growth) = (descent.roots(), None);
        for most in MOST_CONTACTS {
            while front.contacts.len() <= most && !front.is_as_fine_as(finest) {
                front = descent.finer(front, finest);
            }
            if front.is_as_fine_as(finest) && !descent.is_cut_short() {
                let points = crossings(descent, &front.contacts, SAME_POINT * finest.size);
                if points.is_empty() && descent.has_dropped_partners() {
                    growth = None;
                    break;
                }
                let is_finite = smooth.is_some() || clusters(&points, ISOLATED * diagonal).len() == points.len();
                return if is_finite { Self::of_points(points) } else { Self::of_front(&front, 0.0, None) };
            }
            growth = lasting_growth(descent, &front, finest.size);
            if growth > Some(LEAST_GROWTH) {
                break;
            }
        }
        match growth {
            Some(exponent) => Self::of_front(&front, exponent, smooth),
            None => Self { form: CommonForm::Undecided, samples: Vec::new() },
        }
    }

    pub fn of_points(points: Vec<Point>) -> Self {
        Self {
            samples: points.clone(),
            form: if points.is_empty() { CommonForm::Empty } else { CommonForm::Points(points) },
        }
    }

    fn of_front(front: &Front, exponent: f64, smooth: Option<Smooth>) -> Self {
        let form = match smooth {
            Some(Smooth { exponent_of_area: Some(area) }) if exponent > area - 0.5 => CommonForm::Area,
            Some(_) if exponent > 0.5 => CommonForm::Curves,
            _ => CommonForm::Dust { exponent },
        };
        let some = front.contacts.iter().step_by(front.contacts.len().div_ceil(MOST_SAMPLES).max(1));
        Self { form, samples: some.map(Contact::centre).collect() }
    }
}

/// Returns the exponent of a front's contacts late on their way down to a size, or `None` if a sample dies out.
fn lasting_growth(descent: &Descent, front: &Front, size: f64) -> Option<f64> {
    let (goal, mut run) = (size.min(SHORTEST_RUN * front.size), Vec::<Census>::new());
    for census in censuses(descent, front, SMALL_SAMPLE) {
        run.push(census);
        if census.size <= goal {
            return Some(exponent(&run[run.len() / 3..]));
        }
    }
    None
}
