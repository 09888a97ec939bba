//! The faces around one face, numbered so that equal surroundings give equal keys.

use super::topology::NONE;
use super::{Mesh, Polygons};

/// Finds a face's neighbourhood as a small local mesh, and reuses its buffers from one face to the next.
#[derive(Default)]
pub struct Neighbourhood {
    /// A complete description of the local mesh, from which [`Neighbourhood::mesh`] rebuilds it.
    pub key: Vec<u32>,
    /// The whole mesh's vertex behind each local vertex. The face's own come first.
    vertices: Vec<u32>,
    /// The whole mesh's control point behind each local one, if the mesh is dual. It is empty otherwise.
    dual_points: Vec<u32>,
    /// The whole mesh's half-edge behind each local one.
    halves: Vec<u32>,
    /// The half-edge along which each local vertex was first met.
    met_at: Vec<u32>,
    sizes: Vec<u32>,
    local_vertex: Vec<u32>,
    local_half: Vec<u32>,
}

impl Neighbourhood {
    /// Walks `rings` rings outwards from a face, breadth first from its first edge.
    pub fn find(&mut self, mesh: &Mesh, face: usize, rings: usize) {
        self.vertices.drain(..).for_each(|vertex| self.local_vertex[vertex as usize] = NONE);
        self.halves.drain(..).for_each(|half| self.local_half[half as usize] = NONE);
        self.local_vertex.resize(self.local_vertex.len().max(mesh.vertex_count()), NONE);
        self.local_half.resize(self.local_half.len().max(mesh.half_count()), NONE);
        self.met_at.clear();
        self.sizes.clear();

        self.add_face(mesh, mesh.faces.range(face).start);
        let mut surrounded = 0;
        for _ in 0..rings {
            let ring = surrounded..self.vertices.len();
            surrounded = ring.end;
            for vertex in ring {
                for half in mesh.around(self.met_at[vertex] as usize) {
                    if self.local_half[half] == NONE {
                        self.add_face(mesh, half);
                    }
                }
            }
        }
        self.write_key(mesh, surrounded);
        self.find_dual_points(mesh, surrounded);
    }

    /// Returns the whole mesh's control point behind each local one.
    pub fn net(&self) -> &[u32] {
        if self.dual_points.is_empty() { &self.vertices } else { &self.dual_points }
    }

    /// Lists the dual points in the order that [`Mesh::into_dual`] gives them in the local mesh.
    fn find_dual_points(&mut self, mesh: &Mesh, surrounded: usize) {
        self.dual_points.clear();
        let Some(dual) = &mesh.dual else { return };
        let halves = self.halves.iter().map(|&half| half as usize);
        self.dual_points.extend(halves.clone().map(|half| mesh.face_of(half) as u32));
        self.dual_points.dedup();
        let is_surrounded = |vertex: u32| (self.local_vertex[vertex as usize] as usize) < surrounded;
        let is_on_boundary = |&half: &usize| {
            mesh.twin(half).is_none() && (is_surrounded(mesh.origin(half)) || is_surrounded(mesh.target(half)))
        };
        self.dual_points.extend(halves.filter(is_on_boundary).map(|half| dual.on_boundary(half)));
        self.dual_points.extend(self.vertices[..surrounded].iter().filter_map(|&vertex| dual.on_vertex(vertex)));
    }

    fn add_face(&mut self, mesh: &Mesh, first: usize) {
        let range = mesh.loop_of(first);
        self.sizes.push(range.len() as u32);
        for half in (first..range.end).chain(range.start..first) {
            self.local_half[half] = self.halves.len() as u32;
            self.halves.push(half as u32);
            let vertex = mesh.origin(half);
            if self.local_vertex[vertex as usize] == NONE {
                self.local_vertex[vertex as usize] = self.vertices.len() as u32;
                self.vertices.push(vertex);
                self.met_at.push(half as u32);
            }
        }
    }

    /// Only what touches a surrounded vertex can affect the face, so the rest stays out of the key.
    fn write_key(&mut self, mesh: &Mesh, surrounded: usize) {
        let key = &mut self.key;
        key.clear();
        key.extend([
            self.sizes.len() as u32,
            self.vertices.len() as u32,
            surrounded as u32,
            mesh.dual.is_some().into(),
        ]);
        key.extend(&self.sizes);
        key.extend(self.vertices[..surrounded].iter().map(|&vertex| mesh.vertex_sharpness[vertex as usize].to_bits()));
        for &half in &self.halves {
            let half = half as usize;
            let local = |vertex: u32| self.local_vertex[vertex as usize];
            let origin = local(mesh.origin(half));
            let twin = mesh.twin(half).filter(|&twin| origin.min(local(mesh.origin(twin))) < surrounded as u32);
            key.extend(match twin {
                Some(twin) => [origin, self.local_half[twin], mesh.edge_sharpness[half].to_bits()],
                None => [origin, NONE, 0],
            });
        }
    }

    /// Returns the local mesh that a key describes. Its face 0 is the one in the middle.
    pub fn mesh(key: &[u32]) -> Mesh {
        let (sizes, rest) = key[4..].split_at(key[0] as usize);
        let (sharp_vertices, halves) = rest.split_at(key[2] as usize);
        let column = |i: usize| halves.iter().skip(i).step_by(3).copied();
        let (mut origins, mut faces) = (column(0), Polygons::default());
        sizes.iter().for_each(|&size| faces.push(origins.by_ref().take(size as usize)));
        let mut vertex_sharpness: Vec<f32> = sharp_vertices.iter().map(|&bits| f32::from_bits(bits)).collect();
        vertex_sharpness.resize(key[1] as usize, 0.0);
        let mesh = Mesh::new(faces, column(1).collect(), column(2).map(f32::from_bits).collect(), vertex_sharpness);
        if key[3] == 0 { mesh } else { mesh.into_dual(key[2] as usize) }
    }
}
