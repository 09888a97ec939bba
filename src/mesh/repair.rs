//! Turns the faces of a file into an oriented manifold mesh, and counts what that took.

use super::topology::NONE;
use super::{INFINITELY_SHARP, Mesh, Polygons};
use crate::error::{Result, counted, ensure};
use crate::ifs::Point;
use crate::limits;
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
}

/// What is said of a mesh besides its faces. A later tag on the same element wins.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Tags {
    pub creases: Vec<Crease>,
    pub corners: Vec<Corner>,
    pub holes: Vec<u32>,
    pub boundary: Boundary,
    /// Edges whose faces turn by more than this many degrees are infinitely sharp.
    pub crease_angle: Option<f64>,
}

#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Repairs {
    pub unused_vertices: usize,
    pub dropped_faces: usize,
    pub flipped_faces: usize,
    pub crowded_edges: usize,
    pub twisted_edges: usize,
    pub split_vertices: usize,
    pub stray_creases: usize,
}

impl Repairs {
    /// One sentence with the counts, if anything was repaired.
    pub fn warning(&self) -> Option<String> {
        let parts = [
            ("ignored", self.unused_vertices, "unused vertex", "unused vertices"),
            ("dropped", self.dropped_faces, "degenerate or repeated face", "degenerate or repeated faces"),
            ("flipped", self.flipped_faces, "face", "faces"),
            ("cut", self.crowded_edges, "non-manifold edge", "non-manifold edges"),
            ("cut", self.twisted_edges, "edge of a one-sided surface", "edges of a one-sided surface"),
            ("split", self.split_vertices, "vertex", "vertices"),
            ("ignored", self.stray_creases, "crease that is not an edge", "creases that are not edges"),
        ];
        let done: Vec<String> = parts
            .iter()
            .filter(|part| part.1 > 0)
            .map(|(verb, n, one, many)| format!("{verb} {}", counted(*n, one, many)))
            .collect();
        (!done.is_empty()).then(|| format!("repaired the mesh: {}", done.join(", ")))
    }
}

pub struct Repaired {
    pub mesh: Mesh,
    /// The input point behind each vertex. A cut gives several vertices the same one.
    pub point_of: Vec<u32>,
    /// The input face behind each face.
    pub face_of: Vec<u32>,
    pub repairs: Repairs,
}

pub fn repair(points: &[Point], input: &Polygons, tags: &Tags) -> Result<Repaired> {
    check(points.len(), input, tags)?;
    let mut repairs = Repairs::default();
    let (faces, face_of) = proper_faces(input);
    repairs.dropped_faces = input.len() - faces.len();
    ensure!(!faces.is_empty(), "it has no faces with three different vertices");
    let partners = pair_sides(&faces, &mut repairs);
    let (faces, twins) = orient(faces, partners, &mut repairs);

    let halves = twins.len();
    let joined = Mesh::new(faces, twins, vec![0.0; halves], vec![0.0; points.len()]);
    let (mut mesh, point_of) = separate_fans(joined, &mut repairs)?;
    sharpen(&mut mesh, points, &point_of, tags, &mut repairs);
    Ok(Repaired { mesh, point_of, face_of, repairs })
}

fn check(points: usize, faces: &Polygons, tags: &Tags) -> Result<()> {
    limits::VERTICES.check(points)?;
    limits::FACES.check(faces.len())?;
    ensure!(!faces.is_empty(), "it has no faces, and a surface needs some");
    let known = |what: &str, index: u32| -> Result<()> {
        ensure!((index as usize) < points, "{what} names point {index}, but there are {points}, counted from 0");
        Ok(())
    };
    let sharp = |sharpness: f64| -> Result<()> {
        ensure!(sharpness >= 0.0, "a sharpness must be 0 or more, not {sharpness}");
        Ok(())
    };
    for face in faces.iter() {
        limits::VALENCE.check(face.len())?;
        face.iter().try_for_each(|&index| known("a face", index))?;
    }
    for crease in &tags.creases {
        crease.edge.iter().try_for_each(|&index| known("a crease", index)).and(sharp(crease.sharpness))?;
    }
    tags.corners.iter().try_for_each(|corner| known("a corner", corner.point).and(sharp(corner.sharpness)))?;
    for &hole in &tags.holes {
        ensure!(
            (hole as usize) < faces.len(),
            "a hole names face {hole}, but there are {}, counted from 0",
            faces.len()
        );
    }
    Ok(())
}

/// Drops faces that have no inside or repeat an earlier one. A face may still touch itself, as a
/// ring does along the bridge to its hole.
fn proper_faces(input: &Polygons) -> (Polygons, Vec<u32>) {
    let (mut faces, mut face_of) = (Polygons::default(), Vec::with_capacity(input.len()));
    let mut by_lowest_corner: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    by_lowest_corner.reserve(input.len());
    let mut face = Vec::new();
    for (index, given) in input.iter().enumerate() {
        without_spikes(given, &mut face);
        if face.len() < 3 {
            continue;
        }
        let lowest = (0..face.len()).min_by_key(|&i| face[i]).unwrap_or(0);
        let first = *by_lowest_corner.entry([face[lowest], face[(lowest + 1) % face.len()]]).or_insert(faces.len());
        let repeats = first < faces.len()
            && faces.face(first).len() == face.len()
            && faces.face(first).iter().all(|vertex| face.contains(vertex));
        if !repeats {
            faces.push(face.iter().copied());
            face_of.push(index as u32);
        }
    }
    (faces, face_of)
}

/// Copies a face without the steps that stay in place (a, a) or go out and back (a, b, a).
fn without_spikes(given: &[u32], face: &mut Vec<u32>) {
    face.clear();
    for &vertex in given {
        match face[..] {
            [.., last] if last == vertex => {}
            [.., before, _] if before == vertex => _ = face.pop(),
            _ => face.push(vertex),
        }
    }
    // The same, where the face's end meets its start.
    loop {
        match face[..] {
            [first, .., last] if first == last => _ = face.pop(),
            [first, .., before, _] if first == before => _ = face.pop(),
            [_, second, .., last] if second == last => _ = face.remove(0),
            _ => return,
        }
    }
}

/// For each side of a face, the one other side on the same edge.
fn pair_sides(faces: &Polygons, repairs: &mut Repairs) -> Vec<u32> {
    let key = |[a, b]: [u32; 2]| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
    let mut sides: Vec<(u64, u32)> = faces.sides().map(key).zip(0..).collect();
    sides.sort_unstable();
    let mut partners = vec![NONE; sides.len()];
    for edge in sides.chunk_by(|a, b| a.0 == b.0) {
        match *edge {
            [_] => {}
            [(_, a), (_, b)] => (partners[a as usize], partners[b as usize]) = (b, a),
            _ => repairs.crowded_edges += 1,
        }
    }
    partners
}

/// Makes each component agree with the majority of its faces, and cuts where that is impossible.
fn orient(faces: Polygons, partners: Vec<u32>, repairs: &mut Repairs) -> (Polygons, Vec<u32>) {
    let vertices = faces.corners().iter().max().map_or(0, |&last| last as usize + 1);
    let mut loose = Mesh::new(faces, partners, Vec::new(), vec![0.0; vertices]);
    let mut flipped: Vec<Option<bool>> = vec![None; loose.faces.len()];
    let mut component = Vec::new();
    for seed in 0..flipped.len() {
        if flipped[seed].is_some() {
            continue;
        }
        flipped[seed] = Some(false);
        component.clear();
        component.push(seed);
        let mut done = 0;
        while let Some(&face) = component.get(done) {
            done += 1;
            for half in loose.faces.range(face) {
                let Some(partner) = loose.twin(half) else { continue };
                let wanted = flipped[face].map(|flip| flip != (loose.origin(half) == loose.origin(partner)));
                let other = loose.face_of(partner);
                if flipped[other].is_none() {
                    flipped[other] = wanted;
                    component.push(other);
                } else if flipped[other] != wanted {
                    (loose.twins[half], loose.twins[partner]) = (NONE, NONE);
                    repairs.twisted_edges += 1;
                }
            }
        }
        let against = component.iter().filter(|&&face| flipped[face] == Some(true)).count();
        if 2 * against > component.len() {
            component.iter().for_each(|&face| flipped[face] = flipped[face].map(|flip| !flip));
        }
        repairs.flipped_faces += against.min(component.len() - against);
    }

    // A flipped face keeps its first vertex, so its sides come in reverse order.
    let moved = |half: usize| {
        let (face, range) = (loose.face_of(half), loose.faces.range(loose.face_of(half)));
        if flipped[face] == Some(true) { range.start + range.end - 1 - half } else { half }
    };
    let twins =
        (0..loose.half_count()).map(|half| loose.twin(moved(half)).map_or(NONE, |twin| moved(twin) as u32)).collect();
    let mut faces = loose.faces;
    for face in (0..faces.len()).filter(|&face| flipped[face] == Some(true)) {
        let range = faces.range(face);
        faces.corners_mut()[range][1..].reverse();
    }
    (faces, twins)
}

/// Gives every fan of faces a vertex of its own, which opens bow ties and the ends of cuts.
fn separate_fans(joined: Mesh, repairs: &mut Repairs) -> Result<(Mesh, Vec<u32>)> {
    let mut vertex_of = vec![NONE; joined.half_count()];
    let mut fans = vec![0u32; joined.vertex_count()];
    let mut point_of = Vec::new();
    for half in 0..vertex_of.len() {
        if vertex_of[half] == NONE {
            limits::VALENCE
                .check(joined.around(half).inspect(|&other| vertex_of[other] = point_of.len() as u32).count())?;
            point_of.push(joined.origin(half));
            fans[joined.origin(half) as usize] += 1;
        }
    }
    repairs.unused_vertices = fans.iter().filter(|&&count| count == 0).count();
    repairs.split_vertices = fans.iter().filter(|&&count| count > 1).count();
    let Mesh { mut faces, twins, edge_sharpness, .. } = joined;
    faces.corners_mut().copy_from_slice(&vertex_of);
    Ok((Mesh::new(faces, twins, edge_sharpness, vec![0.0; point_of.len()]), point_of))
}

fn sharpen(mesh: &mut Mesh, points: &[Point], point_of: &[u32], tags: &Tags, repairs: &mut Repairs) {
    let capped = |sharpness: f64| (sharpness as f32).min(INFINITELY_SHARP);
    if let Some(angle) = tags.crease_angle {
        let normal =
            |face: &[u32]| super::triangulate::area(face.iter().map(|&v| points[point_of[v as usize] as usize]));
        let normals: Vec<Point> = mesh.faces.iter().map(normal).collect();
        for half in 0..mesh.half_count() {
            let turn = |twin| normals[mesh.face_of(half)].angle(&normals[mesh.face_of(twin)]).to_degrees();
            if mesh.twin(half).is_some_and(|twin| turn(twin) > angle) {
                mesh.edge_sharpness[half] = INFINITELY_SHARP;
            }
        }
    }
    if !tags.creases.is_empty() {
        let ordered = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let creases: FxHashMap<_, _> = tags.creases.iter().map(|c| (ordered(c.edge), capped(c.sharpness))).collect();
        let mut found = FxHashSet::default();
        for (half, side) in mesh.faces.sides().enumerate() {
            let edge = ordered(side.map(|vertex| point_of[vertex as usize]));
            if let Some(&sharpness) = creases.get(&edge) {
                mesh.edge_sharpness[half] = sharpness;
                found.insert(edge);
            }
        }
        repairs.stray_creases = creases.len() - found.len();
    }
    let corners: FxHashMap<_, _> = tags.corners.iter().map(|corner| (corner.point, capped(corner.sharpness))).collect();
    for (vertex, point) in (0..).zip(point_of) {
        let pinned = tags.boundary == Boundary::EdgeAndCorner
            && mesh.is_on_boundary(vertex)
            && mesh.fan(vertex).nth(1).is_none();
        mesh.vertex_sharpness[vertex as usize] =
            if pinned { INFINITELY_SHARP } else { *corners.get(point).unwrap_or(&0.0) };
    }
}
