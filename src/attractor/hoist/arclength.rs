//! A chain of cubic Bézier spans, parameterised by arc length.

use super::flip::Point2;

/// Each span is measured in this many cells.
const CELLS: usize = 64;
/// The five nodes of Gauss–Legendre quadrature on −1 to 1, with their weights.
const QUADRATURE: [[f64; 2]; 5] = [
    [-0.906_179_845_938_664, 0.236_926_885_056_189_1],
    [-0.538_469_310_105_683_1, 0.478_628_670_499_366_5],
    [0.0, 0.568_888_888_888_888_9],
    [0.538_469_310_105_683_1, 0.478_628_670_499_366_5],
    [0.906_179_845_938_664, 0.236_926_885_056_189_1],
];
/// After a step of Newton's method this small, what remains is rounding.
const SETTLED: f64 = 1e-7;
/// A slowness is clamped to this value, up to which the first guess stays within its cell.
const MOST_SLOWNESS: f64 = 3.0;
const MOST_STEPS: usize = 40;

#[derive(Debug, Clone, Copy)]
pub(super) struct MovingFrame {
    pub origin: Point2,
    pub tangent: Point2,
}

impl MovingFrame {
    pub fn normal(&self) -> Point2 {
        Point2::new(-self.tangent.y, self.tangent.x)
    }
}

/// A cubic, as its coefficients of 1, t, t² and t³.
struct Cubic([Point2; 4]);

impl Cubic {
    fn velocity(&self, t: f64) -> Point2 {
        self.0[1] + (self.0[2] * 2.0 + self.0[3] * (3.0 * t)) * t
    }

    fn frame(&self, t: f64) -> MovingFrame {
        let [a, b, c, d] = self.0;
        let tangent = self.velocity(t).try_normalize(1e-14).or_else(|| (b + c + d).try_normalize(1e-14));
        MovingFrame { origin: a + (b + (c + d * t) * t) * t, tangent: tangent.unwrap_or_else(Point2::x) }
    }

    fn length(&self, from: f64, to: f64) -> f64 {
        let half = (to - from) / 2.0;
        half * QUADRATURE
            .iter()
            .map(|[node, weight]| weight * self.velocity(from + half * (1.0 + node)).norm())
            .sum::<f64>()
    }
}

pub(super) struct Chain {
    spans: Vec<Cubic>,
    /// The arc length up to the start of each cell, followed by the total length.
    lengths: Vec<f64>,
    /// For both ends of each cell, the cell's mean speed divided by the speed at that end.
    slownesses: Vec<[f64; 2]>,
}

impl Chain {
    pub fn new(beziers: impl Iterator<Item = [Point2; 4]>) -> Self {
        let cubic =
            |[a, b, c, d]: [Point2; 4]| Cubic([a, (b - a) * 3.0, (a + c - b * 2.0) * 3.0, d - a + (b - c) * 3.0]);
        let (spans, mut lengths): (Vec<Cubic>, _) = (beziers.map(cubic).collect(), vec![0.0]);
        for cell in 0..spans.len() * CELLS {
            let [from, to] = Self::ends(cell);
            lengths.push(lengths[cell] + spans[cell / CELLS].length(from, to));
        }
        let slowness = |cell: usize| {
            let mean = (lengths[cell + 1] - lengths[cell]) * CELLS as f64;
            Self::ends(cell).map(|t| (mean / spans[cell / CELLS].velocity(t).norm()).min(MOST_SLOWNESS))
        };
        let slownesses = (0..spans.len() * CELLS).map(slowness).collect();
        Self { spans, lengths, slownesses }
    }

    /// Returns the parameters in its span at which a cell starts and ends.
    fn ends(cell: usize) -> [f64; 2] {
        [0, 1].map(|end| (cell % CELLS + end) as f64 / CELLS as f64)
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// Returns shares of the length, from 0 to 1, that are so close that the chain hides no bend between them.
    pub fn landmarks(&self) -> Vec<f64> {
        self.lengths.iter().step_by(CELLS / 4).map(|length| length / self.length()).collect()
    }

    /// The frame at a share of the length.
    pub fn frame(&self, share: f64) -> MovingFrame {
        let length = share * self.length();
        let cell = self.lengths.partition_point(|&reached| reached < length).clamp(1, self.lengths.len() - 1) - 1;
        let (span, [from, to], left) = (&self.spans[cell / CELLS], Self::ends(cell), length - self.lengths[cell]);
        let (mut low, mut high) = (from, to);
        // A cubic Hermite guess is so close that one Newton step is nearly always enough.
        let (part, [early, late]) =
            (left / (self.lengths[cell + 1] - self.lengths[cell]).max(1e-300), self.slownesses[cell]);
        let mut t =
            from + (to - from) * (part + part * (1.0 - part) * ((early - 1.0) * (1.0 - part) - (late - 1.0) * part));
        for _ in 0..MOST_STEPS {
            let excess = span.length(from, t) - left;
            *if excess > 0.0 { &mut high } else { &mut low } = t;
            let step = excess / span.velocity(t).norm().max(1e-300);
            if step.abs() < SETTLED {
                return span.frame(t - step);
            }
            let next = t - step;
            t = if (low..high).contains(&next) { next } else { (low + high) / 2.0 };
        }
        span.frame(t)
    }
}
