//! Other people's meshes, in and out: their colours, their files, a cage that fits them, and a solid to print.

pub mod texturing;

pub mod fit;
pub mod io;

pub mod solid;
