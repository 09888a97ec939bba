//! What all other folders share. Nothing here knows a shape.

pub mod error;

pub mod cancel;
pub mod choice;
pub mod colour;
pub mod fraction;
pub mod numbers;
pub mod one_or_many;
pub mod random;
pub mod simd;
pub mod space;
pub mod sync;

pub mod warning;

pub mod platform;

pub mod limits;
pub mod packed;
