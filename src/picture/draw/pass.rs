//! One walk over an attractor: what it marks, and where it stops.

use super::list::{LeafLists, Lister};
use super::painter::Painter;
use super::primitives::{Pen, PrimitiveBuffer};
use super::style::{LeafColours, LeafStyle};
use super::{Batch, Drawing, FrontFace, Paint, Primitive, ShadingMode};
use crate::attractor::ifs::{Ball, Leaf, Node, Seed, Subset, Visitor, Walk};
use crate::scene::document::Colouring;
use std::sync::Arc;

/// The most tiles in a leaf. Larger leaves cost less to walk to, and more where they leave the picture.
pub const LEAF_TILES: usize = 800;
/// The widths of wires and dots, in pens.
const WIRE_WIDTH: f64 = 0.7;
const DOT_WIDTH: f64 = 3.0;
/// Wires are straight where the surface is not, so their depth bias is these pixels plus this share of their length.
const WIRE_BIAS: f64 = 2.0;
const WIRE_CHORDAL_ERROR: f64 = 0.1;
/// The children of a tile larger than this many pixels are shared among threads.
pub const SHARED_SIZE: f64 = 150.0;
/// A ball of more pixels in radius is seldom wholly hidden, and is slow to test.
const LARGEST_HIDDEN: f64 = 120.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mark {
    Tiles,
    /// Tiles where the depth is reached, and otherwise a small dot per tile.
    Dust,
    /// A dot per tile, nearly as large as the tile.
    Points,
    Lines {
        width: f64,
    },
    Ghost,
    Wires,
    Normals,
}

#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub drawing: &'a Drawing<'a>,
    pub walk: Walk<'a>,
    /// The subset that `walk` walks.
    pub subset: &'a Arc<Subset>,
    /// The lists that take the leaves, if the canvas has any and a tile's address says where it is.
    pub lists: Option<&'a LeafLists>,
    pub painter: &'a Painter<'a>,
    pub mark: Mark,
    pub front_face: FrontFace,
    /// Tiles smaller than this many pixels are not split.
    pub size: f64,
    /// The depth in subdivision steps, if one is set.
    pub steps: Option<f64>,
    /// One depth for every tile of a smooth surface, where its detail would leave cracks between depths.
    pub even_steps: Option<u32>,
    /// How many pixels in front of its true depth the pass is drawn. A negative bias puts it behind.
    pub depth_bias: f64,
    /// The tiles to start from, in place of the roots.
    pub seeds: Option<&'a [Seed]>,
}

impl<'a> Pass<'a> {
    /// Returns the same pass over another subset.
    pub fn over(self, subset: &'a Arc<Subset>) -> Self {
        Self { walk: Walk { subset, ..self.walk }, subset, ..self }
    }

    pub fn style(&self, colours: LeafColours) -> LeafStyle {
        let Self { front_face, depth_bias, .. } = *self;
        LeafStyle { shading: self.shading(), front_face, depth_bias, depth: self.whole_steps(), colours }
    }

    pub fn lister(&self) -> Option<Lister<'a>> {
        self.lists.map(LeafLists::lister)
    }

    /// Runs a walk, and makes one list of any leaves that it hands to a [`lister`](Self::lister).
    pub fn listing(&self, colours: LeafColours, walk: impl FnOnce()) {
        match self.lists {
            Some(lists) => _ = lists.add(Some(self.subset), None, self.style(colours), walk),
            None => walk(),
        }
    }

    /// Walks on all threads, from the front to the back.
    pub fn run<V: Visitor>(&self, visitor: impl Fn() -> V + Sync) {
        let towards_the_eye = self.drawing.view().rotation.row(2).transpose();
        self.walk.in_parallel(self.seeds.map(<[Seed]>::to_vec), &towards_the_eye, visitor);
    }

    /// Whether all that is drawn within a ball, with marks `width` pixels wide, is sure to be hidden. `scale` is the
    /// pixels per unit there.
    pub fn is_hidden(&self, ball: &Ball, width: f64, scale: f64) -> bool {
        ball.radius * scale < LARGEST_HIDDEN && self.drawing.canvas.hides(&ball.centre, ball.radius, width)
    }

    /// The whole steps to the set depth. Roots may be deeper already.
    pub fn whole_steps(&self) -> Option<u32> {
        self.steps.map(|steps| (steps + 1e-9) as u32)
    }

    /// About how much one step shrinks a tile.
    pub fn ratio(&self, node: &Node) -> f64 {
        self.walk.shape.system.slowest_ratio(node.kind)
    }

    /// The steps that shrink a tile by a factor.
    pub fn steps_to(&self, node: &Node, factor: f64) -> u32 {
        let ratio = self.ratio(node);
        // Most tiles of a dense mesh need one step or none, and are spared the logarithms.
        if factor * ratio > 1.0 { (factor.ln() / -ratio.ln()).ceil() as u32 } else { u32::from(factor > 1.0) }
    }

    /// The steps after which a tile of so many pixels is fine enough.
    pub fn steps_needed(&self, node: &Node, pixels: f64) -> u32 {
        self.even_steps.map_or_else(|| self.steps_to(node, pixels / self.size), |even| even.saturating_sub(node.steps))
    }

    /// How far the depth has gone towards the next step.
    pub fn fraction(&self, node: &Node) -> f64 {
        self.steps.map_or(0.0, |steps| steps - f64::from(node.steps)).clamp(0.0, 1.0)
    }

    pub fn shading(&self) -> ShadingMode {
        match self.mark {
            Mark::Ghost => ShadingMode::Ghost,
            _ if self.drawing.look.colouring == Colouring::Zebra => ShadingMode::Zebra,
            _ => ShadingMode::Lit,
        }
    }

    /// A leaf as a batch in the pass's shading.
    pub fn batch<'b>(&self, leaf: &'b Leaf, paint: Paint<'b>, primitive: Primitive<'b>) -> Batch<'b> {
        let flat = Batch::flat(&leaf.positions, &leaf.normals, paint, primitive);
        Batch { shading: self.shading(), front_face: self.front_face, depth_bias: self.depth_bias as f32, ..flat }
    }

    pub fn primitives(&self) -> PrimitiveBuffer<'_> {
        let pen = self.drawing.pen();
        let (line, own_bias) = match self.mark {
            Mark::Lines { width } => (width, 0.0),
            Mark::Wires => (WIRE_WIDTH, WIRE_BIAS + WIRE_CHORDAL_ERROR * self.size),
            _ => (1.0, 0.0),
        };
        let flat = Pen::flat(line * pen, DOT_WIDTH * pen, own_bias + self.depth_bias);
        PrimitiveBuffer::new(self.drawing.canvas, Pen { shading: self.shading(), front_face: self.front_face, ..flat })
    }
}
