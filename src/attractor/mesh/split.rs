//! One step of refinement, topology only: every face is split as the domain is.

use super::topology::NONE;
use super::{INFINITELY_SHARP, Mesh, Polygons};
use crate::attractor::ifs::{Domain, Uv};
use rustc_hash::FxHashMap;

/// Where the control points of a refined mesh sit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PointsOn {
    /// A primal scheme keeps the old points and adds others between them.
    Vertices,
    /// A dual scheme puts several new points around each old one.
    Faces,
}

/// Where a control point of the fine mesh comes from.
#[derive(Debug, Clone, Copy)]
pub enum Source {
    Vertex(u32),
    /// Point `step` along a half-edge, counted from 1.
    Edge {
        half: usize,
        step: usize,
    },
    Face(usize),
    /// The fine face at the corner that a half-edge leaves.
    Corner(usize),
}

/// A vertex of a split face.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum SplitVertex {
    /// A vertex on a side of the coarse face. Step 0 is the corner that the side leaves.
    OnSide {
        side: usize,
        step: usize,
    },
    Centre,
}

/// How a face of one size is split.
struct FaceSplit {
    /// The children's corners, one child after another.
    corners: Vec<SplitVertex>,
    /// The twin of each child half-edge, if that lies within the same coarse face.
    inner: Vec<Option<usize>>,
    /// The child half-edge at each step of each side of the coarse face.
    outer: Vec<usize>,
    has_centre: bool,
}

impl FaceSplit {
    fn new(domain: &Domain, parts: usize, sides: usize) -> Self {
        let outline = domain.tile_shape.outline();
        let on_side = |i: usize| SplitVertex::OnSide { side: i / parts % sides, step: i % parts };
        let corners: Vec<SplitVertex> = if sides == outline.len() {
            let uv = |i: usize| {
                outline[i / parts].lerp(&outline[(i / parts + 1) % sides], (i % parts) as f64 / parts as f64)
            };
            let vertex_at =
                |at: Uv| (0..sides * parts).find(|&i| (uv(i) - at).norm() < 1e-9).map_or(SplitVertex::Centre, on_side);
            domain.pieces.iter().flat_map(|piece| outline.iter().map(|corner| vertex_at(piece.at(corner)))).collect()
        } else {
            (0..sides)
                .flat_map(|i| [on_side(2 * i), on_side(2 * i + 1), SplitVertex::Centre, on_side(2 * (i + sides) - 1)])
                .collect()
        };
        let size = outline.len();
        let ends = |half: usize| (corners[half], corners[half / size * size + (half + 1) % size]);
        let by_ends: FxHashMap<_, _> = (0..corners.len()).map(|half| (ends(half), half)).collect();
        let inner = (0..corners.len()).map(|half| by_ends.get(&(ends(half).1, ends(half).0)).copied()).collect();
        let outer = (0..sides * parts).map(|i| by_ends[&(on_side(i), on_side(i + 1))]).collect();
        Self { has_centre: corners.contains(&SplitVertex::Centre), corners, inner, outer }
    }
}

pub struct Splitter {
    domain: Domain,
    /// The number of pieces that each edge is split into.
    parts: usize,
    points_on: PointsOn,
    splits: FxHashMap<usize, FaceSplit>,
}

impl Splitter {
    /// Quads are split in two along each edge. Other polygons then give one quad per corner.
    pub fn new(domain: Domain, parts: usize, points_on: PointsOn) -> Self {
        Self { domain, parts, points_on, splits: FxHashMap::default() }
    }

    /// Returns the fine mesh and the source of each of its control points. Old vertices keep their numbers, and
    /// the children of a face follow each other in the order of the maps.
    pub fn split(&mut self, mesh: &Mesh) -> (Mesh, Vec<Source>) {
        let (fine, sources) = self.split_faces(mesh);
        match self.points_on {
            PointsOn::Vertices => (fine, sources),
            PointsOn::Faces => {
                let fine = fine.into_dual(sources.len());
                let sources = dual_sources(mesh, &fine, &sources);
                (fine, sources)
            }
        }
    }

    /// Returns the fine mesh and the source of each of its vertices.
    fn split_faces(&mut self, mesh: &Mesh) -> (Mesh, Vec<Source>) {
        let parts = self.parts;
        let mut first_half = Vec::with_capacity(mesh.faces.len());
        let mut halves = 0;
        for face in mesh.faces.iter() {
            first_half.push(halves);
            let new_split = || FaceSplit::new(&self.domain, parts, face.len());
            halves += self.splits.entry(face.len()).or_insert_with(new_split).corners.len();
        }
        let splits: Vec<&FaceSplit> = mesh.faces.iter().map(|face| &self.splits[&face.len()]).collect();

        let mut sources: Vec<Source> = (0..mesh.vertex_count() as u32).map(Source::Vertex).collect();
        let mut first_on_edge = vec![0; mesh.half_count()];
        for half in (0..mesh.half_count()).filter(|&half| mesh.leads(half)) {
            first_on_edge[half] = sources.len();
            sources.extend((1..parts).map(|step| Source::Edge { half, step }));
        }

        let mut faces = Polygons::default();
        let (mut twins, mut sharpness) = (Vec::with_capacity(halves), vec![0.0; halves]);
        for (face, split) in splits.iter().enumerate() {
            let (start, centre) = (mesh.faces.range(face).start, sources.len());
            if split.has_centre {
                sources.push(Source::Face(face));
            }
            let vertex = |corner: &SplitVertex| match *corner {
                SplitVertex::Centre => centre as u32,
                SplitVertex::OnSide { side, step: 0 } => mesh.origin(start + side),
                SplitVertex::OnSide { side, step } => match mesh.twin(start + side) {
                    Some(twin) if !mesh.leads(start + side) => (first_on_edge[twin] + parts - 1 - step) as u32,
                    _ => (first_on_edge[start + side] + step - 1) as u32,
                },
            };
            faces.extend_evenly(self.domain.tile_shape.outline().len(), split.corners.iter().map(vertex));
            twins.extend(split.inner.iter().map(|twin| twin.map_or(NONE, |twin| (first_half[face] + twin) as u32)));
            for (i, child_half) in split.outer.iter().enumerate() {
                let (half, child_half) = (start + i / parts, first_half[face] + child_half);
                if let Some(twin) = mesh.twin(half) {
                    let other = mesh.face_of(twin);
                    let side = twin - mesh.faces.range(other).start;
                    twins[child_half] =
                        (first_half[other] + splits[other].outer[side * parts + parts - 1 - i % parts]) as u32;
                    sharpness[child_half] = decayed(mesh.edge_sharpness[half]);
                }
            }
        }
        let mut vertex_sharpness: Vec<f32> =
            mesh.vertex_sharpness.iter().map(|&sharpness| decayed(sharpness)).collect();
        vertex_sharpness.resize(sources.len(), 0.0);
        (Mesh::new(faces, twins, sharpness, vertex_sharpness), sources)
    }
}

/// Returns the sources of a dual mesh's points, from those of its vertices. Each coarse corner has become one quad.
fn dual_sources(coarse: &Mesh, fine: &Mesh, of_vertices: &[Source]) -> Vec<Source> {
    let is_old = |vertex: u32| (vertex as usize) < coarse.vertex_count();
    let of_face = |(child, corners): (usize, &[u32])| {
        // The pieces of a quad are not rotated, and those of any other face follow its corners.
        let parent = coarse.loop_of(child);
        match corners.iter().position(|&vertex| is_old(vertex)) {
            Some(corner) if parent.len() == corners.len() => Source::Corner(parent.start + corner),
            _ => Source::Corner(child),
        }
    };
    let of_boundary = |&half: &usize| {
        let (from, to) = (fine.origin(half), fine.target(half));
        let Source::Edge { half, .. } = of_vertices[from.max(to) as usize] else { unreachable!("one end is new") };
        Source::Edge { half, step: if is_old(from) { 1 } else { 2 } }
    };
    let on_boundary = fine.dual.iter().flat_map(|dual| {
        dual.boundary.iter().map(of_boundary).chain(dual.pinned.iter().map(|&vertex| Source::Vertex(vertex)))
    });
    fine.faces.iter().enumerate().map(of_face).chain(on_boundary).collect()
}

/// Returns what is left of a sharpness after one step.
fn decayed(sharpness: f32) -> f32 {
    if sharpness >= INFINITELY_SHARP { INFINITELY_SHARP } else { (sharpness - 1.0).max(0.0) }
}
