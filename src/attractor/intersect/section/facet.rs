//! A *facet* is a tile that is nearly flat, or on a curve nearly straight.

use super::parametrisation::{Jet, Parametrisation, UvPolygon};
use crate::attractor::ifs::{Homogeneous, KindId, Uv};
use crate::attractor::intersect::oriented_box::OrientedBox;
use crate::base::Point;
use std::sync::Arc;

/// The normal of a tile that is thinner than this share of its length is mostly rounding.
pub const THINNEST: f64 = 1e-8;

pub struct Facet {
    pub parametrisation: Arc<Parametrisation>,
    pub kind: KindId,
    /// The net is relative to `origin`, so that its rounding shrinks with it.
    pub net: Vec<Homogeneous>,
    pub origin: Point,
    /// The tile's uvs. A tile that has collapsed into a line has only those of a path along it.
    pub outline: UvPolygon,
    /// How far such a tile strays from that path.
    pub stray: f64,
    /// The affine fit of its corners, and how far the tile may be from that.
    pub fit: Jet,
    pub bend: f64,
    /// How many radians any normal may be from that of the fit.
    pub tilt: f64,
    pub bounds: OrientedBox,
    /// The steps from its root, or from the finest level of detail.
    pub depth: u32,
}

impl Facet {
    pub fn is_surface(&self) -> bool {
        self.outline.len() > 2
    }

    /// About its greatest width.
    pub fn size(&self) -> f64 {
        self.fit.tangents[0].norm().max(self.fit.tangents[1].norm())
    }

    /// About its least width.
    pub fn width(&self) -> f64 {
        self.fit.area().norm() / self.size()
    }

    /// Whether a straight path in its uvs may come within `reach` of another facet.
    pub fn may_reach(&self, [start, step]: [Uv; 2], other: &Self, reach: f64) -> bool {
        let ends = [start, start + step].map(|uv| self.fit.moved_to(uv).position);
        OrientedBox::around(&ends, OrientedBox::axes_of(&ends)).may_meet(&other.bounds, self.bend + reach)
    }
}
