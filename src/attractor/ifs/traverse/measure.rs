//! The corners, bounds and size of a tile on a walk.

use crate::attractor::ifs::{Ball, Homogeneous, KindId, Node, TileShape, Walk, project};
use crate::base::Point;

/// A fudgeflake is this much wider than the triangle of its corners.
const FLAKE_BULGE: f64 = 1.7;
/// The least size of a surface's tile, and the size of any other tile, in radii of its net.
const LEAST_SIZE: f64 = 0.25;
const CLOUD_SIZE: f64 = 1.6;

impl Walk<'_> {
    /// The exact corners of a tile. A cloud's tile has none.
    #[inline]
    pub fn corners(&self, kind: KindId, net: &[Homogeneous]) -> smallvec::SmallVec<[Point; 7]> {
        let rows = self.shape.system.corners(kind);
        let mut corners = [Homogeneous::zeros(); 7];
        rows.apply_into(net, &mut corners);
        corners[..rows.row_count()].iter().map(project).collect()
    }

    #[inline]
    fn longest_side(&self, node: &Node) -> f64 {
        let mut corners = [Homogeneous::zeros(); 7];
        self.shape.system.corners(node.kind).apply_into(node.net, &mut corners);
        let outline = &corners[..self.shape.system.domain.tile_shape.outline().len()];
        let position = |corner: &Homogeneous| if self.shape.rational { project(corner) } else { corner.xyz() };
        let (mut from, mut longest) = (position(&outline[outline.len() - 1]), 0f64);
        for to in outline.iter().map(position) {
            longest = longest.max((to - from).norm_squared());
            from = to;
        }
        longest.sqrt()
    }

    /// Finds where a tile is and how large it is.
    #[inline]
    pub fn measure(&self, node: &Node) -> Measure {
        let system = &self.shape.system;
        let Ball { centre, radius: net_radius } = Ball::of_net(node.net, self.shape.rational);
        let tile = system.domain.tile_shape;
        let size = if tile.is_surface() {
            let longest = self.longest_side(node);
            // A patch that closes on itself has its corners together, but not its net.
            (longest * if tile == TileShape::Flake { FLAKE_BULGE } else { 1.0 }).max(net_radius * LEAST_SIZE)
        } else {
            net_radius * CLOUD_SIZE
        };
        let Some(detail) = self.shape.detail_below(node.steps) else {
            return Measure { centre, radius: net_radius * system.reach(), size };
        };
        let (below, frame) = (self.shape.roots.below(node.root, node.address), self.frame_of(node));
        let ball = detail.balls(system)[below.len()][detail.tile(system, node.root, below)];
        Measure { centre: frame.to_local(&ball.centre), radius: ball.radius * frame.scale, size }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Measure {
    /// The tile and everything below it lie within `radius` of `centre`.
    pub centre: Point,
    pub radius: f64,
    /// An estimate of the tile's width.
    pub size: f64,
}

impl Measure {
    /// Returns the radius for culling. Where no bound is known, it guesses a multiple of the tile's size.
    pub fn usable_radius(&self) -> f64 {
        const GUESSED_REACH: f64 = 6.0;
        if self.radius.is_finite() { self.radius } else { GUESSED_REACH * self.size }
    }
}
