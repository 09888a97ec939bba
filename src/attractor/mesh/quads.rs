//! Rejoins the quads of a mesh that was triangulated on its way to a file.

use super::topology::NONE;
use super::{Mesh, Polygons, Repaired};
use crate::base::Point;
use std::f64::consts::FRAC_PI_2;

/// Exporters write a quad's halves one after the other. If that explains this share of the
/// triangles, the file's order is trusted over their shapes.
const IN_ORDER: f64 = 0.9;
/// To be joined by shape alone, a quad must have a distortion of less than this many radians.
const MOST_DISTORTION: f64 = 1.3;
/// The bonus that a quad gets for each finished quad beside it, with which it lines up.
const IN_LINE: f64 = 0.25;

struct Joiner<'a> {
    repaired: &'a Repaired,
    points: &'a [Point],
    is_hole: &'a dyn Fn(u32) -> bool,
    /// The half-edge of each face that becomes a quad's diagonal, if any does.
    diagonals: Vec<Option<usize>>,
}

impl Joiner<'_> {
    /// Returns the half-edges around the quad that has `half` as its diagonal, if the two triangles are free to make
    /// one.
    fn outline(&self, half: usize) -> Option<[usize; 4]> {
        let mesh = &self.repaired.mesh;
        let twin = mesh.twin(half)?;
        let is_free = |half: usize| {
            let face = mesh.face_of(half);
            mesh.loop_of(half).len() == 3
                && self.diagonals[face].is_none()
                && !(self.is_hole)(self.repaired.face_of[face])
        };
        let outline = [mesh.next(twin), mesh.previous(twin), mesh.next(half), mesh.previous(half)];
        let has_four_corners = mesh.origin(outline[1]) != mesh.origin(outline[3]);
        (is_free(half) && is_free(twin) && has_four_corners && mesh.edge_sharpness[half] == 0.0).then_some(outline)
    }

    fn corner(&self, half: usize) -> Point {
        self.points[self.repaired.point_of[self.repaired.mesh.origin(half) as usize] as usize]
    }

    /// Returns how far a quad is from a flat rectangle, in radians: its fold, plus its corners' mean error from a right
    /// angle.
    fn distortion(&self, outline: [usize; 4]) -> f64 {
        let [a, b, c, d] = outline.map(|half| self.corner(half));
        let fold = (b - a).cross(&(c - a)).angle(&(c - a).cross(&(d - a)));
        let skew = |[before, at, after]: [Point; 3]| ((before - at).angle(&(after - at)) - FRAC_PI_2).abs();
        fold + [[d, a, b], [a, b, c], [b, c, d], [c, d, a]].map(skew).iter().sum::<f64>() / 4.0
    }

    fn join(&mut self, half: usize) {
        let mesh = &self.repaired.mesh;
        for side in [Some(half), mesh.twin(half)].into_iter().flatten() {
            self.diagonals[mesh.face_of(side)] = Some(side);
        }
    }

    fn join_in_order(&mut self) {
        let mesh = &self.repaired.mesh;
        for face in 0..mesh.faces.len() {
            let leads_on = |&half: &usize| mesh.twin(half).is_some_and(|twin| mesh.face_of(twin) == face + 1);
            if let Some(half) = mesh.faces.range(face).filter(leads_on).find(|&half| self.outline(half).is_some()) {
                self.join(half);
            }
        }
        let triangles = mesh.faces.iter().filter(|face| face.len() == 3).count();
        if (self.diagonals.iter().flatten().count() as f64) < IN_ORDER * triangles as f64 {
            self.diagonals.fill(None);
        }
    }

    /// Returns the distortion of the quad across an edge, less a bonus for continuing the rows of its neighbours.
    fn cost(&self, half: usize) -> Option<f64> {
        let mesh = &self.repaired.mesh;
        let outline = self.outline(half)?;
        let distortion = self.distortion(outline);
        let is_quad =
            |side: &&usize| mesh.twin(**side).is_some_and(|twin| self.diagonals[mesh.face_of(twin)].is_some());
        (distortion < MOST_DISTORTION).then(|| distortion - IN_LINE * outline.iter().filter(is_quad).count() as f64)
    }

    /// Takes the best quad first, and so grows outwards from the clearest ones.
    fn join_by_shape(&mut self) {
        let mesh = &self.repaired.mesh;
        // The cost is in thousandths of a radian, as a whole number that a heap can order.
        let entry = |joiner: &Self, half: usize| Some(((-1000.0 * joiner.cost(half)?) as i64, half));
        let leading = (0..mesh.half_count()).filter(|&half| mesh.leads(half));
        let mut waiting: std::collections::BinaryHeap<_> = leading.filter_map(|half| entry(self, half)).collect();
        while let Some((_, half)) = waiting.pop() {
            let Some(outline) = self.outline(half) else { continue };
            self.join(half);
            for beside in outline.into_iter().filter_map(|side| mesh.twin(side)) {
                waiting.extend(mesh.loop_of(beside).filter_map(|half| entry(self, half)));
            }
        }
    }
}

impl Repaired {
    /// Joins pairs of triangles into quads, but not across a crease or into a hole.
    pub(super) fn join_quads(&mut self, points: &[Point], is_hole: &dyn Fn(u32) -> bool) {
        let mesh = &self.mesh;
        let mut joiner = Joiner { repaired: self, points, is_hole, diagonals: vec![None; mesh.faces.len()] };
        joiner.join_in_order();
        joiner.join_by_shape();

        let mut faces = Polygons::default();
        let (mut face_of, mut joined_with) = (Vec::new(), Vec::new());
        let mut kept_halves = Vec::new();
        for (face, diagonal) in joiner.diagonals.iter().enumerate() {
            let start = kept_halves.len();
            match diagonal.and_then(|half| Some((half, mesh.twin(half)?))) {
                None => kept_halves.extend(mesh.faces.range(face)),
                Some((_, twin)) if mesh.face_of(twin) < face => continue,
                Some((half, twin)) => {
                    kept_halves.extend([mesh.next(half), mesh.previous(half), mesh.next(twin), mesh.previous(twin)]);
                    // The quad begins where its first triangle did, which keeps the numbers of its maps.
                    let first = mesh.faces.face(face)[0];
                    let rotation = kept_halves[start..].iter().position(|&side| mesh.origin(side) == first);
                    kept_halves[start..].rotate_left(rotation.unwrap_or(0));
                }
            }
            faces.push(kept_halves[start..].iter().map(|&half| mesh.origin(half)));
            face_of.push(self.face_of[face]);
            joined_with.push(diagonal.and_then(|half| mesh.twin(half)).map(|twin| self.face_of[mesh.face_of(twin)]));
        }
        let mut moved = vec![NONE; mesh.half_count()];
        (0..).zip(&kept_halves).for_each(|(new, &old)| moved[old] = new);
        let twins = kept_halves.iter().map(|&half| mesh.twin(half).map_or(NONE, |twin| moved[twin])).collect();
        let sharpness = kept_halves.iter().map(|&half| mesh.edge_sharpness[half]).collect();
        self.repairs.joined_quads = mesh.faces.len() - faces.len();
        self.mesh = Mesh::new(faces, twins, sharpness, mesh.vertex_sharpness.clone());
        self.face_of = face_of;
        self.joined_with = joined_with;
    }
}
