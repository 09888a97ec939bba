//! A cage that a mesh had before a new fit, and what its faces and points become on the new one.

use super::MeshObject;
use crate::attractor::mesh::{Polygons, Triangle};
use crate::base::Point;
use crate::model::fit::Surface;
use crate::scene::objects::with_moves;

#[derive(Debug, Clone, PartialEq)]
pub struct FormerCage {
    points: Vec<Point>,
    faces: Polygons,
    /// Where the points were before any of a fitted cage was moved.
    unmoved: Vec<Point>,
}

/// Two cages of one model, whose faces and points are matched by where they were before any was moved.
pub struct CageMatch<'a> {
    old: &'a FormerCage,
    new: FormerCage,
    on_old: CageTriangles,
}

/// A cage's faces as triangles, each with its corners and its face.
struct CageTriangles {
    surface: Surface,
    triangles: Vec<([u32; 3], u32)>,
}

impl CageTriangles {
    fn nearest_face(&self, point: &Point) -> Option<u32> {
        Some(self.triangles[self.surface.nearest(point)?.element].1)
    }
}

impl FormerCage {
    fn surface(&self) -> CageTriangles {
        let fan = |(number, face): (u32, &[u32])| {
            Vec::from_iter((2..face.len()).map(|last| ([face[0], face[last - 1], face[last]], number)))
        };
        let mut triangles: Vec<_> = (0..).zip(self.faces.iter()).flat_map(fan).collect();
        triangles.retain(|(corners, _)| corners.iter().all(|&corner| (corner as usize) < self.unmoved.len()));
        let shapes = triangles.iter().map(|(corners, _)| Triangle(corners.map(|corner| self.unmoved[corner as usize])));
        CageTriangles { surface: Surface::new(shapes.collect()), triangles }
    }

    fn centre(&self, face: u32) -> Option<Point> {
        let corners = ((face as usize) < self.faces.len()).then(|| self.faces.face(face as usize))?;
        let sum: Option<Point> = corners.iter().map(|&corner| self.unmoved.get(corner as usize).copied()).sum();
        Some(sum? / corners.len() as f64)
    }

    pub fn matched_with(&self, new: &MeshObject) -> CageMatch<'_> {
        CageMatch { old: self, new: new.present_cage(), on_old: self.surface() }
    }
}

impl MeshObject {
    /// Whether any point of a cage that was fitted to it has been moved.
    pub fn has_a_moved_cage(&self) -> bool {
        self.former.as_ref().is_some_and(|own| own.points != own.unmoved)
            || self.cage.as_ref().is_some_and(|own| !own.unmoved.is_empty())
    }

    /// Returns the cage whose faces and points its scene names: the one that it has or has had, or else the mesh itself.
    pub fn named_cage(&self) -> FormerCage {
        self.former.as_deref().cloned().unwrap_or_else(|| self.present_cage())
    }

    fn present_cage(&self) -> FormerCage {
        let moved = |points: &[Point], moves| with_moves(points, moves).unwrap_or_else(|_| points.to_vec());
        match self.cage.as_ref().filter(|_| self.fit.is_some()) {
            Some(cage) => {
                let (points, faces) = (cage.points.clone(), Polygons::clone(&cage.faces));
                FormerCage { unmoved: moved(&points, &cage.unmoved), points, faces }
            }
            // A fit is made to the mesh with its moves.
            None => {
                let points = moved(self.given_points(), &self.moved);
                FormerCage { unmoved: points.clone(), points, faces: self.given_faces().clone() }
            }
        }
    }
}

impl CageMatch<'_> {
    /// Returns the new faces for each of some sets of old ones. A set that is smaller than any new face keeps one.
    pub fn faces(&self, sets: &[&[u32]]) -> Vec<Vec<u32>> {
        let old_face = |face: u32| self.on_old.nearest_face(&self.new.centre(face)?);
        let (sources, on_new) = (Vec::from_iter((0..self.new.faces.len() as u32).map(old_face)), self.new.surface());
        let carried = |set: &&[u32]| {
            let members = rustc_hash::FxHashSet::from_iter(set.iter().copied().map(Some));
            let mut faces: Vec<u32> =
                (0..).zip(&sources).filter(|(_, old)| members.contains(old)).map(|(new, _)| new).collect();
            if faces.is_empty() {
                faces.extend(set.first().and_then(|&face| on_new.nearest_face(&self.old.centre(face)?)));
            }
            faces
        };
        sets.iter().map(carried).collect()
    }

    pub fn face(&self, old: u32) -> Option<u32> {
        self.new.surface().nearest_face(&self.old.centre(old)?)
    }

    /// Returns the new cage, with each point moved as the nearest place of the old cage is in a pose of that.
    pub fn pose(&self, old_pose: &[Point]) -> Vec<Point> {
        let step = |point: &Point| {
            let spot = self.on_old.surface.nearest(point).filter(|_| old_pose.len() == self.old.points.len())?;
            let steps = self.on_old.triangles[spot.element]
                .0
                .map(|own| old_pose[own as usize] - self.old.unmoved[own as usize]);
            Some(Triangle(steps).at(spot.weights))
        };
        self.new.unmoved.iter().map(|point| point + step(point).unwrap_or_default()).collect()
    }

    /// Returns the new cage with the moves of the old one, if that had any.
    pub fn moved_points(&self) -> Option<Vec<Point>> {
        (self.old.points != self.old.unmoved).then(|| self.pose(&self.old.points))
    }
}
