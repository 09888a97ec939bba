//! What an export is asked to write.

use crate::base::{Choice, Choices, choice};
use crate::model::solid::SolidSizes;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    Surface,
    Points,
    Copies,
}

impl Choices for Form {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Surface, "surface", "Welded tiles whose vertices are exact limit points"),
        choice(Self::Points, "points", "One point on the attractor per tile"),
        choice(Self::Copies, "copies", "The copies of the start set, as they are drawn"),
    ];
}

/// The usual sizes of a print, in millimetres.
pub struct Print;

impl Print {
    pub const SIZE: f64 = 80.0;
    pub const THICKNESS: f64 = 2.0;
    pub const NECK: f64 = 1.2;
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Options {
    pub form: Option<Form>,
    pub thickness: Option<f64>,
    /// The least width of the necks of a solid.
    pub neck: Option<f64>,
    /// The longest side of the model's box. With it, the two lengths above are in millimetres too.
    pub millimetres: Option<f64>,
    /// Whether it is a solid for a slicer. That stands on z = 0, and has the usual sizes wherever none is given.
    pub print: bool,
    /// Whether a print has a depth that is set as it is. Otherwise that is only the most that may be chosen.
    pub keeps_depth: bool,
}

impl Options {
    /// Returns the sizes of the solid, if one is asked for.
    pub fn solid_sizes(&self) -> Option<SolidSizes> {
        let Self { thickness, neck, millimetres, print, .. } = *self;
        let thickness = thickness.or(print.then_some(Print::THICKNESS))?;
        let neck = neck.or(print.then_some(Print::NECK.min(thickness)));
        Some(SolidSizes { thickness, neck, millimetres: millimetres.or(print.then_some(Print::SIZE)), upright: None })
    }
}
