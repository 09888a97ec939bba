//! Meshes the surface in a block, and keeps its sharp edges.
//! Ho and others, "Cubical Marching Squares: Adaptive Feature Preserving Surface Extraction from Volume Data".
//!
//! The surface cuts the sides of a cell in loops, and each loop is closed by a cone from a point inside the cell. Such
//! a cone cannot cross itself. Where a cell has several loops, each cone stays in the convex hull of its own.

use super::block::{BlockMesh, BlockVertex, CellBlock, SIDE, Site};
use super::cube::{self, CellPart, LoopStep};
use super::spans::{GridNode, SpanGrid};
use crate::attractor::mesh::quadric::Quadric;
use crate::base::{Colour, Point};
use nalgebra::Matrix3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A vertex keeps this many cells from the nodes and the sides, so that no two meet when they are rounded.
const MARGIN: f64 = 0.03;
/// A vertex is moved at random by up to this many cells. Programs such as MeshLab take two triangles for crossing if
/// they lie in one plane but for the last digit.
const JITTER: f64 = 3e-4;
/// Two normals whose cosine is below this have a sharp edge between them.
const SHARP: f64 = 0.85;
/// The weight that holds a sharp point near the middle of its loop, beside that of a tangent plane.
const CENTRING: f64 = 0.005;

/// A vertex on an edge of the grid.
#[derive(Clone, Copy)]
struct EdgeVertex {
    number: u32,
    at: Point,
    normal: Point,
    colour: Colour,
}

struct Contourer<'a> {
    grid: &'a SpanGrid,
    block: &'a CellBlock,
    mesh: BlockMesh,
    on_edges: FxHashMap<Site, EdgeVertex>,
    on_faces: FxHashMap<Site, u32>,
}

pub fn contour(grid: &SpanGrid, block: &CellBlock) -> BlockMesh {
    let mesh = BlockMesh { first: block.first, ..BlockMesh::default() };
    let mut contourer = Contourer { grid, block, mesh, on_edges: FxHashMap::default(), on_faces: FxHashMap::default() };
    for cell in block.cut_cells() {
        let inside = block.corners_inside(&cell);
        cube::loops(inside).iter().for_each(|steps| contourer.close(&cell, inside, steps));
    }
    contourer.mesh
}

fn node_of(cell: &GridNode, part: CellPart) -> GridNode {
    cell + GridNode::from_fn(|axis, _| (part.corner >> axis & 1) as i32)
}

fn is_on_side(coordinate: i32) -> bool {
    coordinate % SIDE == 0
}

fn within_cell(point: &Point, cell: &GridNode) -> Point {
    (point - cell.cast()).map(|share| share.clamp(MARGIN, 1.0 - MARGIN)) + cell.cast()
}

/// Jitters a point. It stays on any edge or face of the grid, and goes to the same place in each block that has it.
fn jittered(point: &Point, first: &GridNode) -> Point {
    let place = (point + first.cast()).map(|coordinate| (coordinate * 16.0) as u64);
    let mut random = fastrand::Rng::with_seed(place.x << 42 ^ place.y << 21 ^ place.z);
    point.map(|own| if own.fract() == 0.0 { own } else { own + JITTER * (2.0 * random.f64() - 1.0) })
}

/// Returns the point that is nearest to the tangent planes of some vertices, and of all those the nearest to their
/// middle.
fn sharp_point(vertices: &[EdgeVertex], middle: &Point, centring: Matrix3<f64>) -> Point {
    let planes = vertices.iter().map(|own| Quadric::about(&own.at, own.normal * own.normal.transpose()));
    planes.fold(Quadric::about(middle, centring), |sum, own| sum + own).minimiser().unwrap_or(*middle)
}

impl Contourer<'_> {
    fn add(&mut self, at: Point, colour: Colour, shared: Option<Site>) -> u32 {
        let at = jittered(&at, &self.block.first);
        self.mesh.vertices.push(BlockVertex { at, colour, shared });
        self.mesh.vertices.len() as u32 - 1
    }

    fn on_edge(&mut self, cell: &GridNode, inside: u8, edge: CellPart) -> EdgeVertex {
        let (node, axis) = (node_of(cell, edge), edge.axis);
        let (in_grid, mut at) = (self.block.first + node, node.cast::<f64>());
        let site = Site::Edge(in_grid, axis);
        if let Some(&known) = self.on_edges.get(&site) {
            return known;
        }
        let end = self.grid.crossing(&in_grid, axis, inside >> edge.corner & 1 == 1);
        at[axis] += (end.depth - f64::from(in_grid[axis])).clamp(MARGIN, 1.0 - MARGIN);
        let is_shared = (0..3).any(|other| other != axis && is_on_side(node[other]));
        let number = self.add(at, end.colour, is_shared.then_some(site));
        *self.on_edges.entry(site).or_insert(EdgeVertex { number, at, normal: end.normal.cast(), colour: end.colour })
    }

    /// Returns where a sharp edge passes through a face, if one does. Both cells there must have one loop.
    fn on_face(&mut self, cell: &GridNode, step: &LoopStep, mut ends: [EdgeVertex; 2]) -> Option<u32> {
        let (node, axis) = (node_of(cell, step.face), step.face.axis);
        let is_sharp =
            ends[0].normal.dot(&ends[1].normal) < SHARP && ends.iter().all(|end| end.normal != Point::zeros());
        let has_one_loop = |cell: GridNode| cube::loops(self.block.corners_inside(&cell)).len() == 1;
        if !(is_sharp && step.is_alone && has_one_loop(node) && has_one_loop(node - GridNode::ith(axis, 1))) {
            return None;
        }
        let site = Site::Face(self.block.first + node, axis);
        if let Some(&known) = self.on_faces.get(&site) {
            return Some(known);
        }
        // The cell on the other side has the ends the other way round, and may be in another block.
        if step.face.corner == 0 {
            ends.reverse();
        }
        let mut centring = Point::repeat(CENTRING);
        centring[axis] = 1e3;
        let found = sharp_point(&ends, &ends[0].at.lerp(&ends[1].at, 0.5), Matrix3::from_diagonal(&centring));
        let mut at = within_cell(&found, &node);
        at[axis] = node[axis].into();
        let number = self.add(at, ends[0].colour, is_on_side(node[axis]).then_some(site));
        Some(*self.on_faces.entry(site).or_insert(number))
    }

    fn close(&mut self, cell: &GridNode, inside: u8, steps: &[LoopStep]) {
        let ends: SmallVec<[EdgeVertex; 8]> = steps.iter().map(|step| self.on_edge(cell, inside, step.edge)).collect();
        let (mut around, mut sharp) = (SmallVec::<[u32; 16]>::new(), SmallVec::<[Point; 8]>::new());
        for (place, step) in steps.iter().enumerate() {
            let on_face = self.on_face(cell, step, [ends[place], ends[(place + 1) % ends.len()]]);
            around.extend([ends[place].number].into_iter().chain(on_face));
            sharp.extend(on_face.map(|number| self.mesh.vertices[number as usize].at));
        }
        if sharp.is_empty() && around.len() <= 4 {
            return self.mesh.triangles.extend(around[1..].windows(2).map(|side| [around[0], side[0], side[1]]));
        }
        let apex = if sharp.is_empty() {
            ends.iter().map(|end| end.at).sum::<Point>() / ends.len() as f64
        } else {
            let middle = sharp.iter().sum::<Point>() / sharp.len() as f64;
            within_cell(&sharp_point(&ends, &middle, Matrix3::identity() * CENTRING), cell)
        };
        let apex = self.add(apex, ends[0].colour, None);
        let sides = around.iter().zip(around.iter().cycle().skip(1));
        self.mesh.triangles.extend(sides.map(|(&from, &to)| [apex, from, to]));
    }
}
