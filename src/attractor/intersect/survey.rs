//! Finds out what sort of set two attractors have in common.

use super::census::{Census, SMALL_SAMPLE, censuses, exponent};
use super::crossings::{clusters, crossings};
use super::descent::{Contact, Descent, Front, Resolution};
use super::section::{Curves, Section};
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
const CONTACTS_OF_A_SKETCH: usize = 200;
const LEAST_GROWTH: f64 = 0.2;
/// A front's growth is measured down to this share of its size at least.
const SHORTEST_RUN: f64 = 1.0 / 256.0;
const MOST_SAMPLES: usize = 6000;
/// The samples of a curve are at most this share of its extent apart.
const SAMPLE_SPACING: f64 = 1.0 / 24.0;

pub enum CommonForm {
    Empty,
    /// The shapes run too close, or their tiles shrink too slowly, to tell in good time.
    Undecided,
    Points(Vec<Point>),
    Curves(Curves),
    /// Two smooth surfaces coincide over an area.
    Area,
    /// Any other set, with its rough dimension.
    Dust {
        exponent: f64,
    },
}

pub struct Survey {
    pub form: CommonForm,
    /// Some thousands of points near the common set.
    pub samples: Vec<Point>,
}

impl Survey {
    pub const UNDECIDED: Self = Self { form: CommonForm::Undecided, samples: Vec::new() };

    /// Surveys the common set of any two attractors. `diagonal` is that of the smaller one's bounds.
    pub fn new(descent: &Descent, diagonal: f64) -> Self {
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
                let is_finite = clusters(&points, ISOLATED * diagonal).len() == points.len();
                return if is_finite {
                    Self::of_points(points)
                } else {
                    Self::of_front(&front, CommonForm::Dust { exponent: 0.0 })
                };
            }
            growth = lasting_growth(descent, &front, finest.size);
            if growth > Some(LEAST_GROWTH) {
                break;
            }
        }
        match growth {
            Some(exponent) => Self::of_front(&front, CommonForm::Dust { exponent }),
            None => Self::UNDECIDED,
        }
    }

    pub fn of_points(points: Vec<Point>) -> Self {
        Self {
            samples: points.clone(),
            form: if points.is_empty() { CommonForm::Empty } else { CommonForm::Points(points) },
        }
    }

    /// Takes a set for dust of a known exponent without finding out, unless nothing is left of it.
    pub fn sketch_of_dust(descent: &Descent, exponent: f64) -> Self {
        let front = descent.advance(descent.roots(), Resolution::of_size(descent.exact_size()), CONTACTS_OF_A_SKETCH);
        if front.contacts.is_empty() {
            Self::of_points(Vec::new())
        } else {
            Self::of_front(&front, CommonForm::Dust { exponent })
        }
    }

    /// Returns the survey of what two smooth shapes have in common, or `None` if they turned out not to be smooth.
    pub fn of_section(section: Section, descent: &Descent) -> Option<Self> {
        Some(match section {
            Section::Points(points) => Self::of_points(points),
            Section::Curves(curves) => {
                let polylines = curves.polylines(|chord, extent| chord.length() > SAMPLE_SPACING * extent);
                let points = polylines.iter().flat_map(|polyline| &polyline.points).chain(&curves.alone);
                Self { samples: points.copied().collect(), form: CommonForm::Curves(curves) }
            }
            Section::Area => {
                let finest = Resolution::of_size(descent.exact_size());
                Self::of_front(&descent.advance(descent.roots(), finest, MOST_CONTACTS[0]), CommonForm::Area)
            }
            Section::Undecided => Self::UNDECIDED,
            Section::Rough => return None,
        })
    }

    fn of_front(front: &Front, form: CommonForm) -> Self {
        let some = front.contacts.iter().step_by(front.contacts.len().div_ceil(MOST_SAMPLES).max(1));
        Self { form, samples: some.map(Contact::centre).collect() }
    }
}

/// Returns the exponent of a front's contacts late on their way down to a size, or `None` if a sample dies out.
fn lasting_growth(descent: &Descent, front: &Front, size: f64) -> Option<f64> {
    let (goal, mut run) = (size.min(SHORTEST_RUN * front.size), Vec::<Census>::new());
    for census in censuses(descent, front, Resolution::ENDLESS, SMALL_SAMPLE) {
        run.push(census);
        if census.size <= goal {
            return Some(exponent(&run[run.len() / 3..]));
        }
    }
    None
}
