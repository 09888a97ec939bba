//! Long work that needs nothing of the window, so that a page can hand it to a worker.

mod solid;
mod thumbnails;
mod writing;

pub use solid::{MadeSolid, SolidRequest};
pub use thumbnails::{THUMBNAIL_SIZE, thumbnail};
pub use writing::{Work, WriteRequest, Written};
