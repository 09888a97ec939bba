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
    /// The children are cached, since many tiles of the other attractor ask for them.
    children: OnceLock<Vec<Arc<Self>>>,
}

pub fn bounds_of(walk: &Walk, node: &Node) -> OrientedBox {
    let (shape, reach) = (walk.shape, walk.shape.system.reach());
    if !reach.is_finite() || shape.detail_below(node.steps).is_some() {
        let tile = walk.measure(node);
        return OrientedBox::around_ball(Ball { centre: tile.centre, radius: tile.usable_radius() });
    }
    let positions = |net: &[Homogeneous]| -> SmallVec<[Point; 32]> {
        net.iter().map(|point| if shape.rational { project(point) } else { point.xyz() }).collect()
    };
    let net = positions(node.net);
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
        return OrientedBox::around(&positions(&corners[..rows.row_count()]), axes);
    }
    if reach > 1.0 { OrientedBox::reaching(&net, axes, reach) } else { OrientedBox::around(&net, axes) }
}

impl BoundedTile {
    pub fn new(walk: &Walk, node: &Node, bounds: OrientedBox) -> Self {
        Self { seed: node.to_seed(), bounds, size: walk.measure(node).size, children: OnceLock::new() }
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
        Self { seed: self.seed.clone(), children: OnceLock::new(), ..*self }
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
