//! A mesh object: a control cage, or a model with the cage that was fitted to it.

mod cage;
mod creases;
mod file;
mod fitting;
pub mod vertex_weights;

pub use cage::{Faces, FittedCage};

use crate::attractor::ifs::Shape;
use crate::attractor::mesh::{Boundary, Corner, Crease, Polygons, Tags, melts};
use crate::attractor::schemes::extraordinary::{ExtraordinaryVertices, checked_rules};
use crate::attractor::schemes::{FaceShape, Scheme, VertexWeights, subdivision};
use crate::base::{Point, ProgressMonitor, Result, Warning, ensure, list};
use crate::model::fit::Distances;
use crate::model::io::extension;
use crate::model::io::read::MeshFile;
use crate::model::texturing::{ColouredMesh, ModelColours, SurfaceColours};
use crate::scene::objects::facts::{FitFacts, TypeFacts};
use crate::scene::objects::moves::{Moved, moves, with_moves};
use crate::scene::objects::object_type::ObjectType;
use crate::scene::objects::parameter::{Parameter, Slider};
use crate::scene::objects::structure::{MeshFacts, Representation, Structure};
use crate::scene::objects::unused::unused;
use crate::scene::objects::values::{Loaded, OnByDefault, Shared, is_default, points};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

pub const CREASE_ANGLE_NAME: &str = "crease angle";
const CREASE_ANGLE: Slider =
    Slider { range: 0.0..=180.0, help: "Edges whose faces turn by more than this many degrees become sharp" };

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MeshObject {
    pub file: Option<PathBuf>,
    /// Whether the file is read as other programs show it: posed, and in its units.
    #[serde(skip_serializing_if = "is_default")]
    pub as_shown: OnByDefault,
    pub scheme: Option<Scheme>,
    #[serde(skip_serializing_if = "is_default")]
    pub vertex_weights: VertexWeights,
    pub boundary: Option<Boundary>,
    pub crease_angle: Option<f64>,
    /// Whether the repairs that go by positions are made, such as welding seams.
    #[serde(skip_serializing_if = "is_default")]
    pub tidy: OnByDefault,
    #[serde(skip_serializing_if = "is_default")]
    pub quads: bool,
    pub fit: Option<Faces>,
    /// If `detail` and `wrap` are left out they are off, or are chosen together with the number of faces.
    pub detail: Option<usize>,
    pub wrap: Option<bool>,
    #[serde(with = "points", skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub faces: Arc<Polygons>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub creases: Vec<Crease>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub corners: Vec<Corner>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub holes: Vec<u32>,
    #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
    pub moved: Vec<Moved>,
    /// The colours of the faces that are given here.
    pub colours: Option<Shared<ModelColours>>,
    pub cage: Option<FittedCage>,
    #[serde(skip)]
    pub loaded: Option<Loaded<MeshFile>>,
}

impl MeshObject {
    /// Whether the file's format is one that holds parts for machining or printing.
    fn is_part(&self) -> bool {
        self.file.as_deref().is_some_and(|file| matches!(extension(file).as_str(), "stl" | "3mf"))
    }

    /// The faces as they were given, in the file or in the scene.
    fn given_faces(&self) -> &Polygons {
        self.loaded.as_ref().map_or(&self.faces, |file| &file.faces)
    }

    /// The points as they were given, before any is moved.
    fn given_points(&self) -> &[Point] {
        self.loaded.as_ref().map_or(&self.points, |file| &file.points)
    }

    fn given_colours(&self) -> Option<&ModelColours> {
        self.loaded.as_ref().map_or(self.colours.as_deref(), |file| file.colours.as_ref())
    }

    /// The colours of the control cage.
    pub fn colours(&self) -> Option<&ModelColours> {
        self.fitted().map_or(self.given_colours(), |cage| cage.colours.as_deref())
    }

    /// Returns the file's tags, followed by the scene's.
    fn given_tags(&self) -> Tags {
        let mut tags = self.loaded.as_ref().map(|file| file.tags.clone()).unwrap_or_default();
        tags.creases.extend(&self.creases);
        tags.corners.extend(&self.corners);
        tags.holes.extend(&self.holes);
        let boundary = self.boundary.unwrap_or(tags.boundary);
        Tags { boundary, crease_angle: self.crease_angle, tidy: self.tidy.0, quads: self.quads, ..tags }
    }

    /// The faces of the control cage.
    fn polygons(&self) -> &Polygons {
        self.fitted().map_or(self.given_faces(), |cage| &cage.faces)
    }

    /// The points of the control cage, before `moved` is applied.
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
        let default = if self.fit.is_some() {
            Some(Boundary::EdgeOnly)
        } else {
            self.loaded.as_ref().map(|file| file.tags.boundary)
        };
        self.boundary.or(default).unwrap_or_default()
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

    /// Whether its edges, seams, quads or triangles are found from where its given points are.
    fn is_built_from_positions(&self) -> bool {
        let is_triangulated =
            || self.scheme().face_shape() == FaceShape::Triangle && self.polygons().iter().any(|face| face.len() > 3);
        self.crease_angle.is_some() || self.tidy.0 || self.quads || is_triangulated()
    }
}

impl ObjectType for MeshObject {
    fn control_points(&self) -> Result<Vec<Point>> {
        match self.fitted() {
            Some(cage) => Ok(cage.points.clone()),
            None => with_moves(self.given_points(), &self.moved),
        }
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        if let Some(cage) = self.fitted_mut() {
            cage.points = points;
        } else if self.loaded.is_some() || self.tidy.0 || self.quads {
            // Seams and quads are found from the given points, which must therefore stay.
            self.moved = moves(self.given_points(), &points);
        } else {
            self.points = points;
            self.moved.clear();
        }
        Ok(())
    }

    fn structure(&self) -> Result<Structure> {
        self.check_crease_angle()?;
        let (points, tags, scheme) = (self.rest(), self.tags(), self.scheme());
        let mut warnings = self.loaded.as_ref().map(|file| file.warnings.clone()).unwrap_or_default();
        let prepared = subdivision::prepare(points, self.polygons(), &tags, scheme, &mut warnings)?;
        self.warn_of_fit(&mut warnings);
        let is_left_soft =
            self.is_part() && self.fit.is_none() && self.crease_angle.is_none() && tags.creases.is_empty();
        let faces = self.polygons().len() - prepared.repairs.joined_quads;
        let rules = checked_rules(scheme, &self.vertex_weights)?;
        let extraordinary = ExtraordinaryVertices::of(&prepared, scheme);
        warnings.extend(vertex_weights::warnings(&self.vertex_weights, &extraordinary));
        let layout = match self.fitted() {
            Some(_) => subdivision::detailed_surface(&prepared, points.len(), self.offsets(), &rules)?,
            None => subdivision::surface(&prepared, points.len(), &tags.holes, &rules)?,
        };
        let colours = self.colours().map(|colours| {
            let given = ColouredMesh { points, faces: self.polygons(), colours };
            SurfaceColours::new(given, &prepared, &layout.roots, &layout.system.domain).map(Arc::new)
        });
        Ok(Structure {
            wires: prepared.wires(),
            warnings,
            mesh: Some(MeshFacts {
                rules,
                extraordinary,
                faces,
                colours: colours.transpose()?,
                melts: is_left_soft && melts(&prepared, points),
            }),
            representation: Representation::Maps(layout),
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

    /// A fitted mesh does not offer its crease angle, since another angle would need another cage.
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        // Finding the default scheme looks at every face.
        let scheme = (!self.vertex_weights.0.is_empty()).then(|| self.scheme());
        let mut all = Vec::new();
        if let (None, Some(angle)) = (self.fit, &mut self.crease_angle) {
            all.push(Parameter::of(CREASE_ANGLE_NAME, angle, CREASE_ANGLE));
        }
        if let Some(scheme) = scheme {
            all.extend(vertex_weights::parameters(&mut self.vertex_weights, scheme));
        }
        all
    }

    fn type_facts(&self, shape: Option<&Shape>) -> TypeFacts {
        let model = self.fitted().and_then(|cage| ProgressMonitor::none(|progress| self.target(cage, progress)).ok());
        let fit_distances = model.zip(shape).map(|(model, shape)| Distances::between(&model, shape));
        let fit = self.fitted().map(|cage| FitFacts {
            faces: cage.fit,
            detail: self.offsets().map_or(0, |offsets| offsets.levels.len()),
            wrap: cage.wrap,
        });
        TypeFacts { scheme: Some(self.scheme()), fit, fit_distances, ..TypeFacts::default() }
    }

    fn unused_keys(&self) -> Vec<Warning> {
        unused([
            (self.quads && self.scheme().face_shape() != FaceShape::Quad, "quads", "the scheme works on triangles"),
            (self.fit.is_none() && self.detail > Some(0), "detail", "it goes with fit"),
            (self.fit.is_none() && self.wrap == Some(true), "wrap", "it goes with fit"),
        ])
    }

    fn is_unfinished(&self) -> bool {
        self.fit.is_some() && (self.fitted().is_none() || self.lacks_detail() || self.lacks_colours())
    }

    fn finish(&mut self, progress: ProgressMonitor) -> Result<()> {
        self.check_crease_angle()?;
        self.finish_cage(progress)
    }
}
