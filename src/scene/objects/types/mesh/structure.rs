//! Builds the structure of a mesh from its control cage.

use super::{CREASE_ANGLE, MeshObject, vertex_weights};
use crate::attractor::mesh::melts;
use crate::attractor::schemes::extraordinary::{ExtraordinaryVertices, checked_rules};
use crate::attractor::schemes::{FaceShape, subdivision};
use crate::base::{Result, ensure};
use crate::model::texturing::{ColouredMesh, SurfaceColours};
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

    pub(super) fn build_structure(&self) -> Result<Structure> {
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
        let rooted = match self.fitted() {
            Some(_) => subdivision::detailed_surface(&prepared, points.len(), self.offsets(), &rules)?,
            None => subdivision::surface(&prepared, points.len(), &tags.holes, &rules)?,
        };
        let colours = self.colours().map(|colours| {
            let given = ColouredMesh { points, faces: self.polygons(), colours };
            SurfaceColours::new(given, &prepared, &rooted.roots, &rooted.system.domain).map(Arc::new)
        });
        let melts = is_left_soft && melts(&prepared, points);
        let facts = MeshFacts { rules, extraordinary, faces, colours: colours.transpose()?, melts };
        Ok(Structure { warnings, mesh: Some(facts), ..Structure::of_maps(rooted, prepared.wires()) })
    }
}
