//! What a file format for geometry says about itself.

use super::model::{Stream, WholeModel};
use super::pipeline::{ModelStats, Sink};
use crate::error::Result;
use crate::ifs::Point;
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
    /// Piece by piece, in bounded memory.
    Streamed { write: fn(&dyn Stream, &Metadata, &mut dyn Sink) -> Result<ModelStats>, is_single_precision: bool },
    /// Whole, in millimetres and single precision, and moved to the origin.
    ForPrinting(WriteHeld),
    /// Whole and flat.
    Drawing(WriteHeld),
}

type WriteHeld = fn(&WholeModel, &Metadata, &mut dyn Sink) -> Result<()>;

/// What a format may write besides the geometry.
pub struct Metadata<'a> {
    pub title: &'a str,
    pub transform: NodeTransform,
    /// Whether the colours are a model's own, and so worth a format's unofficial ways to hold them.
    pub has_model_colours: bool,
}

/// How a model is placed, in a format that can say so.
pub struct NodeTransform {
    /// Is taken from the positions, which are single precision.
    pub offset: Point,
    /// Turns the model's up into y, as glTF has it.
    pub rotation: UnitQuaternion<f64>,
    /// Whether the positions are known to be in millimetres.
    pub is_in_millimetres: bool,
}
