//! The simple volumes whose union is a solid, and where the lines of a grid pass through each.

use crate::attractor::mesh::triangle::nearest_on_segment;
use crate::base::{Bounds, Colour, Point, perpendicular};
use nalgebra::Vector3;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

const SIDES_OF_A_DISC: u32 = 16;
/// A longer capsule than this many radii is cut up, since it costs as much as its box.
const LONGEST_CAPSULE: f64 = 8.0;

pub enum Volume {
    /// A polygon that is swept, as the two ends of each corner's way. It counts as convex.
    Prism(Vec<[Point; 2]>),
    Capsule {
        ends: [Point; 2],
        radius: f64,
    },
    /// The triangles of a closed mesh.
    ClosedMesh(Vec<[Point; 3]>),
}

pub struct CsgPrimitive {
    pub volume: Volume,
    pub colour: Colour,
}

/// Where a line enters or leaves a volume.
#[derive(Debug, Clone, Copy)]
pub struct SpanEnd {
    pub depth: f64,
    /// The outward unit normal, or zero if it is not known.
    pub normal: Vector3<f32>,
    pub colour: Colour,
}

pub type Span = [SpanEnd; 2];

/// Turns the world into a grid's own coordinates: column, row and depth, where the depth runs along one axis.
#[derive(Clone, Copy)]
pub struct GridView {
    pub origin: Point,
    pub cell: f64,
    pub axis: usize,
}

impl GridView {
    pub fn place(&self, point: &Point) -> Point {
        Point::from_fn(|own, _| {
            let axis = (self.axis + 1 + own) % 3;
            (point[axis] - self.origin[axis]) / self.cell
        })
    }

    fn direction_in_world(&self, direction: &Point) -> Vector3<f32> {
        let unit = direction.try_normalize(0.0).unwrap_or_default();
        Vector3::from_fn(|axis, _| unit[(axis + 5 - self.axis) % 3] as f32)
    }
}

/// Returns the whole numbers from one number up to before another.
pub fn whole_between(from: f64, to: f64) -> Range<i32> {
    from.ceil() as i32..to.ceil() as i32
}

impl CsgPrimitive {
    /// Returns a polygon that is swept both ways from its middle. Each corner has its own offset.
    pub fn slab(corners: impl IntoIterator<Item = [Point; 2]>, colour: Colour) -> Self {
        let corners = corners.into_iter().map(|[at, offset]| [at - offset, at + offset]);
        Self { volume: Volume::Prism(corners.collect()), colour }
    }

    pub fn disc(centre: Point, offset: Point, radius: f64, colour: Colour) -> Self {
        let normal = offset.try_normalize(0.0).unwrap_or_else(Point::z);
        let across = perpendicular(&normal);
        let to_corners = radius / (PI / f64::from(SIDES_OF_A_DISC)).cos();
        let corner = |number: u32| {
            let (sine, cosine) = (TAU * f64::from(number) / f64::from(SIDES_OF_A_DISC)).sin_cos();
            [centre + (across * cosine + normal.cross(&across) * sine) * to_corners, offset]
        };
        Self::slab((0..SIDES_OF_A_DISC).map(corner), colour)
    }

    pub fn ball(centre: Point, radius: f64, colour: Colour) -> Self {
        Self { volume: Volume::Capsule { ends: [centre; 2], radius }, colour }
    }

    pub fn tube([from, to]: [Point; 2], radius: f64, colour: Colour) -> impl Iterator<Item = Self> {
        let count = ((to - from).norm() / (LONGEST_CAPSULE * radius)) as u32 + 1;
        (0..count).map(move |number| {
            let ends = [number, number + 1].map(|end| from.lerp(&to, f64::from(end) / f64::from(count)));
            Self { volume: Volume::Capsule { ends, radius }, colour }
        })
    }

    pub fn bounds(&self) -> Bounds {
        match &self.volume {
            Volume::Prism(corners) => Bounds::of(corners.as_flattened()),
            Volume::ClosedMesh(triangles) => Bounds::of(triangles.as_flattened()),
            Volume::Capsule { ends, radius } => Bounds::of(ends).grown(*radius),
        }
    }

    /// Visits the primitive's spans on some rows, with the column and the row of each.
    pub fn spans(&self, view: &GridView, rows: Range<i32>, visit: &mut impl FnMut([i32; 2], Span)) {
        let mut found = |line: [i32; 2], [from, to]: [Hit; 2]| {
            let turned = |Hit { depth, normal, .. }: Hit, sign: f64| {
                let outward = if normal.z * sign < 0.0 { -normal } else { normal };
                SpanEnd { depth, normal: view.direction_in_world(&outward), colour: self.colour }
            };
            visit(line, [turned(from, -1.0), turned(to, 1.0)]);
        };
        match &self.volume {
            Volume::Capsule { ends, radius } => {
                let (ends, radius) = (ends.map(|end| view.place(&end)), radius / view.cell);
                let columns = whole_between(ends[0].x.min(ends[1].x) - radius, ends[0].x.max(ends[1].x) + radius);
                for line in rows.flat_map(|row| columns.clone().map(move |column| [column, row])) {
                    if let Some(hits) = through_capsule(ends, radius, line) {
                        found(line, hits);
                    }
                }
            }
            Volume::Prism(corners) => {
                let corners: Vec<[Point; 2]> = corners.iter().map(|ends| ends.map(|end| view.place(&end))).collect();
                each_line(&faces_of_prism(&corners), rows, |line, hits| found(line, [hits[0], hits[hits.len() - 1]]));
            }
            Volume::ClosedMesh(triangles) => {
                let placed: Vec<_> = triangles.iter().map(|own| own.map(|corner| view.place(&corner))).collect();
                each_line(&placed, rows, |line, hits| {
                    let (mut winding, mut entry) = (0, hits[0]);
                    for &hit in hits {
                        if winding == 0 {
                            entry = hit;
                        }
                        winding += if hit.normal.z < 0.0 { 1 } else { -1 };
                        if winding == 0 {
                            found(line, [entry, hit]);
                        }
                    }
                });
            }
        }
    }
}

/// Where a line meets a surface.
#[derive(Clone, Copy)]
struct Hit {
    column: i32,
    depth: f64,
    /// The surface's normal, of any length.
    normal: Point,
}

/// Triangulates a prism. A side may be twisted, so it gets both diagonals, and two prisms that share it leave no gap.
fn faces_of_prism(corners: &[[Point; 2]]) -> Vec<[Point; 3]> {
    let mut faces = Vec::with_capacity(6 * corners.len());
    for (number, &[a, b]) in corners.iter().enumerate() {
        let [c, d] = corners[(number + 1) % corners.len()];
        faces.extend([[a, b, c], [b, c, d]]);
        if b - a != d - c {
            faces.extend([[a, b, d], [a, c, d]]);
        }
        if (1..corners.len() - 1).contains(&number) {
            faces.extend([[corners[0][0], a, c], [corners[0][1], b, d]]);
        }
    }
    faces
}

/// Visits the lines that meet some triangles, with their hits from front to back. Two triangles that share a side
/// agree on it to the last digit, so a line hits just one of them.
fn each_line(triangles: &[[Point; 3]], rows: Range<i32>, mut visit: impl FnMut([i32; 2], &[Hit])) {
    let rising = |&[a, b, c]: &[Point; 3]| {
        let mut corners = [a, b, c];
        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let own = whole_between(corners[0].y, corners[2].y);
        (own.start.max(rows.start) < own.end.min(rows.end)).then(|| (corners, (b - a).cross(&(c - a))))
    };
    let (triangles, mut hits): (Vec<_>, _) = (triangles.iter().filter_map(rising).collect(), Vec::new());
    for row in rows {
        let y = f64::from(row);
        let on_side = |from: &Point, to: &Point| from + (to - from) * ((y - from.y) / (to.y - from.y));
        hits.clear();
        for ([low, middle, high], normal) in triangles.iter().filter(|([low, _, high], _)| low.y <= y && y < high.y) {
            let (long, short) =
                (on_side(low, high), if y < middle.y { on_side(low, middle) } else { on_side(middle, high) });
            hits.extend(whole_between(long.x.min(short.x), long.x.max(short.x)).map(|column| {
                let depth = long.z + (short.z - long.z) * ((f64::from(column) - long.x) / (short.x - long.x));
                Hit { column, depth, normal: *normal }
            }));
        }
        hits.sort_unstable_by(|a, b| a.column.cmp(&b.column).then(a.depth.total_cmp(&b.depth)));
        hits.chunk_by(|a, b| a.column == b.column).for_each(|own| visit([own[0].column, row], own));
    }
}

fn through_capsule(ends @ [from, to]: [Point; 2], radius: f64, [column, row]: [i32; 2]) -> Option<[Hit; 2]> {
    let start = Point::new(column.into(), row.into(), 0.0);
    // `roots` gives the depths at which the line is `radius` from a point, if only some part of a vector counts.
    let roots = |centre: &Point, part: &dyn Fn(Point) -> Point| {
        let (offset, step) = (part(start - centre), part(Point::z()));
        let nearest = -offset.dot(&step) / step.norm_squared();
        let half = ((radius * radius - (offset + step * nearest).norm_squared()) / step.norm_squared()).sqrt();
        [nearest - half, nearest + half]
    };
    let share = |vector: Point| vector.dot(&(to - from)) / (to - from).norm_squared();
    let at = |depth: f64| start + Point::z() * depth;
    let on_side = roots(&from, &|vector| vector - (to - from) * share(vector));
    let on_side = on_side.into_iter().filter(|&depth| (0.0..=1.0).contains(&share(at(depth) - from)));
    let depths = ends.iter().flat_map(|end| roots(end, &|vector| vector)).chain(on_side).filter(|own| own.is_finite());
    let span = depths.map(|depth| [depth; 2]).reduce(|[least, most], [own, _]| [least.min(own), most.max(own)])?;
    Some(span.map(|depth| {
        let on_axis = from.lerp(&to, nearest_on_segment(&ends, &at(depth)));
        Hit { column, depth, normal: at(depth) - on_axis }
    }))
}
