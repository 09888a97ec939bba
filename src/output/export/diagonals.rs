//! The two quads around a vertex of valence 2 share both its neighbours. If both were cut along that diagonal,
//! four triangles would meet there, so their corners are rotated to cut them along the other.

use crate::attractor::ifs::{Shape, Side, TileShape};
use crate::model::io::write::MeshChunk;
use rustc_hash::FxHashSet;

/// A corner of a face.
struct Corner {
    vertex: u32,
    /// The two edges that meet here, by any numbers that the faces at this vertex agree on.
    sides: [u32; 2],
}

/// Returns the interior vertices that have exactly two faces around them.
fn of_valence_two(corners: impl Iterator<Item = Corner>) -> FxHashSet<u32> {
    #[derive(Clone, Copy, Default)]
    struct Ring {
        faces: u32,
        /// The XOR of the edges that meet the vertex. An edge between two faces comes twice, and cancels.
        open_sides: u32,
    }
    let mut rings: Vec<Ring> = Vec::new();
    for Corner { vertex, sides } in corners {
        rings.resize(rings.len().max(vertex as usize + 1), Ring::default());
        rings[vertex as usize].faces += 1;
        rings[vertex as usize].open_sides ^= sides[0] ^ sides[1];
    }
    (0..).zip(rings).filter(|(_, ring)| ring.faces == 2 && ring.open_sides == 0).map(|(vertex, _)| vertex).collect()
}

/// Returns the vertices of valence 2 among the corners of a shape's roots.
pub fn seam_vertices_of_valence_two(shape: &Shape) -> FxHashSet<u32> {
    let seams = if shape.system.domain.tile_shape == TileShape::Quad { &shape.roots.seams[..] } else { &[] };
    let number = |side: Side| if let Side::Edge { id, .. } = side { id } else { 0 };
    of_valence_two(seams.chunks_exact(4).flat_map(|quad| {
        (0..4)
            .map(move |i| Corner { vertex: quad[i].vertex, sides: [quad[i].side, quad[(i + 3) % 4].side].map(number) })
    }))
}

/// Rotates a quad's corners so that its diagonal, which starts at the first, passes through any vertex of valence 2.
pub fn choose_diagonal(face: &mut [u32], has_valence_two: impl Fn(&u32) -> bool) {
    if matches!(face, [_, b, _, d] if has_valence_two(b) || has_valence_two(d)) {
        face.rotate_left(1);
    }
}

/// Chooses the diagonal of every quad in a chunk whose elements name only its own vertices.
pub fn choose_diagonals(model: &mut MeshChunk) {
    let (faces, first) = (&mut model.elements, model.first);
    let found = of_valence_two(faces.iter().flat_map(|face| {
        let at = move |i: usize| face[i % face.len()] - first;
        (1..=face.len()).map(move |i| Corner { vertex: at(i), sides: [at(i - 1), at(i + 1)] })
    }));
    for face in 0..faces.len() {
        let range = faces.range(face);
        choose_diagonal(&mut faces.corners_mut()[range], |vertex| found.contains(&(vertex - first)));
    }
}
