//! Questions about an evaluated scene: what it is, what is under the pointer, and what would help.

pub mod advice;
pub mod catalogue;
pub mod equations;
pub mod faces;
pub mod intersection;
pub mod nested_tiles;
pub mod pick;
pub mod report;
mod symmetry;
#[cfg(test)]
mod tests;
pub mod thumbnail;
pub mod valence;
