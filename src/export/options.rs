//! What an export is asked to write.

use crate::choice::{Choice, Choices, choice};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Surface,
    Points,
}

impl Choices for Form {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Surface, "surface", "Welded tiles whose vertices are exact limit points"),
        choice(Self::Points, "points", "One point on the attractor per tile"),
    ];
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub form: Option<Form>,
    pub thickness: Option<f64>,
}
