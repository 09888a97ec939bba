//! What two smooth shapes have in common: points, curves or an area.
//!
//! 1. `pairs` descends both until their tiles are *facets*, which are nearly flat.
//! 2. `cells` cuts each pair of facets into *strands*, each with at most one simple curve in it.
//! 3. `runs` finds the *junctions*, where the outline of one facet meets the other.
//! 4. `graph` joins the junctions along each strand, and the strands at their junctions.
//!
//! All tests are relative to the rounding of the coordinates, so the result does not depend on where the shapes are,
//! how they are turned, or how large they are. Shapes that are within that rounding touch.

mod cells;
mod curves;
mod facet;
mod graph;
mod pairs;
mod parametrisation;
mod probe;
mod runs;
mod samples;
mod search;
mod strand;
mod tolerance;
mod touch;

pub use curves::{Chord, Curves, Polyline};
pub use search::Section;
