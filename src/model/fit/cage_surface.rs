//! A cage with its limit surface, for whatever is measured on that or added to it.

use crate::attractor::ifs::{Level, LimitPoint, Node, Shape, StencilTable, Subset, Walk};
use crate::attractor::mesh::{Polygons, Repaired, Tags, Triangle};
use crate::attractor::schemes::multiresolution::Offsets;
use crate::attractor::schemes::{Scheme, subdivision};
use crate::base::{Point, Result};

/// The limit surface is approximated by about this many tiles, whose corners are exact.
const TILES: f64 = 150_000.0;

/// A cage and its limit surface, in the model's own units.
pub struct CageSurface {
    pub(super) points: Vec<Point>,
    pub(super) faces: Polygons,
    pub(super) prepared: Repaired,
    pub(super) shape: Shape,
    pub(super) scheme: Scheme,
}

impl CageSurface {
    pub fn new(
        points: &[Point],
        faces: &Polygons,
        tags: &Tags,
        scheme: Scheme,
        offsets: Option<Offsets>,
    ) -> Result<Self> {
        let prepared = subdivision::prepare(points, faces, tags, scheme, &mut Default::default())?;
        let shape = subdivision::detailed_surface(&prepared, points.len(), offsets, &scheme.into())?.shape(points, &[]);
        Ok(Self { points: points.to_vec(), faces: faces.clone(), prepared, shape, scheme })
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }
}

/// Visits the leaves of a surface, with all its detail and fine enough to stand for it.
pub fn each_fine_leaf(shape: &Shape, normals: bool, mut visit: impl FnMut(&Node, &StencilTable, &[LimitPoint])) {
    let (whole, mut points) = (Subset::full(shape.system.clone()), Vec::new());
    let mut level = Level { normals, ..Level::tiles(Walk::new(shape, &whole), 0) }.deepest_within(TILES);
    level.steps = level.steps.max(1).max(shape.detailed_steps());
    level.each_leaf(|node, table| {
        level.walk.exact(node, table, &mut points);
        visit(node, table, &points);
    });
}

/// The triangles of the fine leaves, with `moved` applied to their corners.
pub fn fine_triangles(shape: &Shape, moved: impl Fn(&Point) -> Point) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    each_fine_leaf(shape, false, |_, table, points| {
        let corner = |vertex: u32| moved(&points[vertex as usize].position);
        triangles.extend(table.triangles().iter().map(|face| Triangle(face.map(corner))));
    });
    triangles
}
