//! A mesh after its repair, and the counts of what that took.

use super::{Mesh, undirected};
use crate::base::{Repair, Warning};

#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Repairs {
    pub unused_vertices: usize,
    pub dropped_faces: usize,
    pub flipped_faces: usize,
    pub non_manifold_edges: usize,
    pub twisted_edges: usize,
    pub split_vertices: usize,
    pub stray_creases: usize,
    pub welded_vertices: usize,
    pub t_junctions: usize,
    pub dropped_backs: usize,
    pub touching_edges: usize,
    pub turned_shells: usize,
    /// The user asks for quads to be joined, so no warning counts them.
    pub joined_quads: usize,
}

impl Repairs {
    /// Returns one warning with all the counts, if anything was repaired.
    pub fn warning(&self) -> Option<Warning> {
        let count = |verb, count, one, many| Repair { verb, count, one, many };
        let mut done = vec![
            count("welded", self.welded_vertices, "vertex", "vertices"),
            count("closed", self.t_junctions, "T-junction", "T-junctions"),
            count("dropped", self.dropped_backs, "back-to-front repeat", "back-to-front repeats"),
            count("parted", self.touching_edges, "edge where bodies touch", "edges where bodies touch"),
            count("turned", self.turned_shells, "inside-out shell", "inside-out shells"),
            count("ignored", self.unused_vertices, "unused vertex", "unused vertices"),
            count("dropped", self.dropped_faces, "degenerate or repeated face", "degenerate or repeated faces"),
            count("flipped", self.flipped_faces, "face", "faces"),
            count("cut", self.non_manifold_edges, "non-manifold edge", "non-manifold edges"),
            count("cut", self.twisted_edges, "edge of a one-sided surface", "edges of a one-sided surface"),
            count("split", self.split_vertices, "vertex", "vertices"),
            count("ignored", self.stray_creases, "crease that is not an edge", "creases that are not edges"),
        ];
        done.retain(|repair| repair.count > 0);
        (!done.is_empty()).then_some(Warning::Repaired(done))
    }
}

pub struct Repaired {
    pub mesh: Mesh,
    /// The input point behind each vertex. A cut gives several vertices the same one.
    pub point_of: Vec<u32>,
    /// The input face behind each face.
    pub face_of: Vec<u32>,
    /// The second input face of each quad that was joined from two triangles. The list is empty if none was.
    pub(super) joined_with: Vec<Option<u32>>,
    pub repairs: Repairs,
}

impl Repaired {
    /// Returns the input faces that a face is made of.
    pub fn input_faces(&self, face: usize) -> smallvec::SmallVec<[u32; 2]> {
        [self.face_of[face]].into_iter().chain(self.joined_with.get(face).copied().flatten()).collect()
    }

    /// Returns the edges between input points, each once, without the diagonals of triangulated faces.
    pub fn wires(&self) -> Vec<[u32; 2]> {
        let mesh = &self.mesh;
        let input_face = |half: usize| self.face_of[mesh.face_of(half)];
        let is_diagonal = |half: usize| {
            mesh.twin(half)
                .is_some_and(|twin| input_face(twin) == input_face(half) && mesh.face_of(twin) != mesh.face_of(half))
        };
        let ends =
            |half: usize| undirected([mesh.origin(half), mesh.target(half)].map(|end| self.point_of[end as usize]));
        let mut wires: Vec<_> =
            (0..mesh.half_count()).filter(|&half| mesh.leads(half) && !is_diagonal(half)).map(ends).collect();
        wires.sort_unstable();
        wires.dedup();
        wires
    }
}
