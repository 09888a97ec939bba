//! Any mesh as an attractor.
//!
//! The neighbourhood of a face is the key of its kind. Subdividing that little mesh once gives the
//! kind's maps and its children's keys. New keys soon stop appearing, because subdivision isolates
//! the extraordinary vertices and wears semi-sharp creases down.

use super::crease::Terms;
use super::{Blueprint, catmull_clark, loop_rules, sqrt3};
use crate::error::{Result, counted, ensure};
use crate::ifs::{Domain, Kind, Map, Point, Roots, Row, Scaling, Seam, Side, System, Weights};
use crate::limits;
use crate::mesh::{Mesh, Neighbourhood, Polygons, Repaired, Source, Splitter, Tags, repair};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// With more kinds than this among a mesh's faces, the first step is taken by plain refinement.
const MOST_ROOT_KINDS: usize = 1500;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    CatmullClark,
    Loop,
    Sqrt3,
}

impl Scheme {
    pub const ALL: [Self; 3] = [Self::CatmullClark, Self::Loop, Self::Sqrt3];

    /// Loop if every face is a triangle, and Catmull-Clark otherwise.
    pub fn suiting(faces: &Polygons) -> Self {
        if faces.iter().all(|face| face.len() <= 3) { Self::Loop } else { Self::CatmullClark }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::CatmullClark => "Catmull-Clark",
            Self::Loop => "Loop",
            Self::Sqrt3 => "√3",
        }
    }

    /// Into how many pieces a step splits an edge.
    pub fn parts(self) -> usize {
        if self == Self::Sqrt3 { 3 } else { 2 }
    }

    fn rings(self) -> usize {
        if self == Self::Sqrt3 { 2 } else { 1 }
    }

    pub fn domain(self) -> Domain {
        if self == Self::CatmullClark { Domain::grid([2, 2]) } else { Domain::triangle(self.parts()) }
    }

    pub fn splitter(self) -> Splitter {
        Splitter::new(self.domain(), self.parts())
    }

    /// The weights of some of the fine mesh's vertices.
    pub fn weights(self, mesh: &Mesh, sources: &[Source]) -> Weights {
        let fine_point = match self {
            Self::CatmullClark => catmull_clark::fine_point,
            Self::Loop => loop_rules::fine_point,
            Self::Sqrt3 => return sqrt3::double_step(mesh, sources),
        };
        let mut weights = Weights::with_capacity(mesh.vertex_count(), sources.len(), 7 * sources.len());
        let mut terms = Terms::new();
        for &source in sources {
            fine_point(mesh, source, &mut terms);
            weights.push_row(terms.drain(..));
        }
        weights
    }

    /// Closed-form tangents at a smooth vertex of high valence, where iteration would crawl: at
    /// valence 360 the next eigenvalue is within 0.02% of the tangents' own.
    fn pole_tangents(self, mesh: &Mesh, half: usize) -> Option<[Row; 2]> {
        mesh.turning_from(half).nth(6)?;
        let vertex = mesh.origin(half);
        let smooth =
            mesh.vertex_sharpness[vertex as usize] == 0.0 && mesh.spokes(vertex).iter().all(|s| s.sharpness == 0.0);
        let fan: Vec<usize> = mesh.turning_from(half).collect();
        let tangent = if self == Self::CatmullClark { catmull_clark::tangent } else { loop_rules::tangent };
        smooth.then(|| {
            [f64::cos, f64::sin].map(|wave| {
                let mut row = vec![0.0; mesh.vertex_count()];
                tangent(mesh, &fan, wave, &mut row);
                row
            })
        })
    }
}

/// The kinds found so far, by key.
#[derive(Default)]
struct Catalogue {
    numbers: FxHashMap<Arc<[u32]>, usize>,
    keys: Vec<Arc<[u32]>>,
    neighbourhood: Neighbourhood,
}

impl Catalogue {
    /// The kind of a face and the vertices of its net.
    fn kind_of(&mut self, mesh: &Mesh, face: usize, scheme: Scheme) -> (usize, &[u32]) {
        self.neighbourhood.find(mesh, face, scheme.rings());
        let key = self.neighbourhood.key.as_slice();
        (
            self.numbers.get(key).copied().unwrap_or_else(|| self.number(self.neighbourhood.key.as_slice().into())),
            &self.neighbourhood.vertices,
        )
    }

    fn number(&mut self, key: Arc<[u32]>) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }

    /// Builds the maps of every kind, and of the kinds that they lead to.
    fn close(mut self, scheme: Scheme, splitter: &mut Splitter) -> Result<Vec<Kind>> {
        let children = scheme.parts().pow(2);
        let (mut kinds, mut stored) = (Vec::<Kind>::new(), 0);
        while let Some(key) = self.keys.get(kinds.len()) {
            limits::KINDS.check(self.keys.len())?;
            stored += kinds.last().iter().flat_map(|kind| &kind.maps).map(|map| map.weights.size()).sum::<usize>();
            limits::WEIGHTS.check(stored)?;
            let mesh = Neighbourhood::mesh(key);
            let (fine, sources) = splitter.split(&mesh);
            // Only the rows that some child reads are worked out.
            let (mut needed, mut row_of) = (Vec::new(), vec![None; sources.len()]);
            let mut row = |&vertex: &u32| {
                *row_of[vertex as usize].get_or_insert_with(|| {
                    needed.push(sources[vertex as usize]);
                    needed.len() as u32 - 1
                })
            };
            let nets: Vec<(usize, Vec<u32>)> = (0..children)
                .map(|child| {
                    let (to, net) = self.kind_of(&fine, child, scheme);
                    (to, net.iter().map(&mut row).collect())
                })
                .collect();
            let weights = scheme.weights(&mesh, &needed);
            let sides = mesh.faces.range(0);
            let usual = if scheme == Scheme::CatmullClark { 4 } else { 6 };
            let map = |(child, (to, net)): (usize, &(usize, Vec<u32>))| {
                // Tiles shrink more slowly around a vertex with more faces than usual.
                let slow = fine.faces.range(child).any(|half| fine.turning_from(half).nth(usual).is_some());
                Map {
                    to: *to,
                    weights: weights.select(net),
                    ratio: if slow { 1.3 } else { 1.0 } / scheme.parts() as f64,
                }
            };
            kinds.push(Kind {
                size: mesh.vertex_count(),
                maps: nets.iter().enumerate().map(map).collect(),
                wires: sides.clone().map(|half| [mesh.origin(half), mesh.target(half)]).collect(),
                tangents: sides.map(|half| scheme.pole_tangents(&mesh, half)).collect(),
            });
        }
        Ok(kinds)
    }
}

/// Where a face of the mesh that the roots sit on comes from.
struct Origin {
    face: u32,
    letter: Option<u16>,
    hole: bool,
}

/// The roots of a mesh's faces, or `None` if they have more than `most_kinds` kinds.
fn roots_of(mesh: &Mesh, origins: &[Origin], scheme: Scheme, most_kinds: usize) -> Option<(Roots, Catalogue)> {
    // Each run needs scratch space the size of the mesh, so there are only a few.
    let runs = rayon::current_num_threads().min(origins.len() / 20_000).clamp(1, 4);
    let run = |i: usize| {
        roots_among(mesh, origins, i * origins.len() / runs..(i + 1) * origins.len() / runs, scheme, most_kinds)
    };
    let mut parts = (0..runs).into_par_iter().map(run).collect::<Option<Vec<_>>>()?.into_iter();
    // Merged in order, the kinds get the same numbers for any number of runs.
    let (mut roots, mut catalogue) = parts.next()?;
    for (part, found) in parts {
        let kinds: Vec<usize> = found.keys.into_iter().map(|key| catalogue.number(key)).collect();
        roots.append(part, &kinds);
    }
    (catalogue.keys.len() <= most_kinds).then_some((roots, catalogue))
}

fn roots_among(
    mesh: &Mesh,
    origins: &[Origin],
    faces: Range<usize>,
    scheme: Scheme,
    most_kinds: usize,
) -> Option<(Roots, Catalogue)> {
    let (mut roots, mut catalogue) = (Roots::default(), Catalogue::default());
    // Growing by doubling would cost a large mesh as much again.
    roots.list.reserve(faces.len());
    roots.seams.reserve(faces.len() * mesh.faces.face(0).len());
    roots.nets.reserve(faces.len() * if scheme == Scheme::Sqrt3 { 28 } else { 17 });
    for (face, origin) in faces.clone().zip(&origins[faces]).filter(|(_, origin)| !origin.hole) {
        let (kind, net) = catalogue.kind_of(mesh, face, scheme);
        if kind >= most_kinds {
            return None;
        }
        let root = roots.push(kind, net.iter().copied());
        (root.face, root.letter) = (origin.face, origin.letter);
        roots.seams.extend(mesh.faces.range(face).map(|half| {
            let id = mesh.twin(half).map_or(half, |twin| twin.min(half));
            Seam { vertex: mesh.origin(half), side: Side::Edge { id: id as u32, reversed: id != half } }
        }));
    }
    Some((roots, catalogue))
}

/// Repairs a mesh and fits it to a scheme. Whatever that changes is said in `warnings`.
pub fn prepare(
    points: &[Point],
    faces: &Polygons,
    tags: &Tags,
    scheme: Scheme,
    warnings: &mut Vec<String>,
) -> Result<Repaired> {
    let sharp =
        tags.creases.iter().any(|c| c.sharpness > 0.0) || !tags.corners.is_empty() || tags.crease_angle.is_some();
    let mut tags = Tags { quads: tags.quads && scheme == Scheme::CatmullClark, ..tags.clone() };
    if scheme == Scheme::Sqrt3 && sharp {
        warnings.push("√3 has no creases or sharp corners, so they are ignored".into());
        tags = Tags { creases: Vec::new(), corners: Vec::new(), crease_angle: None, ..tags };
    }
    let mut repaired = repair(points, faces, &tags)?;
    warnings.extend(repaired.repairs.warning());
    let split = if scheme == Scheme::CatmullClark { 0 } else { repaired.triangulate(points) };
    if split > 0 {
        warnings.push(format!("triangulated {} for {}", counted(split, "face", "faces"), scheme.name()));
    }
    Ok(repaired)
}

/// The limit surface of a prepared mesh on so many `points`, without the input faces that are `holes`.
pub fn surface(prepared: &Repaired, points: usize, holes: &[u32], scheme: Scheme) -> Result<Blueprint> {
    let Repaired { mesh, point_of, face_of, .. } = prepared;
    let holes: FxHashSet<u32> = holes.iter().copied().collect();
    let is_hole = |face: usize| holes.contains(&face_of[face]);
    ensure!(!(0..face_of.len()).all(is_hole), "every face is a hole");
    let (domain, mut splitter) = (scheme.domain(), scheme.splitter());
    let sides = domain.tile.outline().len();

    let direct = mesh.faces.iter().all(|face| face.len() == sides).then(|| {
        let whole = |face: usize| Origin { face: face as u32, letter: None, hole: is_hole(face) };
        let (mut roots, catalogue) =
            roots_of(mesh, &(0..face_of.len()).map(whole).collect::<Vec<_>>(), scheme, MOST_ROOT_KINDS)?;
        roots.nets.iter_mut().for_each(|vertex| *vertex = point_of[*vertex as usize]);
        Some((roots, catalogue))
    });
    let (roots, catalogue) = match direct.flatten() {
        Some(found) => found,
        None => {
            let (fine, sources) = splitter.split(mesh);
            let mut origins = Vec::with_capacity(fine.faces.len());
            for (face, corners) in mesh.faces.iter().enumerate() {
                let regular = corners.len() == sides;
                let child =
                    |i: usize| Origin { face: face as u32, letter: regular.then_some(i as u16), hole: is_hole(face) };
                origins.extend((0..if regular { domain.pieces.len() } else { corners.len() }).map(child));
            }
            let (mut roots, catalogue) = roots_of(&fine, &origins, scheme, limits::KINDS.most as usize)
                .ok_or_else(|| limits::KINDS.refusal(format_args!("over {}", limits::KINDS.most)))?;
            roots.stencils = Some(scheme.weights(mesh, &sources).with_columns(point_of, points));
            (roots.level, roots.coarse_vertices) = (1, mesh.vertex_count() as u32);
            (roots, catalogue)
        }
    };
    let scaling = Scaling::Tiling(vec![1.0 / scheme.parts() as f64; domain.pieces.len()]);
    Ok(Blueprint::new(System::new(domain, catalogue.close(scheme, &mut splitter)?, scaling)?, roots))
}
