//! What an export is asked to write.

use crate::choice::{Choice, Choices, choice};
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

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Options {
    pub form: Option<Form>,
    pub thickness: Option<f64>,
    /// The least width of the necks of a solid.
    pub neck: Option<f64>,
    /// The longest side of the model's box. With it, the two lengths above are in millimetres too.
    pub millimetres: Option<f64>,
}
