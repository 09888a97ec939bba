//! The uvs of a smooth shape's tiles: which map holds a uv, and the affine map that comes nearest to a tile.

use crate::attractor::ifs::{Homogeneous, KindId, Piece, Regularity, System, TileShape, Uv, project};
use crate::base::Point;
use nalgebra::Matrix2;
use smallvec::SmallVec;
use std::sync::Arc;

/// A convex polygon of uvs, counter-clockwise. On a curve it has two corners.
pub type UvPolygon = SmallVec<[Uv; 6]>;

/// The part of the domain that one map covers.
pub struct Subdomain {
    pub piece: Piece,
    pub inverse: Piece,
    /// The factor by which it shrinks a uv's longest step.
    pub shrink: f64,
    /// The factor by which it shrinks the error of a regular tile's affine fit.
    pub decay: f64,
}

pub struct Parametrisation {
    pub system: Arc<System>,
    pub subdomains: Vec<Subdomain>,
    pub outline: &'static [Uv],
    pub centre: Uv,
    /// Whether its rules are known to have tangents.
    pub is_smooth: bool,
    /// For each side, the linear function of an offset from the centre that is 1 on that side.
    sides: UvPolygon,
    /// For each corner, its weights in the two derivatives of the affine fit.
    slopes: UvPolygon,
}

/// A point of a shape with its two derivatives by uv, which stand for the shape around it.
#[derive(Clone, Copy)]
pub struct Jet {
    pub uv: Uv,
    pub position: Point,
    pub tangents: [Point; 2],
}

impl Jet {
    /// Returns the step in space for a step in uv.
    pub fn along(&self, step: &Uv) -> Point {
        self.tangents[0] * step.x + self.tangents[1] * step.y
    }

    pub fn moved_to(&self, uv: Uv) -> Self {
        Self { uv, position: self.position + self.along(&(uv - self.uv)), ..*self }
    }

    /// The cross product of the tangents.
    pub fn area(&self) -> Point {
        self.tangents[0].cross(&self.tangents[1])
    }

    /// The unit normal, or zero where there is none.
    pub fn normal(&self) -> Point {
        self.area().try_normalize(0.0).unwrap_or_default()
    }

    /// Returns the distance in space to the nearest side of a polygon of uvs that holds it.
    pub fn inset(&self, polygon: &[Uv]) -> f64 {
        let height =
            |[start, side]: [Uv; 2]| side.perp(&(self.uv - start)) * self.area().norm() / self.along(&side).norm();
        sides_of(polygon).map(height).fold(f64::MAX, f64::min)
    }

    /// Returns the derivatives by other uvs, whose steps `stretch` turns into steps of this jet's.
    pub fn tangents_by(&self, stretch: &Matrix2<f64>) -> [Point; 2] {
        [0, 1].map(|axis| self.along(&stretch.column(axis).into()))
    }
}

/// Returns each side of a polygon as its start and its step. A segment has one.
pub fn sides_of(polygon: &[Uv]) -> impl Iterator<Item = [Uv; 2]> {
    let count = if polygon.len() == 2 { 1 } else { polygon.len() };
    (0..count).map(move |side| [polygon[side], polygon[(side + 1) % polygon.len()] - polygon[side]])
}

/// Returns the pieces of a curve at their true widths. The domain has them even, wherever the curve is cut.
fn uneven_pieces(system: &System) -> Vec<Piece> {
    let (pieces, maps) = (&system.domain.pieces, &system.kinds[0].maps);
    let middle = |piece: &Piece| piece.at(&Uv::new(0.5, 0.0)).x;
    let total: f64 = maps.iter().map(|map| map.ratio).sum();
    let resized = |(piece, width): (&Piece, f64)| {
        let before = pieces.iter().zip(maps).filter(|(other, _)| middle(other) < middle(piece));
        let start = before.map(|(_, map)| map.ratio).sum::<f64>() / total;
        let (start, step) = if piece.linear.m11 < 0.0 { (start + width, -width) } else { (start, width) };
        Piece { linear: Matrix2::identity() * step, shift: Uv::new(start, 0.0) }
    };
    pieces.iter().zip(maps.iter().map(|map| map.ratio / total)).map(resized).collect()
}

/// Returns the power of a tile's size that the error of its affine fit is sure to fall with.
fn order_of_approximation(system: &System) -> f64 {
    const SMOOTHEST: f64 = 1.9;
    let of_rule = |rule: &Regularity| match rule {
        Regularity::Known(exponent) => exponent.clamp(1.0, SMOOTHEST),
        Regularity::Joined => SMOOTHEST,
        Regularity::Like(_) => 1.0,
    };
    system.rules.iter().map(of_rule).reduce(f64::min).unwrap_or(1.0)
}

impl Parametrisation {
    pub fn new(system: &Arc<System>) -> Self {
        let (tile, order) = (system.domain.tile_shape, order_of_approximation(system));
        let (outline, centre) = (tile.outline(), tile.centre());
        let pieces = if tile == TileShape::Segment { uneven_pieces(system) } else { system.domain.pieces.clone() };
        let subdomain = |piece: Piece| {
            // Whole numbers take a corner to a corner without rounding, however often they are applied.
            let snapped = |number: f64| if (number - number.round()).abs() < 1e-12 { number.round() } else { number };
            let linear = piece.linear.try_inverse().unwrap_or_default().map(snapped);
            let inverse = Piece { linear, shift: -(linear * piece.shift).map(snapped) };
            let shrink = piece.linear.amax();
            Subdomain { piece, inverse, shrink, decay: shrink.powf(order) }
        };
        let offsets = || outline.iter().map(|corner| corner - centre);
        let (sides, slopes) = if tile == TileShape::Segment {
            (offsets().map(|offset| 4.0 * offset).collect(), offsets().map(|offset| 2.0 * offset).collect())
        } else {
            let side = |[start, step]: [Uv; 2]| Uv::new(step.y, -step.x) / (start - centre).perp(&step);
            let moments: Matrix2<f64> = offsets().map(|offset| offset * offset.transpose()).sum();
            let inverse = moments.try_inverse().unwrap_or_default();
            (sides_of(outline).map(side).collect(), offsets().map(|offset| inverse * offset).collect())
        };
        let subdomains = pieces.into_iter().map(subdomain).collect();
        Self { system: system.clone(), subdomains, outline, centre, is_smooth: order > 1.0, sides, slopes }
    }

    /// How far out a uv is: 0 at the centre, and 1 on the outline.
    #[inline]
    fn gauge(&self, uv: &Uv) -> f64 {
        let offset = uv - self.centre;
        self.sides.iter().map(|side| side.dot(&offset)).fold(0.0, |most, own| if own > most { own } else { most })
    }

    /// Returns a map that holds a uv, and the uv within that map's tile. The map `likely` is tried first.
    #[inline]
    pub fn locate(&self, uv: &Uv, likely: Option<usize>) -> (usize, Uv) {
        let mut nearest = (f64::MAX, 0, self.centre);
        for map in likely.into_iter().chain(0..self.subdomains.len()) {
            let inner = self.subdomains[map].inverse.at(uv);
            let gauge = self.gauge(&inner);
            if gauge <= 1.0 {
                return (map, inner);
            }
            if gauge < nearest.0 {
                nearest = (gauge, map, inner);
            }
        }
        let (gauge, map, inner) = nearest;
        (map, self.centre + (inner - self.centre) / gauge)
    }

    /// The exact corners of a tile's outline.
    #[inline]
    pub fn corners(&self, kind: KindId, net: &[Homogeneous]) -> SmallVec<[Point; 6]> {
        let mut corners = [Homogeneous::zeros(); 7];
        self.system.corners(kind).apply_into(net, &mut corners);
        corners[..self.outline.len()].iter().map(project).collect()
    }

    /// Returns the affine map that comes nearest to a tile's corners, by least squares.
    #[inline]
    pub fn fit(&self, corners: &[Point]) -> Jet {
        let position = corners.iter().sum::<Point>() / corners.len() as f64;
        let tangent = |axis: usize| {
            corners.iter().zip(&self.slopes).map(|(corner, slope)| (corner - position) * slope[axis]).sum()
        };
        Jet { uv: self.centre, position, tangents: [tangent(0), tangent(1)] }
    }
}
