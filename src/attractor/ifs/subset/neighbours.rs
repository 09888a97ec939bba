//! The ways in which two tiles of one depth can touch, and those in which their children then do. It is the neighbour
//! graph of Bandt and Graf, "Self-similar sets 7".
//!
//! A *neighbour* is the affine map that places the other tile in our own tile's coordinates.

use crate::attractor::ifs::analysis::entropy::{Graph, LabelledEdge};
use crate::attractor::ifs::system::lift::Lift;
use crate::attractor::ifs::{Homogeneous, RootId, Shape, Side, TileShape, Uv};
use crate::base::Point;
use nalgebra::{Matrix2, Matrix3, Matrix4, Point3};
use rustc_hash::FxHashMap;

type Affine = Matrix4<f64>;

/// The graph is taken to be endless after this many pairs of children, or when a neighbour is stretched this much.
const MOST_PAIRS: usize = 1_000_000;
const MOST_STRETCH: f64 = 16.0;
/// Neighbours that differ by less than this are the same.
const ROUNDING: f64 = 1e-7;

/// The neighbour that is the tile itself.
pub const SAME_TILE: usize = 0;

pub struct Neighbours {
    /// An edge's label is our own letter times the number of letters, plus the other's.
    pub graph: Graph,
    /// For each root, the other roots that it touches. The list is empty if the roots are separate.
    pub of_roots: Vec<Vec<TouchingRoot>>,
}

#[derive(Clone, Copy)]
pub struct TouchingRoot {
    pub root: RootId,
    pub neighbour: usize,
}

impl Neighbours {
    /// Returns the graph in which no tile touches another.
    pub fn none(letters: usize) -> Self {
        let edges = (0..letters).map(|letter| LabelledEdge { to: SAME_TILE, label: letter * letters + letter });
        Self { graph: Graph(vec![edges.collect()]), of_roots: Vec::new() }
    }

    /// Returns `None` if tiles touch in too many ways, or if a cloud's maps are not affine maps of space.
    pub fn of(shape: &Shape) -> Option<Self> {
        let pieces = pieces(shape)?;
        let inverses: Vec<Affine> = pieces.iter().map(|piece| piece.try_inverse()).collect::<Option<_>>()?;
        let mut found = NearPlacements::new(&pieces)?;
        found.number(Affine::identity());
        let of_roots = touching_roots(shape, |placement| found.number(placement));
        let mut edges: Vec<Vec<LabelledEdge>> = Vec::new();
        while let Some(&placement) = found.list.get(edges.len()) {
            let is_even = [placement, placement.try_inverse()?].iter().all(|own| stretch(own) < MOST_STRETCH);
            if !is_even || found.list.len() * pieces.len().pow(2) > MOST_PAIRS {
                return None;
            }
            let children = inverses.iter().flat_map(|own| pieces.iter().map(move |other| own * placement * other));
            let edge = |(label, child)| Some(LabelledEdge { to: found.number(child)?, label });
            edges.push(children.enumerate().filter_map(edge).collect());
        }
        Some(Self { graph: Graph(edges).without_dead_ends(), of_roots })
    }
}

/// Returns the greatest factor by which a map lengthens a distance.
fn stretch(map: &Affine) -> f64 {
    map.fixed_view::<3, 3>(0, 0).singular_values().max()
}

fn affine(linear: Matrix3<f64>, shift: Point) -> Affine {
    linear.to_homogeneous().append_translation(&shift)
}

/// Extends a map of the domain to one of space, which only scales the third axis.
fn in_space(linear: Matrix2<f64>, shift: Uv, third: f64) -> Affine {
    affine(linear.fixed_resize::<3, 3>(0.0) + Matrix3::from_diagonal(&(Point::z() * third)), shift.push(0.0))
}

/// Returns the maps from a tile to each of its children. They act in the domain, or in space for a cloud.
fn pieces(shape: &Shape) -> Option<Vec<Affine>> {
    let domain = &shape.system.domain;
    let in_domain = domain.pieces.iter().map(|piece| match domain.tile_shape {
        TileShape::Segment => affine(Matrix3::identity() * piece.linear.m11, piece.shift.push(0.0)),
        _ => in_space(piece.linear, piece.shift, 0.5),
    });
    if domain.tile_shape == TileShape::Cloud { maps_of_space(shape) } else { Some(in_domain.collect()) }
}

/// Returns a cloud's maps as affine maps of space, in units of the net's size and with its first point as origin.
fn maps_of_space(shape: &Shape) -> Option<Vec<Affine>> {
    let ([kind], [_]) = (&shape.system.kinds[..], &shape.roots.list[..]) else { return None };
    let (first, net) = (shape.net(RootId::FIRST).next()?.xyz(), shape.net(RootId::FIRST));
    let size = shape.net(RootId::FIRST).map(|point| (point.xyz() - first).norm()).fold(0.0, f64::max);
    let net: Vec<Homogeneous> = net.map(|point| ((point.xyz() - first) / size).push(1.0)).collect();
    if shape.rational || size <= 0.0 {
        return None;
    }
    let lift = Lift::new(&net)?;
    let (axes, last) = (lift.axes.len(), net.len() - 1);
    let of_map = |map: &crate::attractor::ifs::Map| {
        let lifted = lift.affine_map(&map.weights.to_dense());
        let ignores_added_axes = (axes..last).all(|added| lifted.view((added, 0), (1, axes)).amax() < 1e-9);
        let entry =
            |to: usize, from: usize| if to.max(from) < axes { lifted[(from, to)] } else { 0.5 * f64::from(to == from) };
        let shift = Point::from_fn(|to, _| if to < axes { lifted[(last, to)] } else { 0.0 });
        ignores_added_axes.then(|| affine(Matrix3::from_fn(entry), shift))
    };
    kind.maps.iter().map(of_map).collect()
}

/// Numbers the placements at which the balls of two tiles meet.
struct NearPlacements {
    /// The centre of a ball that every piece maps into itself.
    centre: Point3<f64>,
    radius: f64,
    numbers: FxHashMap<[i64; 16], Option<usize>>,
    list: Vec<Affine>,
}

impl NearPlacements {
    fn new(pieces: &[Affine]) -> Option<Self> {
        if !pieces.iter().all(|piece| stretch(piece) < 1.0) {
            return None;
        }
        let mean = pieces.iter().sum::<Affine>() / pieces.len() as f64;
        let centre = (0..20).fold(Point3::origin(), |centre, _| mean.transform_point(&centre));
        let radius = |piece: &Affine| (piece.transform_point(&centre) - centre).norm() / (1.0 - stretch(piece));
        let radius = pieces.iter().map(radius).fold(0.0, f64::max) + ROUNDING;
        Some(Self { centre, radius, numbers: FxHashMap::default(), list: Vec::new() })
    }

    fn number(&mut self, placement: Affine) -> Option<usize> {
        let key = std::array::from_fn(|entry| (placement[entry] / ROUNDING).round() as i64);
        *self.numbers.entry(key).or_insert_with(|| {
            let distance = (placement.transform_point(&self.centre) - self.centre).norm();
            (distance <= self.radius * (1.0 + stretch(&placement))).then(|| {
                self.list.push(placement);
                self.list.len() - 1
            })
        })
    }
}

/// Returns a corner of a tile, the next one and the one before. For a segment the third is any uv off its line.
fn corner_frame(tile: TileShape, corner: usize) -> [Uv; 3] {
    let at = |step: usize| tile.outline()[(corner + step) % tile.outline().len()];
    [at(0), at(1), if tile == TileShape::Segment { at(0) + Uv::y() } else { at(tile.outline().len() - 1) }]
}

fn between(from: [Uv; 3], to: [Uv; 3]) -> Option<Affine> {
    let sides = |[corner, next, before]: [Uv; 3]| Matrix2::from_columns(&[next - corner, before - corner]);
    let linear = sides(to) * sides(from).try_inverse()?;
    Some(in_space(linear, to[0] - linear * from[0], 1.0))
}

/// Returns the roots that touch each root. Each is laid beside it so that the two share that corner or side and
/// nothing else. They need not fit together, so an extraordinary vertex is like any other.
fn touching_roots(shape: &Shape, mut number: impl FnMut(Affine) -> Option<usize>) -> Vec<Vec<TouchingRoot>> {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    enum Contact {
        Corner,
        SidesAlong,
        SidesAgainst,
    }
    let (tile, seams) = (shape.system.domain.tile_shape, &shape.roots.seams);
    let sides = tile.outline().len();
    let mut of_roots = vec![Vec::new(); seams.len() / sides.max(1)];
    let mut known = FxHashMap::default();
    let mut add = |own: usize, other: usize, contact: Contact| {
        let neighbour = *known.entry((own % sides, other % sides, contact)).or_insert_with(|| {
            let ([corner, next, before], [_, after_next, _]) = (corner_frame(tile, own), corner_frame(tile, own + 1));
            let to = match contact {
                Contact::Corner => [corner, 2.0 * corner - next, 2.0 * corner - before],
                Contact::SidesAlong => [corner, next, 2.0 * corner - before],
                Contact::SidesAgainst => [next, corner, 2.0 * next - after_next],
            };
            number(between(corner_frame(tile, other), to)?)
        });
        let root = RootId::new(other / sides);
        of_roots[own / sides].extend(neighbour.map(|neighbour| TouchingRoot { root, neighbour }));
    };
    let edge = |seam: usize| match seams[seam].side {
        Side::Edge { id, reversed } if tile.is_surface() => Some((id, reversed)),
        _ => None,
    };
    each_pair_alike(seams.len(), |seam| Some(seams[seam].vertex), |own, other| add(own, other, Contact::Corner));
    each_pair_alike(
        seams.len(),
        |seam| Some(edge(seam)?.0),
        |own, other| {
            add(own, other, if edge(own) == edge(other) { Contact::SidesAlong } else { Contact::SidesAgainst })
        },
    );
    of_roots
}

/// Visits every two different numbers below `count` that have the same key, both ways round.
fn each_pair_alike(count: usize, key: impl Fn(usize) -> Option<u32>, mut visit: impl FnMut(usize, usize)) {
    let mut keyed: Vec<(u32, usize)> = (0..count).filter_map(|item| Some((key(item)?, item))).collect();
    keyed.sort_unstable();
    for alike in keyed.chunk_by(|a, b| a.0 == b.0) {
        for &(_, own) in alike {
            alike.iter().filter(|(_, other)| *other != own).for_each(|&(_, other)| visit(own, other));
        }
    }
}
