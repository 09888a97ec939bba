//! Any mesh as an attractor: one root per face, of a kind from the [`Catalogue`].

use super::catalogue::Catalogue;
use super::hierarchy::Hierarchy;
use super::multiresolution::Offsets;
use super::{FaceShape, RootedSystem, Rules, Scheme};
use crate::attractor::ifs::{Letter, Regularity, Roots, Scaling, Seam, Side, System};
use crate::attractor::mesh::{Boundary, Mesh, PointsOn, Polygons, Repaired, Splitter, Tags, repair};
use crate::base::{Point, Result, Warning, Warnings, ensure, limits};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// With more kinds than this among a mesh's faces, the first step is taken by plain refinement.
const MOST_ROOT_KINDS: usize = 1500;
/// Roots are found in runs of at least this many faces. Each needs scratch space the size of the
/// mesh, so there are only a few.
const FACES_PER_RUN: usize = 20_000;
const MOST_RUNS: usize = 4;

/// Repairs a mesh and fits it to a scheme. Whatever that changes is said in `warnings`.
pub fn prepare(
    points: &[Point],
    faces: &Polygons,
    tags: &Tags,
    scheme: Scheme,
    warnings: &mut Warnings,
) -> Result<Repaired> {
    let is_sharp =
        tags.creases.iter().any(|c| c.sharpness > 0.0) || !tags.corners.is_empty() || tags.crease_angle.is_some();
    let mut tags = Tags { quads: tags.quads && scheme.face_shape() == FaceShape::Quad, ..tags.clone() };
    if is_sharp && !scheme.has_creases() {
        warnings.push(Warning::CreasesIgnored { scheme: scheme.title() });
        tags = Tags { creases: Vec::new(), corners: Vec::new(), crease_angle: None, ..tags };
    }
    if scheme.interpolates() && tags.boundary == Boundary::EdgeAndCorner {
        // An interpolating scheme keeps its corners without pinning them.
        tags.boundary = Boundary::EdgeOnly;
    }
    let mut repaired = repair(points, faces, &tags)?;
    warnings.extend(repaired.repairs.warning());
    if scheme.face_shape() == FaceShape::Triangle {
        let split = repaired.triangulate(points);
        if split > 0 {
            warnings.push(Warning::Triangulated { faces: split, scheme: scheme.title() });
        }
    }
    Ok(repaired)
}

/// The limit surface of a prepared mesh on so many `points`, without the input faces that are `holes`.
pub fn surface(prepared: &Repaired, points: usize, holes: &[u32], rules: &Rules) -> Result<RootedSystem> {
    surface_of_kinds(MOST_ROOT_KINDS, prepared, points, holes, rules)
}

/// The same, with its roots at the `level` of those of another surface on the same faces.
pub fn surface_from(
    level: u32,
    prepared: &Repaired,
    points: usize,
    holes: &[u32],
    rules: &Rules,
) -> Result<RootedSystem> {
    let rooted =
        surface_of_kinds(if level == 0 { limits::KINDS.most as usize } else { 0 }, prepared, points, holes, rules)?;
    ensure!(rooted.roots.level == level, "its faces are of too many kinds");
    Ok(rooted)
}

/// The mesh's own faces are the roots if they are of no more than `most_kinds`.
fn surface_of_kinds(
    most_kinds: usize,
    prepared: &Repaired,
    points: usize,
    holes: &[u32],
    rules: &Rules,
) -> Result<RootedSystem> {
    let holes: FxHashSet<u32> = holes.iter().copied().collect();
    let origin = |(face, given): (u32, &u32)| Origin { face, letter: None, is_hole: holes.contains(given) };
    let origins: Vec<Origin> = (0..).zip(&prepared.face_of).map(origin).collect();
    ensure!(!origins.iter().all(|origin| origin.is_hole), ["holes"], "every face is a hole");

    let mut splitter = rules.scheme.splitter();
    let (mut roots, catalogue) = match roots_on_faces(prepared, &origins, rules, most_kinds) {
        Some(found) => found,
        None => roots_after_a_step(prepared, points, &origins, rules, &mut splitter)?,
    };
    roots.input_faces.clone_from(&prepared.face_of);
    let domain = rules.scheme.domain();
    let scaling = Scaling::Tiling(vec![1.0 / rules.scheme.parts() as f64; domain.pieces.len()]);
    let system = System::new(domain, catalogue.close(&mut splitter)?, scaling)?;
    let mut regularity = vec![Regularity::Known(rules.scheme.properties().holder_exponent)];
    if prepared.mesh.has_sharp_interior() {
        regularity.push(Regularity::Joined);
    }
    Ok(RootedSystem::new(system.with_rules(regularity), roots))
}

/// The limit surface of a cage without holes, with any levels of detail.
pub fn detailed_surface(
    cage: &Repaired,
    points: usize,
    offsets: Option<Offsets>,
    rules: &Rules,
) -> Result<RootedSystem> {
    let rooted = surface(cage, points, &[], rules)?;
    let Some(offsets) = offsets.filter(|offsets| !offsets.levels.is_empty()) else { return Ok(rooted) };
    Ok(RootedSystem {
        hierarchy: Some(Arc::new(Hierarchy::new(cage, &rooted.system, &rooted.roots, offsets, rules)?)),
        ..rooted
    })
}

/// Where a face of the mesh that the roots sit on comes from.
#[derive(Clone, Copy)]
struct Origin {
    face: u32,
    letter: Option<Letter>,
    is_hole: bool,
}

/// The roots of the mesh's own faces, if they are the scheme's tiles and of few enough kinds.
fn roots_on_faces<'a>(
    prepared: &Repaired,
    origins: &[Origin],
    rules: &'a Rules,
    most_kinds: usize,
) -> Option<(Roots, Catalogue<'a>)> {
    let sides = rules.scheme.domain().tile_shape.outline().len();
    if rules.scheme.points_on() == PointsOn::Faces || prepared.mesh.faces.iter().any(|face| face.len() != sides) {
        return None;
    }
    let (mut roots, catalogue) = roots_of(&prepared.mesh, origins, rules, most_kinds)?;
    for vertex in &mut roots.nets {
        *vertex = prepared.point_of[*vertex as usize];
    }
    Some((roots, catalogue))
}

/// The roots of the mesh refined once. Each remembers the map that led to it, where there is one.
fn roots_after_a_step<'a>(
    prepared: &Repaired,
    points: usize,
    coarse: &[Origin],
    rules: &'a Rules,
    splitter: &mut Splitter,
) -> Result<(Roots, Catalogue<'a>)> {
    let (mesh, domain) = (&prepared.mesh, rules.scheme.domain());
    let (fine, sources) = splitter.split(mesh);
    let mut origins = Vec::with_capacity(fine.faces.len());
    for (&origin, corners) in coarse.iter().zip(mesh.faces.iter()) {
        if corners.len() == domain.tile_shape.outline().len() {
            origins.extend(Letter::all(domain.pieces.len()).map(|letter| Origin { letter: Some(letter), ..origin }));
        } else {
            origins.extend(std::iter::repeat_n(origin, corners.len()));
        }
    }
    let (mut roots, catalogue) = roots_of(&fine, &origins, rules, limits::KINDS.most as usize)
        .ok_or_else(|| limits::KINDS.refusal(format_args!("over {}", limits::KINDS.most)))?;
    roots.stencils = Some(rules.weights(mesh, &sources).with_columns(&prepared.point_of, points));
    roots.level = 1;
    roots.coarse_vertices = mesh.vertex_count() as u32;
    Ok((roots, catalogue))
}

/// The roots of a mesh's faces, or `None` if they have more than `most_kinds` kinds.
fn roots_of<'a>(
    mesh: &Mesh,
    origins: &[Origin],
    rules: &'a Rules,
    most_kinds: usize,
) -> Option<(Roots, Catalogue<'a>)> {
    let runs = rayon::current_num_threads().min(origins.len() / FACES_PER_RUN).clamp(1, MOST_RUNS);
    let run = |i: usize| {
        roots_among(mesh, origins, i * origins.len() / runs..(i + 1) * origins.len() / runs, rules, most_kinds)
    };
    let mut parts = (0..runs).into_par_iter().map(run).collect::<Option<Vec<_>>>()?.into_iter();
    // Merged in order, the kinds get the same numbers for any number of runs.
    let (mut roots, mut catalogue) = parts.next()?;
    for (part, found) in parts {
        roots.append(part, &catalogue.merge(found));
    }
    (catalogue.kind_count() <= most_kinds).then_some((roots, catalogue))
}

fn roots_among<'a>(
    mesh: &Mesh,
    origins: &[Origin],
    faces: Range<usize>,
    rules: &'a Rules,
    most_kinds: usize,
) -> Option<(Roots, Catalogue<'a>)> {
    let mut roots = Roots::default();
    let mut catalogue = Catalogue::new(rules);
    // Growing by doubling would cost a large mesh as much again. A regular net is at most a square of this side.
    let net_side = 2 + 2 * rules.scheme.properties().rings;
    roots.list.reserve(faces.len());
    roots.seams.reserve(faces.len() * mesh.faces.face(0).len());
    roots.nets.reserve(faces.len() * (net_side * net_side + 1));
    for (face, origin) in faces.clone().zip(&origins[faces]).filter(|(_, origin)| !origin.is_hole) {
        let (kind, net) = catalogue.kind_of(mesh, face);
        if kind.index() >= most_kinds {
            return None;
        }
        let root = roots.push(kind, net.iter().copied());
        root.face = origin.face;
        root.letter = origin.letter;
        roots.seams.extend(mesh.faces.range(face).map(|half| {
            let id = mesh.twin(half).map_or(half, |twin| twin.min(half));
            Seam { vertex: mesh.origin(half), side: Side::Edge { id: id as u32, reversed: id != half } }
        }));
    }
    Some((roots, catalogue))
}
