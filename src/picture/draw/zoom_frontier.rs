//! The zoom frontier: finds the tiles that a zoomed view shows, with a bound on the work.
//!
//! Where maps overlap or are singular, the number of tiles that meet the view grows without end as the
//! zoom does. They lie on top of each other, so some thousands of them make nearly the same picture.
//! Those are chosen level by level, and tiles that would look alike are dropped first.

use super::hull::{AppearanceKey, Hull};
use super::pass::Pass;
use crate::attractor::ifs::{DEEPEST, Flow, Node, Seed};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The descent ends at tiles of this share of the view's height.
const ARRIVED: f64 = 0.5;
/// The most tiles that are followed at once. The first limit has room for a solid that fills the view's whole depth.
/// Whenever the limit is exceeded the tiles must overlap, so it is halved, down to the last limit.
const MOST_AT_FIRST: usize = 64_000;
const MOST_AT_LAST: usize = 4_000;
/// The most children that one level looks at, which matters where there are many maps.
const MOST_CHILDREN: usize = 1_500_000;
/// A tile that is more remote than this shows only under a rule with large negative weights. Such rules have
/// very loose bounds, so only the nearest few of those tiles are followed.
const REMOTE: f64 = 2.0;
const MOST_REMOTE: usize = 300;

/// A tile that may be seen.
struct Candidate {
    seed: Seed,
    appearance_key: AppearanceKey,
    remoteness: f64,
    pixels: f64,
}

/// The tiles from which the passes of a zoomed view start, in place of the roots.
pub struct ZoomFrontier {
    pub seeds: Vec<Seed>,
    /// The width of each seed in pixels.
    pub sizes: Vec<f64>,
    /// The ancestors of the seeds, if a condensation gives them copies of their own.
    pub ancestors: Vec<Seed>,
}

impl ZoomFrontier {
    /// `copy_reach` is how much further than its tile a copy of a start set can reach, if those are drawn.
    pub fn of(pass: &Pass, copy_reach: Option<f64>, is_condensed: bool) -> Self {
        let (walk, view) = (&pass.walk, pass.drawing.view());
        // Every band of a large picture must choose the same tiles.
        let culler = pass.drawing.culler.over_all_rows();
        let reach = walk.shape.system.reach() * copy_reach.unwrap_or(1.0);
        let candidate = |node: &Node| {
            let tile = walk.measure(node);
            let scale = culler.see_ball(&tile.centre, tile.usable_radius() * copy_reach.unwrap_or(1.0))?;
            let hull = Hull::of(node.net, &tile, &culler);
            // A copy may stick out of its net's plane, and so may detail, so only their balls bound those.
            let sticks_out = copy_reach.is_some() || walk.shape.detail_below(node.steps).is_some();
            let remoteness = if sticks_out { 0.0 } else { hull.remoteness(&culler, reach) };
            let found = || Candidate {
                seed: node.to_seed(),
                appearance_key: hull.appearance_key(&culler),
                remoteness,
                pixels: tile.size * scale,
            };
            (tile.size.is_finite() && remoteness <= reach).then(found)
        };
        let children = |parent: &Candidate| {
            let mut found = Vec::new();
            walk.each_child(&parent.seed, |node| found.extend(candidate(node)));
            found
        };
        let has_arrived = |candidate: &mut Candidate| {
            let node = candidate.seed.node();
            let ends_a_word = node.address.len().is_multiple_of(walk.subset.maps().power() as usize);
            candidate.pixels <= ARRIVED * view.size.y && ends_a_word
                || node.steps >= pass.whole_steps().unwrap_or(DEEPEST)
        };

        let (mut open, mut arrived, mut ancestors) = (Vec::<Candidate>::new(), Vec::new(), Vec::new());
        walk.each(|node| {
            open.extend(candidate(node));
            Flow::Stop
        });
        let mut most = MOST_AT_FIRST.min(MOST_CHILDREN / walk.subset.maps().letters()).max(open.len());
        let fewest = (MOST_AT_LAST * most / MOST_AT_FIRST).max(open.len());
        while !open.is_empty() && !pass.drawing.canvas.is_done() {
            arrived.extend(open.extract_if(.., has_arrived));
            if is_condensed {
                ancestors.extend(open.iter().map(|candidate| candidate.seed.clone()));
            }
            open = open.par_iter().flat_map_iter(children).collect();
            let is_crowded = open.len().max(arrived.len()) > most;
            thin(&mut open, most);
            thin(&mut arrived, most);
            if is_crowded {
                most = fewest.max(most / 2);
            }
        }
        let (seeds, sizes) = arrived.into_iter().map(|candidate| (candidate.seed, candidate.pixels)).unzip();
        Self { seeds, sizes, ancestors }
    }
}

/// Keeps one tile of each appearance key, then a second of each, and so on.
fn thin(candidates: &mut Vec<Candidate>, most: usize) {
    let mut remote: Vec<Candidate> = candidates.extract_if(.., |candidate| candidate.remoteness > REMOTE).collect();
    remote.sort_by(|a, b| a.remoteness.total_cmp(&b.remoteness));
    remote.truncate(MOST_REMOTE);
    if candidates.len() > most {
        // In the order of their addresses, all that are kept would come from one side of the view.
        crate::base::random::shuffle(&mut fastrand::Rng::with_seed(1), candidates);
        let mut met: FxHashMap<AppearanceKey, usize> = FxHashMap::default();
        let ranked = |candidate: Candidate| {
            (*met.entry(candidate.appearance_key).and_modify(|count| *count += 1).or_insert(0), candidate)
        };
        let mut by_rank: Vec<(usize, Candidate)> = candidates.drain(..).map(ranked).collect();
        by_rank.sort_by_key(|(rank, _)| *rank);
        candidates.extend(by_rank.into_iter().take(most).map(|(_, candidate)| candidate));
    }
    candidates.extend(remote);
}
