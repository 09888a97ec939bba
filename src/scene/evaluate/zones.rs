//! Sorts an object's roots into zones: by their regions, and by how far a sweep has come there.
//!
//! A sweep spreads from its face in rings. The few that its front is passing have strengths of their own, so the
//! number of zones does not grow with the mesh. Brushing a region changes only which zone each root is in, so the
//! stencil tables and coverage maps are kept.

use crate::attractor::ifs::{Flow, Pattern, RootId, Shape, Subset, Walk, ZoneId};
use crate::base::{Error, Point, Result, bail, ensure, limits};
use crate::scene::objects::Object;

const RINGS: usize = 20;
/// The width of the front, in rings.
const FRONT: f64 = 5.0;

/// The strength of the patterns in a ring.
fn strength(object: &Object, ring: usize) -> f64 {
    if object.patterns.sweep_from.is_none() {
        return object.patterns.sweep;
    }
    let share = ((object.patterns.sweep * (RINGS as f64 - 1.0 + FRONT) - ring as f64) / FRONT).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Returns the distinct strengths of the rings, the greatest first.
fn strengths(object: &Object) -> Vec<f64> {
    let mut strengths: Vec<f64> = (0..RINGS).map(|ring| strength(object, ring)).collect();
    strengths.dedup();
    strengths
}

/// Returns the pattern of each zone: every scope's at the greatest strength, then all at the next, and so on.
pub fn patterns(object: &Object, letters: usize) -> Result<Vec<Pattern>> {
    let sweep = object.patterns.sweep;
    ensure!((0.0..=1.0).contains(&sweep), ["sweep"], "sweep must be 0 to 1, not {sweep}");
    limits::REGIONS.check(object.patterns.regions.len())?;
    let own: Vec<Pattern> =
        object.patterns.scopes().map(|scope| object.patterns.pattern(scope, letters)).collect::<Result<_>>()?;
    let at = |strength| own.iter().map(move |pattern| Pattern { strength, ..pattern.clone() });
    Ok(strengths(object).into_iter().flat_map(at).collect())
}

/// Returns the zone of each root, or an empty list if all are in the first.
pub fn assign(object: &Object, shape: &Shape, whole: &Subset) -> Result<Vec<ZoneId>> {
    if object.patterns.regions.is_empty() && object.patterns.sweep_from.is_none() {
        return Ok(Vec::new());
    }
    let Some(count) = object.geometry.face_count() else {
        bail!(["region", "sweep_from"], "regions and sweep_from name faces, which only a mesh or a set of patches has")
    };
    let check = |face: u32, key: &'static str| {
        ensure!((face as usize) < count, [key], "there is no face {face}: the faces are 0 to {}", count - 1);
        Ok(face as usize)
    };
    let mut scopes = vec![0; count];
    for (number, region) in (1..).zip(&object.patterns.regions) {
        for &face in region.faces.iter() {
            scopes[check(face, "faces").map_err(|error: Error| error.about_region(number - 1))?] = number;
        }
    }
    let mut bands = vec![0; count];
    if let Some(from) = object.patterns.sweep_from {
        let (from, strengths) =
            (check(from, "sweep_from").map_err(|error: Error| error.within("sweep_from"))?, strengths(object));
        let centres = face_centres(shape, whole, count);
        let Some(origin) = centres[from] else {
            bail!(["sweep_from"], "sweep_from: face {from} is not part of the surface")
        };
        let distances: Vec<f64> =
            centres.iter().map(|centre| centre.map_or(0.0, |centre| (centre - origin).norm())).collect();
        let farthest = distances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (band, distance) in bands.iter_mut().zip(distances) {
            let own = strength(object, (distance / farthest * (RINGS - 1) as f64).round() as usize);
            *band = strengths.partition_point(|&greater| greater > own);
        }
    }
    let zone =
        |face: u32| ZoneId::new(bands[face as usize] * (object.patterns.regions.len() + 1) + scopes[face as usize]);
    Ok(RootId::all(shape.roots.list.len()).map(|root| zone(shape.roots.input_face(root))).collect())
}

/// Returns the centre of each of the input's `count` faces, or `None` for one that is a hole or was dropped.
pub fn face_centres(shape: &Shape, whole: &Subset, count: usize) -> Vec<Option<Point>> {
    let (walk, mut sums) = (Walk::new(shape, whole), vec![nalgebra::Vector4::zeros(); count]);
    walk.each(|node| {
        for corner in walk.corners(node.kind, node.net) {
            sums[shape.roots.input_face(node.root) as usize] += corner.push(1.0);
        }
        Flow::Stop
    });
    sums.iter().map(|sum| (sum.w > 0.0).then(|| sum.xyz() / sum.w)).collect()
}
