//! Turns the faces of a file into an oriented manifold mesh.

use super::polygons::FaceSide;
use super::repaired::Repairs;
use super::topology::NONE;
use super::{INFINITELY_SHARP, Mesh, Polygons, Repaired, Tags, shells, t_junctions, touching, two_sided, weld};
use crate::base::{Point, Result, ensure, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// Repairs a mesh without renumbering the input's points or faces, so whatever refers to them stays valid.
pub fn repair(points: &[Point], input: &Polygons, tags: &Tags) -> Result<Repaired> {
    tags.check(points.len(), input)?;
    let mut repairs = Repairs::default();
    let mut input = Cow::Borrowed(input);
    let mut tags = Cow::Borrowed(tags);
    if tags.tidy {
        repairs.dropped_backs = two_sided::drop_backs(points, input.to_mut());
        let point_for = weld::weld(points, input.to_mut());
        repairs.welded_vertices = (0..).zip(&point_for).filter(|(point, kept)| point != *kept).count();
        repairs.t_junctions = t_junctions::close(points, input.to_mut());
        tags = Cow::Owned(tags.welded(&point_for));
    }
    let (faces, face_of) = proper_faces(&input);
    repairs.dropped_faces = input.len() - faces.len() - repairs.dropped_backs;
    ensure!(!faces.is_empty(), ["faces"], "it has no faces with three different vertices");

    let partners = pair_sides(&faces, tags.tidy.then_some(points), &mut repairs);
    let halves = partners.len();
    let mut joined = orient(Mesh::new(faces, partners, vec![0.0; halves], vec![0.0; points.len()]), &mut repairs);
    if tags.tidy {
        let shells = shells::inside_out(points, &joined);
        repairs.turned_shells = shells.len();
        let mut is_turned = vec![false; joined.faces.len()];
        shells.into_iter().flatten().for_each(|face| is_turned[face] = true);
        joined = turn_over(joined, &is_turned);
    }
    let (mut mesh, point_of) = separate_fans(joined, &mut repairs)?;
    repairs.unused_vertices -= repairs.welded_vertices;
    repairs.stray_creases = tags.sharpen(&mut mesh, points, &point_of);
    let mut repaired = Repaired { mesh, point_of, face_of, joined_with: Vec::new(), repairs };
    if tags.quads {
        let holes: FxHashSet<u32> = tags.holes.iter().copied().collect();
        repaired.join_quads(points, &|face| holes.contains(&face));
    }
    Ok(repaired)
}

impl Repaired {
    /// Returns the mesh cut along the edges that are not joined, with each vertex for a point of its own. Faces and
    /// corners keep their order, and the vertices of the cuts are pinned.
    pub fn cut_unless(&self, is_joined: impl Fn(usize) -> bool) -> Result<Self> {
        let (mut opened, mut sharpness) = (self.mesh.clone(), self.mesh.vertex_sharpness.clone());
        for half in (0..opened.half_count()).filter(|&half| self.mesh.twin(half).is_some() && !is_joined(half)) {
            opened.twins[half] = NONE;
            sharpness[opened.origin(half) as usize] = INFINITELY_SHARP;
        }
        let (mut mesh, sources) = separate_fans(opened, &mut Repairs::default())?;
        mesh.vertex_sharpness = sources.iter().map(|&vertex| sharpness[vertex as usize]).collect();
        let (point_of, face_of) = ((0..sources.len() as u32).collect(), self.face_of.clone());
        Ok(Self { mesh, point_of, face_of, joined_with: Vec::new(), repairs: Repairs::default() })
    }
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
    // Spikes can also lie where the face's end meets its start.
    loop {
        match face[..] {
            [first, .., last] if first == last => _ = face.pop(),
            [first, .., before, _] if first == before => _ = face.pop(),
            [_, second, .., last] if second == last => _ = face.remove(0),
            _ => return,
        }
    }
}

/// Returns for each side of a face the one other side on its edge. A non-manifold edge is cut, unless
/// `points` are given and show how bodies touch there.
fn pair_sides(faces: &Polygons, points: Option<&[Point]>, repairs: &mut Repairs) -> Vec<u32> {
    let sides = faces.sides_by_edge();
    let mut partners = vec![NONE; sides.len()];
    let mut crowded = Vec::new();
    for edge in sides.chunk_by(FaceSide::share_edge) {
        match edge {
            [_] => {}
            [a, b] => {
                partners[a.half as usize] = b.half;
                partners[b.half as usize] = a.half;
            }
            _ => crowded.push(edge),
        }
    }
    if let Some(points) = points
        && !crowded.is_empty()
    {
        repairs.touching_edges = touching::pair_non_manifold(points, faces, &crowded, &mut partners);
    }
    repairs.non_manifold_edges = crowded.len() - repairs.touching_edges;
    partners
}

/// Makes each component agree with the majority of its faces, and cuts where that is impossible.
fn orient(mut loose: Mesh, repairs: &mut Repairs) -> Mesh {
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
                    loose.twins[half] = NONE;
                    loose.twins[partner] = NONE;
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
    turn_over(loose, &flipped.iter().map(|&flip| flip == Some(true)).collect::<Vec<_>>())
}

/// Reverses some faces of a mesh that has no sharpness yet.
fn turn_over(mesh: Mesh, is_turned: &[bool]) -> Mesh {
    // A turned face keeps its first vertex, so its sides come in reverse order.
    let moved = |half: usize| {
        let range = mesh.loop_of(half);
        if is_turned[mesh.face_of(half)] { range.start + range.end - 1 - half } else { half }
    };
    let twins =
        (0..mesh.half_count()).map(|half| mesh.twin(moved(half)).map_or(NONE, |twin| moved(twin) as u32)).collect();
    let Mesh { mut faces, edge_sharpness, vertex_sharpness, .. } = mesh;
    for face in (0..faces.len()).filter(|&face| is_turned[face]) {
        let range = faces.range(face);
        faces.corners_mut()[range][1..].reverse();
    }
    Mesh::new(faces, twins, edge_sharpness, vertex_sharpness)
}

/// Gives every fan of faces a vertex of its own, which opens bow ties and the ends of cuts.
fn separate_fans(joined: Mesh, repairs: &mut Repairs) -> Result<(Mesh, Vec<u32>)> {
    let mut vertex_of = vec![NONE; joined.half_count()];
    let mut fans = vec![0u32; joined.vertex_count()];
    let mut point_of = Vec::new();
    for half in 0..vertex_of.len() {
        if vertex_of[half] == NONE {
            let mut valence = 0usize;
            for other in joined.around(half) {
                vertex_of[other] = point_of.len() as u32;
                valence += 1;
            }
            limits::VALENCE.check(valence)?;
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
