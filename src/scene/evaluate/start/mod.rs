//! Start sets, and where a word of maps takes them.

mod lifted;
mod table;
mod unit;

pub use unit::default_points;

use crate::attractor::ifs::analysis::dimension::dimension_of_span;
use crate::attractor::ifs::{
    Ball, Cut, Homogeneous, KindId, Letter, RootId, Row, Shape, StateId, StencilTable, TileShape, Walk, project,
};
use crate::attractor::mesh::Polygons;
use crate::base::{Bounds, Point, Result, ensure};
use crate::scene::objects::{Object, Start};
use lifted::{Lifted, ROUNDING};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};
use unit::unit_set;

/// With more roots than this, each patch gets its own start set. One placed in space would be far
/// from most of them, and its weights enormous.
const MOST_SHARED_ROOTS: usize = 8;

enum Anchor {
    /// The set lies in space, as in the paper. There is one entry for each root.
    Space(Vec<Lifted>),
    /// The set lies in the unit cube, which is laid on each tile.
    Tile(Vec<Point>),
    /// The set is the first so many points of the net, or all of them.
    Net(Option<usize>),
}

/// Says which copies a table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CopySpec {
    pub root: RootId,
    pub kind: KindId,
    pub state: StateId,
    pub cut: Cut,
    /// Whether the copies at the cut are on their way to those of the next step.
    pub is_between_depths: bool,
}

pub struct StartSet {
    anchor: Anchor,
    /// The faces and lines. If the list is empty the set is only points, and `None` stands for the wires of the net.
    pub elements: Option<Polygons>,
    /// How many net radii from the net's middle a copy can reach.
    pub reach: f64,
    /// Whether it is the box or the tetrahedron.
    is_closed: bool,
    /// Whether a tile's copy holds those of all the tiles below it, while no map is fading.
    pub is_nested: bool,
    tables: Mutex<FxHashMap<CopySpec, Option<Arc<StencilTable>>>>,
}

impl StartSet {
    fn with_anchor(anchor: Anchor, elements: Option<Polygons>, reach: f64, is_closed: bool) -> Self {
        Self { anchor, elements, reach, is_closed, is_nested: false, tables: Mutex::default() }
    }

    /// Makes the control net the start set. Iterating it is plain subdivision.
    pub fn net(shape: &Shape) -> Self {
        let (wires, sides) = (&shape.system.kinds[0].wires, shape.system.domain.tile_shape.outline().len());
        let is_face = sides > 2 && wires.iter().copied().eq((0..sides as u32).map(|i| [i, (i + 1) % sides as u32]));
        let elements = is_face.then(|| std::iter::once(0..sides as u32).collect());
        Self::with_anchor(Anchor::Net(is_face.then_some(sides)), elements, 1.0, false)
    }

    /// `bounds` gives the attractor's bounds. Returns `None` for the tile itself, which needs no start set.
    pub fn new(object: &Object, shape: &Shape, bounds: impl FnOnce() -> Bounds) -> Result<Option<Self>> {
        match object.start.shape {
            Start::Tile => return Ok(None),
            Start::Net => return Ok(Some(Self::net(shape))),
            _ => {}
        }
        let is_closed = matches!(object.start.shape, Start::Box | Start::Tetrahedron);
        let (given, lifted) = (&object.start.points, &object.start.lifted);
        ensure!(given.is_empty() || lifted.is_empty(), ["start_lifted"], "give either start_points or start_lifted");
        let (unit, elements) = unit_set(object)?;
        for (key, count) in [("start_points", given.len()), ("start_lifted", lifted.len())] {
            ensure!(count == 0 || count == unit.len(), [key], "this start set needs {} {key}, not {count}", unit.len());
        }
        let one_kind_per_root = shape.system.kind_ids().all(|kind| shape.system.is_regular(kind));
        if !one_kind_per_root || shape.roots.list.len() > MOST_SHARED_ROOTS {
            ensure!(
                lifted.is_empty(),
                ["start_lifted"],
                "a shape with extraordinary vertices, or with over {MOST_SHARED_ROOTS} patches, has no one lifted space"
            );
            return Ok(Some(Self::with_anchor(Anchor::Tile(unit), Some(elements), 2.0, is_closed)));
        }
        let in_space = |roots: Vec<Lifted>| {
            let reach = roots.iter().map(|root| root.reach).fold(1.0, f64::max);
            Self::with_anchor(Anchor::Space(roots), Some(elements), reach, is_closed)
        };
        if !lifted.is_empty() {
            return Ok(Some(in_space(Lifted::from_lifted_space(shape, lifted)?)));
        }
        let points = if given.is_empty() { default_points(object, bounds())? } else { given.to_vec() };
        let set = in_space(Lifted::from_space(shape, &points));
        Ok(Some(Self { is_nested: set.holds_its_images(shape, &points), ..set }))
    }

    /// Whether it has a place of its own, and is not laid on each tile.
    pub fn is_in_space(&self) -> bool {
        matches!(self.anchor, Anchor::Space(_))
    }

    pub fn in_lifted_space(&self, shape: &Shape) -> Option<Vec<Row>> {
        let Anchor::Space(roots) = &self.anchor else { return None };
        Lifted::in_lifted_space(shape, roots).ok()
    }

    /// Returns its vertices before any map is applied.
    pub fn on_first_root(&self, walk: &Walk) -> Vec<Point> {
        let (net, mut points) = (Vec::from_iter(walk.shape.net(RootId::FIRST).copied()), Vec::new());
        self.copy(walk, RootId::FIRST, walk.shape.roots.list[0].kind, &net, 1.0, &mut points);
        points
    }

    /// Returns the dimension of its copy on the first root, from 0 for points to 3 for a solid.
    pub fn dimension(&self, walk: &Walk) -> f64 {
        let copy = self.on_first_root(walk);
        let corners = self.elements(walk.shape, KindId::FIRST).map(<[u32]>::len).max().unwrap_or(1);
        dimension_of_span(&copy).min(if self.is_closed { 3.0 } else { corners.min(3) as f64 - 1.0 })
    }

    /// Whether the set, at `points`, is a convex body that each map takes into itself. Only on a net of four
    /// points are the maps affine maps of space, for which the same then holds at every depth.
    fn holds_its_images(&self, shape: &Shape, points: &[Point]) -> bool {
        let Anchor::Space(lifted) = &self.anchor else { return false };
        let Ball { centre, radius } = Ball::of(points);
        let holds = |point: &Point| {
            self.elements(shape, KindId::FIRST).all(|face| {
                let corner = |index: usize| points[face[index] as usize];
                let normal = (corner(1) - corner(0)).cross(&(corner(2) - corner(0))).normalize();
                let (depth, own) = (normal.dot(&(centre - corner(0))), normal.dot(&(point - corner(0))));
                depth.abs() > ROUNDING * radius && own * depth.signum() > -ROUNDING * radius
            })
        };
        let holds_on = |root: RootId| {
            let (Lifted { rows, is_in_span, .. }, kind) =
                (&lifted[root], &shape.system.kinds[shape.roots.list[root].kind]);
            let net: Vec<Homogeneous> = shape.net(root).copied().collect();
            let mut images = kind.maps.iter().flat_map(|map| rows.apply(&map.weights.apply(&net)));
            net.len() == 4 && *is_in_span && images.all(|image| holds(&project(&image)))
        };
        !shape.rational && self.is_convex(points) && RootId::all(lifted.len()).all(holds_on)
    }

    /// Whether its copies have only faces, and no lines or dots, whose widths would reach beyond their points.
    pub fn is_solid(&self) -> bool {
        let Some(elements) = &self.elements else { return false };
        !elements.is_empty() && elements.iter().all(|element| element.len() > 2)
    }

    /// Whether its copies cover only a part of their tiles.
    pub fn is_sparse(&self) -> bool {
        !self.is_closed && !matches!(self.anchor, Anchor::Net(_))
    }

    /// Whether a copy encloses a convex body, whose near faces then hide its far ones.
    pub fn is_convex(&self, copy: &[Point]) -> bool {
        const STRAIGHT: f64 = 1e-9;
        match copy {
            [_, _, _, _] => self.is_closed,
            [first, x, y, xy, z, xz, yz, last] if self.is_closed => {
                let tolerance = STRAIGHT.powi(2) * (last - first).norm_squared();
                let is_at = |point: &Point, position: Point| (point - position).norm_squared() <= tolerance;
                is_at(xy, x + y - first)
                    && is_at(xz, x + z - first)
                    && is_at(yz, y + z - first)
                    && is_at(last, xy + z - first)
            }
            _ => false,
        }
    }

    /// Whether `reach` is a strict bound. It is only an estimate for a set that sticks out of the net's span.
    pub fn is_bounded(&self) -> bool {
        match &self.anchor {
            Anchor::Net(_) => true,
            Anchor::Space(roots) => roots.iter().flat_map(|root| &root.residuals).all(|rest| *rest == Point::zeros()),
            Anchor::Tile(_) => false,
        }
    }

    /// Returns its faces and lines on a tile of a kind.
    pub fn elements<'a>(&'a self, shape: &'a Shape, kind: KindId) -> impl Iterator<Item = &'a [u32]> {
        let wires = if self.elements.is_none() { &shape.system.kinds[kind].wires[..] } else { &[] };
        self.elements.iter().flat_map(Polygons::iter).chain(wires.iter().map(|wire| &wire[..]))
    }

    /// The greater of a copy's numbers of points and of elements.
    pub fn size(&self, shape: &Shape) -> usize {
        let points = match &self.anchor {
            Anchor::Space(roots) => roots.first().map_or(0, |root| root.residuals.len()),
            Anchor::Tile(unit) => unit.len(),
            Anchor::Net(count) => count.unwrap_or(shape.system.kinds[0].size),
        };
        points.max(self.elements(shape, KindId::FIRST).count())
    }

    /// Writes the copy on a tile to `out`. `shrink` is the tile's size relative to its root's.
    pub fn copy(
        &self,
        walk: &Walk,
        root: RootId,
        kind: KindId,
        net: &[Homogeneous],
        shrink: f64,
        out: &mut Vec<Point>,
    ) {
        out.clear();
        match &self.anchor {
            Anchor::Net(count) => out.extend(net.iter().take(count.unwrap_or(net.len())).map(project)),
            Anchor::Space(roots) => {
                let Lifted { rows, residuals, .. } = &roots[root];
                for (row, residual) in rows.rows().zip(residuals) {
                    let mut sum = Homogeneous::zeros();
                    for &(column, weight) in row {
                        sum += net[column as usize] * weight;
                    }
                    out.push(project(&sum) + residual * shrink * walk.frame.scale);
                }
            }
            Anchor::Tile(unit) => {
                let corners = walk.corners(kind, net);
                let along = corners[1] - corners[0];
                let (origin, across) = match walk.shape.system.domain.tile_shape {
                    TileShape::Segment => (corners[0] - Point::z().cross(&along) / 2.0, Point::z().cross(&along)),
                    _ => (corners[0], corners[corners.len() - 1] - corners[0]),
                };
                let normal = along.cross(&across);
                let height = normal / normal.norm().sqrt().max(1e-300);
                out.extend(unit.iter().map(|p| origin + along * p.x + across * p.y + height * (p.z - 0.5)));
            }
        }
    }
}

/// How much the maps of an address shrink a tile.
pub fn shrink_along(shape: &Shape, root: RootId, address: &[Letter]) -> f64 {
    let maps = &shape.system.kinds[shape.roots.list[root].kind].maps;
    address.iter().map(|&letter| maps[letter].ratio.min(0.99)).product()
}
