//! Questions about an evaluated scene: what it is, what is under the pointer, and what would help.

pub mod advice;
#[cfg(feature = "viewer")]
pub mod nests;
pub mod numbers;
#[cfg(feature = "viewer")]
pub mod pick;
pub mod report;
#[cfg(all(test, feature = "viewer"))]
mod tests;
