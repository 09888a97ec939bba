//! Kaplan, "Smooth Self-Similar Curves": copies of a curve redrawn in its own moving frame.
//!
//! The step is not linear in the control points, so these curves are not systems. Each is a function of one
//! parameter, which is evaluated through all its generations and traced as finely as is needed.

mod arclength;
mod base;
mod crossings;
mod curve;
mod flip;
pub mod generations;
pub mod polyline;
#[cfg(test)]
mod tests;
mod tracing;

pub use base::{Base, Extension, Spline};
pub use crossings::self_crossings;
pub use curve::{HoistedCurve, Iteration, TOLERANCE};
pub use flip::{Flip, Point2, normalised, onto_chord};
pub use tracing::Tracing;
