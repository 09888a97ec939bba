//! Finds the point of an attractor under a pixel, with its address.

use crate::attractor::ifs::{Ball, Content, Flow, Letter, Node, RootId, Seed, Walk};
use crate::attractor::intersect::{Chord, CommonForm, Resolution};
use crate::base::Point;
use crate::scene::document::View;
use crate::scene::evaluate::{CommonSet, Figure, Snapshot};
use crate::scene::objects::Scope;
use nalgebra::Vector2;

/// How far from the pixel a point may be, in pixels.
const TOLERANCE: f64 = 5.0;
/// Points this many pixels behind the nearest still count as the front layer, as happens on a steep slope.
const DEPTH_TOLERANCE: f64 = 8.0 * TOLERANCE;
/// The most tiles under the pointer that are visited in one attractor, for systems whose pieces overlap
/// without end. Those beside the pointer do not count, however many a mesh has.
const MOST_VISITS: usize = 400_000;

#[derive(Debug, Clone)]
pub struct Hit {
    /// The index of the object.
    pub object: usize,
    pub root: RootId,
    /// The letters of the address, the coarsest first.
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
    /// The distance from the pointer. It and the depth are in pixels.
    miss: f64,
    depth: f64,
}

pub fn pick(snapshot: &Snapshot, view: &View, pixel: Vector2<f64>, target: Target) -> Option<Hit> {
    let mut found = Vec::new();
    for (object, figure) in snapshot.numbered() {
        let Some(attractor) = figure.attractor() else { continue };
        let subset = if target == Target::Ghost { &attractor.whole } else { &attractor.subset };
        let walk = Walk { frame: view.frame, ..Walk::new(&attractor.shape, subset) };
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
    // The point nearest to the pointer wins, among those on the front layer.
    let front = found.iter().map(|candidate| candidate.depth).fold(f64::MIN, f64::max) - DEPTH_TOLERANCE;
    let best = found.iter().filter(|candidate| candidate.depth >= front).min_by(|a, b| a.miss.total_cmp(&b.miss))?;
    let node = best.seed.node();
    let position = view.frame.to_world(&best.placed);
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

/// Finds the map whose piece is under a pixel, at the level that the colours show, whether it is on or off.
pub fn map_under(snapshot: &Snapshot, view: &View, pixel: Vector2<f64>) -> Option<MapUnder> {
    let figure_of = |hit: &Hit| snapshot.numbered().find(|(index, _)| *index == hit.object).map(|(_, figure)| figure);
    let mut hit = pick(snapshot, view, pixel, Target::Ghost)?;
    // The parts of a cloud that are off cannot be seen, and must not hide those that are on.
    if !figure_of(&hit)?.attractor()?.tile_shape().is_surface() {
        hit = pick(snapshot, view, pixel, Target::Subset).unwrap_or(hit);
    }
    let figure = figure_of(&hit)?;
    let attractor = figure.with_own_maps()?;
    let (maps, face) = (attractor.subset.maps(), attractor.shape.roots.input_face(hit.root));
    let word = hit.address.chunks_exact(maps.power() as usize).take(snapshot.look.colour_level as usize).next_back()?;
    Some(MapUnder { object: hit.object, scope: figure.object.patterns.scope_of(face), number: maps.index(word) + 1 })
}

/// Finds the frontmost point of an intersection that is near a pixel.
pub fn common_point_under(snapshot: &Snapshot, view: &View, pixel: Vector2<f64>) -> Option<Point> {
    const MOST_CONTACTS: usize = 2000;
    let (scale_under, view_z) = (scale_under(view, pixel), |placed: &Point| (view.rotation * placed).z);
    let frontmost = |points: &[Point]| {
        let placed = points.iter().map(|point| view.frame.to_local(point));
        let under = placed.filter(|&centre| scale_under(&Ball { centre, radius: 0.0 }).is_some());
        under.max_by(|a, b| view_z(a).total_cmp(&view_z(b)))
    };
    let of_set = |set: &CommonSet| match set.form()? {
        CommonForm::Points(points) => frontmost(points),
        CommonForm::Curves(curves) => {
            let is_coarse = |chord: &Chord, _| {
                let length = chord.length() * view.frame.scale;
                let pixels = scale_under(&Ball { centre: view.frame.to_local(&chord.middle()), radius: length });
                pixels.is_some_and(|pixels| pixels * length > 1.0)
            };
            frontmost(&Vec::from_iter(
                curves.polylines(is_coarse).into_iter().flat_map(|own| own.points).chain(curves.alone.clone()),
            ))
        }
        CommonForm::Area | CommonForm::Dust { .. } => {
            let descent = set.descent(view.frame, &scale_under);
            let mut contacts = descent.advance(descent.roots(), Resolution::of_size(1.0), MOST_CONTACTS).contacts;
            contacts.sort_by(|a, b| view_z(&b.centre()).total_cmp(&view_z(&a.centre())));
            contacts.iter().find_map(|contact| descent.witness(contact))
        }
        CommonForm::Empty | CommonForm::Undecided => None,
    };
    Some(view.frame.to_world(&snapshot.figures().filter_map(Figure::common_set).find_map(of_set)?))
}

/// Makes a function that gives the pixels per camera-relative unit at a ball, if that may lie near a pixel's ray.
fn scale_under(view: &View, pixel: Vector2<f64>) -> impl Fn(&Ball) -> Option<f64> {
    let origin = view.unproject(&pixel.push(0.0));
    let direction = (view.unproject(&pixel.push(1.0)) - origin).normalize();
    move |&Ball { centre, radius }| {
        let z = (view.rotation * centre).z;
        let pixels = view.magnification(z) * view.size.y;
        let is_beside = (centre - origin).cross(&direction).norm() - radius > TOLERANCE / pixels;
        (!(is_beside || z - radius > view.near_plane() || z + radius < -View::DEPTH)).then_some(pixels)
    }
}

/// Visits the tiles that are at most a pixel wide and may lie near the ray through `pixel`.
fn each_tile_under(walk: &Walk, view: &View, pixel: Vector2<f64>, mut visit: impl FnMut(&Node)) {
    let (scale_under, mut visits) = (scale_under(view, pixel), 0);
    walk.each(|node| {
        if visits > MOST_VISITS {
            return Flow::Stop;
        }
        let tile = walk.measure(node);
        let ball = Ball { centre: tile.centre, radius: tile.usable_radius() };
        let Some(pixels) = scale_under(&ball) else { return Flow::Stop };
        visits += 1;
        if tile.size * pixels > 1.0 {
            return Flow::Descend;
        }
        visit(node);
        Flow::Stop
    });
}
