//! The connected parts of a mesh of triangles, and what their topology asks of a cage.

use crate::attractor::mesh::{Triangle, UnionFind, undirected};
use crate::base::Point;
use rustc_hash::FxHashMap;

/// About how many faces it takes for a cage to show each of these.
const FACES_PER_PART: usize = 16;
const FACES_PER_HANDLE: usize = 24;
const FACES_PER_BOUNDARY: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
pub struct ModelPart {
    pub faces: usize,
    pub area: f64,
    pub boundary_loops: usize,
    /// The Euler characteristic: vertices, less edges, plus faces.
    euler_number: i64,
}

impl ModelPart {
    pub fn faces_needed(&self) -> usize {
        let handles = (2 - self.euler_number - self.boundary_loops as i64).max(0) as usize / 2;
        FACES_PER_PART + FACES_PER_HANDLE * handles + FACES_PER_BOUNDARY * self.boundary_loops
    }
}

pub struct ModelParts {
    pub list: Vec<ModelPart>,
    /// The index of each vertex's part, if a face uses it.
    pub of_vertex: Vec<Option<usize>>,
}

impl ModelParts {
    pub fn new(points: &[Point], faces: &[[u32; 3]]) -> Self {
        let mut sides: Vec<[u32; 2]> =
            faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]].map(undirected)).collect();
        sides.sort_unstable();
        let (mut components, mut loops) = (UnionFind::new(points.len()), UnionFind::new(points.len()));
        sides.iter().for_each(|&[a, b]| components.union(a, b));
        let (mut list, mut numbers, mut of_vertex) = (Vec::new(), FxHashMap::default(), vec![None; points.len()]);
        for face in faces {
            let number = *numbers.entry(components.find(face[0])).or_insert(list.len());
            list.resize(numbers.len(), ModelPart::default());
            let mut new_vertices = 0;
            for &corner in face {
                new_vertices += i64::from(of_vertex[corner as usize].is_none());
                of_vertex[corner as usize] = Some(number);
            }
            list[number].faces += 1;
            list[number].area += Triangle(face.map(|corner| points[corner as usize])).area();
            list[number].euler_number += 1 + new_vertices;
        }
        for edge in sides.chunk_by(PartialEq::eq) {
            let ([a, b], Some(number)) = (edge[0], of_vertex[edge[0][0] as usize]) else { continue };
            list[number].euler_number -= 1;
            if edge.len() == 1 {
                // The last edge of a boundary loop joins two ends that are joined already.
                list[number].boundary_loops += usize::from(loops.find(a) == loops.find(b));
                loops.union(a, b);
            }
        }
        Self { list, of_vertex }
    }

    pub fn faces_needed(&self) -> usize {
        self.list.iter().map(ModelPart::faces_needed).sum()
    }
}
