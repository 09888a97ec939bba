//! Curvature from how the exact normals turn across a small tile.

use super::Attractor;
use crate::attractor::ifs::{Level, LimitPoint, Walk};
use crate::base::Point;
use crate::scene::document::Colouring;
use nalgebra::Matrix2;

/// A surface's curvature, which is positive where it bends away from its normal, as a sphere does.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Curvature {
    pub mean: f64,
    pub gaussian: f64,
}

impl Curvature {
    /// The shape operator takes two steps across a tile to the changes of the normal along them.
    pub fn across(tile: &[LimitPoint]) -> Self {
        // A quad's diagonals measure its middle, which is one order more exact than two sides.
        let ends = if tile.len() >= 4 { [[0, 2], [1, 3]] } else { [[0, 1], [0, 2]] };
        let change = |of: fn(&LimitPoint) -> Point| ends.map(|[from, to]| of(&tile[to]) - of(&tile[from]));
        let (steps, turns) = (change(|point| point.position), change(|point| point.normal));
        let length = steps[0].norm().max(1e-300);
        let against_steps =
            |others: [Point; 2]| Matrix2::from_fn(|i, j| (steps[i] / length).dot(&(others[j] / length)));
        let operator =
            against_steps(steps).try_inverse().map(|inverse| inverse * against_steps(turns)).unwrap_or_default();
        Self { mean: operator.trace() / 2.0, gaussian: operator.determinant() }
    }

    /// The two principal curvatures, the greater first.
    pub fn principal(&self) -> [f64; 2] {
        let spread = (self.mean * self.mean - self.gaussian).max(0.0).sqrt();
        [self.mean + spread, self.mean - spread]
    }

    pub fn shown_by(&self, colouring: Colouring) -> f64 {
        if colouring == Colouring::GaussianCurvature { self.gaussian } else { self.mean }
    }
}

/// Returns the magnitude of curvature that most of the surface stays below, to two digits.
pub(super) fn range<'a>(attractors: impl Iterator<Item = &'a Attractor>, colouring: Colouring) -> f64 {
    let (mut sizes, mut points) = (Vec::new(), Vec::new());
    for attractor in attractors.filter(|attractor| attractor.tile_shape().is_surface()) {
        let level =
            Level::tiles(Walk::new(&attractor.shape, &attractor.whole), 0).with_normals().deepest_within(8000.0);
        level.each_leaf(|node, table| {
            level.walk.exact(node, table, &mut points);
            for face in table.polygons() {
                let tile: Vec<LimitPoint> = face.iter().map(|&vertex| points[vertex as usize]).collect();
                let area = (tile[1].position - tile[0].position).cross(&(tile[2].position - tile[0].position)).norm();
                sizes.push((Curvature::across(&tile).shown_by(colouring).abs(), area));
            }
        });
    }
    sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut area_above: f64 = 0.1 * sizes.iter().map(|size| size.1).sum::<f64>();
    let found = sizes.iter().rev().find(|(_, area)| {
        area_above -= area;
        area_above <= 0.0
    });
    found.and_then(|(size, _)| format!("{size:.1e}").parse().ok()).filter(|size: &f64| size.is_normal()).unwrap_or(1.0)
}
