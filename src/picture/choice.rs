//! Which renderer draws.

use crate::base::{Choice, Choices, choice};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum RendererChoice {
    Auto,
    Gpu,
    Cpu,
}

impl Choices for RendererChoice {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Auto, "auto", "The GPU if there is one, and else the processor"),
        choice(Self::Gpu, "gpu", "The graphics adapter, even one in software"),
        choice(Self::Cpu, "cpu", "The processor, which gives the same bytes each time"),
    ];
}

impl RendererChoice {
    pub fn takes_adapter(self, is_hardware: bool) -> bool {
        self == Self::Gpu || self == Self::Auto && is_hardware
    }
}
