//! What a stencil table is asked to hold, and how deep it goes.

use crate::attractor::ifs::{Kind, KindId, Map, StateId};

/// Where the words of a table end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cut {
    /// After this many maps.
    Steps(u32),
    /// When the tile has shrunk by so many parts of an octave.
    Shrink { parts: u32, per_octave: u32 },
}

impl Cut {
    /// The cut that shrinks a tile of a kind by at least `factor`. Rounding to quarter octaves keeps tables few.
    pub fn shrinking_by(factor: f64, kind: &Kind) -> Self {
        // Every map takes off at least one part, so a part must be no more than the slowest one does.
        let per_octave = ((-0.25 / kind.slowest_ratio().log2()).round() as u32).max(2) * 4;
        Self::Shrink { parts: (factor.log2() * 4.0).ceil().clamp(0.0, 1e4) as u32 * (per_octave / 4), per_octave }
    }

    pub fn is_reached(self) -> bool {
        matches!(self, Self::Steps(0) | Self::Shrink { parts: 0, .. })
    }

    /// Returns the cut that remains after a map, whose tile is also shrunk by `scale`.
    pub fn after(self, map: &Map, scale: f64) -> Self {
        match self {
            Self::Steps(steps) => Self::Steps(steps - 1),
            Self::Shrink { parts, per_octave } => {
                let taken = (-f64::from(per_octave) * (map.ratio * scale).log2()).round() as u32;
                Self::Shrink { parts: parts.saturating_sub(taken.max(1)), per_octave }
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content {
    /// One point of the subset's attractor per tile.
    Points,
    /// The tiles' corners and faces.
    Tiles,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableSpec {
    pub kind: KindId,
    pub state: StateId,
    pub cut: Cut,
    pub content: Content,
    pub normals: bool,
}
