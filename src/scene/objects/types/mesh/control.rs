//! The mesh as it was given, and its control cage, which is either that mesh or the cage that was fitted to it.

use super::{FittedCage, MeshObject};
use crate::attractor::mesh::{Boundary, Polygons, Tags};
use crate::attractor::schemes::Scheme;
use crate::base::Point;
use crate::model::texturing::ModelColours;

impl MeshObject {
    /// The faces as they were given, in the file or in the scene.
    pub(super) fn given_faces(&self) -> &Polygons {
        self.loaded.as_ref().map_or(&self.faces, |file| &file.faces)
    }

    /// The points as they were given, before any is moved.
    pub(super) fn given_points(&self) -> &[Point] {
        self.loaded.as_ref().map_or(&self.points, |file| &file.points)
    }

    pub(super) fn given_colours(&self) -> Option<&ModelColours> {
        self.loaded.as_ref().map_or(self.colours.as_deref(), |file| file.colours.as_ref())
    }

    /// The colours of the control cage.
    pub fn colours(&self) -> Option<&ModelColours> {
        self.fitted().map_or(self.given_colours(), |cage| cage.colours.as_deref())
    }

    /// Returns the file's tags, followed by the scene's.
    pub(super) fn given_tags(&self) -> Tags {
        let mut tags = self.loaded.as_ref().map(|file| file.tags.clone()).unwrap_or_default();
        tags.creases.extend(&self.creases);
        tags.corners.extend(&self.corners);
        tags.holes.extend(&self.holes);
        let boundary = self.boundary.unwrap_or(tags.boundary);
        Tags { boundary, crease_angle: self.crease_angle, tidy: self.tidy.0, quads: self.quads, ..tags }
    }

    /// The faces of the control cage.
    pub(super) fn polygons(&self) -> &Polygons {
        self.fitted().map_or(self.given_faces(), |cage| &cage.faces)
    }

    /// The points of the control cage, before `moved` is applied.
    pub(super) fn rest(&self) -> &[Point] {
        self.fitted().map_or(self.given_points(), |cage| &cage.points)
    }

    /// The tags of the control cage.
    pub(super) fn tags(&self) -> Tags {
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
}
