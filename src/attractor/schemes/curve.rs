//! Curves, and unions of them as one system with a root per piece.

use super::RootedSystem;
use super::knots::BezierExtraction;
use super::spline::Rule;
use crate::attractor::ifs::{Domain, Kind, KindId, Regularity, Roots, Scaling, Seam, Side, System};
use crate::base::{Result, ensure};
use std::ops::Range;

/// One curve of a union.
pub struct UnionPart<'a> {
    /// The range of the union's control points that belongs to this curve.
    pub points: Range<usize>,
    pub rule: Rule<'a>,
    /// If given, a Bézier curve becomes a chain of spans of this degree.
    pub chain_degree: Option<usize>,
}

/// Builds a union of curves. `cuts` say where each map's interval ends, without 0 and 1.
pub fn curves(parts: &[UnionPart], cuts: &[f64], closed: bool) -> Result<RootedSystem> {
    let (mut system, roots) = union(parts, cuts, closed)?;
    let ends_at_its_points = |part: &UnionPart| matches!(part.rule, Rule::Bezier | Rule::Clamped { .. });
    if roots.list.len() > parts.len() || closed && parts.iter().any(ends_at_its_points) {
        system.rules.push(Regularity::Joined);
    }
    Ok(RootedSystem::new(system, roots))
}

/// Builds a B-spline on its own knots. `cuts` split each span.
pub fn on_knots(spline: BezierExtraction, cuts: &[f64]) -> Result<RootedSystem> {
    let points = 0..spline.stencils.row_count();
    let chain = UnionPart { points, rule: Rule::Bezier, chain_degree: Some(spline.degree) };
    let (system, roots) = union(&[chain], cuts, false)?;
    Ok(RootedSystem::new(system.with_rules([spline.regularity]), Roots { stencils: Some(spline.stencils), ..roots }))
}

fn union(parts: &[UnionPart], cuts: &[f64], closed: bool) -> Result<(System, Roots)> {
    let (mut kinds, mut rules, mut roots) = (Vec::<Kind>::new(), Vec::<Regularity>::new(), Roots::default());
    let (mut known, arity) = (Vec::<(Rule, usize)>::new(), cuts.len() + 1);
    for UnionPart { points, rule, chain_degree } in parts {
        ensure!(
            points.len() >= 2,
            ["pieces", "points"],
            "a curve needs at least 2 control points, not {}",
            points.len()
        );
        let repeated = match rule {
            _ if !closed => 0,
            Rule::Bezier | Rule::Clamped { .. } => 1,
            _ => rule.margin(points.len(), arity),
        };
        crate::base::limits::NET.check(repeated)?;
        let indices: Vec<u32> = points.clone().cycle().take(points.len() + repeated).map(|i| i as u32).collect();
        let step = chain_degree.unwrap_or(indices.len() - 1);
        ensure!(
            step > 0 && (indices.len() - 1).is_multiple_of(step),
            ["degree"],
            "{} control points do not make whole Bézier spans of degree {step}",
            points.len()
        );
        for (span, net) in indices.windows(step + 1).step_by(step).enumerate() {
            let kind = KindId::new(known.iter().position(|&other| other == (*rule, net.len())).unwrap_or(kinds.len()));
            if kind.index() == kinds.len() {
                let (mut new, regularity) = rule.kind(net.len(), cuts)?;
                new.maps.iter_mut().for_each(|map| map.to = kind);
                known.push((*rule, net.len()));
                kinds.push(new);
                if !rules.contains(&regularity) {
                    rules.push(regularity);
                }
            }
            roots.push(kind, net.iter().copied());
            let end = if closed && (span + 1) * step == indices.len() - 1 { indices[0] } else { net[step] };
            roots.seams.extend([net[0], end].map(|vertex| Seam { vertex, side: Side::Collapsed }));
        }
    }
    ensure!(!kinds.is_empty(), "a curve needs control points");
    let ends: Vec<f64> = [&[0.0], cuts, &[1.0]].concat();
    let (domain, scaling) = match parts.iter().filter(|part| part.rule.only_repeats(arity)).count() {
        0 => (Domain::segment(arity), Scaling::Tiling(ends.windows(2).map(|end| end[1] - end[0]).collect())),
        loose => {
            ensure!(
                loose == parts.len(),
                ["rules"],
                "a mask that only repeats its points makes no curve to unite with others"
            );
            (Domain::cloud(arity), Scaling::Points)
        }
    };
    Ok((System::new(domain, kinds, scaling)?.with_rules(rules), roots))
}
