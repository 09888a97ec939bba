//! A mesh's tags: its creases, corners and holes, and how to treat its boundary.

use super::triangulate::vector_area;
use super::{INFINITELY_SHARP, Mesh, Polygons, undirected};
use crate::base::{Point, Result, ensure, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Crease {
    pub edge: [u32; 2],
    pub sharpness: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Corner {
    pub point: u32,
    pub sharpness: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Boundary {
    /// A vertex with a single face stays where it is.
    #[default]
    EdgeAndCorner,
    EdgeOnly,
    /// Every vertex of the boundary stays, so the boundary is the control polygon itself.
    Fixed,
}

/// The tags of a mesh. A later tag on the same element wins.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Tags {
    pub creases: Vec<Crease>,
    pub corners: Vec<Corner>,
    pub holes: Vec<u32>,
    pub boundary: Boundary,
    /// Edges whose faces turn by more than this many degrees are infinitely sharp.
    pub crease_angle: Option<f64>,
    /// Whether to make the repairs that go by position too: weld seams, drop back-to-front repeats, keep
    /// touching bodies closed and turn shells outwards.
    pub tidy: bool,
    /// Whether to rejoin triangulated quads.
    pub quads: bool,
}

impl Tags {
    /// Refuses faces and tags that name something which is not there.
    pub(super) fn check(&self, points: usize, faces: &Polygons) -> Result<()> {
        limits::VERTICES.check(points)?;
        limits::FACES.check(faces.len())?;
        ensure!(!faces.is_empty(), ["faces"], "it has no faces, and a surface needs some");
        let known = |what: &str, index: u32| -> Result<()> {
            ensure!((index as usize) < points, "{what} names point {index}, but there are {points}, counted from 0");
            Ok(())
        };
        let sharp = |sharpness: f64| -> Result<()> {
            ensure!(sharpness >= 0.0, ["creases", "corners"], "a sharpness must be 0 or more, not {sharpness}");
            Ok(())
        };
        for face in faces.iter() {
            limits::VALENCE.check(face.len())?;
            face.iter().try_for_each(|&index| known("a face", index))?;
        }
        for crease in &self.creases {
            crease.edge.iter().try_for_each(|&index| known("a crease", index)).and(sharp(crease.sharpness))?;
        }
        self.corners.iter().try_for_each(|corner| known("a corner", corner.point).and(sharp(corner.sharpness)))?;
        for &hole in &self.holes {
            ensure!(
                (hole as usize) < faces.len(),
                ["holes"],
                "a hole names face {hole}, but there are {}, counted from 0",
                faces.len()
            );
        }
        Ok(())
    }

    /// Returns the tags with each point replaced by the one that it was welded to.
    pub(super) fn welded(&self, point_for: &[u32]) -> Self {
        let mut tags = self.clone();
        let ends = tags.creases.iter_mut().flat_map(|crease| &mut crease.edge);
        for point in ends.chain(tags.corners.iter_mut().map(|corner| &mut corner.point)) {
            *point = point_for[*point as usize];
        }
        tags
    }

    /// Sets a mesh's sharpness. Returns how many creases name no edge.
    pub(super) fn sharpen(&self, mesh: &mut Mesh, points: &[Point], point_of: &[u32]) -> usize {
        let capped = |sharpness: f64| (sharpness as f32).min(INFINITELY_SHARP);
        if let Some(angle) = self.crease_angle {
            let normal = |face: &[u32]| vector_area(face.iter().map(|&v| points[point_of[v as usize] as usize]));
            let normals: Vec<Point> = mesh.faces.iter().map(normal).collect();
            for half in 0..mesh.half_count() {
                let dihedral = |twin| normals[mesh.face_of(half)].angle(&normals[mesh.face_of(twin)]).to_degrees();
                if mesh.twin(half).is_some_and(|twin| dihedral(twin) > angle) {
                    mesh.edge_sharpness[half] = INFINITELY_SHARP;
                }
            }
        }
        let creases: FxHashMap<_, _> = self.creases.iter().map(|c| (undirected(c.edge), capped(c.sharpness))).collect();
        let mut found = FxHashSet::default();
        if !creases.is_empty() {
            for (half, side) in mesh.faces.sides().enumerate() {
                let edge = undirected(side.map(|vertex| point_of[vertex as usize]));
                if let Some(&sharpness) = creases.get(&edge) {
                    mesh.edge_sharpness[half] = sharpness;
                    found.insert(edge);
                }
            }
        }
        let corners: FxHashMap<_, _> =
            self.corners.iter().map(|corner| (corner.point, capped(corner.sharpness))).collect();
        for (vertex, point) in (0..).zip(point_of) {
            let is_pinned = mesh.is_on_boundary(vertex)
                && match self.boundary {
                    Boundary::EdgeAndCorner => mesh.fan(vertex).nth(1).is_none(),
                    Boundary::EdgeOnly => false,
                    Boundary::Fixed => true,
                };
            mesh.vertex_sharpness[vertex as usize] =
                if is_pinned { INFINITELY_SHARP } else { *corners.get(point).unwrap_or(&0.0) };
        }
        creases.len() - found.len()
    }
}
