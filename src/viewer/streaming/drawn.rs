//! What the meshes and the film's picture share with the panels.

use crate::document::edit::ObjectId;
use crate::draw::Tally;
use bevy::prelude::*;
use std::time::Duration;

/// What a picture holds, for the status line. The resource is about the picture on screen.
#[derive(Resource, Debug, Clone, Copy, Default)]
pub struct Drawn {
    pub points: u64,
    /// Subdivision steps to the finest tile.
    pub steps: u32,
    pub took: Duration,
}

impl Drawn {
    pub fn new(tally: &Tally, took: Duration) -> Self {
        Self { points: tally.points(), steps: tally.steps(), took }
    }

    /// Two parts of one picture, which were drawn side by side.
    pub fn join(self, other: Self) -> Self {
        Self { points: self.points + other.points, steps: self.steps.max(other.steps), took: self.took.max(other.took) }
    }
}

/// The map that the pointer is over in the diagram.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Highlighted {
    #[default]
    Nothing,
    Map {
        object: ObjectId,
        index: usize,
    },
}

impl Highlighted {
    /// The index of the map, if it is one of this object's.
    pub fn of(self, id: ObjectId) -> Option<usize> {
        match self {
            Self::Map { object, index } if object == id => Some(index),
            _ => None,
        }
    }
}
