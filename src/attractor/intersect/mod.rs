//! The points that two attractors have in common. Schaefer, Levin and Goldman ask for them in section 5.
//!
//! Both trees of tiles are descended together, and pairs whose boxes are apart are dropped. What is left at some size
//! is a *front* of *contacts*: tiles of the first attractor, each with the tiles of the second that it may meet. A
//! *witness* is a point that is found in both by following one contact down.

mod census;
mod crossings;
mod descent;
mod oriented_box;
mod polylines;
mod survey;
mod tile;

pub use census::{Slope, affordable_size, estimate_dimension};
pub use crossings::clusters;
pub use descent::{Contact, Descent, Resolution, Scale, everywhere};
pub use polylines::{Polyline, trace};
pub use survey::{CommonForm, Smooth, Survey};
