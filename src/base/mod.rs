//! What all other folders share. Nothing here knows a shape.

mod error;

mod cancel;
mod choice;
mod colour;
pub mod fraction;
mod numbers;
mod one_or_many;
pub mod random;
mod simd;
mod space;
mod sync;

mod warning;

pub mod platform;

pub mod limits;
pub mod packed;

pub use cancel::{Cancel, ProgressMonitor};
pub use choice::{Choice, Choices, choice};
pub use colour::{Colour, Linear, encode, mix};
pub use error::Error;
pub(crate) use error::{Result, bail, counted, ensure, quoted};
pub use numbers::{brief, brief_point, interval};
pub use one_or_many::list;
pub use simd::{ARCH, instruction_set, vectorised, with_simd};
pub use space::{Bounds, Point, perpendicular};
pub use sync::{Memo, lock};
pub use warning::{FitFault, Repair, Warning, Warnings};
