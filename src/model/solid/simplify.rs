//! Takes the vertices out of a block's mesh that its shape and its colours can do without.
//!
//! Those on the block's sides stay, and no other moves. So the mesh stays within its block, and can cross only itself.

use super::block::BlockMesh;
use super::crossings::crossings;
use crate::attractor::mesh::Triangle;
use crate::attractor::mesh::quadric::Quadric;
use crate::base::Bounds;
use smallvec::SmallVec;

/// The root mean square distance, in cells, that a vertex may have from the planes it stands for. Each is used in turn.
const TOLERANCES: [f64; 3] = [0.008, 0.025, 0.06];
/// A vertex stays if a channel of a neighbour's colour differs by more.
const COLOUR_STEP: u8 = 12;
/// The least cosine by which a collapse may turn a triangle, and the least roundness that it may leave.
const LEAST_COSINE: f64 = 0.7;
const LEAST_ROUNDNESS: f64 = 0.03;
/// Among collapses that cost nothing, the shortest is taken.
const COST_OF_LENGTH: f64 = 1e-6;
const ATTEMPTS: usize = 4;

type Ring = SmallVec<[u32; 16]>;

#[derive(Clone, Default)]
struct Star {
    triangles: Ring,
    quadric: Quadric,
    area: f64,
}

struct Simplifier<'a> {
    mesh: &'a BlockMesh,
    /// The corners of each triangle, or `None` once it has collapsed.
    triangles: Vec<Option<[u32; 3]>>,
    /// The star of each vertex.
    stars: Vec<Star>,
}

/// Simplifies a block's mesh. Where the result crosses itself, it is made again with more vertices kept.
pub fn simplified(mesh: BlockMesh) -> BlockMesh {
    let mut is_kept: Vec<bool> = mesh.vertices.iter().map(|vertex| vertex.shared.is_some()).collect();
    for _ in 0..ATTEMPTS {
        let triangles = Simplifier::new(&mesh).run(&is_kept);
        let faults = crossings(&mesh, &triangles);
        if faults.is_empty() {
            return mesh.with_triangles(triangles.into_iter().flatten().collect());
        }
        for (vertex, is_kept) in mesh.vertices.iter().zip(&mut is_kept) {
            let holds = |own: &Bounds| own.min.add_scalar(-0.5) <= vertex.at && vertex.at <= own.max.add_scalar(0.5);
            *is_kept |= faults.iter().any(holds);
        }
    }
    mesh
}

impl<'a> Simplifier<'a> {
    fn new(mesh: &'a BlockMesh) -> Self {
        let mut stars = vec![Star::default(); mesh.vertices.len()];
        for (number, &corners) in (0..).zip(&mesh.triangles) {
            let triangle = mesh.triangle(corners);
            let (normal, area) = (triangle.normal(), triangle.area());
            let quadric = Quadric::about(&triangle.0[0], normal * normal.transpose() * area);
            for corner in corners {
                let star = &mut stars[corner as usize];
                star.triangles.push(number);
                (star.quadric, star.area) = (star.quadric + quadric, star.area + area);
            }
        }
        Self { mesh, triangles: mesh.triangles.iter().copied().map(Some).collect(), stars }
    }

    fn run(mut self, is_kept: &[bool]) -> Vec<Option<[u32; 3]>> {
        for tolerance in TOLERANCES {
            let mut waiting: Vec<u32> = (0..is_kept.len() as u32).collect();
            // A round leaves the neighbours of a collapse for the next, which keeps the triangles even.
            while !waiting.is_empty() {
                let (mut has_changed, mut next) = (vec![false; is_kept.len()], Vec::new());
                for vertex in waiting {
                    if !is_kept[vertex as usize] && !has_changed[vertex as usize] {
                        for neighbour in self.remove(vertex, tolerance).unwrap_or_default() {
                            if !has_changed[neighbour as usize] {
                                has_changed[neighbour as usize] = true;
                                next.push(neighbour);
                            }
                        }
                    }
                }
                waiting = next;
            }
        }
        self.triangles
    }

    /// Returns the other two corners of each triangle at a vertex, in their order.
    fn opposite_sides(&self, vertex: u32) -> impl Iterator<Item = [u32; 2]> {
        let triangles = self.stars[vertex as usize].triangles.iter().filter_map(|&own| self.triangles[own as usize]);
        triangles.map(move |[a, b, c]| {
            if a == vertex {
                [b, c]
            } else if b == vertex {
                [c, a]
            } else {
                [a, b]
            }
        })
    }

    /// Collapses a vertex into its best neighbour. Returns the neighbours, if it could.
    fn remove(&mut self, vertex: u32, tolerance: f64) -> Option<Ring> {
        let (vertices, star) = (&self.mesh.vertices, &self.stars[vertex as usize]);
        let (ring, own): (Ring, _) =
            (self.opposite_sides(vertex).map(|side| side[0]).collect(), vertices[vertex as usize]);
        let mut choices = SmallVec::<[(f64, u32); 16]>::new();
        for &target in &ring {
            let other = &vertices[target as usize];
            if (0..3).any(|channel| own.colour.0[channel].abs_diff(other.colour.0[channel]) > COLOUR_STEP) {
                return None;
            }
            let cost = star.quadric.at(&other.at) / star.area;
            if cost <= tolerance * tolerance {
                choices.push((cost + COST_OF_LENGTH * (other.at - own.at).norm_squared(), target));
            }
        }
        choices.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let is_sound = |&target: &u32| self.keeps_shape(vertex, target) && self.keeps_topology(&ring, target);
        let target = choices.into_iter().map(|(_, target)| target).find(is_sound)?;
        self.collapse(vertex, target);
        Some(ring)
    }

    fn keeps_shape(&self, vertex: u32, target: u32) -> bool {
        let at = |vertex: u32| self.mesh.vertices[vertex as usize].at;
        self.opposite_sides(vertex).filter(|side| !side.contains(&target)).all(|[from, to]| {
            let [before, after] = [vertex, target].map(|tip| Triangle([at(tip), at(from), at(to)]));
            after.normal().dot(&before.normal()) > LEAST_COSINE && after.roundness() > LEAST_ROUNDNESS
        })
    }

    /// `ring` holds the collapsing vertex's neighbours. A new edge of two shared vertices may be in the next block too.
    fn keeps_topology(&self, ring: &Ring, target: u32) -> bool {
        let is_shared = |vertex: u32| self.mesh.vertices[vertex as usize].shared.is_some();
        let beyond: SmallVec<[u32; 32]> = self.opposite_sides(target).flatten().collect();
        let mut new = ring.iter().filter(|&&own| own != target && !beyond.contains(&own));
        let is_tetrahedron = ring.len() == 3 && beyond.len() == 6;
        new.clone().count() + 3 == ring.len()
            && !is_tetrahedron
            && !(is_shared(target) && new.any(|&own| is_shared(own)))
    }

    fn collapse(&mut self, vertex: u32, target: u32) {
        let lost = std::mem::take(&mut self.stars[vertex as usize]);
        let kept = &mut self.stars[target as usize];
        (kept.quadric, kept.area) = (kept.quadric + lost.quadric, kept.area + lost.area);
        for number in lost.triangles {
            let triangle = &mut self.triangles[number as usize];
            let moved = |corners: [u32; 3]| corners.map(|own| if own == vertex { target } else { own });
            *triangle = triangle.filter(|corners| !corners.contains(&target)).map(moved);
            kept.triangles.push(number);
        }
        kept.triangles.retain(|&mut number| self.triangles[number as usize].is_some());
    }
}
