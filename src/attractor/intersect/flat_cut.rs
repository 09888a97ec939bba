//! Descends one tile along a plane or a line. That partner need not be split and the tiles need no boxes, so this is
//! many times as fast as the descent of two trees.

use super::tile::{BoundedTile, hull_of};
use crate::attractor::ifs::{Ball, Flow, Homogeneous, Node, Seed, Walk};
use crate::base::Point;

/// A witness is first looked for in tiles that are cut at least this share from their ends, where there is surely one.
const TRIM: f64 = 0.1;
/// The search for a witness gives up after splitting this many tiles: of those, and then of any.
const MOST_SPLITS: [usize; 2] = [200, 3000];

pub struct FlatCut<'a> {
    walk: &'a Walk<'a>,
    tile: &'a Seed,
    partner: &'a BoundedTile,
    rounding: f64,
}

fn ball_of(hull: &[Homogeneous]) -> Ball {
    let centre = hull.iter().sum::<Homogeneous>().xyz() / hull.len() as f64;
    Ball { centre, radius: hull.iter().map(|point| (point.xyz() - centre).norm_squared()).fold(0.0, f64::max).sqrt() }
}

impl<'a> FlatCut<'a> {
    /// Returns `None` unless the partner is flat and the tiles have a known convex hull.
    pub fn new(walk: &'a Walk<'a>, tile: &'a Seed, partner: &'a BoundedTile, rounding: f64) -> Option<Self> {
        let system = &walk.shape.system;
        // Tiles that overlap or hardly shrink pile up, and need a descent that counts its work.
        let is_tame = system.domain.overlap.is_none() && system.slowest_ratio(tile.node().kind) < 0.9;
        (partner.is_flat() && is_tame && hull_of(walk, &tile.node(), &mut Vec::new())).then_some(Self {
            walk,
            tile,
            partner,
            rounding,
        })
    }

    /// Returns the ball of a tile, if that may meet the partner even without a share of itself at each end.
    #[inline]
    fn on_cut(&self, node: &Node, trim: f64, hull: &mut Vec<Homogeneous>) -> Option<Ball> {
        hull_of(self.walk, node, hull);
        if !self.partner.bounds.may_meet_hull(hull, trim, self.rounding) {
            return None;
        }
        Some(ball_of(hull)).filter(|ball| self.partner.has_within_its_walls(ball, self.rounding))
    }

    /// Visits the tiles on the cut that just look as small as a size. `scale` says how large a unit looks at a ball.
    pub fn each_tile(&self, size: f64, scale: &dyn Fn(&Ball) -> Option<f64>, visit: &mut impl FnMut(&Node, Point)) {
        let mut hull = Vec::new();
        self.walk.each_from(self.tile, &mut |node| {
            let Some(ball) = self.on_cut(node, 0.0, &mut hull) else { return Flow::Stop };
            let Some(scale) = scale(&ball) else { return Flow::Stop };
            if self.walk.measure(node).size * scale > size {
                return Flow::Descend;
            }
            visit(node, ball.centre);
            Flow::Stop
        });
    }

    /// Finds the middle of a tile on the cut that is no larger than a size.
    pub fn witness(&self, size: f64) -> Option<Point> {
        let (mut hull, mut found) = (Vec::new(), None);
        for (trim, mut splits_left) in [TRIM, 0.0].into_iter().zip(MOST_SPLITS) {
            self.walk.each_from(self.tile, &mut |node| {
                if found.is_some() || splits_left == 0 {
                    return Flow::Stop;
                }
                let Some(ball) = self.on_cut(node, trim, &mut hull) else { return Flow::Stop };
                if self.walk.measure(node).size <= size {
                    found = Some(ball.centre);
                    return Flow::Stop;
                }
                splits_left -= 1;
                Flow::Descend
            });
        }
        found
    }
}
