//! Chooses the stencil table that takes a leaf down to its finest tiles.

use super::pass::{Mark, Pass};
use crate::attractor::ifs::{Content, Cut, Node};

/// Where a leaf's stencil table ends, and what it holds.
pub struct Termination {
    pub cut: Cut,
    pub content: Content,
    /// The size of the finest tiles in pixels.
    pub tile_pixels: f64,
    /// Whether the table ends at the set depth, as those of its neighbours then do.
    pub at_depth: bool,
}

impl Termination {
    /// The termination for a tile that is `pixels` wide, and needs at least `fewest` steps whatever its size.
    pub fn of(pass: &Pass, node: &Node, pixels: f64, fewest: u32) -> Self {
        let system = &pass.walk.shape.system;
        let (ratio, needed) = (pass.ratio(node), pass.steps_needed(node, pixels).max(fewest));
        let left = pass.whole_steps().map(|steps| steps.saturating_sub(node.steps));
        let is_surface = system.domain.tile_shape.is_surface();
        let content = if matches!(pass.mark, Mark::Points | Mark::Normals) || pass.mark == Mark::Dust && !is_surface {
            Content::Points
        } else {
            Content::Tiles
        };
        let by_steps = |steps: u32, at_depth| Self {
            cut: Cut::Steps(steps),
            content,
            tile_pixels: pixels * ratio.powi(steps as i32),
            at_depth,
        };
        let by_size = |content| Self {
            cut: Cut::shrinking_by(pixels / pass.size, &system.kinds[node.kind]),
            content,
            tile_pixels: pixels.min(pass.size),
            at_depth: false,
        };
        match (pass.mark, left.filter(|&left| left <= needed).map(|left| by_steps(left, true))) {
            // Tiles under a pixel or so would flicker between samples.
            (Mark::Dust, Some(termination)) if is_surface && termination.tile_pixels < 1.5 * pass.size => {
                Self { content: Content::Points, ..termination }
            }
            (_, Some(termination)) => termination,
            (Mark::Dust | Mark::Points, None) => by_size(Content::Points),
            (Mark::Lines { .. }, None) => by_size(Content::Tiles),
            (_, None) => by_steps(needed, false),
        }
    }
}
