//! Finds a cage whose limit surface meets a model.
//!
//! 1. [`features`] marks the boundaries, and the sharp edges and corners of a machined part.
//! 2. [`refine`] splits the model's long edges, so that there are faces to spare everywhere.
//! 3. [`coarsen`] collapses edges until the wanted number of faces is left.
//! 4. [`optimise`] moves the cage by least squares, and [`flips`] evens it out between the rounds.
//!
//! Before that, [`wrap`] may put the model's outer skin in its place. After it, [`detail`] may add finer levels, and
//! [`bake`] takes the model's colours over. [`search`] runs the steps, and chooses what was left open.
//!
//! Threads only ever fill lists in order, so the cage is the same for any number of them.

mod bake;
mod cage;
mod cage_surface;
mod coarsen;
mod correspondences;
mod detail;
mod distance;
mod features;
mod flips;
mod least_squares;
mod limit;
mod model;
mod nearest;
mod optimise;
mod parts;
mod refine;
mod request;
mod search;
mod silhouette;
#[cfg(test)]
pub mod tests;
mod triangulation;
mod wrap;

pub use bake::bake;
pub use cage_surface::CageSurface;
pub use detail::{Levels, fit_detail};
pub use distance::{Deviation, Distances};
pub use model::Model;
pub use nearest::Surface;
pub use request::{Fitted, Request};
pub use search::{FitOptions, WholeFit};
pub use wrap::skin;
