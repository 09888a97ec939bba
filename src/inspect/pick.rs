//! Finds the point of an attractor under a pixel, with its address.

use crate::document::View;
use crate::evaluate::Snapshot;
use crate::ifs::{Content, Flow, Letter, Node, Point, RootId, Seed, Walk};
use crate::objects::Scope;
use nalgebra::Vector2;

/// How far from the pixel a point may be, in pixels.
const TOLERANCE: f64 = 5.0;
/// Points this many pixels behind the nearest are still on the front layer, on a steep slope.
const LAYER: f64 = 8.0 * TOLERANCE;
/// Tiles under the pointer that are looked at in one attractor, for systems whose pieces overlap
/// without end. Those beside the pointer cost nothing, however many a mesh has.
const PATIENCE: usize = 400_000;

#[derive(Debug, Clone)]
pub struct Hit {
    /// The index of the object.
    pub object: usize,
    pub root: RootId,
    /// Coarsest first.
    pub address: Vec<Letter>,
    pub position: Point,
}

/// What can be hit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Subset,
    /// The whole surface under a subset.
    Ghost,
}

struct Candidate {
    object: usize,
    seed: Seed,
    placed: Point,
    /// Pixels from the pointer, and depth in pixels.
    miss: f64,
    depth: f64,
}

pub fn pick(snapshot: &Snapshot, view: &View, pixel: Vector2<f64>, target: Target) -> Option<Hit> {
    let mut found = Vec::new();
    for (object, figure) in snapshot.numbered() {
        let Some(attractor) = &figure.attractor else { continue };
        let subset = if target == Target::Ghost { &attractor.whole } else { &attractor.subset };
        let walk = Walk { placement: view.placement, ..Walk::new(&attractor.shape, subset) };
        each_tile_under(&walk, view, pixel, |node| {
            for point in walk.single_tile(node, Content::Points) {
                let seen = view.project(&point.position);
                let (miss, depth) = ((seen.xy() - pixel).norm(), seen.z * view.size.y);
                if miss <= TOLERANCE {
                    found.push(Candidate { object, seed: node.to_seed(), placed: point.position, miss, depth });
                }
            }
        });
    }
    // The nearest to the pointer, among those on the front layer.
    let front = found.iter().map(|candidate| candidate.depth).fold(f64::MIN, f64::max) - LAYER;
    let best = found.iter().filter(|candidate| candidate.depth >= front).min_by(|a, b| a.miss.total_cmp(&b.miss))?;
    let node = best.seed.node();
    let position = view.placement.to_world(&best.placed);
    Some(Hit { object: best.object, root: node.root, address: node.address.to_vec(), position })
}

/// A map of one pattern of an object.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MapUnder {
    /// The index of the object.
    pub object: usize,
    pub scope: Scope,
    pub number: usize,
}

/// The map whose piece is under a pixel, at the level that the colours show, whether it is on or off.
pub fn map_under(snapshot: &Snapshot, view: &View, pixel: Vector2<f64>) -> Option<MapUnder> {
    let figure_of = |hit: &Hit| snapshot.numbered().find(|(index, _)| *index == hit.object).map(|(_, figure)| figure);
    let mut hit = pick(snapshot, view, pixel, Target::Ghost)?;
    // What is off of a cloud cannot be seen, and must not hide what is on.
    if !figure_of(&hit)?.attractor.as_ref()?.tile().is_surface() {
        hit = pick(snapshot, view, pixel, Target::Subset).unwrap_or(hit);
    }
    let figure = figure_of(&hit)?;
    let attractor = figure.attractor.as_ref()?;
    let (maps, face) = (attractor.subset.maps(), attractor.shape.roots.input_face(hit.root));
    let word = hit.address.chunks_exact(maps.power() as usize).take(snapshot.look.colour_level as usize).next_back()?;
    Some(MapUnder { object: hit.object, scope: figure.object.scope_of(face), number: maps.index(word) + 1 })
}

/// Visits the tiles of at most a pixel that may lie near the ray through one.
fn each_tile_under(walk: &Walk, view: &View, pixel: Vector2<f64>, mut visit: impl FnMut(&Node)) {
    let origin = view.unproject(&pixel.push(0.0));
    let direction = (view.unproject(&pixel.push(1.0)) - origin).normalize();
    let mut visits = 0;
    walk.each(|node| {
        let tile = walk.measure(node);
        let (radius, z) = (tile.usable_radius(), (view.rotation * tile.centre).z);
        let pixels = view.magnification(z) * view.size.y;
        let is_beside = (tile.centre - origin).cross(&direction).norm() - radius > TOLERANCE / pixels;
        if is_beside || z - radius > view.front() || z + radius < -View::DEPTH || visits > PATIENCE {
            return Flow::Stop;
        }
        visits += 1;
        if tile.size * pixels > 1.0 {
            return Flow::Descend;
        }
        visit(node);
        Flow::Stop
    });
}
