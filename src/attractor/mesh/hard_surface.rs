//! Tells a part whose edges are meant to stay from a cage that was made to be subdivided.

use super::{Repaired, Triangle, UnionFind, vector_area};
use crate::base::{Bounds, Point};

/// The default crease angle, in degrees. The facets of a round hole turn by less, and a chamfer by more.
pub const USUAL_CREASE_ANGLE: f64 = 30.0;
/// Faces that turn by fewer degrees than this are one plane.
pub const COPLANAR: f64 = 0.05;
/// A model is machined if this share of its area is plane, or has only sharp edges.
pub const MACHINED_SHARE: f64 = 0.4;
/// Subdivision rounds a sharp edge off over the width of its faces. That shows from this share of the diagonal.
const WIDE: f64 = 0.01;
/// A part melts if such faces make up this share of its area.
const MELTING_SHARE: f64 = 0.05;
/// A CAD program leaves at least this share of triangles with an angle of under so many degrees. A modeller does not.
const SLIVERS: (f64, f64) = (0.2, 10.0);
/// A model of boxes has at least this many, whose edges are within so many degrees of square. One or two are cages.
const BOXES: (usize, f64) = (3, 5.0);

struct Faces<'a> {
    repaired: &'a Repaired,
    points: &'a [Point],
    areas: Vec<Point>,
}

/// Returns whether a mesh has flat faces and sharp edges that subdivision would melt, and that were not made for it.
/// `is_part` says that its file is of a format for machining or printing.
pub fn is_hard_surface(repaired: &Repaired, points: &[Point], is_part: bool) -> bool {
    let mut faces = Faces { repaired, points, areas: Vec::new() };
    faces.areas =
        repaired.mesh.faces.iter().map(|face| vector_area(face.iter().map(|&vertex| faces.at(vertex)))).collect();
    let is_plane = |face: usize| faces.turns(face).any(|degrees| degrees < COPLANAR);
    let is_machined = || match is_part {
        true => {
            faces.share(|face| is_plane(face) || faces.turns(face).all(|own| own > USUAL_CREASE_ANGLE)) > MACHINED_SHARE
        }
        false => faces.are_tessellated() && faces.share(is_plane) > MACHINED_SHARE,
    };
    faces.melt() && is_machined() || faces.are_boxes()
}

impl Faces<'_> {
    fn at(&self, vertex: u32) -> Point {
        self.points[self.repaired.point_of[vertex as usize] as usize]
    }

    /// The degrees by which the faces at a half-edge turn, unless it is on the boundary.
    fn turn(&self, half: usize) -> Option<f64> {
        let mesh = &self.repaired.mesh;
        Some(self.areas[mesh.face_of(half)].angle(&self.areas[mesh.face_of(mesh.twin(half)?)]).to_degrees())
    }

    fn turns(&self, face: usize) -> impl Iterator<Item = f64> {
        self.repaired.mesh.faces.range(face).filter_map(|half| self.turn(half))
    }

    /// The share of the area that some faces have.
    fn share(&self, counts: impl Fn(usize) -> bool) -> f64 {
        let area = |face: usize| self.areas[face].norm();
        (0..self.areas.len()).filter(|&face| counts(face)).map(area).sum::<f64>()
            / (0..self.areas.len()).map(area).sum::<f64>()
    }

    /// Whether much of the area lies in wide faces beside sharp edges.
    fn melt(&self) -> bool {
        let (mesh, wide) = (&self.repaired.mesh, WIDE * Bounds::of(self.points).diagonal());
        let is_rounded = |half: usize| {
            let length = (self.at(mesh.target(half)) - self.at(mesh.origin(half))).norm();
            self.areas[mesh.face_of(half)].norm() > wide * length && self.turn(half) > Some(USUAL_CREASE_ANGLE)
        };
        self.share(|face| mesh.faces.range(face).any(is_rounded)) > MELTING_SHARE
    }

    /// Whether they are triangles as a program writes them for display: parted at sharp edges, or with many slivers.
    fn are_tessellated(&self) -> bool {
        let (faces, repairs) = (&self.repaired.mesh.faces, &self.repaired.repairs);
        let is_sliver =
            |corners: &[u32; 3]| Triangle(corners.map(|own| self.at(own))).least_angle().to_degrees() < SLIVERS.1;
        faces.iter().all(|face| face.len() == 3)
            && (repairs.welded_vertices > 0
                || faces.fans().filter(is_sliver).count() as f64 > SLIVERS.0 * faces.len() as f64)
    }

    /// Whether much of the area is in separate boxes, which may lack some sides.
    fn are_boxes(&self) -> bool {
        const CORNERS_OF_A_BOX: usize = 8;
        let mesh = &self.repaired.mesh;
        let mut parts = UnionFind::new(mesh.vertex_count());
        mesh.faces.sides().for_each(|[from, to]| parts.union(from, to));
        let (part_of, mut vertices) = (parts.into_representatives(), vec![0; mesh.vertex_count()]);
        part_of.iter().for_each(|&part| vertices[part as usize] += 1);
        let mut is_box: Vec<bool> = vertices.into_iter().map(|count| count == CORNERS_OF_A_BOX).collect();
        for half in 0..mesh.half_count() {
            let is_square_or_flat = |degrees: f64| (degrees - 90.0).abs().min(degrees) < BOXES.1;
            let part = &mut is_box[part_of[mesh.origin(half) as usize] as usize];
            *part = *part && self.turn(half).is_none_or(is_square_or_flat);
        }
        is_box.iter().filter(|&&is_box| is_box).count() >= BOXES.0
            && self.share(|face| is_box[part_of[mesh.faces.face(face)[0] as usize] as usize]) > MACHINED_SHARE
    }
}
