//! Finds the middle of a flat contact, where rounding hides the gap over a stretch.

use super::facet::Facet;
use super::probe::FacetProbe;
use super::strand::{Junction, Strand};
use super::tolerance::Tolerance;
use crate::base::{Point, perpendicular};

/// A point is left where it is if its blur is below this share of the smaller shape.
const SHARP_ENOUGH: f64 = 1e-6;
/// The gap that marks the rim of a contact, in roundings. It is large enough to be measured well.
const RIM: f64 = 256.0;
/// The rim is looked for within this many times the blur, and to this many bits of that.
const REACH: f64 = 8.0;
const BITS: usize = 20;

/// The facets of both shapes around a contact.
struct Surroundings<'a> {
    probes: Vec<[FacetProbe<'a>; 2]>,
    tolerance: Tolerance,
}

impl Surroundings<'_> {
    /// Returns the foot of a point on the first facet of the pair that it is nearest to, and its distance from the second.
    fn settled(&mut self, point: &Point) -> (Point, f64) {
        let precision = self.tolerance.precision();
        let of_pair = |[own, other]: &mut [FacetProbe; 2]| {
            let foot = own.foot(point, precision);
            let gap = other.foot(&foot.jet.position, precision).offset.norm();
            (foot.jet.position, gap + foot.overhang)
        };
        self.probes.iter_mut().map(of_pair).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((*point, f64::MAX))
    }

    /// Returns the share of a way at which the shapes part, if they do.
    fn rim(&mut self, from: &Point, way: &Point) -> Option<f64> {
        let (rim, mut inside, mut outside) = (RIM * self.tolerance.rounding, 0.0, 1.0);
        for _ in 0..BITS {
            let share = (inside + outside) / 2.0;
            if self.settled(&(from + way * share)).1 <= rim { inside = share } else { outside = share }
        }
        (outside < 1.0).then_some(inside)
    }

    /// Moves a point to the middle of the contact's chord along a way, if the shapes part within that on both sides.
    fn centred(&mut self, point: Point, way: &Point) -> Point {
        let Some((ahead, behind)) = self.rim(&point, way).zip(self.rim(&point, &-way)) else { return point };
        let (middle, gap) = self.settled(&(point + way * (ahead - behind) / 2.0));
        if gap <= self.tolerance.touching() { middle } else { point }
    }
}

/// Returns the point of a contact that lies half way between its rims.
pub fn middle_of_contact(contact: &Junction, strands: &[Strand], tolerance: Tolerance) -> Point {
    if contact.blur < SHARP_ENOUGH {
        return contact.position;
    }
    let reach = REACH * contact.blur;
    let is_near = |facet: &Facet| facet.bounds.distance_to(&contact.position) <= reach;
    let mut pairs = Vec::from_iter(
        strands.iter().map(|strand| &strand.facets).filter(|facets| facets.iter().all(|own| is_near(own))),
    );
    pairs.dedup_by_key(|facets| std::sync::Arc::as_ptr(&facets[0]));
    let Some([first, _]) = pairs.first() else { return contact.position };
    let along = first.fit.along(&(first.outline[1] - first.outline[0])).normalize();
    let normal = first.fit.normal();
    let probes =
        pairs.iter().map(|facets| facets.each_ref().map(|facet| FacetProbe::of_whole(facet, tolerance))).collect();
    let mut surroundings = Surroundings { probes, tolerance };
    if !first.is_surface() {
        return surroundings.centred(contact.position, &(along * reach));
    }
    // The middles of two parallel chords lie on a line through that of the contact, however long and aslant it is.
    let across = perpendicular(&normal) * reach;
    let one = surroundings.centred(contact.position, &across);
    let beside = surroundings.centred(one, &normal.cross(&across));
    let other = surroundings.centred(beside, &across);
    (other - one).try_normalize(0.0).map_or(other, |through| surroundings.centred(other, &(through * reach)))
}
