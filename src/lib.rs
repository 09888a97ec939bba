//! Subdivision surfaces as attractors of iterated function systems.
//!
//! A subdivision rule turns the control points of a patch into those of its pieces. Each piece is a
//! *map*, and the smooth surface is the attractor of those maps. Switch one off, and what remains is
//! a fractal that lies exactly on the surface.
//!
//! ```
//! # fn main() -> Result<(), limitset::Error> {
//! let mut scene = limitset::Scene::open("loop-triangle")?;
//! scene.set_maps(1, &[4])?; // Drop the middle piece.
//!
//! assert_eq!(scene.points(6)?.len(), 729);
//! assert!((scene.dimension().unwrap() - 3f64.log2()).abs() < 1e-9);
//!
//! let picture = scene.render(320, 180, 0.0)?;
//! assert_eq!(picture.rgba().len(), 320 * 180 * 4);
//! # Ok(())
//! # }
//! ```
//!
//! [`Scene::from_toml`] reaches every type of object, and [`Scene::from_matrices`] builds a scheme of
//! your own. Turn off the default `viewer` feature to use the library without Bevy.
//!
//! # What is promised
//!
//! - Everything public here keeps working in later releases, and so does every saved scene.
//! - Points and exported vertices are limit points in `f64`, not control points of a finer mesh.
//! - Bad input gives an [`Error`] that names its place and cause.
//!
//! The order of points, the wording of errors and the exact pixels of a picture may change from one
//! release to the next.

#![warn(missing_docs)]
#![deny(unsafe_code)]
// Proving that what holds a texture of wgpu's can be shared goes deeper than the usual limit.
#![recursion_limit = "256"]
// Much of the lower folders serves only the viewer. The build that has it finds what is really unused.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

// A module imports only those above it, here and in each of the first six folders. The blank lines keep rustfmt from
// sorting them.
mod base;

mod attractor;

mod model;

mod scene;

mod picture;

mod output;

#[cfg(feature = "viewer")]
mod viewer;

mod api;
mod cli;

pub use api::Scene;
pub use base::Error;
pub use model::io::write::Picture;

/// Runs the `limitset` program on this process's arguments.
pub fn run_command_line() -> std::process::ExitCode {
    cli::main()
}
