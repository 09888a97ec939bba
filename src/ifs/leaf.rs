//! Evaluates a table on a net: quickly in `f32` for pictures, or exactly in `f64` for export.

use super::kernel::Packed;
use super::{Coordinates, Homogeneous, Point, Table, combine, project, vectorised};
use nalgebra::Vector3;

/// Tangents at a smaller angle than this, or more unequal in length, span no usable plane.
const DEGENERATE: f64 = 1e-4;

/// How far a border vertex is pushed out, as a share of its distance from its faces' middle.
const BLEED: f64 = 0.06;

/// A point of an attractor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LimitPoint {
    pub position: Point,
    /// A unit vector on surfaces if normals were asked for, and zero otherwise.
    pub normal: Point,
}

impl Table {
    fn packed(&self, channel: usize) -> &Packed {
        self.packed[channel].get_or_init(|| {
            if channel == 0 {
                return Packed::new(&self.rows[0], self.columns);
            }
            // Only a tangent's direction matters, and rows of a like size suit `f32` best.
            let unit = |row: &[f64]| {
                let largest = row.iter().fold(1e-300, |most: f64, weight| most.max(weight.abs()));
                row.iter().map(|weight| weight / largest).collect::<Vec<_>>()
            };
            Packed::new(&self.rows[channel].chunks(self.columns).flat_map(unit).collect::<Vec<_>>(), self.columns)
        })
    }

    /// Positions with the border pushed slightly outwards. Leaves of different depth then overlap
    /// where they would leave a crack.
    fn bled(&self) -> &Packed {
        self.bled.get_or_init(|| {
            let mut inward = vec![0.0; self.rows[0].len()];
            let mut shares = vec![0.0; self.len()];
            for face in self.polygons() {
                for vertex in face.iter().map(|&v| v as usize).filter(|&v| self.border()[v]) {
                    let sum = &mut inward[vertex * self.columns..][..self.columns];
                    for &other in face {
                        sum.iter_mut().zip(self.row(0, other as usize)).for_each(|(sum, weight)| *sum += weight);
                    }
                    shares[vertex] += face.len() as f64;
                }
            }
            let pushed = |(i, (weight, sum)): (usize, (&f64, &f64))| match shares[i / self.columns] {
                0.0 => *weight,
                share => weight + BLEED * (weight - sum / share),
            };
            Packed::new(&self.rows[0].iter().zip(&inward).enumerate().map(pushed).collect::<Vec<_>>(), self.columns)
        })
    }

    /// The table's vertices in full precision.
    pub fn exact(&self, net: &[Homogeneous], out: &mut Vec<LimitPoint>) {
        let origin = project(&net[0]);
        let local: Vec<Homogeneous> = net.iter().map(|p| (p.xyz() - origin * p.w).push(p.w)).collect();
        let position = |vertex| project(&combine(self.row(0, vertex), &local));
        let tangents = |vertex, position: Point| {
            [1, 2].map(|channel| {
                let row = self.row(channel, vertex);
                let slope = combine(row, &local) / row.iter().fold(1e-300, |most: f64, w| most.max(w.abs()));
                slope.xyz() - position * slope.w
            })
        };
        out.clear();
        out.extend((0..self.len()).map(|vertex| {
            let position = position(vertex);
            LimitPoint {
                position,
                normal: if self.has_normals() { unit_normal(tangents(vertex, position)) } else { Point::zeros() },
            }
        }));
        let failed: Vec<bool> =
            out.iter().map(|point| point.normal == Point::zeros()).filter(|_| self.has_normals()).collect();
        if failed.contains(&true) {
            let around = self.face_normals(position);
            (0..out.len()).filter(|&vertex| failed[vertex]).for_each(|vertex| out[vertex].normal = around[vertex]);
            // The ends of a collapsed side each keep one tangent, and together those span the plane.
            for face in self.polygons() {
                let sides =
                    face.iter().zip(face.iter().cycle().skip(1)).map(|(&from, &to)| [from as usize, to as usize]);
                for ends in sides.filter(|ends| ends.iter().all(|&end| failed[end])) {
                    let longer = |[a, b]: [Point; 2]| if a.norm() > b.norm() { a } else { b };
                    let normal = unit_normal(ends.map(|end| longer(tangents(end, position(end)))));
                    for end in ends.into_iter().filter(|&end| normal.dot(&around[end]).abs() > 0.5) {
                        out[end].normal = normal * normal.dot(&around[end]).signum();
                    }
                }
            }
        }
        out.iter_mut().for_each(|point| point.position += origin);
    }

    /// Unit normals from the faces around each vertex, for points where the tangents fail, such as
    /// the collapsed edge at the tip of the teapot's lid.
    fn face_normals(&self, position: impl Fn(usize) -> Point) -> Vec<Point> {
        let mut sums = vec![Point::zeros(); self.len()];
        for face in self.polygons() {
            let corner = |i: usize| position(face[i] as usize) - position(face[0] as usize);
            let area: Point = (2..face.len()).map(|i| corner(i - 1).cross(&corner(i))).sum();
            face.iter().for_each(|&vertex| sums[vertex as usize] += area);
        }
        sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_else(Point::z)).collect()
    }
}

fn unit_normal([a, b]: [Point; 2]) -> Point {
    let longest = a.amax().max(b.amax());
    (a / longest).cross(&(b / longest)).try_normalize(DEGENERATE * 1e-5).filter(|n| n.x.is_finite()).unwrap_or_default()
}

/// The vertices of one leaf, and the scratch space to compute them.
#[derive(Default)]
pub struct Leaf {
    pub positions: Coordinates,
    /// Unit normals, or empty if the table has no tangents.
    pub normals: Coordinates,
    tangents: [Coordinates; 2],
    weights: Coordinates,
    net: Vec<[f32; 3]>,
    net_weights: Vec<[f32; 3]>,
}

impl Leaf {
    /// Rounds the net to `f32` relative to one of its points, which is returned.
    fn load(&mut self, net: &[Homogeneous]) -> [f32; 3] {
        let origin = project(&net[0]);
        self.net.clear();
        self.net.extend(net.iter().map(|p| <[f32; 3]>::from((p.xyz() - origin * p.w).cast())));
        origin.cast().into()
    }

    /// Appends only the positions to `out`.
    pub fn append_positions(&mut self, table: &Table, net: &[Homogeneous], rational: bool, out: &mut Coordinates) {
        if rational {
            self.evaluate(table, net, true, false);
            (0..self.positions.len()).for_each(|i| out.push(self.positions.get(i)));
        } else {
            let origin = self.load(net);
            table.packed(0).multiply(&self.net, origin, out);
        }
    }

    pub fn evaluate(&mut self, table: &Table, net: &[Homogeneous], rational: bool, bleed: bool) {
        let origin = self.load(net);
        let rows = if bleed { table.bled() } else { table.packed(0) };
        self.positions.set_len(0);
        self.normals.set_len(0);
        rows.multiply(&self.net, if rational { [0.0; 3] } else { origin }, &mut self.positions);
        let tangents = if table.has_normals() { 0..2 } else { 0..0 };
        for i in tangents.clone() {
            self.tangents[i].set_len(0);
            table.packed(i + 1).multiply(&self.net, [0.0; 3], &mut self.tangents[i]);
        }
        if rational {
            self.net_weights.clear();
            self.net_weights.extend(net.iter().map(|p| [p.w as f32; 3]));
            self.with_weights(rows, |leaf, i, w| leaf.positions.set(i, leaf.positions.get(i).map(|x| x / w)));
            for k in tangents {
                // The quotient rule, less its common factor.
                self.with_weights(table.packed(k + 1), |leaf, i, slope| {
                    let tangent = Vector3::from(leaf.tangents[k].get(i)) - Vector3::from(leaf.positions.get(i)) * slope;
                    leaf.tangents[k].set(i, tangent.into());
                });
            }
            self.positions
                .axes_mut()
                .into_iter()
                .zip(origin)
                .for_each(|(axis, o)| axis.iter_mut().for_each(|x| *x += o));
        }
        if table.has_normals() {
            self.cross_tangents(table);
        }
    }

    fn with_weights(&mut self, rows: &Packed, apply: impl Fn(&mut Self, usize, f32)) {
        self.weights.set_len(0);
        rows.multiply(&self.net_weights, [0.0; 3], &mut self.weights);
        (0..self.weights.len()).for_each(|i| apply(self, i, self.weights.get(i)[0]));
    }

    fn cross_tangents(&mut self, table: &Table) {
        let count = self.positions.len();
        self.normals.set_len(count);
        let (a, b, normals) = (self.tangents[0].axes(), self.tangents[1].axes(), self.normals.axes_mut());
        let failures = vectorised(
            #[inline(always)]
            || {
                let ([ax, ay, az], [bx, by, bz]) = (a.map(|axis| &axis[..count]), b.map(|axis| &axis[..count]));
                let [nx, ny, nz] = normals.map(|axis| &mut axis[..count]);
                let mut failures = 0u32;
                for i in 0..count {
                    let n =
                        [ay[i] * bz[i] - az[i] * by[i], az[i] * bx[i] - ax[i] * bz[i], ax[i] * by[i] - ay[i] * bx[i]];
                    let length = (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]).sqrt();
                    let size =
                        ax[i] * ax[i] + ay[i] * ay[i] + az[i] * az[i] + bx[i] * bx[i] + by[i] * by[i] + bz[i] * bz[i];
                    let usable = length > DEGENERATE as f32 * size;
                    let scale = if usable { 1.0 / length } else { 0.0 };
                    failures += u32::from(!usable);
                    nx[i] = n[0] * scale;
                    ny[i] = n[1] * scale;
                    nz[i] = n[2] * scale;
                }
                failures
            },
        );
        if failures > 0 {
            let around = table.face_normals(|vertex| Vector3::from(self.positions.get(vertex)).cast());
            for (vertex, normal) in around.into_iter().enumerate() {
                if self.normals.get(vertex) == [0.0; 3] {
                    self.normals.set(vertex, normal.cast().into());
                }
            }
        }
    }
}
