//! Evaluates a stencil table on a net in `f64`. It fuses no operations, so every processor gives the same digits.

use crate::attractor::ifs::{Homogeneous, LimitPoint, StencilTable, project};
use crate::base::{Point, vectorised};
use smallvec::SmallVec;

/// Tangents whose cross product is a smaller share of the longer one's square span no usable plane.
const DEGENERATE: f64 = 1e-9;

/// This many vertices are summed before any is divided, which lets both loops use whole vectors.
const BLOCK: usize = 32;

/// The homogeneous position and tangents of a vertex.
type Sums = [[f64; 4]; 3];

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

/// Differentiates a projected point by the quotient rule, less its common factor.
#[inline(always)]
fn tangent([x, y, z, w]: [f64; 4], at: &Point, scale: f64) -> Point {
    Point::new((x - at.x * w) * scale, (y - at.y * w) * scale, (z - at.z * w) * scale)
}

/// The position and the two tangents of a vertex, relative to the net's origin.
#[inline(always)]
fn jet([at, first, second]: Sums, scales: [f64; 2]) -> (Point, [Point; 2]) {
    let position = projected(at);
    (position, [tangent(first, &position, scales[0]), tangent(second, &position, scales[1])])
}

/// Returns the unit normal of two tangents, or zero if they span no plane.
#[inline(always)]
fn unit_normal([a, b]: [Point; 2]) -> Point {
    let scale = 1.0 / (a.x.abs() + a.y.abs() + a.z.abs() + b.x.abs() + b.y.abs() + b.z.abs());
    let normal = (a * scale).cross(&(b * scale));
    let length = (normal.x * normal.x + normal.y * normal.y + normal.z * normal.z).sqrt();
    if length > DEGENERATE { normal * (1.0 / length) } else { Point::zeros() }
}

impl StencilTable {
    fn tangent_scales(&self) -> &[[f64; 2]] {
        let scale = |row: &[f64]| 1.0 / row.iter().fold(1e-300, |most: f64, weight| most.max(weight.abs()));
        self.tangent_scales.get_or_init(|| {
            (0..self.len()).map(|vertex| [1, 2].map(|channel| scale(self.row(channel, vertex)))).collect()
        })
    }

    #[inline(always)]
    fn sums(&self, net: &LocalNet, vertex: usize) -> Sums {
        net.combine([self.row(0, vertex), self.row(1, vertex), self.row(2, vertex)])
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
        let (mut sums, has_normals) = ([[[0.0; 4]; 3]; BLOCK], self.has_normals());
        let scales = if has_normals { self.tangent_scales() } else { &[] };
        vectorised(
            #[inline(always)]
            || {
                for (first, points) in (0..).step_by(BLOCK).zip(out.chunks_mut(BLOCK)) {
                    let vertices = (first..first + points.len()).zip(&mut sums);
                    if has_normals {
                        for (vertex, sums) in vertices {
                            *sums = self.sums(&net, vertex);
                        }
                        for ((point, &sums), &scales) in points.iter_mut().zip(&sums).zip(&scales[first..]) {
                            let (position, tangents) = jet(sums, scales);
                            *point = LimitPoint { position: position + net.origin, normal: unit_normal(tangents) };
                        }
                    } else {
                        for (vertex, sums) in vertices {
                            [sums[0]] = net.combine([self.row(0, vertex)]);
                        }
                        for (point, sums) in points.iter_mut().zip(&sums) {
                            *point = LimitPoint { position: projected(sums[0]) + net.origin, normal: Point::zeros() };
                        }
                    }
                }
            },
        );
        if has_normals && out.iter().any(|point| <[f64; 3]>::from(point.normal) == [0.0; 3]) {
            self.mend_normals(&net, out);
        }
    }

    fn mend_normals(&self, net: &LocalNet, out: &mut [LimitPoint]) {
        let jet = |vertex: usize| jet(self.sums(net, vertex), self.tangent_scales()[vertex]);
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
    pub(in crate::attractor::ifs) fn face_normals(&self, position: impl Fn(usize) -> Point) -> Vec<Point> {
        let mut sums = vec![Point::zeros(); self.len()];
        for face in self.polygons() {
            let corner = |i: usize| position(face[i] as usize) - position(face[0] as usize);
            let area: Point = (2..face.len()).map(|i| corner(i - 1).cross(&corner(i))).sum();
            face.iter().for_each(|&vertex| sums[vertex as usize] += area);
        }
        sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_else(Point::z)).collect()
    }
}
