//! The geometry of one triangle.

use crate::ifs::Point;

#[derive(Debug, Clone, Copy)]
pub struct Triangle(pub [Point; 3]);

/// The side of an equilateral triangle.
pub fn side_for_area(area: f64) -> f64 {
    (4.0 * area / 3f64.sqrt()).sqrt()
}

/// How far along a segment its point nearest to `point` is, from 0 to 1.
pub fn nearest_on_segment([from, to]: &[Point; 2], point: &Point) -> f64 {
    let along = to - from;
    ((point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

impl Triangle {
    /// Side `i` leaves corner `i`.
    pub fn sides(&self) -> [Point; 3] {
        let [a, b, c] = self.0;
        [b - a, c - b, a - c]
    }

    /// Twice the area, along the normal.
    pub fn cross(&self) -> Point {
        let [a, b, c] = self.0;
        (b - a).cross(&(c - a))
    }

    pub fn area(&self) -> f64 {
        self.cross().norm() / 2.0
    }

    /// The signed volume of the tetrahedron that it makes with the origin.
    pub fn cone(&self) -> f64 {
        let [a, b, c] = self.0;
        a.dot(&b.cross(&c)) / 6.0
    }

    /// Zero if it has no area.
    pub fn normal(&self) -> Point {
        self.cross().try_normalize(0.0).unwrap_or_default()
    }

    /// 1 if it is equilateral, and 0 if it has no area. Angles of 20°, 80° and 80° give 0.56.
    pub fn roundness(&self) -> f64 {
        let squares: f64 = self.sides().iter().map(Point::norm_squared).sum();
        4.0 * 3f64.sqrt() * self.area() / squares.max(f64::MIN_POSITIVE)
    }

    /// In radians.
    pub fn angle(&self, corner: usize) -> f64 {
        let sides = self.sides();
        sides[corner].angle(&-sides[(corner + 2) % 3])
    }

    pub fn least_angle(&self) -> f64 {
        self.angle(0).min(self.angle(1)).min(self.angle(2))
    }

    pub fn at(&self, weights: [f64; 3]) -> Point {
        self.0[0] * weights[0] + self.0[1] * weights[1] + self.0[2] * weights[2]
    }

    /// How many times `along` it is from `start` to where a line enters it, and the weights of that point.
    /// Möller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection".
    pub fn hit_from_the_front(&self, start: &Point, along: &Point) -> Option<(f64, [f64; 3])> {
        let [a, b, c] = self.0;
        let (to_b, to_c, from_a) = (b - a, c - a, start - a);
        let (across, turned) = (along.cross(&to_c), from_a.cross(&to_b));
        let (whole, second, third) = (to_b.dot(&across), from_a.dot(&across), along.dot(&turned));
        (whole > 0.0 && second >= 0.0 && third >= 0.0 && second + third <= whole)
            .then(|| (to_c.dot(&turned) / whole, [whole - second - third, second, third].map(|own| own / whole)))
    }

    /// The weights of its point nearest to `point`.
    pub fn nearest(&self, point: &Point) -> [f64; 3] {
        let (cross, sides) = (self.cross(), self.sides());
        let areas = [1, 2, 0].map(|side| sides[side].cross(&(point - self.0[side])).dot(&cross));
        let whole: f64 = areas.iter().sum();
        if whole > 0.0 && areas.iter().all(|&area| area >= 0.0) {
            return areas.map(|area| area / whole);
        }
        // The point is beyond one or two of the sides, and the nearest point is on one of those.
        let mut best = [1.0, 0.0, 0.0];
        let mut least = f64::INFINITY;
        for from in (0..3).filter(|from| areas[(from + 2) % 3] <= 0.0) {
            let to = (from + 1) % 3;
            let share = nearest_on_segment(&[self.0[from], self.0[to]], point);
            let distance = (self.0[from] + sides[from] * share - point).norm_squared();
            if distance < least {
                least = distance;
                best = [0.0; 3];
                best[from] = 1.0 - share;
                best[to] = share;
            }
        }
        best
    }
}
