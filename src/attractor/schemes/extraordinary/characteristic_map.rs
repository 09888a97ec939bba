//! The limit of the plane net that the subdominant eigenvector gives. Seen ever closer, the surface around the vertex
//! becomes an affine image of it. Reif, "A unified approach to subdivision algorithms near extraordinary vertices".

use super::star::StarStep;
use crate::attractor::ifs::{Content, Cut, Homogeneous, Scaling, StateId, Subset, System, TableSpec, TileShape, Uv};
use crate::attractor::schemes::catalogue::Catalogue;
use crate::attractor::schemes::{Rules, VertexWeights};
use nalgebra::DVector;
use std::f64::consts::TAU;

/// Each patch is sampled on a grid with at least so many cells along a side.
const CELLS: usize = 8;
/// The number of rounds of the power method.
const ROUNDS: usize = 300;

/// One sector of the outermost ring. Rotating it gives the others, and scaling by λ the next ring.
#[derive(Debug, Clone)]
pub struct CharacteristicMap {
    /// The samples of its patches, joined as the domain's triangles are.
    pub triangles: Vec<[Uv; 3]>,
    /// The outlines of the sector's patches. Only a drawing needs them.
    pub outlines: Vec<Vec<Uv>>,
    /// The winding number of the whole ring's outer boundary around the vertex.
    winding: f64,
}

impl CharacteristicMap {
    /// Returns `None` at valence 2, whose subdominant eigenvector spans only a line.
    pub fn new(step: &StarStep, weight: f64) -> Option<Self> {
        let star = step.star;
        if star.valence <= 2 {
            return None;
        }
        let rules = Rules { vertex_weights: VertexWeights::one(star.valence, weight), ..star.scheme.into() };
        let (mut catalogue, plane) = (Catalogue::new(&rules), star.plane_net(&leading_eigenvector(step)));
        let (kind, net) = catalogue.kind_of(&star.mesh, 0);
        let net: Vec<Homogeneous> = net.iter().map(|&point| plane[point as usize].push(0.0).push(1.0)).collect();
        let kinds = catalogue.close(&mut star.scheme.splitter()).ok()?;
        let whole = Subset::full(System::new(star.scheme.domain(), kinds, Scaling::Unknown).ok()?.into());

        let (domain, cut) = (&whole.system.domain, Cut::Steps((CELLS - 1).ilog(star.scheme.parts()) + 1));
        let (mut triangles, mut outlines, mut boundary) = (Vec::new(), Vec::new(), Vec::new());
        // The first piece is at the vertex, and holds the inner rings.
        for (map, piece) in whole.system.kinds[kind].maps.iter().zip(&domain.pieces).skip(1) {
            let spec = TableSpec { kind: map.to, state: StateId::FIRST, cut, content: Content::Tiles, normals: false };
            let (table, mut points) = (whole.table(spec), Vec::new());
            table.exact(&map.weights.apply(&net), &mut points);
            let image = |vertex: usize| points[vertex].position.xy();
            triangles.extend(table.triangles().iter().map(|face| face.map(|vertex| image(vertex as usize))));
            outlines.push(Vec::from_iter(table.outline(domain.tile_shape).into_iter().map(image)));
            let samples = table.uvs.iter().enumerate().map(|(vertex, uv)| (piece.at(uv), image(vertex)));
            boundary.extend(samples.filter(|(uv, _)| is_on_outer_side(domain.tile_shape, uv)));
        }
        boundary.sort_by(|(a, _), (b, _)| (a.y - a.x).total_cmp(&(b.y - b.x)));
        let angle = |pair: &[(Uv, Uv)]| pair[0].1.perp(&pair[1].1).atan2(pair[0].1.dot(&pair[1].1));
        let winding = boundary.windows(2).map(angle).sum::<f64>() * star.valence as f64 / TAU;

        // The sector starts at (1, 0).
        let start = boundary.first()?.1;
        let upright = |at: &mut Uv| *at = Uv::new(start.dot(at), start.perp(at)) / start.norm_squared();
        triangles.iter_mut().flatten().chain(outlines.iter_mut().flatten()).for_each(upright);
        Some(Self { triangles, outlines, winding })
    }

    /// The second half of Reif's test, on the samples: no triangle is flipped, and the boundary winds once.
    pub fn is_regular_and_injective(&self) -> bool {
        let keeps_its_side = |[a, b, c]: &[Uv; 3]| (b - a).perp(&(c - a)) * self.winding > 0.0;
        (self.winding.abs() - 1.0).abs() < 1e-6 && self.triangles.iter().all(keeps_its_side)
    }
}

/// Whether a uv is on a side of the tile that does not touch its first corner.
fn is_on_outer_side(tile: TileShape, uv: &Uv) -> bool {
    (if tile == TileShape::Quad { uv.max() } else { uv.sum() }) > 1.0 - 1e-9
}

fn leading_eigenvector(step: &StarStep) -> DVector<f64> {
    let block = step.block(1);
    (0..ROUNDS).fold(DVector::repeat(block.nrows(), 1.0), |vector, _| (&block * vector).normalize())
}
