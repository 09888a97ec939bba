//! Sharp and semi-sharp features, shared by Catmull-Clark and Loop.
//!
//! DeRose, Kass and Truong, "Subdivision Surfaces in Character Animation", with the blends that
//! OpenSubdiv uses where sharpness runs out. A boundary is an infinitely sharp crease.

use crate::attractor::mesh::{Mesh, Spoke};

/// The terms of a stencil: coarse points with their weights. The same point may come more than once.
pub type Terms = Vec<(u32, f64)>;

/// Adds the stencil of the point on an edge. `smooth` adds the scheme's own rule, scaled by a share.
pub fn edge_point(mesh: &Mesh, half: usize, out: &mut Terms, smooth: impl FnOnce(usize, f64, &mut Terms)) {
    let sharp = f64::from(mesh.sharpness(half).min(1.0));
    out.extend([mesh.origin(half), mesh.target(half)].map(|end| (end, sharp / 2.0)));
    if let Some(twin) = mesh.twin(half)
        && sharp < 1.0
    {
        smooth(twin, 1.0 - sharp, out);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum VertexRule {
    /// The vertex has at most one sharp edge.
    Smooth,
    Crease([u32; 2]),
    Corner,
}

/// The rule that holds once `wear` is taken off every sharpness.
fn rule(own: f32, spokes: &[Spoke], wear: f32) -> VertexRule {
    let mut sharp = spokes.iter().filter(|spoke| spoke.sharpness > wear).map(|spoke| spoke.neighbour);
    match (sharp.next(), sharp.next(), sharp.next()) {
        _ if own > wear => VertexRule::Corner,
        (_, None, _) => VertexRule::Smooth,
        (Some(a), Some(b), None) => VertexRule::Crease([a, b]),
        _ => VertexRule::Corner,
    }
}

/// Adds the stencil of an old vertex's new position. `smooth` adds the scheme's own rule, scaled by a share.
pub fn vertex_point(mesh: &Mesh, vertex: u32, out: &mut Terms, smooth: impl Fn(&[Spoke], f64, &mut Terms)) {
    let (own, spokes) = (mesh.vertex_sharpness[vertex as usize], mesh.spokes(vertex));
    let mut add = |rule, share: f64| match rule {
        VertexRule::Smooth => smooth(&spokes, share, out),
        VertexRule::Crease([a, b]) => out.extend([(vertex, 0.75 * share), (a, share / 8.0), (b, share / 8.0)]),
        VertexRule::Corner => out.push((vertex, share)),
    };
    let (now, next) = (rule(own, &spokes, 0.0), rule(own, &spokes, 1.0));
    if now == next {
        return add(now, 1.0);
    }
    // The rules blend by the mean sharpness of whatever runs out in this step.
    let ending =
        || [own].into_iter().chain(spokes.iter().map(|spoke| spoke.sharpness)).filter(|&s| s > 0.0 && s <= 1.0);
    let share = f64::from(ending().sum::<f32>() / ending().count() as f32);
    add(now, share);
    add(next, 1.0 - share);
}
