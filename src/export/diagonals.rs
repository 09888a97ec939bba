//! The two quads around a vertex of valence 2 share both its neighbours. If both were cut along that diagonal,
//! four triangles would meet there, so they are turned to be cut along the other.

use crate::ifs::{Shape, Side, Tile};
use crate::io::write::Portion;
use crate::mesh::undirected;
use rustc_hash::{FxHashMap, FxHashSet};

/// The vertices of a shape's seams that have two quads around them and no gap.
pub fn corners_of_two_faces(shape: &Shape) -> FxHashSet<u32> {
    #[derive(Clone, Copy, Default)]
    struct Corner {
        faces: u32,
        /// The edges that meet it, of which any that comes twice cancels.
        edges: u32,
    }
    let seams = if shape.system.domain.tile == Tile::Quad { &shape.roots.seams[..] } else { &[] };
    let mut corners = vec![Corner::default(); seams.iter().map(|seam| seam.vertex as usize + 1).max().unwrap_or(0)];
    for quad in seams.chunks_exact(4) {
        for (side, seam) in quad.iter().enumerate() {
            corners[seam.vertex as usize].faces += 1;
            if let Side::Edge { id, .. } = seam.side {
                [seam, &quad[(side + 1) % 4]].iter().for_each(|end| corners[end.vertex as usize].edges ^= id);
            }
        }
    }
    (0..).zip(corners).filter(|(_, corner)| corner.faces == 2 && corner.edges == 0).map(|(vertex, _)| vertex).collect()
}

/// Turns such quads among those of a portion that names only its own vertices.
pub fn part_shared(model: &mut Portion) {
    let (faces, first) = (&mut model.elements, model.first);
    let mut uses = vec![0u8; model.vertices.len()];
    for own in faces.corners().iter().map(|corner| (corner - first) as usize) {
        uses[own] = uses[own].saturating_add(1);
    }
    let mut first_with: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    for face in 0..faces.len() {
        let [a, b, c, d] = *faces.face(face) else { continue };
        if uses[(b - first) as usize] != 2 && uses[(d - first) as usize] != 2 {
            continue;
        }
        if let Some(other) = first_with.insert(undirected([a, c]), face) {
            for range in [faces.range(face), faces.range(other)] {
                faces.corners_mut()[range].rotate_left(1);
            }
        }
    }
}
