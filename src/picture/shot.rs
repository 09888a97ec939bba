//! What one picture shows.

use crate::base::{Cancel, Result, ensure, limits};
use crate::scene::document::{Quality, View};
use crate::scene::evaluate::Snapshot;

pub fn check_size(size: [u32; 2]) -> Result<()> {
    ensure!(size[0] > 0 && size[1] > 0, "a picture needs at least one pixel");
    size.iter().try_for_each(|&side| limits::SIDE.check(side))
}

/// One map of one object, to stand out from the rest. Both are indices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Highlight {
    pub object: usize,
    pub map: usize,
}

impl Highlight {
    /// The map that stands out in an object, if one does.
    pub fn map_of(highlight: Option<Self>, object: usize) -> Option<usize> {
        highlight.filter(|highlight| highlight.object == object).map(|highlight| highlight.map)
    }
}

#[derive(Clone, Copy)]
pub struct Shot<'a> {
    pub snapshot: &'a Snapshot,
    pub view: View,
    /// The quality to draw in, which overrides the look's.
    pub quality: Quality,
    pub highlight: Option<Highlight>,
    pub cancel: &'a Cancel,
}

impl<'a> Shot<'a> {
    /// The snapshot through its own camera.
    pub fn of(snapshot: &'a Snapshot, size: [u32; 2], cancel: &'a Cancel) -> Self {
        Self { snapshot, view: snapshot.camera.view(size), quality: snapshot.look.quality, highlight: None, cancel }
    }
}
