//! The points that two attractors have in common. Schaefer, Levin and Goldman ask for them in section 5.
//!
//! Both trees of tiles are descended together, and pairs whose boxes are apart are dropped. Two smooth shapes are
//! descended until they are flat, and then give a `section`. For any others, what is left at some size is a *front* of
//! *contacts*: tiles of the first attractor, each with the tiles of the second that it may meet. A *witness* is a point
//! that is found in both by following one contact down.

mod census;
mod crossings;
mod descent;
mod flat_cut;
mod oriented_box;
mod roots;
mod section;
mod survey;
mod tile;

pub use census::{Slope, affordable_size, estimate_contacts, estimate_dimension};
pub use crossings::clusters;
pub use descent::{Contact, Descent, Resolution, Scale, everywhere};
pub use section::{Chord, Curves, Polyline, Section};
pub use survey::{CommonForm, Survey};
