//! Projects and shades a batch's vertices, and hands its primitives to the scan converters.

use super::Shot;
use super::samples::{Cursor, Extent, GHOST, Samples, UNLIT, pack_colour};
use crate::cancel::Cancel;
use crate::draw::shading::{Ghost, light, lit, zebra};
use crate::draw::{Batch, Canvas, Finish, Paint, Primitive};
use crate::ifs::{Coordinates, Point, vectorised};
use nalgebra::{Matrix3, Vector3};
use std::cell::RefCell;
use triangle::Footprint;

mod dots;
mod scan;
mod triangle;

/// A triangle wider than this many pixels is shaded at each sample, not just at its corners.
const SMOOTH_SPAN: f32 = 16.0;

/// More than `f32` can move a vertex out of its ball, in heights of the picture.
const ROUNDING: f32 = 1e-4;

pub struct Raster<'a> {
    samples: &'a Samples,
    cancel: &'a Cancel,
    rotation: Matrix3<f32>,
    nearness: f32,
    front: f32,
    /// The middle of the picture and its height, in samples.
    middle: [f32; 2],
    height: f32,
    per_pixel: f32,
    ghost: Ghost,
}

/// One thread's vertices.
#[derive(Default)]
struct Scratch {
    /// In the camera's frame.
    turned: Coordinates,
    normals: Coordinates,
    /// Column, row and depth. A vertex before the front plane has a column of NaN.
    screen: Coordinates,
    colours: Vec<u32>,
    squares: dots::Squares,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Canvas for Raster<'_> {
    fn draw(&self, batch: &Batch) {
        SCRATCH.with_borrow_mut(|scratch| {
            vectorised(
                #[inline(always)]
                || self.draw_with(batch, scratch),
            )
        });
    }

    fn hides(&self, centre: &Point, radius: f64, width: f64) -> bool {
        let (at, radius) = (self.rotation * centre.cast(), radius as f32);
        let (width, radius) = (width as f32 * self.per_pixel, radius + ROUNDING);
        // The cube around the ball is seen within the box of its corners. No mark is lifted by more than its width.
        let corner =
            |side: f32, depth: f32| self.project([at.x + side, at.y - side, at.z + depth], width / self.height);
        let [low, near_low, high, near_high] =
            [corner(-radius, -radius), corner(-radius, radius), corner(radius, -radius), corner(radius, radius)];
        let margin = width / 2.0 + 1.0;
        let covered = |i: usize, within| {
            scan::covered(low[i].min(near_low[i]) - margin, high[i].max(near_high[i]) + margin, within)
        };
        let extent = Extent {
            columns: covered(0, 0..self.samples.width),
            rows: covered(1, self.samples.rows.clone()),
            nearest: near_high[2],
        };
        at.z + radius <= self.front
            && vectorised(
                #[inline(always)]
                || self.samples.hide(&extent),
            )
    }

    fn is_done(&self) -> bool {
        self.cancel.is_requested()
    }
}

#[inline(always)]
fn transform(from: &Coordinates, to: &mut Coordinates, map: impl Fn([f32; 3]) -> [f32; 3]) {
    to.set_len(from.len());
    let ([x, y, z], [a, b, c]) = (from.axes(), to.axes_mut());
    for (((x, y), z), ((a, b), c)) in x.iter().zip(y).zip(z).zip(a.iter_mut().zip(b).zip(c)) {
        [*a, *b, *c] = map([*x, *y, *z]);
    }
}

#[inline(always)]
fn at_each(coordinates: &Coordinates, [a, b, c]: [usize; 3]) -> [[f32; 3]; 3] {
    [coordinates.get(a), coordinates.get(b), coordinates.get(c)]
}

#[inline(always)]
fn unit([x, y, z]: [f32; 3]) -> [f32; 3] {
    let scale = 1.0 / (x * x + y * y + z * z).sqrt();
    [x * scale, y * scale, z * scale]
}

/// The least and the greatest. A NaN counts as beyond one end or the other.
#[inline(always)]
fn range_of(values: &[f32]) -> [f32; 2] {
    // In this form the bits order as the numbers do, and whole numbers vectorise where floats do not.
    let ordered = |bits: i32| bits ^ ((bits >> 31) as u32 >> 1) as i32;
    let (mut least, mut most) = (i32::MAX, i32::MIN);
    for value in values {
        least = least.min(ordered(value.to_bits() as i32));
        most = most.max(ordered(value.to_bits() as i32));
    }
    [f32::from_bits(ordered(least) as u32), f32::from_bits(ordered(most) as u32)]
}

impl<'a> Raster<'a> {
    pub fn new(samples: &'a Samples, shot: &'a Shot, per_pixel: usize) -> Self {
        let size = shot.view.size.cast::<f32>() * per_pixel as f32;
        Self {
            samples,
            cancel: shot.cancel,
            rotation: shot.view.rotation.cast(),
            nearness: shot.view.nearness as f32,
            front: shot.view.front() as f32,
            middle: (size / 2.0).into(),
            height: size.y,
            per_pixel: per_pixel as f32,
            ghost: Ghost::of(&shot.snapshot.look),
        }
    }

    /// The depth z/(1 − z/eye) is linear across the screen, so it can be interpolated there.
    #[inline(always)]
    fn project(&self, [x, y, z]: [f32; 3], lift: f32) -> [f32; 3] {
        let scale = 1.0 / (1.0 - z * self.nearness);
        let column = if z <= self.front { self.middle[0] + x * scale * self.height } else { f32::NAN };
        [column, self.middle[1] - y * scale * self.height, (z + lift * scale) * scale]
    }

    /// What some vertices can cover, with `margin` samples around each. `None` if that is nothing.
    #[inline(always)]
    fn extent(&self, screen: &Coordinates, margin: f32) -> Option<Extent> {
        let [columns, rows, depths] = screen.axes();
        let ([left, right], [top, bottom], [_, nearest]) = (range_of(columns), range_of(rows), range_of(depths));
        if !(left + right).is_finite() {
            // A primitive that is cut by the front plane can reach anywhere.
            return Some(Extent {
                columns: 0..self.samples.width,
                rows: self.samples.rows.clone(),
                nearest: f32::INFINITY,
            });
        }
        let columns = scan::covered(left - margin, right + margin, 0..self.samples.width);
        let rows = scan::covered(top - margin, bottom + margin, self.samples.rows.clone());
        (!columns.is_empty() && !rows.is_empty()).then_some(Extent { columns, rows, nearest })
    }

    #[inline(always)]
    fn draw_with(&self, batch: &Batch, scratch: &mut Scratch) {
        let (m, lift) = (self.rotation, batch.lift * self.per_pixel / self.height);
        let turn = |[x, y, z]: [f32; 3]| {
            [m.m11 * x + m.m12 * y + m.m13 * z, m.m21 * x + m.m22 * y + m.m23 * z, m.m31 * x + m.m32 * y + m.m33 * z]
        };
        transform(batch.positions, &mut scratch.turned, turn);
        transform(&scratch.turned, &mut scratch.screen, |point| self.project(point, lift));
        let margin = match batch.primitive {
            Primitive::Dots { width } | Primitive::Lines { width, .. } => width * self.per_pixel / 2.0 + 1.0,
            Primitive::Triangles(_) => 1.0,
        };
        let Some(extent) = self.extent(&scratch.screen, margin) else { return };
        if self.samples.hide(&extent) {
            return;
        }
        let cursor = &mut Cursor::new(self.samples, extent.columns);
        transform(batch.normals, &mut scratch.normals, turn);
        match batch.primitive {
            Primitive::Dots { width } => {
                self.shade_dots(batch, scratch);
                dots::draw(cursor, &mut scratch.squares, &scratch.screen, &scratch.colours, width * self.per_pixel);
            }
            Primitive::Lines { ends, width } => {
                for ends in ends {
                    let turned = ends.map(|end| Vector3::from(scratch.turned.get(end as usize)));
                    if let Some([a, b]) = self.behind_front(turned) {
                        let colour = UNLIT | pack_colour(batch.paint.at(ends[0] as usize));
                        scan::line(
                            cursor,
                            self.project(a.into(), lift),
                            self.project(b.into(), lift),
                            colour,
                            width * self.per_pixel,
                        );
                    }
                }
            }
            Primitive::Triangles(triangles) => {
                for &[a, b, c] in triangles {
                    let vertices = [a as usize, b as usize, c as usize];
                    let screen = at_each(&scratch.screen, vertices);
                    let normals = || {
                        if batch.finish == Finish::Flat { [[0.0; 3]; 3] } else { at_each(&scratch.normals, vertices) }
                    };
                    if (screen[0][0] + screen[1][0] + screen[2][0]).is_nan() {
                        self.clipped_triangle(
                            cursor,
                            batch,
                            vertices,
                            at_each(&scratch.turned, vertices),
                            normals(),
                            lift,
                        );
                    } else {
                        self.triangle(cursor, batch, vertices, screen, normals());
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn shade_dots(&self, batch: &Batch, scratch: &mut Scratch) {
        let Scratch { turned, normals, colours, .. } = scratch;
        colours.resize(turned.len(), 0);
        // Both sides are lit alike, so each normal is turned towards the eye.
        let facing = |[x, y, z]: [f32; 3], n: [f32; 3]| {
            let sign = 1f32.copysign(n[2] - self.nearness * (n[0] * x + n[1] * y + n[2] * z));
            [n[0] * sign, n[1] * sign, n[2] * sign]
        };
        match (batch.finish, batch.paint) {
            (Finish::Flat, Paint::One(colour)) => colours.fill(UNLIT | pack_colour(colour)),
            (Finish::Flat, Paint::Each(each)) => {
                colours.iter_mut().zip(each).for_each(|(out, &colour)| *out = UNLIT | pack_colour(colour))
            }
            (Finish::Lit, Paint::One(colour)) => {
                let ([x, y, z], [a, b, c]) = (turned.axes(), normals.axes());
                for ((out, ((x, y), z)), ((a, b), c)) in
                    colours.iter_mut().zip(x.iter().zip(y).zip(z)).zip(a.iter().zip(b).zip(c))
                {
                    *out =
                        pack_colour(lit(Finish::Lit, colour, light(facing([*x, *y, *z], [*a, *b, *c])), &self.ghost));
                }
            }
            _ => (0..)
                .zip(colours)
                .for_each(|(i, out)| *out = pack_colour(self.shade(batch, i, facing(turned.get(i), normals.get(i))))),
        }
    }

    #[inline(always)]
    fn shade(&self, batch: &Batch, vertex: usize, normal: [f32; 3]) -> [f32; 3] {
        if batch.finish == Finish::Zebra {
            zebra(normal)
        } else {
            lit(batch.finish, batch.paint.at(vertex), light(normal), &self.ghost)
        }
    }

    #[inline(always)]
    fn triangle(
        &self,
        cursor: &mut Cursor,
        batch: &Batch,
        vertices: [usize; 3],
        [a, b, c]: [[f32; 3]; 3],
        normals: [[f32; 3]; 3],
    ) {
        let Some(footprint) = Footprint::of(cursor, [a, b, c]) else { return };
        // Rows grow downwards, so a triangle that faces the eye runs clockwise here.
        let sign = -1f32.copysign((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        let facing = |[x, y, z]: [f32; 3]| [x * sign, y * sign, z * sign];
        let normals = [facing(normals[0]), facing(normals[1]), facing(normals[2])];
        let colour = batch.paint.at(vertices[0]);
        let is_large = footprint.span > SMOOTH_SPAN * self.per_pixel && normals[0] != normals[1];
        let is_one_colour = || vertices.iter().all(|&vertex| batch.paint.at(vertex) == colour);
        if batch.finish == Finish::Zebra {
            triangle::fill(cursor, &footprint, [a, b, c], normals, |normal| pack_colour(zebra(unit(normal))));
        } else if is_large && batch.finish == Finish::Lit && is_one_colour() {
            triangle::fill(
                cursor,
                &footprint,
                [a, b, c],
                normals,
                #[inline(always)]
                |normal| pack_colour(lit(Finish::Lit, colour, light(unit(normal)), &self.ghost)),
            );
        } else {
            let colours = [
                self.shade(batch, vertices[0], normals[0]),
                self.shade(batch, vertices[1], normals[1]),
                self.shade(batch, vertices[2], normals[2]),
            ];
            let flag = match batch.finish {
                Finish::Flat => UNLIT,
                Finish::Ghost => GHOST,
                Finish::Lit | Finish::Zebra => 0,
            };
            triangle::fill(
                cursor,
                &footprint,
                [a, b, c],
                colours,
                #[inline(always)]
                |colour| flag | pack_colour(colour),
            );
        }
    }

    /// The part of a segment that is behind the front plane.
    #[inline(always)]
    fn behind_front(&self, [a, b]: [Vector3<f32>; 2]) -> Option<[Vector3<f32>; 2]> {
        let crossing = || a.lerp(&b, (self.front - a.z) / (b.z - a.z)).xy().push(self.front);
        match [a.z, b.z].map(|z| z <= self.front) {
            [true, true] => Some([a, b]),
            [true, false] => Some([a, crossing()]),
            [false, true] => Some([crossing(), b]),
            [false, false] => None,
        }
    }

    #[cold]
    fn clipped_triangle(
        &self,
        cursor: &mut Cursor,
        batch: &Batch,
        vertices: [usize; 3],
        turned: [[f32; 3]; 3],
        normals: [[f32; 3]; 3],
        lift: f32,
    ) {
        let sides =
            (0..3).filter_map(|i| Some((i, self.behind_front([turned[i].into(), turned[(i + 1) % 3].into()])?)));
        let outline: Vec<(usize, [f32; 3])> =
            sides.flat_map(|(i, [a, b])| [(i, a.into()), ((i + 1) % 3, b.into())]).collect();
        for pair in outline.windows(2).skip(1) {
            let fan = [outline[0], pair[0], pair[1]];
            self.triangle(
                cursor,
                batch,
                fan.map(|(i, _)| vertices[i]),
                fan.map(|(_, at)| self.project(at, lift)),
                fan.map(|(i, _)| normals[i]),
            );
        }
    }
}
