//! The rings of control points around one vertex, and one step on them.
//!
//! They lie in equal sectors, so the step commutes with a rotation by one sector. A discrete Fourier transform then
//! splits its matrix into small blocks, one for each Fourier index: the number of waves around the vertex.

use crate::attractor::ifs::{Uv, Weights};
use crate::attractor::mesh::{Mesh, Source};
use crate::attractor::schemes::{Scheme, VertexWeights};
use nalgebra::{DMatrix, DVector, Rotation2};
use std::f64::consts::TAU;

/// Where a control point lies in the star. The centre has no sector.
#[derive(Debug, Clone, Copy)]
struct Slot {
    sector: Option<usize>,
    /// The point's row in a block.
    index: usize,
}

pub struct Star {
    pub scheme: Scheme,
    pub valence: usize,
    /// A disc whose first face is at the central vertex.
    pub mesh: Mesh,
    /// The slot of each control point. The boundary points of a dual mesh have none.
    slots: Vec<Option<Slot>>,
    /// The source of each fine point of the first sector, by row. Any centre comes first, and the first ring next.
    sources: Vec<Source>,
    centres: usize,
    /// The number of rows that the centre and the first ring take.
    inner: usize,
}

/// One subdivision step on a star, as the stencils of the first sector's points.
pub struct StarStep<'a> {
    pub star: &'a Star,
    rows: Weights,
}

/// The control points that belong to a face: its corners, or in a dual mesh its own.
fn points_of(mesh: &Mesh, face: usize) -> Vec<u32> {
    if mesh.dual.is_some() { vec![face as u32] } else { mesh.faces.face(face).to_vec() }
}

impl Star {
    /// Makes a star with enough rings to decide the surface on the first.
    pub fn new(scheme: Scheme, valence: usize) -> Self {
        let (mut splitter, mut rings) = (scheme.splitter(), 1);
        let mut mesh = Mesh::disc(valence, scheme.domain().tile_shape.outline().len());
        while rings <= scheme.properties().rings {
            (mesh, rings) = (splitter.split(&mesh).0, rings * scheme.parts());
        }
        // The first faces of the fine mesh's first sector lie as those of the coarse one do.
        let ((fine, fine_sources), faces) = (splitter.split(&mesh), rings * rings);
        let (mut slots, mut sources, mut inner) = (vec![None; mesh.point_count()], Vec::new(), 0);
        let centres = usize::from(mesh.dual.is_none());
        for face in 0..faces {
            for (corner, (own, fine)) in points_of(&mesh, face).into_iter().zip(points_of(&fine, face)).enumerate() {
                if slots[own as usize].is_some() {
                    continue;
                }
                let index = sources.len();
                for sector in 0..valence {
                    let turned = points_of(&mesh, sector * faces + face)[corner];
                    slots[turned as usize] = Some(Slot { sector: (index >= centres).then_some(sector), index });
                }
                sources.push(fine_sources[fine as usize]);
            }
            inner = if face == 0 { sources.len() } else { inner };
        }
        Self { scheme, valence, mesh, slots, sources, centres, inner }
    }

    pub fn step(&self, weight: f64) -> StarStep<'_> {
        let rows = self.scheme.weights(&self.mesh, &self.sources, &VertexWeights::one(self.valence, weight));
        StarStep { star: self, rows }
    }

    /// Returns 1 if the waves of a Fourier index are their own mirror images, and 2 if it has a conjugate twin.
    pub fn copies(&self, index: usize) -> usize {
        if index == 0 || 2 * index == self.valence { 1 } else { 2 }
    }

    /// The size of the part of a block that acts on the centre and the first ring.
    pub fn inner_size(&self, index: usize) -> usize {
        self.block_size(self.inner, index)
    }

    fn block_size(&self, points: usize, index: usize) -> usize {
        if index == 0 { points } else { (points - self.centres) * self.copies(index) }
    }

    fn rotation(&self, sectors: usize) -> Rotation2<f64> {
        Rotation2::new(TAU * (sectors % self.valence) as f64 / self.valence as f64)
    }

    /// The control points of a plane net, from a vector of the block of index 1. The valence must be over 2.
    pub fn plane_net(&self, vector: &DVector<f64>) -> Vec<Uv> {
        let uv = |slot: &Option<Slot>| {
            let (sector, index) = ((*slot)?.sector?, (*slot)?.index - self.centres);
            Some(self.rotation(sector) * vector.fixed_rows::<2>(2 * index))
        };
        self.slots.iter().map(|slot| uv(slot).unwrap_or_default()).collect()
    }
}

impl StarStep<'_> {
    /// Returns the step's block for one Fourier index. The centre takes part only in index 0. A complex entry
    /// stands as the 2×2 matrix that rotates and scales as it does, so the block holds its conjugate twin's too.
    pub fn block(&self, index: usize) -> DMatrix<f64> {
        let star = self.star;
        let (size, first) = (star.block_size(star.sources.len(), index), if index == 0 { 0 } else { star.centres });
        let (mut block, side) = (DMatrix::zeros(size, size), star.copies(index));
        for (row, entries) in self.rows.rows().skip(first).enumerate() {
            for &(point, weight) in entries {
                let Some(slot) = star.slots[point as usize].filter(|slot| slot.index >= first) else { continue };
                let rotation = star.rotation(index * slot.sector.unwrap_or(0)).into_inner() * weight;
                let mut entry = block.view_mut((side * row, side * (slot.index - first)), (side, side));
                entry += rotation.view((0, 0), (side, side));
            }
        }
        block
    }
}
