//! The object types: their keys, how they are built, their handles and their parameters.
//! `docs/scenes.md` explains every key.

pub mod affine;
pub mod aggregate;
pub mod complex;
pub mod controlled;
pub mod curve;
pub mod generator;
pub mod hoist;
pub mod interpolation;
pub mod intersection;
pub mod lattice;
pub mod matrices;
pub mod mesh;
pub mod patch;
pub mod patches;
pub mod triangle;
