//! Questions about an evaluated scene: what it is, what is under the pointer, and what would help.

pub mod advice;
#[cfg(feature = "viewer")]
pub mod catalogue;
pub mod equations;
#[cfg(feature = "viewer")]
pub mod faces;
pub mod intersection;
#[cfg(feature = "viewer")]
pub mod nested_tiles;
#[cfg(feature = "viewer")]
pub mod pick;
pub mod report;
#[cfg(feature = "viewer")]
mod symmetry;
#[cfg(test)]
mod tests;
#[cfg(feature = "viewer")]
pub mod thumbnail;
#[cfg(feature = "viewer")]
pub mod valence;
