//! What a file format for geometry says about itself.

use super::model::{Stream, WholeModel};
use super::pipeline::{ModelStats, Sink};
use crate::base::{Point, Result};
use nalgebra::UnitQuaternion;

pub struct ModelFormat {
    pub extension: &'static str,
    pub name: &'static str,
    pub help: &'static str,
    pub encoding: Encoding,
}

/// How a format takes its model, which also decides what an export checks and warns of.
#[derive(Clone, Copy)]
pub enum Encoding {
    /// The model is written chunk by chunk, in bounded memory.
    Streamed { write: fn(&dyn Stream, &Metadata, &mut dyn Sink) -> Result<ModelStats>, is_single_precision: bool },
    /// The model is held whole, and written in millimetres and single precision, moved to the origin.
    ForPrinting(WriteWhole),
    /// The model is held whole, and is flat.
    Drawing(WriteWhole),
}

type WriteWhole = fn(&WholeModel, &Metadata, &mut dyn Sink) -> Result<()>;

/// What a format may write besides the geometry.
pub struct Metadata<'a> {
    pub title: &'a str,
    pub transform: NodeTransform,
    /// Whether the colours are a model's own, and so worth a format's unofficial ways to hold them.
    pub has_model_colours: bool,
}

/// How a model is placed, in a format that can say so.
pub struct NodeTransform {
    /// The offset that is subtracted from the positions, because they are in single precision.
    pub offset: Point,
    /// The rotation that takes the model's up to y, as glTF has it.
    pub rotation: UnitQuaternion<f64>,
    /// Whether the positions are known to be in millimetres.
    pub is_in_millimetres: bool,
}
