//! Draws the holes of a subset as pieces of the whole shape, level by level.

use super::leaves;
use super::pass::Pass;
use crate::attractor::ifs::{Condensation, Flow, Node, Seed, StateId};
use crate::scene::evaluate::Attractor;

/// A tile of the subset under this many pixels is as good as filled by the holes in it.
const FILLED: f64 = 2.5;
/// All tiles count as filled once they would have more children than this.
const MOST_CHILDREN: usize = 400_000;
/// Where tiles overlap so do holes, and each level lies this many pixels behind the last.
const BIAS_PER_STEP: f64 = 0.15;

pub fn draw(pass: &Pass, attractor: &Attractor, levels: Condensation) {
    // Every band of a large picture must stop at the same level.
    let (walk, culler) = (&pass.walk, pass.drawing.culler.over_all_rows());
    let bias_per_step = if walk.shape.system.domain.overlap.is_some() { BIAS_PER_STEP } else { 0.0 };
    let (mut holes, mut kept) = (Vec::<Seed>::new(), Vec::new());
    let sort = |node: &Node, is_crowded: bool, holes: &mut Vec<Seed>, kept: &mut Vec<Seed>| {
        if !levels.has_holes_in(node) {
            return;
        }
        let tile = walk.measure(node);
        match culler.see(&tile) {
            Some(scale) if is_crowded || tile.size * scale < FILLED => {
                holes.push(Node { state: StateId::FIRST, ..*node }.to_seed());
            }
            Some(_) => kept.push(node.to_seed()),
            None => {}
        }
    };
    attractor.each_dropped_root(walk, |root| holes.push(root.to_seed()));
    walk.each(|root| {
        sort(root, false, &mut holes, &mut kept);
        Flow::Stop
    });
    for step in 0u32.. {
        let is_crowded = kept.len() * walk.shape.system.map_count() > MOST_CHILDREN;
        for tile in std::mem::take(&mut kept) {
            levels.each_hole_in(walk, &tile.node(), |hole| holes.push(hole.to_seed()));
            walk.each_child(&tile, |child| sort(child, is_crowded, &mut holes, &mut kept));
        }
        let depth_bias = pass.depth_bias - bias_per_step * f64::from(step);
        // A hole that is growing, or that is in a fading tile, is not where its address is on the whole shape.
        let is_in_place = levels.depth.is_none_or(|depth| depth.fract() == 0.0) && !attractor.subset.is_fading();
        let lists = if is_in_place { pass.lists } else { None };
        leaves::draw(&Pass { steps: None, seeds: Some(&holes), depth_bias, lists, ..pass.over(&attractor.whole) });
        holes.clear();
        if kept.is_empty() || pass.drawing.canvas.is_done() {
            break;
        }
    }
}
