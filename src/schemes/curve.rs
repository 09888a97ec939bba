//! Curves, and unions of them as one system with a root per piece.

use super::Blueprint;
use super::spline::Rule;
use crate::error::{Result, ensure};
use crate::ifs::KindId;
use crate::ifs::analysis::contraction;
use crate::ifs::{Domain, Kind, Roots, Scaling, Seam, Side, System};
use std::ops::Range;

pub struct CurveOptions<'a> {
    pub rule: Rule<'a>,
    /// Where each map's interval ends, without 0 and 1.
    pub cuts: &'a [f64],
    pub closed: bool,
    /// For Bézier curves: make each piece a chain of spans of this degree.
    pub chain_degree: Option<usize>,
}

/// One curve per range of control points.
pub fn curves(pieces: &[Range<usize>], options: &CurveOptions) -> Result<Blueprint> {
    let CurveOptions { rule, cuts, closed, .. } = *options;
    let (mut kinds, mut roots) = (Vec::<Kind>::new(), Roots::default());
    for piece in pieces {
        ensure!(piece.len() >= 2, "a curve needs at least 2 control points, not {}", piece.len());
        let repeated = match rule {
            _ if !closed => 0,
            Rule::Bezier | Rule::Clamped { .. } => 1,
            _ => rule.margin(piece.len(), cuts.len() + 1),
        };
        crate::limits::NET.check(repeated)?;
        let indices: Vec<u32> = piece.clone().cycle().take(piece.len() + repeated).map(|i| i as u32).collect();
        let step = options.chain_degree.unwrap_or(indices.len() - 1);
        ensure!(
            step > 0 && (indices.len() - 1).is_multiple_of(step),
            "{} control points do not make whole Bézier spans of degree {step}",
            piece.len()
        );
        for (span, net) in indices.windows(step + 1).step_by(step).enumerate() {
            let kind = KindId::new(kinds.iter().position(|kind| kind.size == net.len()).unwrap_or(kinds.len()));
            if kind.index() == kinds.len() {
                let mut new = rule.kind(net.len(), cuts)?;
                new.maps.iter_mut().for_each(|map| map.to = kind);
                kinds.push(new);
            }
            roots.push(kind, net.iter().copied());
            let end = if closed && (span + 1) * step == indices.len() - 1 { indices[0] } else { net[step] };
            roots.seams.extend([net[0], end].map(|vertex| Seam { vertex, side: Side::Collapsed }));
        }
    }
    ensure!(!kinds.is_empty(), "a curve needs control points");
    let scaling = if let Rule::Mask(_) | Rule::FourPoint { .. } = rule { measure_roughness(&mut kinds) } else { None };
    let scaling = scaling.unwrap_or_else(|| Scaling::Tiling(kinds[0].maps.iter().map(|map| map.ratio).collect()));
    Ok(Blueprint::new(System::new(Domain::segment(cuts.len() + 1), kinds, scaling)?, roots))
}

/// Raises the ratios of maps that shrink more slowly than the parameter does. Such a curve is a
/// fractal, and its dimension has to be counted.
fn measure_roughness(kinds: &mut [Kind]) -> Option<Scaling> {
    let mut rough = false;
    for map in kinds.iter_mut().flat_map(|kind| &mut kind.maps).filter(|map| map.weights.row_count() <= 48) {
        if let Some(rate) = contraction(&map.weights.to_dense()).filter(|rate| *rate > map.ratio + 1e-3) {
            map.ratio = rate;
            rough = true;
        }
    }
    (rough && kinds.len() == 1).then_some(Scaling::Unknown)
}
