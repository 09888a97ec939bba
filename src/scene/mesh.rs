//! A mesh object: a control cage, or a model with the cage that was fitted to it.

use super::geometry::Moved;
use super::handles::{moves, with_moves};
use super::values::{Loaded, is_default, points};
use crate::error::{Result, ensure};
use crate::fit::{self, Model, Request, Watcher};
use crate::ifs::Point;
use crate::io::extension;
use crate::io::read::{self, MeshFile};
use crate::mesh::{Boundary, Corner, Crease, INFINITELY_SHARP, Polygons, Tags, undirected};
use crate::schemes::subdivision::Scheme;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mesh {
    pub file: Option<PathBuf>,
    pub scheme: Option<Scheme>,
    pub boundary: Option<Boundary>,
    pub crease_angle: Option<f64>,
    /// Left out, it is off, and a mesh that needs it gets a warning.
    pub tidy: Option<bool>,
    #[serde(skip_serializing_if = "is_default")]
    pub quads: bool,
    /// About how many faces a fitted cage should have.
    pub fit: Option<usize>,
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub faces: Arc<Polygons>,
    #[serde(skip_serializing_if = "is_default")]
    pub creases: Vec<Crease>,
    #[serde(skip_serializing_if = "is_default")]
    pub corners: Vec<Corner>,
    #[serde(skip_serializing_if = "is_default")]
    pub holes: Vec<u32>,
    #[serde(skip_serializing_if = "is_default")]
    pub moved: Vec<Moved>,
    pub cage: Option<FittedCage>,
    #[serde(skip)]
    pub loaded: Option<Loaded<MeshFile>>,
}

/// A fit's result, with any edits since. It is saved, so that the shape does not depend on how a release fits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FittedCage {
    /// The mesh's `fit` and `crease_angle` when it was made. Changing either asks for a new cage.
    pub fit: usize,
    pub crease_angle: Option<f64>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    pub faces: Arc<Polygons>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub creases: Vec<Crease>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub corners: Vec<Corner>,
}

impl Mesh {
    /// A file that is opened directly gets every repair.
    pub fn of_file(file: PathBuf) -> Self {
        Self { file: Some(file), tidy: Some(true), ..Self::default() }
    }

    /// A fitted cage opens without the model that it was made from.
    pub fn read_file(&mut self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        ensure!(self.points.is_empty() && self.faces.is_empty(), "a mesh has either a file, or points and faces");
        self.loaded =
            if self.fitted().is_some() && !file.exists() { None } else { Some(Loaded::new(read::mesh(file)?)) };
        Ok(())
    }

    /// Whether the file is of a kind that holds parts for machining or printing.
    pub fn is_part(&self) -> bool {
        self.file.as_deref().is_some_and(|file| matches!(extension(file).as_str(), "stl" | "3mf"))
    }

    /// The fitted cage, if there is one and it is the one asked for.
    pub fn fitted(&self) -> Option<&FittedCage> {
        self.cage.as_ref().filter(|cage| Some(cage.fit) == self.fit && cage.crease_angle == self.crease_angle)
    }

    fn fitted_mut(&mut self) -> Option<&mut FittedCage> {
        self.cage.as_mut().filter(|cage| Some(cage.fit) == self.fit && cage.crease_angle == self.crease_angle)
    }

    pub fn awaits_fit(&self) -> bool {
        self.fit.is_some() && self.fitted().is_none()
    }

    /// The faces as they were given, in the file or in the scene.
    pub fn given_faces(&self) -> &Polygons {
        self.loaded.as_ref().map_or(&self.faces, |file| &file.faces)
    }

    /// The points as they were given, before any is moved.
    pub fn given_points(&self) -> &[Point] {
        self.loaded.as_ref().map_or(&self.points, |file| &file.points)
    }

    /// The file's tags, then the scene's.
    pub fn given_tags(&self) -> Tags {
        let mut tags = self.loaded.as_ref().map(|file| file.tags.clone()).unwrap_or_default();
        tags.creases.extend(&self.creases);
        tags.corners.extend(&self.corners);
        tags.holes.extend(&self.holes);
        let boundary = self.boundary.unwrap_or(tags.boundary);
        Tags { boundary, crease_angle: self.crease_angle, tidy: self.tidy == Some(true), quads: self.quads, ..tags }
    }

    /// The faces of the control cage.
    pub fn polygons(&self) -> &Polygons {
        self.fitted().map_or(self.given_faces(), |cage| &cage.faces)
    }

    /// The points of the control cage, without those in `moved`.
    pub fn rest(&self) -> &[Point] {
        self.fitted().map_or(self.given_points(), |cage| &cage.points)
    }

    /// The tags of the control cage.
    pub fn tags(&self) -> Tags {
        match self.fitted() {
            Some(FittedCage { creases, corners, .. }) => Tags {
                creases: creases.clone(),
                corners: corners.clone(),
                boundary: self.boundary(),
                ..Tags::default()
            },
            None => self.given_tags(),
        }
    }

    pub fn boundary(&self) -> Boundary {
        // A fitted cage names its own corners.
        let usual = if self.fit.is_some() {
            Some(Boundary::EdgeOnly)
        } else {
            self.loaded.as_ref().map(|file| file.tags.boundary)
        };
        self.boundary.or(usual).unwrap_or_default()
    }

    pub fn scheme(&self) -> Scheme {
        self.scheme.unwrap_or_else(|| match self.fit {
            Some(_) => Scheme::Loop,
            None if self.quads => Scheme::CatmullClark,
            None => Scheme::suiting(self.polygons()),
        })
    }

    pub fn control_points(&self) -> Result<Vec<Point>> {
        match self.fitted() {
            Some(cage) => Ok(cage.points.clone()),
            None => with_moves(self.given_points(), &self.moved),
        }
    }

    pub fn set_control_points(&mut self, points: Vec<Point>) {
        if let Some(cage) = self.fitted_mut() {
            cage.points = points;
        } else if self.loaded.is_some() || self.tidy == Some(true) || self.quads {
            // Seams and quads are found from the given points, which must therefore stay.
            self.moved = moves(self.given_points(), &points);
        } else {
            self.points = points;
            self.moved.clear();
        }
    }

    pub fn sharpness(&self, edge: [u32; 2]) -> f64 {
        let is_on_edge = |crease: &&Crease| undirected(crease.edge) == undirected(edge);
        let found = match self.fitted() {
            Some(cage) => cage.creases.iter().rfind(is_on_edge),
            None => self.loaded.iter().flat_map(|file| &file.tags.creases).chain(&self.creases).rfind(is_on_edge),
        };
        found.map_or(0.0, |crease| crease.sharpness)
    }

    pub fn set_sharpness(&mut self, edge: [u32; 2], sharpness: f64) {
        self.own_creases().retain(|crease| undirected(crease.edge) != undirected(edge));
        if self.sharpness(edge) != sharpness || self.crease_angle.is_some() {
            self.own_creases().push(Crease { edge, sharpness });
        }
    }

    /// The scene's creases of the control cage.
    fn own_creases(&mut self) -> &mut Vec<Crease> {
        let is_fitted = self.fitted().is_some();
        self.cage.as_mut().filter(|_| is_fitted).map_or(&mut self.creases, |cage| &mut cage.creases)
    }

    pub fn check_crease_angle(&self) -> Result<()> {
        ensure!(
            self.crease_angle.is_none_or(|angle| (0.0..=180.0).contains(&angle)),
            "crease_angle must be 0 to 180 degrees"
        );
        Ok(())
    }

    /// The surface that a fit aims at.
    pub fn model(&self) -> Result<Model> {
        if let Some(file) = self.file.as_ref().filter(|_| self.loaded.is_none()) {
            crate::error::bail!("the model {} is missing, so no other cage can be fitted to it", file.display());
        }
        Model::new(&with_moves(self.given_points(), &self.moved)?, self.given_faces(), &self.given_tags())
    }

    /// Makes the cage that `fit` asks for, unless it is there already, and drops one that is not asked for.
    pub fn fit_cage(&mut self, watcher: Watcher) -> Result<()> {
        let Some(faces) = self.fit else {
            self.cage = None;
            return Ok(());
        };
        if self.fitted().is_some() {
            return Ok(());
        }
        self.check_crease_angle()?;
        let request =
            Request { faces, scheme: self.scheme(), boundary: self.boundary(), crease_angle: self.crease_angle };
        let found = fit::fit(&self.model()?, &request, watcher)?;
        let sharpness = INFINITELY_SHARP.into();
        self.cage = Some(FittedCage {
            fit: faces,
            crease_angle: self.crease_angle,
            points: found.points,
            faces: Arc::new(found.faces),
            creases: found.creases.into_iter().map(|edge| Crease { edge, sharpness }).collect(),
            corners: found.corners.into_iter().map(|point| Corner { point, sharpness }).collect(),
        });
        Ok(())
    }
}
