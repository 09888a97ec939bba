//! Samples a tile, to bound it closely and to tell whether it is a facet.

use super::facet::{Facet, THINNEST};
use super::parametrisation::{Jet, Parametrisation, UvPolygon, sides_of};
use super::tolerance::Tolerance;
use crate::attractor::ifs::{Homogeneous, KindId, Node, Piece, Regularity, Uv, combine, project};
use crate::attractor::intersect::oriented_box::OrientedBox;
use crate::attractor::intersect::tile::BoundedTile;
use crate::base::{Point, perpendicular};
use nalgebra::Matrix3;
use smallvec::SmallVec;
use std::sync::Arc;

/// A tile is judged by pieces that are at most this share of its width.
const PIECE_WIDTH: f64 = 0.34;
/// A polynomial with more points in a row than this can swing between those pieces, as Chebyshev's do. Its pieces are
/// half as wide, until the tile covers only about one of its points.
const MOST_POINTS_OF_A_CUBIC: f64 = 4.5;
/// A long net holds many spans. It is judged only once a tile covers no more than this many of its points in a row.
const MOST_POINTS_ACROSS: f64 = 6.0;
/// In a facet the normals of those pieces are within this many radians of the tile's, and their sides within that many.
const MOST_TILT: f64 = 0.2;
const MOST_SWERVE: f64 = 0.45;
/// The true normals tilt at most this many times as far as the pieces', in a regular tile and in any other.
const REGULAR_MARGIN: f64 = 1.6;
const IRREGULAR_MARGIN: f64 = 2.2;
/// A tile may fold over near a corner if its smallest piece has less than this share of the area of its largest.
const EVEN_AREA: f64 = 0.4;
/// A tile along a fold never gets flat. It is taken for a line once it is no wider than this share of the smaller
/// shape, and that share of its own length.
const FOLD_WIDTH: f64 = 1e-7;
const FOLD_ASPECT: f64 = 1.0 / 64.0;
/// A tile whose children are larger than this share of it is bounded by its net.
const SLOWEST: f64 = 0.66;
/// Between its samples a tile strays by at most this share of what they do from its affine fit along the same axis,
/// and by that share of what they do along any.
const BETWEEN_SAMPLES: f64 = 0.4;
const ACROSS_AXES: f64 = 0.02;

/// What the samples of a tile show.
pub struct SampledTile {
    pub bounds: OrientedBox,
    /// The tile, if it is flat enough.
    pub facet: Option<Arc<Facet>>,
}

/// A piece of a tile, with its derivatives by the tile's own uvs.
struct SampledPiece {
    jet: Jet,
    corners: SmallVec<[(Uv, Point); 6]>,
}

/// A tile with its pieces, relative to a point of its net.
struct TileSamples<'a> {
    parametrisation: &'a Parametrisation,
    kind: KindId,
    net: &'a [Homogeneous],
    corners: SmallVec<[Point; 6]>,
    fit: Jet,
    pieces: Vec<SampledPiece>,
    /// The nets of the pieces, if their hull holds a tile that is irregular, and so may hide something from its samples.
    hull: Vec<Point>,
}

impl SampledTile {
    /// `depth` counts the steps from the tile's root or its finest detail. A tile above that has none.
    pub fn new(
        parametrisation: &Arc<Parametrisation>,
        tile: &BoundedTile,
        depth: Option<u32>,
        tolerance: &Tolerance,
    ) -> Self {
        let (Node { kind, net, .. }, system) = (tile.seed.node(), &parametrisation.system);
        let points_across =
            if parametrisation.outline.len() > 2 { (net.len() as f64).sqrt() } else { net.len() as f64 };
        let shrink = parametrisation.subdomains.iter().map(|own| own.shrink).fold(0.0, f64::max);
        let Some(depth) = depth.filter(|&depth| points_across * shrink.powi(depth as i32) <= MOST_POINTS_ACROSS) else {
            return Self { bounds: tile.bounds, facet: None };
        };
        let origin = project(&net[0]);
        let net: Vec<Homogeneous> = net.iter().map(|point| point - origin.push(0.0) * point.w).collect();
        let may_swing = points_across > MOST_POINTS_OF_A_CUBIC
            && points_across * shrink.powi(depth as i32) > 1.0
            && system.is_regular(kind)
            && system.rules.contains(&Regularity::POLYNOMIAL);
        let samples = TileSamples::new(parametrisation, kind, &net, PIECE_WIDTH / if may_swing { 2.0 } else { 1.0 });
        // Where tiles shrink slowly, as at a spike, too much happens between the samples.
        let is_tame = system.slowest_ratio(kind) <= SLOWEST.max(shrink);
        let bounds = if is_tame { samples.bounds(&origin) } else { tile.bounds };

        let line = samples.as_line().filter(|(_, stray)| *stray <= FOLD_WIDTH + tolerance.touching());
        let (outline, tilt, stray) = match (samples.tilt(tolerance.touching()), line) {
            (_, Some((path, stray))) if stray <= tolerance.touching() => (path, 0.0, 0.0),
            (Some(tilt), _) => (parametrisation.outline.into(), tilt, 0.0),
            (None, Some((path, stray))) => (path, 0.0, stray),
            (None, None) => {
                return Self { bounds: if parametrisation.is_smooth { bounds } else { tile.bounds }, facet: None };
            }
        };
        let bend = samples.misses().map(|miss| miss.norm_squared()).fold(0.0, f64::max).sqrt();
        let facet = Facet {
            parametrisation: parametrisation.clone(),
            kind,
            origin,
            outline,
            stray,
            fit: Jet { position: origin + samples.fit.position, ..samples.fit },
            // A plane whose corners were rounded is still a plane.
            bend: if bend > tolerance.rounding / 4.0 { 2.0 * bend } else { 0.0 },
            tilt: tilt * if system.is_regular(kind) { REGULAR_MARGIN } else { IRREGULAR_MARGIN },
            bounds,
            depth,
            net: net.clone(),
        };
        Self { bounds, facet: Some(Arc::new(facet)) }
    }
}

/// Returns the greatest angle between a direction and some others. Those no longer than `least` have no direction.
fn widest_angle(direction: &Point, others: impl Iterator<Item = Point>, least: f64) -> f64 {
    let Some(unit) = direction.try_normalize(0.0) else { return std::f64::consts::PI };
    let chords = others.filter_map(|other| Some((other.try_normalize(least)? - unit).norm_squared()));
    2.0 * (chords.fold(0.0, f64::max).sqrt() / 2.0).min(1.0).asin()
}

impl<'a> TileSamples<'a> {
    fn new(parametrisation: &'a Parametrisation, kind: KindId, net: &'a [Homogeneous], width: f64) -> Self {
        let (mut pieces, mut waiting) = (Vec::with_capacity(16), vec![(kind, net.to_vec(), Piece::whole())]);
        let (mut inner, mut hull) = (Vec::new(), Vec::new());
        let needs_hull = !parametrisation.system.is_regular(kind) && parametrisation.system.reach() == 1.0;
        while let Some((kind, net, outer)) = waiting.pop() {
            for (map, subdomain) in parametrisation.system.kinds[kind].maps.iter().zip(&parametrisation.subdomains) {
                let piece = outer.then(&subdomain.piece);
                inner.resize(map.weights.row_count(), Homogeneous::zeros());
                map.weights.apply_into(&net, &mut inner);
                if piece.linear.amax() > width {
                    waiting.push((map.to, inner.clone(), piece));
                    continue;
                }
                if needs_hull {
                    hull.extend(inner.iter().map(project));
                }
                let corners = parametrisation.corners(map.to, &inner);
                let own = parametrisation.fit(&corners);
                let tangents = own.tangents_by(&piece.linear.try_inverse().unwrap_or_default());
                let corners = parametrisation.outline.iter().map(|uv| piece.at(uv)).zip(corners).collect();
                pieces.push(SampledPiece { jet: Jet { tangents, ..own }, corners });
            }
        }
        let corners = parametrisation.corners(kind, net);
        Self { parametrisation, kind, net, fit: parametrisation.fit(&corners), corners, pieces, hull }
    }

    fn points(&self) -> impl Iterator<Item = &(Uv, Point)> {
        self.pieces.iter().flat_map(|piece| &piece.corners)
    }

    /// The way from each sample to the affine fit.
    fn misses(&self) -> impl Iterator<Item = Point> {
        self.points().map(|(uv, point)| self.fit.moved_to(*uv).position - point)
    }

    /// Returns a box around the tile, which is much tighter than that of its net.
    fn bounds(&self, origin: &Point) -> OrientedBox {
        let mut tangents = self.fit.tangents;
        tangents.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
        let along = tangents[0].try_normalize(0.0).unwrap_or_else(Point::x);
        let normal = along.cross(&tangents[1]).try_normalize(THINNEST * tangents[0].norm());
        let across = normal.map_or_else(|| perpendicular(&along), |normal| normal.cross(&along).normalize());
        let axes = Matrix3::from_columns(&[along, across, along.cross(&across)]).transpose();
        if !self.hull.is_empty() {
            return OrientedBox::around(&self.hull, axes).grown(Point::zeros(), origin);
        }
        let misses = self.misses().fold(Point::zeros(), |most, miss| most.sup(&(axes * miss).abs()));
        let margins = (misses * BETWEEN_SAMPLES).add_scalar(ACROSS_AXES * misses.max());
        OrientedBox::around(&Vec::from_iter(self.points().map(|(_, point)| *point)), axes).grown(margins, origin)
    }

    /// Returns how far the normals of the pieces tilt, if the tile is flat enough. A curve has none. `noise` is a
    /// length that rounding could make.
    fn tilt(&self, noise: f64) -> Option<f64> {
        let (Self { fit, pieces, .. }, outline) = (self, self.parametrisation.outline);
        let is_straight = |[_, side]: [Uv; 2]| {
            widest_angle(&fit.along(&side), pieces.iter().map(|piece| piece.jet.along(&side)), noise) <= MOST_SWERVE
        };
        if !sides_of(outline).all(is_straight) {
            return None;
        } else if outline.len() == 2 {
            return Some(0.0);
        }
        let least_area = noise * fit.tangents[0].norm().max(fit.tangents[1].norm());
        let tilt = widest_angle(&fit.area(), pieces.iter().map(|piece| piece.jet.area()), least_area);
        (tilt <= MOST_TILT && !self.folds_at_a_corner()).then_some(tilt)
    }

    fn folds_at_a_corner(&self) -> bool {
        let areas = || self.pieces.iter().map(|piece| piece.jet.area().norm());
        let is_turned_over = |(corner, at): (usize, &Point)| {
            let tangents = self.parametrisation.system.tangents(self.kind, corner).each_ref();
            let [along, across] = tangents.map(|row| combine(row, self.net)).map(|own| own.xyz() - at * own.w);
            along.cross(&across).dot(&self.fit.normal()) < -THINNEST * (along.norm_squared() + across.norm_squared())
        };
        areas().fold(f64::MAX, f64::min) < EVEN_AREA * areas().fold(0.0, f64::max)
            && self.corners.iter().enumerate().any(is_turned_over)
    }

    /// If a surface's tile is long and thin, returns the path between its farthest corners, and how far it strays from that.
    fn as_line(&self) -> Option<(UvPolygon, f64)> {
        let (corners, outline) = (&self.corners, self.parametrisation.outline);
        let pairs = (0..corners.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
        let step = |[from, to]: [usize; 2]| corners[to] - corners[from];
        let ends = pairs.max_by(|&a, &b| step(a).norm_squared().total_cmp(&step(b).norm_squared()))?;
        let way = step(ends);
        if outline.len() == 2 || self.fit.area().norm() >= 4.0 * FOLD_ASPECT * way.norm_squared() {
            return None;
        }
        let distance = |(_, point): &(Uv, Point)| {
            let offset = point - corners[ends[0]];
            (offset - way * (offset.dot(&way) / way.norm_squared()).clamp(0.0, 1.0)).norm()
        };
        let stray = self.points().map(distance).fold(0.0, f64::max);
        (stray < FOLD_ASPECT * way.norm()).then(|| (ends.map(|end| outline[end])[..].into(), stray))
    }
}
