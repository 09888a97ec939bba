//! Draws the chaos game. The attractor is first cut into the tiles in view, and each gets its share
//! of the samples, so zooming in does not thin them out.

use super::pass::Pass;
use super::{Batch, Culler, Paint, Primitive};
use crate::attractor::ifs::{ChaosGame, Coordinates, Flow, Node, Seed};
use crate::scene::document::Style;
use rayon::prelude::*;

/// The cut stops once it has this many tiles.
const MOST_TILES: usize = 600;
/// The samples of a tile this small, as a share of the view, land in a part of the picture that fits the cache.
const SMALL: f64 = 0.12;
const SAMPLES_PER_BATCH: usize = 2048;
/// Each run has a seed of its own, so the picture does not depend on which thread plays it.
const SAMPLES_PER_RUN: usize = 128 * SAMPLES_PER_BATCH;
/// The tiles that only an orbit would show get at most this many times the samples of those in the picture.
const MOST_UNSEEN: f64 = 3.0;

pub fn draw(pass: &Pass, game: &ChaosGame) {
    let drawing = pass.drawing;
    let view = drawing.view();
    let tiles = cut(pass);
    // Chances are logarithms, since a deep tile's is too small for an `f64`.
    let chance = |tile: &Seed| game.log_chance(pass.walk.shape.zone(tile.node().root), tile.node().address);
    // Where the game only stands in for tiles, it is the set that is wanted and not its measure, which
    // in a zoomed view can lie nearly all in one tile.
    let is_for_the_set = pass.seeds.is_some() && drawing.look.style != Style::Chaos;
    let size = |tile: &Seed| pass.walk.measure(&tile.node()).size.max(f64::MIN_POSITIVE).ln();
    let chances: Vec<f64> = tiles.iter().map(|tile| if is_for_the_set { size(tile) } else { chance(tile) }).collect();
    let likeliest = chances.iter().copied().fold(f64::MIN, f64::max);
    let weights: Vec<f64> = chances.iter().map(|chance| (chance - likeliest).exp()).collect();
    let mut runs = Vec::new();
    for (tile, share) in tiles.iter().zip(shares(pass, &tiles, &weights)) {
        let count = (drawing.look.density * view.size.product() * share).ceil() as usize;
        runs.extend((0..count).step_by(SAMPLES_PER_RUN).map(|done| (tile, SAMPLES_PER_RUN.min(count - done))));
    }
    let primitive = Primitive::Dots { width: (0.5 * drawing.pen()) as f32 };
    runs.par_iter().enumerate().for_each(|(seed, (tile, count))| {
        let (node, mut positions, normals) = (tile.node(), Coordinates::default(), Coordinates::default());
        let mut orbit = game.orbit(seed as u64, pass.walk.subset.automaton.context(node.state));
        let paint = Paint::One(pass.painter.colour(&node));
        for done in (0..*count).step_by(SAMPLES_PER_BATCH).take_while(|_| !drawing.canvas.is_done()) {
            orbit.fill(node.net, pass.walk.shape.rational, SAMPLES_PER_BATCH.min(count - done), &mut positions);
            drawing.canvas.draw(&Batch::flat(&positions, &normals, paint, primitive));
        }
        pass.drawing.stats.add(*count, 0);
    });
}

/// Each tile's share of the samples. Those of the tiles in the picture add up to 1.
fn shares(pass: &Pass, tiles: &[Seed], weights: &[f64]) -> Vec<f64> {
    let (culler, view) = (&pass.drawing.culler, pass.drawing.view());
    let weighed = |(tile, weight): (&Seed, &f64)| {
        let tile = pass.walk.measure(&tile.node());
        match Culler::of_picture(*view).see(&tile) {
            Some(_) => [*weight, 0.0],
            None => [0.0, weight * (culler.see(&tile).unwrap_or(0.0) / view.size.y).powi(2)],
        }
    };
    let weights: Vec<[f64; 2]> = tiles.iter().zip(weights).map(weighed).collect();
    let [seen, unseen] = [0, 1].map(|i| weights.iter().map(|weight| weight[i]).sum::<f64>().max(f64::MIN_POSITIVE));
    weights.iter().map(|weight| weight[0] / seen + weight[1] / seen.max(unseen / MOST_UNSEEN)).collect()
}

/// Splits tiles, a whole word at a time, until each has one colour and is small.
fn cut(pass: &Pass) -> Vec<Seed> {
    let walk = &pass.walk;
    // Every band of a large picture must make the same cut.
    let culler = pass.drawing.culler.over_all_rows();
    let keep = |from: Option<u32>, tiles: &mut Vec<Seed>, node: &Node| {
        let tile = walk.measure(node);
        if culler.see_ball(&tile.centre, tile.usable_radius()).is_some() {
            if from == Some(node.steps) || !node.address.len().is_multiple_of(walk.subset.maps().power() as usize) {
                return Flow::Descend;
            }
            tiles.push(node.to_seed());
        }
        Flow::Stop
    };
    let (mut done, mut open) = (Vec::new(), Vec::new());
    match pass.seeds {
        Some(seeds) => seeds.iter().for_each(|seed| walk.each_from(seed, &mut |node| keep(None, &mut open, node))),
        None => walk.each(|node| keep(None, &mut open, node)),
    }
    while !open.is_empty()
        && done.len() + open.len() < MOST_TILES
        && open.len() * walk.subset.maps().count() < 30 * MOST_TILES
    {
        for tile in std::mem::take(&mut open) {
            let node = tile.node();
            if node.address.len() >= pass.painter.letters() && walk.measure(&node).size < SMALL || node.steps > 1000 {
                done.push(tile);
            } else {
                walk.each_from(&tile, &mut |below| keep(Some(node.steps), &mut open, below));
            }
        }
    }
    done.extend(open);
    done
}
