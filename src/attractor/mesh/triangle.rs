//! The geometry of one triangle.

use crate::base::Point;

#[derive(Debug, Clone, Copy)]
pub struct Triangle(pub [Point; 3]);

/// Returns the side of an equilateral triangle with this area.
pub fn side_for_area(area: f64) -> f64 {
    (4.0 * area / 3f64.sqrt()).sqrt()
}

/// Returns how far along a segment its point nearest to `point` is, from 0 to 1.
pub fn nearest_on_segment([from, to]: &[Point; 2], point: &Point) -> f64 {
    let along = to - from;
    ((point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

impl Triangle {
    /// Returns the sides as vectors. Side `i` leaves corner `i`.
    pub fn sides(&self) -> [Point; 3] {
        let [a, b, c] = self.0;
        [b - a, c - b, a - c]
    }

    /// Returns the normal, scaled to twice the area.
    pub fn cross(&self) -> Point {
        let [a, b, c] = self.0;
        (b - a).cross(&(c - a))
    }

    pub fn area(&self) -> f64 {
        self.cross().norm() / 2.0
    }

    /// Returns the signed volume of the tetrahedron that it makes with the origin.
    pub fn cone(&self) -> f64 {
        let [a, b, c] = self.0;
        a.dot(&b.cross(&c)) / 6.0
    }

    /// Returns the unit normal, or zero if the triangle has no area.
    pub fn normal(&self) -> Point {
        self.cross().try_normalize(0.0).unwrap_or_default()
    }

    /// Returns 1 for an equilateral triangle, and 0 for one without area. Angles of 20°, 80° and 80° give 0.56.
    pub fn roundness(&self) -> f64 {
        let squares: f64 = self.sides().iter().map(Point::norm_squared).sum();
        4.0 * 3f64.sqrt() * self.area() / squares.max(f64::MIN_POSITIVE)
    }

    /// Returns the angle at a corner, in radians.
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

    /// Returns where a line hits the front face: as a multiple of `along` from `start`, and in barycentric coordinates.
    /// Möller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection".
    pub fn hit_from_the_front(&self, start: &Point, along: &Point) -> Option<(f64, [f64; 3])> {
        let [a, b, c] = self.0;
        let (to_b, to_c, from_a) = (b - a, c - a, start - a);
        let (p, q) = (along.cross(&to_c), from_a.cross(&to_b));
        let (determinant, u, v) = (to_b.dot(&p), from_a.dot(&p), along.dot(&q));
        (determinant > 0.0 && u >= 0.0 && v >= 0.0 && u + v <= determinant)
            .then(|| (to_c.dot(&q) / determinant, [determinant - u - v, u, v].map(|weight| weight / determinant)))
    }

    /// Returns the barycentric coordinates of the triangle's point nearest to `point`.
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
