//! Start sets, and where a word of maps takes them.

use crate::error::{Result, bail, ensure};
use crate::ifs::system::lift::Locator;
use crate::ifs::{Ball, Bounds, Homogeneous, KindId, Letter, Point, RootId, Shape, Tile, Walk, Weights, project};
use crate::mesh::Polygons;
use crate::objects::{Object, Start};

/// With more roots than this, each patch gets its own start set. One placed in space would be far
/// from most of them, and its weights enormous.
const MOST_SHARED_ROOTS: usize = 8;
const MOST_POINTS: usize = 200_000;

/// The points of a set, written on one root's net, and what the net could not express of each.
struct Lifted {
    rows: Weights,
    rest: Vec<Point>,
}

enum Anchor {
    /// In space, as in the paper. One entry per root.
    Space(Vec<Lifted>),
    /// In the unit cube, which is laid on each tile.
    Tile(Vec<Point>),
    /// The first so many points of the net, or all of them.
    Net(Option<usize>),
}

pub struct StartSet {
    anchor: Anchor,
    /// Faces and lines. With none the set is its points. A net's are its kind's wires.
    pub elements: Option<Polygons>,
    /// How many net radii from the net's middle a copy can reach.
    pub reach: f64,
    /// Whether it is the box or the tetrahedron.
    is_closed: bool,
    /// Whether a tile's copy holds those of all the tiles below it, while no map is fading.
    pub is_nested: bool,
}

const CUBE: [[u32; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
const TETRAHEDRON: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

/// A set in the unit cube.
fn unit_set(object: &Object) -> Result<(Vec<Point>, Polygons)> {
    let points = |list: &[[f64; 3]]| list.iter().map(|&point| Point::from(point)).collect();
    let cube = (0..8).map(|i| Point::from_fn(|axis, _| f64::from(i >> axis & 1)));
    Ok(match (object.start, &object.start_mesh) {
        (Start::Point, _) => (points(&[[0.4, 0.35, 0.5]]), Polygons::default()),
        (Start::Segment, _) => (points(&[[0.1, 0.2, 0.5], [0.9, 0.5, 0.5]]), [[0, 1]].into_iter().collect()),
        (Start::Triangle, _) => {
            (points(&[[0.1, 0.1, 0.5], [0.8, 0.15, 0.5], [0.3, 0.7, 0.5]]), [[0, 1, 2]].into_iter().collect())
        }
        (Start::Tetrahedron, _) => {
            (points(&[[0., 0., 0.], [1., 0., 1.], [1., 1., 0.], [0., 1., 1.]]), TETRAHEDRON.into_iter().collect())
        }
        (Start::Mesh, Some(mesh)) => {
            ensure!(
                mesh.points.len() <= MOST_POINTS,
                ["start_file"],
                "a start mesh may have {MOST_POINTS} vertices, not {}",
                mesh.points.len()
            );
            let bounds = Bounds::of(&mesh.points);
            let fitted =
                mesh.points.iter().map(|p| ((p - bounds.centre()) / bounds.size().max().max(1e-300)).add_scalar(0.5));
            (
                fitted.collect(),
                mesh.faces.iter().filter(|face| face.len() > 1).map(|face| face.iter().copied()).collect(),
            )
        }
        (Start::Mesh, None) => bail!(["start"], "start = \"mesh\" needs a start_file"),
        _ => (cube.collect(), CUBE.into_iter().collect()),
    })
}

impl StartSet {
    /// The control net. Iterating it is plain subdivision.
    pub fn net(shape: &Shape) -> Self {
        let (wires, sides) = (&shape.system.kinds[0].wires, shape.system.domain.tile.outline().len());
        let is_face = sides > 2 && wires.iter().copied().eq((0..sides as u32).map(|i| [i, (i + 1) % sides as u32]));
        let elements = is_face.then(|| std::iter::once(0..sides as u32).collect());
        Self { anchor: Anchor::Net(is_face.then_some(sides)), elements, reach: 1.0, is_closed: false, is_nested: false }
    }

    /// `bounds` are the attractor's. The tile itself needs no start set.
    pub fn new(object: &Object, shape: &Shape, bounds: impl FnOnce() -> Bounds) -> Result<Option<Self>> {
        match object.start {
            Start::Tile => return Ok(None),
            Start::Net => return Ok(Some(Self::net(shape))),
            _ => {}
        }
        let (unit, elements) = unit_set(object)?;
        let is_closed = matches!(object.start, Start::Box | Start::Tetrahedron);
        let given = &object.start_points;
        ensure!(
            given.is_empty() || given.len() == unit.len(),
            ["start_points"],
            "this start set needs {} start_points, not {}",
            unit.len(),
            given.len()
        );
        let one_kind_per_root = shape.system.kind_ids().all(|kind| shape.system.is_regular(kind));
        if !one_kind_per_root || shape.roots.list.len() > MOST_SHARED_ROOTS {
            let anchor = Anchor::Tile(unit);
            return Ok(Some(Self { anchor, elements: Some(elements), reach: 2.0, is_closed, is_nested: false }));
        }
        let points = if given.is_empty() {
            let bounds = bounds();
            let size =
                if object.start == Start::Mesh { Point::repeat(bounds.size().max() * 0.7) } else { bounds.size() };
            unit.iter().map(|p| bounds.centre() + p.add_scalar(-0.5).component_mul(&size)).collect()
        } else {
            given.clone()
        };
        let mut reach = 1.0f64;
        let lift = |root: RootId| {
            let net: Vec<Homogeneous> = shape.net(root).copied().collect();
            let places: Vec<Point> = net.iter().map(project).collect();
            let locator = Locator::new(&places);
            let (mut rows, rest): (Vec<_>, Vec<_>) = points.iter().map(|point| locator.locate(point)).unzip();
            for (row, rest) in rows.iter_mut().zip(&rest) {
                reach = reach.max(
                    row.iter().map(|w| w.abs()).sum::<f64>()
                        + 2.0 * rest.norm() / Bounds::of(&places).diagonal().max(1e-300),
                );
                row.iter_mut().zip(&net).for_each(|(weight, point)| *weight /= point.w);
            }
            Lifted { rows: Weights::from_rows(net.len(), rows), rest }
        };
        let anchor = Anchor::Space(RootId::all(shape.roots.list.len()).map(lift).collect());
        let set = Self { anchor, elements: Some(elements), reach, is_closed, is_nested: false };
        Ok(Some(Self { is_nested: set.holds_its_images(shape, &points), ..set }))
    }

    /// Whether the set, at `points`, is a convex body that each map takes into itself. Only on a net of four
    /// points are the maps affine maps of space, for which the same then holds at every depth.
    fn holds_its_images(&self, shape: &Shape, points: &[Point]) -> bool {
        const ROUNDING: f64 = 1e-9;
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
            let (Lifted { rows, rest }, kind) = (&lifted[root], &shape.system.kinds[shape.roots.list[root].kind]);
            let net: Vec<Homogeneous> = shape.net(root).copied().collect();
            let mut images = kind.maps.iter().flat_map(|map| rows.apply(&map.weights.apply(&net)));
            net.len() == 4
                && rest.iter().all(|rest| rest.norm() < ROUNDING * radius)
                && images.all(|image| holds(&project(&image)))
        };
        !shape.rational && self.is_convex(points) && RootId::all(lifted.len()).all(holds_on)
    }

    /// Whether its copies have only faces, and no lines or dots, whose widths would reach beyond their points.
    pub fn is_solid(&self) -> bool {
        self.elements
            .as_ref()
            .is_some_and(|elements| !elements.is_empty() && elements.iter().all(|element| element.len() > 2))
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
                let is_at = |point: &Point, place: Point| (point - place).norm_squared() <= tolerance;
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
            Anchor::Space(roots) => roots.iter().flat_map(|root| &root.rest).all(|rest| *rest == Point::zeros()),
            Anchor::Tile(_) => false,
        }
    }

    /// Its faces and lines on a tile of a kind.
    pub fn elements<'a>(&'a self, shape: &'a Shape, kind: KindId) -> impl Iterator<Item = &'a [u32]> {
        let wires = shape.system.kinds[kind].wires.iter().map(|wire| &wire[..]).filter(|_| self.elements.is_none());
        self.elements.iter().flat_map(Polygons::iter).chain(wires)
    }

    /// The greater of a copy's numbers of points and of elements.
    pub fn size(&self, shape: &Shape) -> usize {
        let points = match &self.anchor {
            Anchor::Space(roots) => roots.first().map_or(0, |root| root.rest.len()),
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
                let Lifted { rows, rest } = &roots[root];
                for (row, rest) in rows.rows().zip(rest) {
                    let mut sum = Homogeneous::zeros();
                    for &(column, weight) in row {
                        sum += net[column as usize] * weight;
                    }
                    out.push(project(&sum) + rest * shrink * walk.placement.scale);
                }
            }
            Anchor::Tile(unit) => {
                let corners = walk.corners(kind, net);
                let along = corners[1] - corners[0];
                let (origin, across) = match walk.shape.system.domain.tile {
                    Tile::Segment => (corners[0] - Point::z().cross(&along) / 2.0, Point::z().cross(&along)),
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
