//! Lays a cage's faces out on a texture, each as an equilateral triangle of its own size.

use nalgebra::Vector2;

/// The gutter around each chart, in texels. The colours go on that far, so that filtering shows no seam.
pub const GUTTER: f64 = 4.0;
/// This many mipmap levels keep their filtering within the gutter.
pub const MIPMAPS: u8 = 2;
/// Every graphics adapter that we know takes a texture of this side.
const LONGEST_SIDE: f64 = 4096.0;
const SHORTEST_CHART: f64 = 2.0;
const ROOT_THREE: f64 = 1.732_050_807_568_877_2;

pub type Texel = Vector2<f64>;

#[derive(Clone, Copy, Default)]
pub struct FaceChart {
    pub corners: [Texel; 3],
}

impl FaceChart {
    /// A chart that, with its gutter, stands on the line `base` from `left` on. `up` is 1 or −1.
    fn new(side: f64, left: f64, base: f64, up: f64) -> Self {
        let first = Texel::new(left + ROOT_THREE * GUTTER, base + up * GUTTER);
        Self { corners: [first, first + Texel::x() * side, first + Texel::new(0.5, up * ROOT_THREE / 2.0) * side] }
    }

    pub fn side(&self) -> f64 {
        self.corners[1].x - self.corners[0].x
    }

    /// The texel at a uv of the face's domain.
    pub fn at(&self, [x, y]: [f64; 2]) -> Texel {
        let [a, b, c] = self.corners;
        a + (b - a) * x + (c - a) * y
    }
}

pub struct ChartLayout {
    pub charts: Vec<FaceChart>,
    pub size: [usize; 2],
}

fn with_gutter(side: f64) -> f64 {
    side + 2.0 * ROOT_THREE * GUTTER
}

impl ChartLayout {
    /// Lays out charts whose sides are `wanted` texels long. All shrink if the texture would be too large.
    pub fn new(wanted: &[f64]) -> Self {
        const SHRINKING: f64 = 0.93;
        let mut longest = wanted.iter().copied().fold(SHORTEST_CHART, f64::max);
        let mut sides = wanted.to_vec();
        loop {
            let layout = Self::in_rows(&sides.iter().map(|side| side.max(SHORTEST_CHART)).collect::<Vec<_>>());
            if layout.size[0].max(layout.size[1]) as f64 <= LONGEST_SIDE || longest <= SHORTEST_CHART {
                return layout;
            }
            sides.iter_mut().chain([&mut longest]).for_each(|side| *side *= SHRINKING);
        }
    }

    /// Packs the charts in rows, from the largest on, pointing down and up in turn.
    fn in_rows(sides: &[f64]) -> Self {
        let mut order: Vec<usize> = (0..sides.len()).collect();
        order.sort_by(|&a, &b| sides[b].total_cmp(&sides[a]));
        let area: f64 = sides.iter().map(|&side| with_gutter(side).powi(2) * ROOT_THREE / 4.0).sum();
        let width = (1.1 * area.sqrt()).min(LONGEST_SIDE).max(with_gutter(sides[order[0]]));
        let mut charts = vec![FaceChart::default(); sides.len()];
        // `free` is where the next chart may begin on the row's upper and lower edge, and `edge` is the one to use.
        let (mut free, mut top, mut height, mut edge) = ([f64::INFINITY; 2], 0.0, 0.0, 0);
        for face in order {
            let outer = with_gutter(sides[face]);
            if free[edge] + outer > width {
                (free, top, height, edge) = ([0.0; 2], top + height, outer * ROOT_THREE / 2.0, 0);
            }
            let (base, up) = if edge == 0 { (top, 1.0) } else { (top + height, -1.0) };
            charts[face] = FaceChart::new(sides[face], free[edge], base, up);
            free[edge] += outer;
            // The line of its far side runs on to the other edge.
            free[1 - edge] = free[1 - edge].max(free[edge] - height / ROOT_THREE);
            edge = 1 - edge;
        }
        Self { charts, size: [width, top + height].map(|side| side.ceil() as usize) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn charts_keep_their_gutters_apart_and_within_the_texture() {
        for seed in 0..30 {
            let mut random = fastrand::Rng::with_seed(seed);
            let wanted: Vec<f64> = (0..1 + seed * 3).map(|_| random.f64().powi(3) * 100.0 * seed as f64).collect();
            let ChartLayout { charts, size } = ChartLayout::new(&wanted);
            assert!(size[0].max(size[1]) <= 4096);
            // Two triangles are apart if one lies wholly beyond a side of the other.
            let gap = |own: &FaceChart, other: &FaceChart| {
                let beyond = |side: usize| {
                    let [a, b, c] = [0, 1, 2].map(|turn| own.corners[(side + turn) % 3]);
                    let outwards = ((a + b) / 2.0 - c).normalize();
                    other.corners.iter().map(|corner| (corner - a).dot(&outwards)).fold(f64::MAX, f64::min)
                };
                (0..3).map(beyond).fold(f64::MIN, f64::max)
            };
            for (index, own) in charts.iter().enumerate() {
                let is_inside =
                    |at: &Texel| (0..2).all(|i| at[i] > GUTTER - 1e-6 && at[i] < size[i] as f64 - GUTTER + 1e-6);
                assert!(own.corners.iter().all(is_inside), "seed {seed}");
                assert!(
                    charts[..index].iter().all(|other| gap(own, other).max(gap(other, own)) > 2.0 * GUTTER - 1e-6),
                    "seed {seed}"
                );
            }
        }
    }
}
