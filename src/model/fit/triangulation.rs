//! A manifold triangle mesh whose edges can be split, collapsed and flipped. None of these changes
//! its genus, its boundary loops or its number of parts.

use super::Fitted;
use crate::attractor::mesh::Triangle;
use crate::base::Point;
use smallvec::SmallVec;

pub type Edge = [u32; 2];

/// Stands for the corners of a face that has been collapsed away.
const GONE: [u32; 3] = [u32::MAX; 3];

#[derive(Clone, Default)]
pub struct EditableVertex {
    pub at: Point,
    pub faces: SmallVec<[u32; 8]>,
    /// The far ends of its sharp edges. Every boundary edge is sharp.
    pub creases: SmallVec<[u32; 2]>,
    /// Whether a crease turns sharply here.
    pub is_corner: bool,
}

#[derive(Clone)]
pub struct Triangulation {
    pub vertices: Vec<EditableVertex>,
    faces: Vec<[u32; 3]>,
    face_count: usize,
}

/// An edge between two faces, as the quad `[a, d, b, c]` around it: `[a, b, c]` and `[b, a, d]` are the faces.
#[derive(Clone, Copy)]
pub struct Hinge {
    pub ends: Edge,
    pub tips: [u32; 2],
    faces: [u32; 2],
}

impl Hinge {
    pub fn before(&self) -> [[u32; 3]; 2] {
        let ([a, b], [c, d]) = (self.ends, self.tips);
        [[a, b, c], [b, a, d]]
    }

    /// Its faces once it is flipped.
    pub fn after(&self) -> [[u32; 3]; 2] {
        let ([a, b], [c, d]) = (self.ends, self.tips);
        [[c, a, d], [d, b, c]]
    }
}

impl Triangulation {
    pub fn new(points: &[Point], faces: &[[u32; 3]]) -> Self {
        let vertices = points.iter().map(|&at| EditableVertex { at, ..EditableVertex::default() }).collect();
        let mut mesh = Self { vertices, faces: Vec::with_capacity(faces.len()), face_count: 0 };
        faces.iter().for_each(|&face| mesh.add_face(face));
        mesh
    }

    pub fn vertex(&self, vertex: u32) -> &EditableVertex {
        &self.vertices[vertex as usize]
    }

    pub fn at(&self, vertex: u32) -> Point {
        self.vertex(vertex).at
    }

    pub fn face_count(&self) -> usize {
        self.face_count
    }

    pub fn face(&self, face: u32) -> [u32; 3] {
        self.faces[face as usize]
    }

    pub fn faces(&self) -> impl Iterator<Item = [u32; 3]> + '_ {
        self.faces.iter().copied().filter(|&face| face != GONE)
    }

    pub fn triangle(&self, corners: [u32; 3]) -> Triangle {
        Triangle(corners.map(|corner| self.at(corner)))
    }

    pub fn length(&self, [a, b]: Edge) -> f64 {
        (self.at(a) - self.at(b)).norm()
    }

    /// Returns every edge once.
    pub fn edges(&self) -> Vec<Edge> {
        let sides = self.faces().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        sides.filter(|&[a, b]| a < b || self.is_boundary([a, b])).collect()
    }

    /// Returns every sharp edge once, including the boundary edges.
    pub fn creases(&self) -> impl Iterator<Item = Edge> + '_ {
        (0..)
            .zip(&self.vertices)
            .flat_map(|(a, vertex)| vertex.creases.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// The faces at an edge.
    pub fn faces_at(&self, [a, b]: Edge) -> SmallVec<[u32; 2]> {
        self.vertex(a).faces.iter().copied().filter(|&face| self.face(face).contains(&b)).collect()
    }

    pub fn neighbours(&self, vertex: u32) -> SmallVec<[u32; 24]> {
        let corners = self.vertex(vertex).faces.iter().flat_map(|&face| self.face(face));
        let mut found: SmallVec<[u32; 24]> = corners.filter(|&corner| corner != vertex).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn is_crease(&self, [a, b]: Edge) -> bool {
        self.vertex(a).creases.contains(&b)
    }

    pub fn is_boundary(&self, edge: Edge) -> bool {
        self.is_crease(edge) && self.faces_at(edge).len() == 1
    }

    pub fn is_on_boundary(&self, vertex: u32) -> bool {
        self.vertex(vertex).creases.iter().any(|&other| self.is_boundary([vertex, other]))
    }

    pub fn set_crease(&mut self, [a, b]: Edge, is_sharp: bool) {
        for [from, to] in [[a, b], [b, a]] {
            let creases = &mut self.vertices[from as usize].creases;
            creases.retain(|other| *other != to);
            if is_sharp {
                creases.push(to);
            }
        }
    }

    fn add_face(&mut self, corners: [u32; 3]) {
        self.faces.push(GONE);
        self.set_face(self.faces.len() as u32 - 1, corners);
    }

    fn set_face(&mut self, face: u32, corners: [u32; 3]) {
        let old = std::mem::replace(&mut self.faces[face as usize], corners);
        if old != GONE {
            self.face_count -= 1;
            for corner in old.into_iter().filter(|corner| !corners.contains(corner)) {
                self.vertices[corner as usize].faces.retain(|other| *other != face);
            }
        }
        if corners != GONE {
            self.face_count += 1;
            for corner in corners.into_iter().filter(|corner| !old.contains(corner)) {
                self.vertices[corner as usize].faces.push(face);
            }
        }
    }

    fn with_corner(&self, face: u32, old: u32, new: u32) -> [u32; 3] {
        self.face(face).map(|corner| if corner == old { new } else { corner })
    }

    /// The corner of a face that is not on the edge.
    fn tip(&self, face: u32, edge: Edge) -> u32 {
        self.face(face).into_iter().find(|corner| !edge.contains(corner)).unwrap_or(edge[0])
    }

    /// Puts a new vertex in the middle of an edge.
    pub fn split(&mut self, [a, b]: Edge) {
        let middle = self.vertices.len() as u32;
        self.vertices.push(EditableVertex { at: self.at(a).lerp(&self.at(b), 0.5), ..EditableVertex::default() });
        for face in self.faces_at([a, b]) {
            self.add_face(self.with_corner(face, a, middle));
            self.set_face(face, self.with_corner(face, b, middle));
        }
        if self.is_crease([a, b]) {
            self.set_crease([a, b], false);
            self.set_crease([a, middle], true);
            self.set_crease([middle, b], true);
        }
    }

    /// Whether collapsing an edge keeps the topology: its ends have no neighbours in common but the
    /// tips of its faces, it joins no two boundaries, and its part is more than a tetrahedron or a triangle.
    pub fn can_collapse(&self, [a, b]: Edge) -> bool {
        let wings = self.faces_at([a, b]);
        let is_spare = |&face: &u32| {
            let tip = self.tip(face, [a, b]);
            self.vertex(tip).faces.len() > if self.is_on_boundary(tip) { 1 } else { 3 }
        };
        let joins_boundaries = wings.len() == 2 && self.is_on_boundary(a) && self.is_on_boundary(b);
        let others = self.neighbours(b);
        let in_common = self.neighbours(a).iter().filter(|neighbour| others.contains(neighbour)).count();
        (1..=2).contains(&wings.len()) && in_common == wings.len() && !joins_boundaries && wings.iter().all(is_spare)
    }

    /// Merges the second end of an edge into the first, which moves to `at`.
    pub fn collapse(&mut self, [kept, lost]: Edge, at: Point) {
        for face in self.faces_at([kept, lost]) {
            self.set_face(face, GONE);
        }
        for face in self.vertex(lost).faces.clone() {
            self.set_face(face, self.with_corner(face, lost, kept));
        }
        for other in self.vertex(lost).creases.clone() {
            self.set_crease([lost, other], false);
            if other != kept {
                self.set_crease([kept, other], true);
            }
        }
        let was_corner = std::mem::take(&mut self.vertices[lost as usize].is_corner);
        let vertex = &mut self.vertices[kept as usize];
        vertex.at = at;
        vertex.is_corner |= was_corner;
    }

    /// An edge with its two faces.
    pub fn hinge(&self, [a, b]: Edge) -> Option<Hinge> {
        let [first, second] = self.faces_at([a, b])[..] else { return None };
        let corners = self.face(first);
        let runs_forwards = (0..3).any(|i| [corners[i], corners[(i + 1) % 3]] == [a, b]);
        let faces = if runs_forwards { [first, second] } else { [second, first] };
        Some(Hinge { ends: [a, b], tips: faces.map(|face| self.tip(face, [a, b])), faces })
    }

    /// Whether the edge is smooth, and the other diagonal is not an edge already.
    pub fn can_flip(&self, hinge: &Hinge) -> bool {
        !self.is_crease(hinge.ends) && self.faces_at(hinge.tips).is_empty()
    }

    pub fn flip(&mut self, hinge: &Hinge) {
        for (face, corners) in hinge.faces.into_iter().zip(hinge.after()) {
            self.set_face(face, corners);
        }
    }

    /// Forgets what has been collapsed away. Returns the old number of each vertex.
    pub fn compact(&mut self) -> Vec<u32> {
        let kept: Vec<u32> =
            (0..self.vertices.len() as u32).filter(|&old| !self.vertex(old).faces.is_empty()).collect();
        let mut renumbered = vec![0; self.vertices.len()];
        (0..).zip(&kept).for_each(|(new, &old)| renumbered[old as usize] = new);
        let faces: Vec<[u32; 3]> = self.faces().map(|face| face.map(|old| renumbered[old as usize])).collect();
        self.vertices.retain(|vertex| !vertex.faces.is_empty());
        for vertex in &mut self.vertices {
            vertex.faces.clear();
            vertex.creases.iter_mut().for_each(|other| *other = renumbered[*other as usize]);
        }
        self.faces.clear();
        self.face_count = 0;
        faces.into_iter().for_each(|face| self.add_face(face));
        kept
    }

    /// Boundaries are sharp by themselves, and so is a vertex with three creases, so neither is listed.
    pub fn to_fitted(&self) -> Fitted {
        let needs_tag =
            |&vertex: &u32| self.vertex(vertex).is_corner && (1..=2).contains(&self.vertex(vertex).creases.len());
        Fitted {
            points: self.vertices.iter().map(|vertex| vertex.at).collect(),
            faces: self.faces().collect(),
            creases: self.creases().filter(|&edge| !self.is_boundary(edge)).collect(),
            corners: (0..self.vertices.len() as u32).filter(needs_tag).collect(),
        }
    }
}
