//! A tile with a box that holds all of it.

use super::oriented_box::OrientedBox;
use crate::attractor::ifs::{Ball, Homogeneous, Node, SAMPLED_MARGIN, Seed, Walk, project};
use crate::base::Point;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::{Arc, OnceLock};

/// Of tiles whose boxes are alike, only this many are kept.
const MOST_ALIKE: u32 = 2;

pub struct BoundedTile {
    pub seed: Seed,
    pub bounds: OrientedBox,
    /// An estimate of the tile's width.
    pub size: f64,
    /// If the tile is a convex polygon or a straight line, the planes that its sides stand in. They face inwards.
    walls: Option<Box<[Homogeneous]>>,
    /// The children are cached, since many tiles of the other attractor ask for them.
    children: OnceLock<Vec<Arc<Self>>>,
}

fn positions(walk: &Walk, net: &[Homogeneous]) -> SmallVec<[Point; 32]> {
    net.iter().map(|point| if walk.shape.rational { project(point) } else { point.xyz() }).collect()
}

/// Writes some points whose convex hull holds a tile, and returns whether there are any such.
#[inline]
pub fn hull_of(walk: &Walk, node: &Node, hull: &mut Vec<Homogeneous>) -> bool {
    let (shape, system) = (walk.shape, &walk.shape.system);
    hull.clear();
    if let Some(rows) = system.box_corners().filter(|_| !shape.rational) {
        hull.resize(rows.row_count(), Homogeneous::zeros());
        rows.apply_into(node.net, hull);
    } else if system.reach() == 1.0 && shape.detail_below(node.steps).is_none() {
        hull.extend(node.net.iter().map(|point| if shape.rational { point / point.w } else { *point }));
    }
    !hull.is_empty()
}

pub fn bounds_of(walk: &Walk, node: &Node) -> OrientedBox {
    let (shape, reach) = (walk.shape, walk.shape.system.reach());
    if !reach.is_finite() || shape.detail_below(node.steps).is_some() {
        let tile = walk.measure(node);
        return OrientedBox::around_ball(Ball { centre: tile.centre, radius: tile.usable_radius() });
    }
    let net = positions(walk, node.net);
    let axes = OrientedBox::axes_of(&net);
    if !shape.rational
        && let Some(rows) = shape.system.bounding_samples(node.kind)
    {
        // The net's first point is taken out, since rows with negative weights would magnify its rounding.
        let local: SmallVec<[Point; 32]> = net.iter().map(|point| point - net[0]).collect();
        let samples = Vec::from_iter(rows.apply_to_points(&local).into_iter().map(|offset| net[0] + offset));
        return OrientedBox::around(&samples, axes).scaled(SAMPLED_MARGIN);
    }
    if !shape.rational
        && let Some(rows) = shape.system.box_corners()
    {
        let mut corners = [Homogeneous::zeros(); 8];
        rows.apply_into(node.net, &mut corners);
        return OrientedBox::around(&positions(walk, &corners[..rows.row_count()]), axes);
    }
    if reach > 1.0 { OrientedBox::reaching(&net, axes, reach) } else { OrientedBox::around(&net, axes) }
}

/// Returns the walls of a tile whose net is only its corners, if that is flat and convex.
fn walls_of(walk: &Walk, node: &Node, bounds: &OrientedBox) -> Option<Box<[Homogeneous]>> {
    const FLAT: f64 = 1e-14;
    let (system, tile) = (&walk.shape.system, walk.shape.system.domain.tile_shape);
    let is_linear = node.net.len() == tile.corners().len() && system.reach() == 1.0 && walk.subset.is_full();
    if !is_linear || bounds.thickness(tile.is_surface()) > FLAT * (bounds.ball.radius + bounds.ball.centre.amax()) {
        return None;
    }
    if !tile.is_surface() {
        return Some(Box::default());
    }
    let corners = walk.corners(node.kind, node.net);
    let normal = (corners[2] - corners[0]).cross(&(corners[corners.len() - 1] - corners[1]));
    let wall = |side: usize| {
        let inward = normal.cross(&(corners[(side + 1) % corners.len()] - corners[side])).try_normalize(0.0)?;
        let is_convex = inward.dot(&(corners[(side + 2) % corners.len()] - corners[side])) > 0.0;
        is_convex.then(|| inward.push(-inward.dot(&corners[side])))
    };
    (0..corners.len()).map(wall).collect()
}

impl BoundedTile {
    pub fn new(walk: &Walk, node: &Node, bounds: OrientedBox) -> Self {
        let (size, walls) = (walk.measure(node).size, walls_of(walk, node, &bounds));
        Self { seed: node.to_seed(), bounds, size, walls, children: OnceLock::new() }
    }

    /// Whether the tile is a convex polygon or a straight line, so that splitting it would tell nothing more.
    pub fn is_flat(&self) -> bool {
        self.walls.is_some()
    }

    /// Whether a ball reaches within all walls of the tile, if it has any.
    #[inline]
    pub fn has_within_its_walls(&self, ball: &Ball, gap: f64) -> bool {
        self.walls.iter().flatten().all(|wall| wall.dot(&ball.centre.push(1.0)) >= -(ball.radius + gap))
    }

    pub fn children(&self, walk: &Walk) -> &[Arc<Self>] {
        self.children.get_or_init(|| {
            let mut children = Vec::new();
            walk.each_child(&self.seed, |node| children.push(Arc::new(Self::new(walk, node, bounds_of(walk, node)))));
            children
        })
    }

    /// A copy that does not keep this one's descendants alive.
    pub fn detached(&self) -> Self {
        Self { seed: self.seed.clone(), walls: self.walls.clone(), children: OnceLock::new(), ..*self }
    }
}

/// Keeps a few tiles of each pile, since overlapping maps pile them up without end. Returns whether any were dropped.
pub fn thin_piles<T>(items: &mut Vec<T>, tile_of: impl Fn(&T) -> &BoundedTile) -> bool {
    let (before, mut counts) = (items.len(), FxHashMap::default());
    items.retain(|item| {
        let count = counts.entry(tile_of(item).bounds.pile_key()).or_insert(0);
        *count += 1;
        *count <= MOST_ALIKE
    });
    items.len() < before
}
