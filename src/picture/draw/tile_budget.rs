//! The tile budget: estimates how many tiles are in view at each size, and so how small they can afford to be.

use crate::attractor::ifs::analysis::dimension::moran;
use crate::attractor::ifs::{Flow, Walk};
use crate::scene::document::View;
use crate::scene::evaluate::Attractor;

/// The typical size of a root is the median of about this many.
const ROOTS_MEASURED: usize = 64;
/// These keep the powers below finite for a single point, and for maps that hardly contract.
const LEAST_EXPONENT: f64 = 0.1;
const GREATEST_RATIO: f64 = 0.99;

/// The tiles that survive culling hold about this many times what is really seen.
const UNSEEN: f64 = 8.0;

pub struct TileBudget {
    /// The size of a typical root in pixels, and how many there are.
    root: f64,
    pub roots: f64,
    /// The size of a typical root, capped at the view's diagonal.
    pub root_in_view: f64,
    /// Halving the size multiplies the tiles by two to this power.
    pub exponent: f64,
    ratio: f64,
    /// The size of one tile that would make as many small ones as all those in a zoomed view do.
    crowded: f64,
}

impl TileBudget {
    pub fn of(attractor: &Attractor, view: &View) -> Self {
        let roots = attractor.shape.roots.list.len();
        let walk = Walk { frame: view.frame, ..Walk::new(&attractor.shape, &attractor.whole) };
        let mut sizes = Vec::new();
        for root in (0..roots).step_by(roots.div_ceil(ROOTS_MEASURED)) {
            walk.each_of(root..root + 1, &mut |node| {
                sizes.push(walk.measure(node).size * view.size.y);
                Flow::Stop
            });
        }
        sizes.sort_by(f64::total_cmp);
        let root = sizes[sizes.len() / 2];
        let system = &attractor.shape.system;
        let ratios: Vec<f64> = system.kinds[0].maps.iter().map(|map| map.ratio).collect();
        // Merged tiles and the tiles of a mesh cover a surface once, whatever their ratios suggest.
        let covers_once =
            system.domain.overlap.is_some() || system.kinds.len() > 1 && attractor.tile_shape().is_surface();
        let exponent = if covers_once { 2.0 } else { moran(attractor.subset.maps(), &ratios).max(LEAST_EXPONENT) };
        let ratio = ratios.iter().copied().fold(GREATEST_RATIO, f64::min);
        Self { root, roots: roots as f64, root_in_view: root.min(view.size.norm()), exponent, ratio, crowded: 0.0 }
    }

    /// Whether a typical root is larger than the view.
    pub fn is_zoomed(&self) -> bool {
        self.root > self.root_in_view
    }

    /// Takes note of the sizes of the tiles that a zoomed view starts from.
    pub fn note_frontier(&mut self, sizes: &[f64]) {
        let within_view = sizes.iter().map(|size| (size / self.root_in_view).min(1.0).powf(self.exponent));
        self.crowded = self.root_in_view * (within_view.sum::<f64>() / UNSEEN).powf(1.0 / self.exponent);
    }

    /// The smallest tile size that stays within a number of tiles.
    pub fn finest(&self, tiles: f64) -> f64 {
        let shrink = |tiles: f64| tiles.max(1.0).powf(1.0 / self.exponent);
        let roots = if self.is_zoomed() { 1.0 } else { self.roots };
        (self.root_in_view / shrink(tiles / roots)).max(self.crowded / shrink(tiles))
    }

    /// The steps that take a root down to a size in pixels.
    pub fn steps_to(&self, size: f64) -> f64 {
        ((self.root / size).ln() / -self.ratio.ln()).ceil().max(0.0)
    }
}
