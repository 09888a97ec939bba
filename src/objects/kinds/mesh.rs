//! A mesh object: a control cage, or a model with the cage that was fitted to it.

use crate::error::{Result, bail, counted, ensure};
use crate::fit::{self, Distances, Model, Request, Watcher};
use crate::ifs::{Point, Shape};
use crate::io::extension;
use crate::io::read::{self, MESH_EXTENSIONS, MeshFile};
use crate::mesh::{Boundary, Corner, Crease, INFINITELY_SHARP, Polygons, Tags, melts, repair};
use crate::objects::kind::{Body, KindFacts, MeshFacts, ObjectKind, Plan};
use crate::objects::moves::{Moved, moves, with_moves};
use crate::objects::parameter::{Parameter, Slider};
use crate::objects::unused::{UnusedKey, unused};
use crate::objects::values::{Loaded, is_default, points};
use crate::platform::file_exists;
use crate::schemes::extraordinary::valences;
use crate::schemes::{FaceShape, Scheme, subdivision};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

/// A picture carries a mesh of up to this many faces, and only the path of a larger one.
const MOST_EMBEDDED_FACES: usize = 50_000;
const CREASE_ANGLE: Slider =
    Slider { range: 0.0..=180.0, help: "Edges whose faces turn by more than this many degrees become sharp" };

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MeshObject {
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

impl MeshObject {
    /// Whether the file is of a kind that holds parts for machining or printing.
    fn is_part(&self) -> bool {
        self.file.as_deref().is_some_and(|file| matches!(extension(file).as_str(), "stl" | "3mf"))
    }

    /// The fitted cage, if there is one and it is the one asked for.
    pub fn fitted(&self) -> Option<&FittedCage> {
        self.cage.as_ref().filter(|cage| Some(cage.fit) == self.fit && cage.crease_angle == self.crease_angle)
    }

    fn fitted_mut(&mut self) -> Option<&mut FittedCage> {
        self.cage.as_mut().filter(|cage| Some(cage.fit) == self.fit && cage.crease_angle == self.crease_angle)
    }

    /// Whether its control cage is another's, or will be once both have been fitted.
    pub fn has_the_cage_of(&self, other: &Self) -> bool {
        let asked = |mesh: &Self| mesh.fit.map(|faces| (faces, mesh.crease_angle));
        asked(self) == asked(other) && self.polygons() == other.polygons()
    }

    /// Makes a fitted cage the mesh itself, and lets go of the model. The surface stays as it is.
    pub fn keep_only_its_cage(&mut self) {
        let Some(FittedCage { points, faces, creases, corners, .. }) = self.fitted().cloned() else {
            self.cage = None;
            return;
        };
        let (scheme, boundary) = (Some(self.scheme()), Some(self.boundary()));
        *self = Self { scheme, boundary, tidy: Some(false), points, faces, creases, corners, ..Self::default() };
    }

    /// Whether the cage that it holds is not the one that it asks for.
    pub fn has_an_outdated_cage(&self) -> bool {
        self.cage.is_some() && self.is_unfinished()
    }

    /// The faces as they were given, in the file or in the scene.
    fn given_faces(&self) -> &Polygons {
        self.loaded.as_ref().map_or(&self.faces, |file| &file.faces)
    }

    /// The points as they were given, before any is moved.
    fn given_points(&self) -> &[Point] {
        self.loaded.as_ref().map_or(&self.points, |file| &file.points)
    }

    /// The file's tags, then the scene's.
    fn given_tags(&self) -> Tags {
        let mut tags = self.loaded.as_ref().map(|file| file.tags.clone()).unwrap_or_default();
        tags.creases.extend(&self.creases);
        tags.corners.extend(&self.corners);
        tags.holes.extend(&self.holes);
        let boundary = self.boundary.unwrap_or(tags.boundary);
        Tags { boundary, crease_angle: self.crease_angle, tidy: self.tidy == Some(true), quads: self.quads, ..tags }
    }

    /// The faces of the control cage.
    fn polygons(&self) -> &Polygons {
        self.fitted().map_or(self.given_faces(), |cage| &cage.faces)
    }

    /// The points of the control cage, without those in `moved`.
    fn rest(&self) -> &[Point] {
        self.fitted().map_or(self.given_points(), |cage| &cage.points)
    }

    /// The tags of the control cage.
    fn tags(&self) -> Tags {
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
            None if self.polygons().iter().all(|face| face.len() <= 3) => Scheme::Loop,
            None => Scheme::CatmullClark,
        })
    }

    fn check_crease_angle(&self) -> Result<()> {
        ensure!(
            self.crease_angle.is_none_or(|angle| CREASE_ANGLE.range.contains(&angle)),
            ["crease_angle"],
            "crease_angle must be 0 to 180 degrees"
        );
        Ok(())
    }

    /// The surface that a fit aims at.
    fn model(&self) -> Result<Model> {
        if let Some(file) = self.file.as_ref().filter(|_| self.loaded.is_none()) {
            bail!("the model {} is missing, so no other cage can be fitted to it", file.display());
        }
        Model::new(&with_moves(self.given_points(), &self.moved)?, self.given_faces(), &self.given_tags())
    }

    /// What its owner should know of how the cage came about.
    fn history_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(cage) = self.fitted() {
            if cage.faces.len() > cage.fit {
                let (asked, faces) = (counted(cage.fit, "face is", "faces are"), cage.faces.len());
                warnings
                    .push(format!("{asked} too few for the model's holes, handles and parts, so the cage has {faces}"));
            }
            if let Some(file) = self.file.as_ref().filter(|_| self.loaded.is_none()) {
                warnings.push(format!("the model {} is missing, but the scene holds its cage", file.display()));
            }
        } else if self.tidy.is_none() {
            let tidied = repair(self.rest(), self.polygons(), &Tags { tidy: true, ..Tags::default() });
            if let Some(repairs) = tidied.ok().and_then(|tidied| tidied.repairs.tidying()) {
                warnings.push(format!("the mesh is untidy: with mesh.tidy = true it would have {repairs}"));
            }
        }
        warnings
    }

    /// Whether its edges, seams, quads or triangles are found from where its given points are.
    fn is_built_from_positions(&self) -> bool {
        let is_triangulated =
            || self.scheme().face_shape() == FaceShape::Triangle && self.polygons().iter().any(|face| face.len() > 3);
        self.crease_angle.is_some() || self.tidy == Some(true) || self.quads || is_triangulated()
    }
}

impl ObjectKind for MeshObject {
    fn control_points(&self) -> Result<Vec<Point>> {
        match self.fitted() {
            Some(cage) => Ok(cage.points.clone()),
            None => with_moves(self.given_points(), &self.moved),
        }
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        if let Some(cage) = self.fitted_mut() {
            cage.points = points;
        } else if self.loaded.is_some() || self.tidy == Some(true) || self.quads {
            // Seams and quads are found from the given points, which must therefore stay.
            self.moved = moves(self.given_points(), &points);
        } else {
            self.points = points;
            self.moved.clear();
        }
        Ok(())
    }

    fn plan(&self) -> Result<Plan> {
        self.check_crease_angle()?;
        let (points, tags, scheme) = (self.rest(), self.tags(), self.scheme());
        let mut warnings = self.loaded.as_ref().map(|file| file.warnings.clone()).unwrap_or_default();
        let prepared = subdivision::prepare(points, self.polygons(), &tags, scheme, &mut warnings)?;
        warnings.extend(self.history_warnings());
        let is_left_soft =
            self.is_part() && self.fit.is_none() && self.crease_angle.is_none() && tags.creases.is_empty();
        let faces = self.polygons().len() - prepared.repairs.joined_quads;
        Ok(Plan {
            body: Body::Maps(subdivision::surface(&prepared, points.len(), &tags.holes, scheme)?),
            wires: prepared.wires(),
            warnings,
            mesh: Some(MeshFacts {
                valences: valences(&prepared.mesh, scheme),
                faces,
                melts: is_left_soft && melts(&prepared, points),
                #[cfg(feature = "viewer")]
                scheme,
            }),
        })
    }

    fn forget_positions(&mut self) {
        if !self.is_built_from_positions() {
            self.points.fill(Point::zeros());
        }
        self.moved.clear();
        if let Some(cage) = &mut self.cage {
            cage.points.fill(Point::zeros());
        }
    }

    fn face_count(&self) -> Option<usize> {
        Some(self.polygons().len())
    }

    fn stands_on_xy_plane(&self) -> bool {
        self.is_part()
    }

    /// With a fit, another angle would need another cage.
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        let angle = self.crease_angle.as_mut().filter(|_| self.fit.is_none());
        angle.map(|angle| Parameter::of("crease angle", angle, CREASE_ANGLE)).into_iter().collect()
    }

    fn kind_facts(&self, shape: Option<&Shape>) -> KindFacts {
        let model = self.fitted().and_then(|_| self.model().ok());
        let fit_distances = model.zip(shape).map(|(model, shape)| Distances::between(&model, shape));
        KindFacts { scheme: Some(self.scheme()), fit_distances, ..KindFacts::default() }
    }

    fn extensions() -> &'static [&'static str] {
        &MESH_EXTENSIONS
    }

    /// A file that is opened directly gets every repair.
    fn of_file(file: PathBuf) -> Option<Self> {
        Some(Self { file: Some(file), tidy: Some(true), ..Self::default() })
    }

    fn file(&self) -> Option<&PathBuf> {
        self.file.as_ref()
    }

    fn file_mut(&mut self) -> Option<&mut PathBuf> {
        self.file.as_mut()
    }

    /// A fitted cage opens without the model that it was made from.
    fn read_file(&mut self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        ensure!(
            self.points.is_empty() && self.faces.is_empty(),
            ["file"],
            "a mesh has either a file, or points and faces"
        );
        self.loaded =
            if self.fitted().is_some() && !file_exists(file) { None } else { Some(Loaded::new(read::mesh(file)?)) };
        Ok(())
    }

    fn mesh_file(&self) -> Option<&MeshFile> {
        self.loaded.as_deref()
    }

    fn unused_keys(&self) -> Vec<UnusedKey> {
        unused([(
            self.quads && self.scheme().face_shape() != FaceShape::Quad,
            "quads",
            "the scheme works on triangles",
        )])
    }

    /// Triangles and crease angles follow the file's points, so moves stay moves.
    fn embed_file(&mut self) -> Result<()> {
        if self.fit.is_none() && self.polygons().len() <= MOST_EMBEDDED_FACES {
            let Tags { creases, corners, holes, boundary, .. } = self.tags();
            let (points, faces) = (self.rest().to_vec(), Arc::new(self.polygons().clone()));
            *self = Self {
                points,
                faces,
                creases,
                corners,
                holes,
                boundary: Some(boundary),
                file: None,
                loaded: None,
                ..self.clone()
            };
        }
        Ok(())
    }

    fn is_unfinished(&self) -> bool {
        self.fit.is_some() && self.fitted().is_none()
    }

    /// Makes the cage that `fit` asks for.
    fn finish(&mut self, watcher: Watcher) -> Result<()> {
        let Some(faces) = self.fit else { return Ok(()) };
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

#[cfg(feature = "viewer")]
impl crate::objects::editable::Editable for MeshObject {
    fn sharpness(&self, edge: [u32; 2]) -> Option<f64> {
        let is_on_edge = |crease: &&Crease| crease.edge == edge || crease.edge == [edge[1], edge[0]];
        let found = match self.fitted() {
            Some(cage) => cage.creases.iter().rfind(is_on_edge),
            None => self.loaded.iter().flat_map(|file| &file.tags.creases).chain(&self.creases).rfind(is_on_edge),
        };
        Some(found.map_or(0.0, |crease| crease.sharpness))
    }

    fn set_sharpness(&mut self, edges: &[[u32; 2]], sharpness: f64) {
        use crate::mesh::undirected;
        let is_fitted = self.fitted().is_some();
        // A smooth edge needs no entry, unless something else would make it sharp.
        let has_other_creases =
            self.crease_angle.is_some() || self.loaded.iter().any(|file| !file.tags.creases.is_empty());
        let creases = self.cage.as_mut().filter(|_| is_fitted).map_or(&mut self.creases, |cage| &mut cage.creases);
        let changed: rustc_hash::FxHashSet<[u32; 2]> = edges.iter().copied().map(undirected).collect();
        creases.retain(|crease| !changed.contains(&undirected(crease.edge)));
        if sharpness > 0.0 || has_other_creases && !is_fitted {
            creases.extend(edges.iter().map(|&edge| Crease { edge, sharpness }));
        }
    }
}
