//! Finds the point of an attractor under a pixel, with its address.

use super::curvature::Curvature;
use super::draw::usable_radius;
use super::{Attractor, Frame, View};
use crate::ifs::{Content, Cut, Flow, Homogeneous, LimitPoint, Node, Point, Recipe, Seed, Subset, Walk, project};
use nalgebra::Vector2;

/// How far from the pixel a point may be, in pixels.
const TOLERANCE: f64 = 5.0;
/// Tiles looked at before giving up, for systems whose pieces overlap without end.
const PATIENCE: usize = 400_000;

pub struct Hit {
    pub object: usize,
    pub root: usize,
    /// Letters, coarsest first.
    pub address: Vec<u16>,
    pub position: Point,
}

struct Candidate {
    object: usize,
    seed: Seed,
    placed: Point,
    /// Pixels from the pointer, and depth in pixels.
    miss: f64,
    depth: f64,
}

fn single_tile(subset: &Subset, node: &Node, content: Content) -> Vec<LimitPoint> {
    let (mut points, normals) = (Vec::new(), subset.system.domain.tile.is_surface());
    subset
        .table(Recipe { kind: node.kind, state: node.state, cut: Cut::Steps(0), content, normals })
        .exact(node.net, &mut points);
    points
}

/// What can be hit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Subset,
    /// The whole surface under a subset.
    Ghost,
}

pub fn pick(frame: &Frame, view: &View, pixel: Vector2<f64>, target: Target) -> Option<Hit> {
    let origin = view.unproject(&pixel.push(0.0));
    let direction = (view.unproject(&pixel.push(1.0)) - origin).normalize();
    let (mut found, mut visits) = (Vec::new(), 0);
    for figure in &frame.figures {
        let Some(attractor) = figure.attractor() else { continue };
        let subset = if target == Target::Ghost { &attractor.full } else { &attractor.subset };
        let walk = Walk { placement: view.placement, ..Walk::new(&attractor.shape, subset) };
        walk.each(|node| {
            let tile = walk.measure(node);
            let (radius, z) = (usable_radius(&tile), (view.rotation * tile.centre).z);
            let pixels = view.magnification(z) * view.size.y;
            let beside = (tile.centre - origin).cross(&direction).norm() - radius > TOLERANCE / pixels;
            visits += 1;
            if beside || z - radius > view.front() || z + radius < -View::DEPTH || visits > PATIENCE {
                return Flow::Stop;
            }
            if tile.size * pixels > 1.0 {
                return Flow::Descend;
            }
            for point in single_tile(subset, node, Content::Points) {
                let seen = view.project(&point.position);
                let (miss, depth) = ((seen.xy() - pixel).norm(), seen.z * view.size.y);
                found.push(Candidate {
                    object: figure.object,
                    seed: node.to_seed(),
                    placed: point.position,
                    miss,
                    depth,
                });
            }
            Flow::Stop
        });
    }
    found.retain(|candidate| candidate.miss <= TOLERANCE);
    // The nearest to the pointer, among those on the front layer.
    let front = found.iter().map(|candidate| candidate.depth).fold(f64::MIN, f64::max) - 8.0 * TOLERANCE;
    let best = found.iter().filter(|candidate| candidate.depth >= front).min_by(|a, b| a.miss.total_cmp(&b.miss))?;
    let node = best.seed.node();
    Some(Hit {
        object: best.object,
        root: node.root,
        address: node.address.to_vec(),
        position: view.placement.to_world(&best.placed),
    })
}

/// One of the nested tiles that lead to a point.
pub struct Nest {
    pub outline: Vec<Point>,
    pub net: Vec<Point>,
    pub wires: Vec<[u32; 2]>,
}

pub struct Inspection {
    pub point: LimitPoint,
    pub curvature: Option<Curvature>,
    pub nests: Vec<Nest>,
}

/// Follows an address from its root. `None` if the attractor has no such address any more.
pub fn inspect(attractor: &Attractor, root: usize, address: &[u16]) -> Option<Inspection> {
    let (shape, system) = (&attractor.shape, &attractor.shape.system);
    let first = shape.roots.list.get(root)?;
    let (mut kind, mut state) = (first.kind as usize, 0);
    let mut net: Vec<Homogeneous> = shape.net(root).copied().collect();
    let (mut nests, mut curvature, mut shrink) = (Vec::new(), None, 1.0);
    for (i, &letter) in address.iter().enumerate() {
        state = attractor.subset.selection.steps(state).get(letter as usize)?.as_ref()?.to;
        if i == 0 && first.letter.is_some() {
            continue;
        }
        nests.push(nest(attractor, kind, &net));
        let map = &system.kinds[kind].maps[letter as usize];
        (net, kind, shrink) = (map.weights.apply(&net), map.to, shrink * map.ratio);
        // Much smaller tiles would measure only the rounding of their corners.
        if system.domain.tile.is_surface() && shrink > 1e-4 {
            let node = Node { root, kind, state: 0, steps: 0, address: &[], net: &net };
            curvature = Some(Curvature::across(&single_tile(&attractor.full, &node, Content::Tiles)));
        }
    }
    let point =
        *single_tile(&attractor.subset, &Node { root, kind, state, steps: 0, address, net: &net }, Content::Points)
            .first()?;
    Some(Inspection { point, curvature, nests })
}

fn nest(attractor: &Attractor, kind: usize, net: &[Homogeneous]) -> Nest {
    let domain = &attractor.shape.system.domain;
    let steps = if domain.pieces.len() <= 4 { 4 } else { 2 * u32::from(domain.pieces.len() <= 16) };
    let table = attractor.full.table(Recipe {
        kind,
        state: 0,
        cut: Cut::Steps(steps),
        content: Content::Tiles,
        normals: false,
    });
    let mut points = Vec::new();
    table.exact(net, &mut points);
    let mut order: Vec<usize> = (0..table.places.len()).collect();
    if domain.tile.is_surface() {
        let angle = |vertex: usize| {
            let offset = table.places[vertex] - domain.tile.centre();
            offset.y.atan2(offset.x)
        };
        order.retain(|&vertex| table.border()[vertex]);
        order.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        order.extend(order.first().copied());
    }
    let wires = attractor.shape.system.kinds[kind].wires.clone();
    Nest {
        outline: order.iter().map(|&vertex| points[vertex].position).collect(),
        net: net.iter().map(project).collect(),
        wires,
    }
}
