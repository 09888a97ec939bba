//! Evaluates a facet at any uv, and finds its nearest point to any other.
//!
//! A uv is an address. Its maps are applied until the tile is as good as affine, which works for any scheme. The nets
//! on the way are kept, so the next uv pays only for the levels in which it differs.

use super::facet::{Facet, THINNEST};
use super::parametrisation::{Jet, sides_of};
use super::tolerance::Tolerance;
use crate::attractor::ifs::{Homogeneous, KindId, Uv, project};
use crate::base::Point;
use nalgebra::Matrix2;

/// No uv is followed through more maps than this.
const MOST_LEVELS: usize = 20_000;
const MOST_STEPS: usize = 60;
/// A foot is found to this share of its distance, or to the accuracy that was asked for.
const SLACK: f64 = 1e-3;

/// A tile on the way to a uv.
#[derive(Clone, Copy)]
struct ProbedTile {
    map: usize,
    kind: KindId,
    /// Where its net begins among the probe's, and the point that the net is relative to, from the facet's origin.
    start: usize,
    origin: Point,
    /// Turns a step in the facet's uvs into one in its own.
    stretch: Matrix2<f64>,
    /// Its width in the facet's uvs.
    width: f64,
    /// How far it may be from its affine fit.
    error: f64,
}

/// A jet that is right to within `error`, for uvs up to half a `width` away.
#[derive(Clone, Copy)]
struct Evaluated {
    jet: Jet,
    error: f64,
    width: f64,
}

/// The point of a facet that is nearest to a target.
#[derive(Clone, Copy)]
pub struct Foot {
    pub jet: Jet,
    /// The way from it to the target.
    pub offset: Point,
    /// How much of that runs along the facet, since the target lies beyond its outline.
    pub overhang: f64,
}

impl Foot {
    /// Whether the target is more beside the facet than above it.
    pub fn is_beside(&self, tolerance: &Tolerance) -> bool {
        self.overhang > tolerance.touching() && 2.0 * self.overhang.powi(2) > self.offset.norm_squared()
    }
}

pub struct FacetProbe<'a> {
    pub facet: &'a Facet,
    /// The part of the facet in which feet are looked for.
    pub region: &'a [Uv],
    tolerance: Tolerance,
    tiles: Vec<ProbedTile>,
    nets: Vec<Homogeneous>,
    last: Evaluated,
}

/// Returns the uv in a region at which a jet comes nearest to a point, and the rest of the way that lies along it.
fn nearest_on_jet(jet: &Jet, region: &[Uv], target: &Point) -> (Uv, f64) {
    let (mut offset, area) = (target - jet.position, jet.area());
    if region.len() > 2 && area.norm_squared() > 0.0 {
        let [along_u, along_v] = &jet.tangents;
        let step = Uv::new(offset.cross(along_v).dot(&area), along_u.cross(&offset).dot(&area));
        let uv = jet.uv + step / area.norm_squared();
        if sides_of(region).all(|[start, side]| side.perp(&(uv - start)) >= 0.0) {
            return (uv, 0.0);
        }
        offset -= area * (offset.dot(&area) / area.norm_squared());
    }
    let on_side = |[start, side]: [Uv; 2]| {
        let (rest, direction) = (offset - jet.along(&(start - jet.uv)), jet.along(&side));
        let free = if direction.norm_squared() > 0.0 { rest.dot(&direction) / direction.norm_squared() } else { 0.0 };
        let share = free.clamp(0.0, 1.0);
        let overhang = if region.len() > 2 { rest - direction * share } else { direction * (free - share) };
        (start + side * share, overhang.norm())
    };
    sides_of(region).map(on_side).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((jet.uv, 0.0))
}

impl<'a> FacetProbe<'a> {
    pub fn new(facet: &'a Facet, region: &'a [Uv], tolerance: Tolerance) -> Self {
        let is_regular = facet.parametrisation.system.is_regular(facet.kind);
        let error = if is_regular || facet.bend == 0.0 { 2.0 * facet.bend } else { facet.size() };
        let (kind, origin, stretch) = (facet.kind, Point::zeros(), Matrix2::identity());
        Self {
            facet,
            region,
            tolerance,
            tiles: vec![ProbedTile { map: 0, kind, start: 0, origin, stretch, width: 1.0, error }],
            nets: facet.net.clone(),
            last: Evaluated { jet: facet.fit, error, width: 2.0 },
        }
    }

    pub fn of_whole(facet: &'a Facet, tolerance: Tolerance) -> Self {
        Self::new(facet, &facet.outline, tolerance)
    }

    /// Makes a map's tile the last on the way, below the one at a level.
    fn enter(&mut self, level: usize, map: usize) {
        let (parent, parametrisation) = (self.tiles[level], &*self.facet.parametrisation);
        let (kind, subdomain) = (&parametrisation.system.kinds[parent.kind], &parametrisation.subdomains[map]);
        let (to, weights, start) = (kind.maps[map].to, &kind.maps[map].weights, parent.start + kind.size);
        self.nets.resize(self.nets.len().max(start + weights.row_count()), Homogeneous::zeros());
        let (above, below) = self.nets.split_at_mut(start);
        let net = &mut below[..weights.row_count()];
        weights.apply_into(&above[parent.start..], net);
        let origin = parent.origin + project(&net[0]);
        let shift = (origin - parent.origin).push(0.0);
        net.iter_mut().for_each(|point| *point -= shift * point.w);

        let mut error = parent.error * subdomain.decay;
        if !parametrisation.system.is_regular(to) {
            // At an extraordinary vertex the uvs are no smooth parameters, so only the tile's size bounds its error.
            let size = net.iter().map(|point| project(point).norm_squared()).fold(0.0, f64::max).sqrt();
            error = if size > self.tolerance.precision() { size } else { 0.0 };
        }
        let (stretch, width) = (subdomain.inverse.linear * parent.stretch, parent.width * subdomain.shrink);
        self.tiles.truncate(level + 1);
        self.tiles.push(ProbedTile { map, kind: to, start, origin, stretch, width, error });
    }

    fn fit_of(&self, tile: &ProbedTile) -> Jet {
        let parametrisation = &self.facet.parametrisation;
        parametrisation.fit(&parametrisation.corners(tile.kind, &self.nets[tile.start..]))
    }

    /// Returns the jet at a uv, with a position that is within `accuracy` of the shape's.
    pub fn at(&mut self, uv: Uv, accuracy: f64) -> Jet {
        let (mut inner, mut level) = (uv, 0);
        while self.tiles[level].error > accuracy && level < MOST_LEVELS {
            let known = self.tiles.get(level + 1).map(|tile| tile.map);
            let (map, next) = self.facet.parametrisation.locate(&inner, known);
            if known != Some(map) {
                self.enter(level, map);
            }
            (inner, level) = (next, level + 1);
        }
        let ProbedTile { origin, error, width, .. } = self.tiles[level];
        let mut fit = self.fit_of(&self.tiles[level]);
        let position = self.facet.origin + (origin + fit.moved_to(inner).position);
        let is_thin =
            |fit: &Jet| fit.area().norm() < THINNEST * fit.tangents.iter().map(Point::norm_squared).sum::<f64>();
        while level > 0 && self.facet.is_surface() && is_thin(&fit) {
            level = level.saturating_sub(3);
            fit = self.fit_of(&self.tiles[level]);
        }
        let jet = Jet { uv, position, tangents: fit.tangents_by(&self.tiles[level].stretch) };
        self.last = Evaluated { jet, error, width };
        jet
    }

    /// Finds the point of the region that is nearest to a target, by Gauss and Newton's method from the last point.
    pub fn foot(&mut self, target: &Point, accuracy: f64) -> Foot {
        let (size, least_step) = (self.facet.size(), accuracy.max(self.tolerance.precision()));
        let (mut fineness, mut stalls) = (size, 0);
        for step in 0.. {
            let Evaluated { jet, error, width } = self.last;
            let (mut uv, overhang) = nearest_on_jet(&jet, self.region, target);
            let (next, distance) = (jet.moved_to(uv), (target - jet.position).norm());
            let (in_space, in_uv) = ((next.position - jet.position).norm(), (uv - jet.uv).amax());
            // Where control points repeat, a long step in uv can seem to lead nowhere.
            let is_there = in_uv <= width / 2.0 || in_uv <= SLACK && in_space <= least_step.max(SLACK * distance);
            if error <= accuracy && (is_there || distance <= least_step || stalls > 2) || step == MOST_STEPS {
                return Foot { jet: next, offset: target - next.position, overhang };
            }
            // The next step will be about the square of this one, and is taken to a fraction of itself.
            fineness = (fineness / 16.0).min(0.01 * size * (in_space / size).powi(3)).max(accuracy);
            for _ in 0..MOST_STEPS {
                let gain = distance - (target - self.at(uv, fineness).position).norm();
                stalls += usize::from(gain.abs() <= least_step);
                // The last point may lie outside the region, so the first step may lose.
                if step == 0 || gain >= -(error + fineness + self.tolerance.rounding) {
                    break;
                }
                uv = (uv + jet.uv) / 2.0;
            }
        }
        unreachable!("the last step returns")
    }

    /// Moves to the nearest of the feet that are found from near each corner. In a thin and bent facet, the way from
    /// the last point may end at the outline, short of the true foot.
    pub fn start_near(&mut self, target: &Point) {
        let (centre, precision) =
            (self.region.iter().sum::<Uv>() / self.region.len() as f64, self.tolerance.precision());
        let region = self.region;
        let from_corner = |corner: &Uv| {
            self.at(corner.lerp(&centre, 0.2), precision);
            self.foot(target, precision)
        };
        let feet = Vec::from_iter(region.iter().map(from_corner));
        if let Some(best) = feet.iter().min_by(|a, b| a.offset.norm().total_cmp(&b.offset.norm())) {
            self.at(best.jet.uv, precision);
        }
    }

    /// Whether a point is within `reach` of the region.
    pub fn is_near(&mut self, point: &Point, reach: f64) -> bool {
        let rough = (SLACK * SLACK * self.facet.size()).max(self.tolerance.precision());
        if self.facet.bounds.distance_to(point) > reach {
            return false;
        }
        let excess = self.foot(point, rough).offset.norm() - reach;
        if excess.abs() > 16.0 * rough {
            excess < 0.0
        } else {
            self.foot(point, self.tolerance.precision()).offset.norm() <= reach
        }
    }
}
