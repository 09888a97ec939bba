//! A mesh's answers to what is asked of every object type.

use super::{CREASE_ANGLE, CREASE_ANGLE_NAME, MeshObject, vertex_weights};
use crate::attractor::ifs::Shape;
use crate::attractor::schemes::FaceShape;
use crate::base::{Point, ProgressMonitor, Result, Warning};
use crate::model::fit::Distances;
use crate::scene::objects::moves::{moves, with_moves};
use crate::scene::objects::{FitFacts, ObjectType, Parameter, Structure, TypeFacts};

impl ObjectType for MeshObject {
    fn control_points(&self) -> Result<Vec<Point>> {
        match self.fitted() {
            Some(cage) => Ok(cage.points.clone()),
            None => with_moves(self.given_points(), &self.moved),
        }
    }

    fn place_points(&mut self, points: Vec<Point>) -> Result<()> {
        if self.fitted().is_some() {
            self.move_cage(points);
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
        self.build_structure()
    }

    fn forget_positions(&mut self) {
        if !self.is_built_from_positions() {
            self.points.fill(Point::zeros());
        }
        self.moved.clear();
        if let Some(cage) = &mut self.cage {
            cage.points.fill(Point::zeros());
            cage.unmoved.clear();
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
        Warning::of_ignored([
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
