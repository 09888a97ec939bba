//! Evaluates a table on a net in `f64`. It fuses no operations, so every processor gives the same digits.

use super::{Homogeneous, Point, Table, project, vectorised};
use smallvec::SmallVec;

/// Tangents whose cross product is a smaller share of the longer one's square span no usable plane.
const DEGENERATE: f64 = 1e-9;

/// A point of an attractor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LimitPoint {
    pub position: Point,
    /// A unit vector on surfaces if normals were asked for, and zero otherwise.
    pub normal: Point,
}

/// A net relative to its first point, which keeps the digits of a small tile far from the origin.
struct LocalNet {
    origin: Point,
    points: SmallVec<[[f64; 4]; 32]>,
}

impl LocalNet {
    fn new(net: &[Homogeneous]) -> Self {
        let origin = project(&net[0]);
        Self { origin, points: net.iter().map(|p| (p.xyz() - origin * p.w).push(p.w).into()).collect() }
    }

    /// The rows are summed side by side, so that no addition waits for the last.
    #[inline(always)]
    fn combine<const ROWS: usize>(&self, rows: [&[f64]; ROWS]) -> [[f64; 4]; ROWS] {
        let mut sums = [[0.0; 4]; ROWS];
        for (column, point) in self.points.iter().enumerate() {
            for (sum, row) in sums.iter_mut().zip(rows) {
                let weight = row[column];
                for axis in 0..4 {
                    sum[axis] += point[axis] * weight;
                }
            }
        }
        sums
    }
}

#[inline(always)]
fn projected([x, y, z, w]: [f64; 4]) -> Point {
    Point::new(x / w, y / w, z / w)
}

/// The quotient rule, less its common factor.
#[inline(always)]
fn tangent([x, y, z, w]: [f64; 4], at: &Point, scale: f64) -> Point {
    Point::new((x - at.x * w) * scale, (y - at.y * w) * scale, (z - at.z * w) * scale)
}

/// Zero if they span no plane.
#[inline(always)]
fn unit_normal([a, b]: [Point; 2]) -> Point {
    let scale = 1.0 / (a.x.abs() + a.y.abs() + a.z.abs() + b.x.abs() + b.y.abs() + b.z.abs());
    let normal = (a * scale).cross(&(b * scale));
    let length = (normal.x * normal.x + normal.y * normal.y + normal.z * normal.z).sqrt();
    if length > DEGENERATE { normal * (1.0 / length) } else { Point::zeros() }
}

impl Table {
    fn tangent_scales(&self) -> &[[f64; 2]] {
        let scale = |row: &[f64]| 1.0 / row.iter().fold(1e-300, |most: f64, weight| most.max(weight.abs()));
        self.tangent_scales.get_or_init(|| {
            (0..self.len()).map(|vertex| [1, 2].map(|channel| scale(self.row(channel, vertex)))).collect()
        })
    }

    /// The position and the two tangents of a vertex, relative to the net's origin.
    #[inline(always)]
    fn jet(&self, net: &LocalNet, vertex: usize, scales: [f64; 2]) -> (Point, [Point; 2]) {
        let [at, first, second] = net.combine([self.row(0, vertex), self.row(1, vertex), self.row(2, vertex)]);
        let position = projected(at);
        (position, [tangent(first, &position, scales[0]), tangent(second, &position, scales[1])])
    }

    /// The positions of some vertices, to the last digit as [`exact`](Self::exact) gives them.
    pub fn exact_positions(
        &self,
        net: &[Homogeneous],
        vertices: impl Iterator<Item = usize>,
        mut visit: impl FnMut(Point),
    ) {
        let net = LocalNet::new(net);
        vertices.for_each(|vertex| visit(projected(net.combine([self.row(0, vertex)])[0]) + net.origin));
    }

    /// Replaces `out` with the table's vertices.
    pub fn exact(&self, net: &[Homogeneous], out: &mut Vec<LimitPoint>) {
        let net = LocalNet::new(net);
        out.resize(self.len(), LimitPoint { position: Point::zeros(), normal: Point::zeros() });
        let scales = if self.has_normals() { self.tangent_scales() } else { &[] };
        let mut has_failed = false;
        vectorised(
            #[inline(always)]
            || {
                for (vertex, point) in out.iter_mut().enumerate() {
                    let (position, normal) = match scales.get(vertex) {
                        Some(&scales) => {
                            let (position, tangents) = self.jet(&net, vertex, scales);
                            let normal = unit_normal(tangents);
                            has_failed |= normal.x == 0.0 && normal.y == 0.0 && normal.z == 0.0;
                            (position, normal)
                        }
                        None => (projected(net.combine([self.row(0, vertex)])[0]), Point::zeros()),
                    };
                    *point = LimitPoint { position: position + net.origin, normal };
                }
            },
        );
        if has_failed {
            self.mend_normals(&net, out);
        }
    }

    fn mend_normals(&self, net: &LocalNet, out: &mut [LimitPoint]) {
        let jet = |vertex: usize| self.jet(net, vertex, self.tangent_scales()[vertex]);
        let failed: Vec<bool> = out.iter().map(|point| point.normal == Point::zeros()).collect();
        let around = self.face_normals(|vertex| jet(vertex).0);
        (0..out.len()).filter(|&vertex| failed[vertex]).for_each(|vertex| out[vertex].normal = around[vertex]);
        // The ends of a collapsed side each keep one tangent, and together those span the plane.
        for face in self.polygons() {
            let sides = face.iter().zip(face.iter().cycle().skip(1)).map(|(&from, &to)| [from as usize, to as usize]);
            for ends in sides.filter(|ends| ends.iter().all(|&end| failed[end])) {
                let longer = |[a, b]: [Point; 2]| if a.norm() > b.norm() { a } else { b };
                let normal = unit_normal(ends.map(|end| longer(jet(end).1)));
                for end in ends.into_iter().filter(|&end| normal.dot(&around[end]).abs() > 0.5) {
                    out[end].normal = normal * normal.dot(&around[end]).signum();
                }
            }
        }
    }

    /// Unit normals from the faces around each vertex, for points where the tangents fail, such as
    /// the collapsed edge at the tip of the teapot's lid.
    pub(super) fn face_normals(&self, position: impl Fn(usize) -> Point) -> Vec<Point> {
        let mut sums = vec![Point::zeros(); self.len()];
        for face in self.polygons() {
            let corner = |i: usize| position(face[i] as usize) - position(face[0] as usize);
            let area: Point = (2..face.len()).map(|i| corner(i - 1).cross(&corner(i))).sum();
            face.iter().for_each(|&vertex| sums[vertex as usize] += area);
        }
        sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_else(Point::z)).collect()
    }
}
