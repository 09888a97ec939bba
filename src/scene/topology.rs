//! What a mesh's faces and tags give. It is kept while the mesh's points move.

use super::advice;
use super::mesh::Mesh;
use crate::error::{Result, counted};
use crate::mesh::{Tags, repair};
use crate::schemes::Blueprint;
use crate::schemes::subdivision::{self, Scheme};
use std::sync::Arc;

pub struct Topology {
    key: Key,
    pub blueprint: Blueprint,
    pub warnings: Vec<String>,
    pub wires: Arc<[[u32; 2]]>,
    /// How many faces the cage has, with any quads rejoined.
    pub faces: usize,
    /// Whether it is a part whose edges subdivision rounds off.
    pub melts: bool,
}

/// The mesh without the positions that make no difference.
#[derive(PartialEq)]
struct Key {
    mesh: Mesh,
    points: usize,
}

impl Key {
    fn of(mesh: &Mesh) -> Self {
        let mut key = Self { mesh: mesh.clone(), points: mesh.rest().len() };
        let is_triangulated =
            || mesh.scheme() != Scheme::CatmullClark && mesh.polygons().iter().any(|face| face.len() > 3);
        if !(mesh.crease_angle.is_some() || mesh.tidy == Some(true) || mesh.quads || is_triangulated()) {
            key.mesh.points.clear();
        }
        key.mesh.moved.clear();
        key.mesh.cage.iter_mut().for_each(|cage| cage.points.clear());
        key
    }
}

impl Topology {
    pub fn serves(&self, mesh: &Mesh) -> bool {
        self.key == Key::of(mesh)
    }

    pub fn new(mesh: &Mesh) -> Result<Self> {
        mesh.check_crease_angle()?;
        let (points, tags, scheme) = (mesh.rest(), mesh.tags(), mesh.scheme());
        let mut warnings = mesh.loaded.as_ref().map(|file| file.warnings.clone()).unwrap_or_default();
        let prepared = subdivision::prepare(points, mesh.polygons(), &tags, scheme, &mut warnings)?;
        let faces = mesh.polygons().len() - prepared.repairs.joined_quads;
        if let Some(cage) = mesh.fitted() {
            if faces > cage.fit {
                let asked = counted(cage.fit, "face is", "faces are");
                warnings
                    .push(format!("{asked} too few for the model's holes, handles and parts, so the cage has {faces}"));
            }
            if let Some(file) = mesh.file.as_ref().filter(|_| mesh.loaded.is_none()) {
                warnings.push(format!("the model {} is missing, but the scene holds its cage", file.display()));
            }
        } else if mesh.tidy.is_none() {
            let tidied = repair(points, mesh.polygons(), &Tags { tidy: true, ..Tags::default() });
            if let Some(repairs) = tidied.ok().and_then(|tidied| tidied.repairs.tidying()) {
                warnings.push(format!("the mesh is untidy: with mesh.tidy = true it would have {repairs}"));
            }
        }
        let is_left_soft =
            mesh.is_part() && mesh.fit.is_none() && mesh.crease_angle.is_none() && tags.creases.is_empty();
        Ok(Self {
            key: Key::of(mesh),
            blueprint: subdivision::surface(&prepared, points.len(), &tags.holes, scheme)?,
            warnings,
            wires: prepared.wires().into(),
            faces,
            melts: is_left_soft && advice::melts(&prepared, points),
        })
    }
}
