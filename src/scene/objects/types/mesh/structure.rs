//! Builds the structure of a mesh from its control cage.

use super::{CREASE_ANGLE, MeshObject, vertex_weights};
use crate::attractor::mesh::{Repaired, Tags, USUAL_CREASE_ANGLE, is_hard_surface};
use crate::attractor::schemes::extraordinary::{ExtraordinaryVertices, checked_rules};
use crate::attractor::schemes::{FaceShape, subdivision};
use crate::base::{Result, Warning, Warnings, ensure};
use crate::model::texturing::{ColouredMesh, Subdivided, SurfaceColours};
use crate::scene::objects::{MeshFacts, Structure};
use std::sync::Arc;

impl MeshObject {
    pub(super) fn check_crease_angle(&self) -> Result<()> {
        ensure!(
            self.crease_angle.is_none_or(|angle| CREASE_ANGLE.range.contains(&angle)),
            ["crease_angle"],
            "crease_angle must be 0 to 180 degrees"
        );
        Ok(())
    }

    /// Whether its edges, seams, quads or triangles are found from where its given points are.
    pub(super) fn is_built_from_positions(&self) -> bool {
        let is_triangulated =
            || self.scheme().face_shape() == FaceShape::Triangle && self.polygons().iter().any(|face| face.len() > 3);
        self.crease_angle.is_some() || self.tidy.0 || self.quads || is_triangulated()
    }

    /// Whether it gets creases if it turns out to be a machined part. A file with tags was made for subdivision.
    pub(super) fn may_be_creased(&self) -> bool {
        let has_no_tags = self.loaded.as_ref().is_some_and(|file| file.tags == Tags::default());
        has_no_tags && self.auto_crease.0 && self.crease_angle.is_none() && self.fit.is_none() && !self.quads
    }

    /// Returns the repaired cage, and whether it was creased without being asked.
    pub(super) fn prepared(&self, warnings: &mut Warnings) -> Result<(Repaired, bool)> {
        let (points, tags, scheme) = (self.rest(), self.tags(), self.scheme());
        let prepared = subdivision::prepare(points, self.polygons(), &tags, scheme, warnings)?;
        if !(self.may_be_creased() && scheme.has_creases() && is_hard_surface(&prepared, points, self.is_part())) {
            return Ok((prepared, false));
        }
        warnings.push(Warning::Creased { degrees: USUAL_CREASE_ANGLE });
        let tags = Tags { crease_angle: Some(USUAL_CREASE_ANGLE), ..tags };
        Ok((subdivision::prepare(points, self.polygons(), &tags, scheme, warnings)?, true))
    }

    pub(super) fn build_structure(&self) -> Result<Structure> {
        self.check_crease_angle()?;
        let (points, tags, scheme) = (self.rest(), self.tags(), self.scheme());
        let mut warnings = self.loaded.as_ref().map(|file| file.warnings.clone()).unwrap_or_default();
        let (prepared, is_creased_by_default) = self.prepared(&mut warnings)?;
        self.warn_of_fit(&mut warnings);
        let faces = self.polygons().len() - prepared.repairs.joined_quads;
        let rules = checked_rules(scheme, &self.vertex_weights)?;
        let extraordinary = ExtraordinaryVertices::of(&prepared, scheme);
        warnings.extend(vertex_weights::warnings(&self.vertex_weights, &extraordinary));
        let rooted = match self.fitted() {
            Some(_) => subdivision::detailed_surface(&prepared, points.len(), self.offsets(), &rules)?,
            None => subdivision::surface(&prepared, points.len(), &tags.holes, &rules)?,
        };
        let colours = self.colours().map(|colours| {
            let given = ColouredMesh { points, faces: self.polygons(), colours };
            let surface = Subdivided { prepared: &prepared, holes: &tags.holes, rules: &rules, rooted: &rooted };
            SurfaceColours::subdivided(given, surface).map(Arc::new)
        });
        let facts = MeshFacts { rules, extraordinary, faces, colours: colours.transpose()?, is_creased_by_default };
        Ok(Structure { warnings, mesh: Some(facts), ..Structure::of_maps(rooted, prepared.wires()) })
    }
}
