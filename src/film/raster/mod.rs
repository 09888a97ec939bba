//! Projects and shades a batch's vertices, and hands its primitives to the scan converters.

use super::Shot;
use super::samples::{Samples, UNLIT, pack_colour};
use crate::cancel::Cancel;
use crate::draw::shading::{Ghost, light, lit, zebra};
use crate::draw::{Batch, Canvas, Finish, Paint, Primitive};
use crate::ifs::{Coordinates, vectorised};
use nalgebra::{Matrix3, Vector3, Vector4};
use scan::Corner;
use std::cell::RefCell;

mod scan;

/// A triangle wider than this many pixels is shaded at each sample, not just at its corners.
const SMOOTH_SPAN: f32 = 16.0;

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

    #[inline(always)]
    fn draw_with(&self, batch: &Batch, scratch: &mut Scratch) {
        let (m, lift) = (self.rotation, batch.lift * self.per_pixel / self.height);
        let turn = |[x, y, z]: [f32; 3]| {
            [m.m11 * x + m.m12 * y + m.m13 * z, m.m21 * x + m.m22 * y + m.m23 * z, m.m31 * x + m.m32 * y + m.m33 * z]
        };
        transform(batch.positions, &mut scratch.turned, turn);
        transform(batch.normals, &mut scratch.normals, turn);
        transform(&scratch.turned, &mut scratch.screen, |point| self.project(point, lift));
        match batch.primitive {
            Primitive::Dots { width } => {
                self.shade_dots(batch, scratch);
                scan::dots(self.samples, &scratch.screen, &scratch.colours, width * self.per_pixel);
            }
            Primitive::Lines { ends, width } => {
                for ends in ends {
                    let turned = ends.map(|end| Vector3::from(scratch.turned.get(end as usize)));
                    if let Some([a, b]) = self.behind_front(turned) {
                        let colour = UNLIT | pack_colour(batch.paint.at(ends[0] as usize));
                        scan::line(
                            self.samples,
                            self.project(a.into(), lift),
                            self.project(b.into(), lift),
                            colour,
                            width * self.per_pixel,
                        );
                    }
                }
            }
            Primitive::Triangles(triangles) => {
                for triangle in triangles {
                    let vertices = triangle.map(|vertex| vertex as usize);
                    let screen = vertices.map(|vertex| scratch.screen.get(vertex));
                    let normals =
                        vertices.map(
                            |vertex| if batch.finish == Finish::Flat { [0.0; 3] } else { scratch.normals.get(vertex) },
                        );
                    if (screen[0][0] + screen[1][0] + screen[2][0]).is_nan() {
                        self.clipped_triangle(
                            batch,
                            vertices,
                            vertices.map(|vertex| scratch.turned.get(vertex)),
                            normals,
                            lift,
                        );
                    } else {
                        self.triangle(batch, vertices, screen, normals);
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
    fn triangle(&self, batch: &Batch, vertices: [usize; 3], [a, b, c]: [[f32; 3]; 3], normals: [[f32; 3]; 3]) {
        let Some(span) = scan::visible_span(self.samples, [a, b, c]) else { return };
        // Rows grow downwards, so a triangle that faces the eye runs clockwise here.
        let sign = -1f32.copysign((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        let normals = normals.map(|[x, y, z]| [x * sign, y * sign, z * sign]);
        let corner = |at: [f32; 3], [u, v, w]: [f32; 3]| Corner {
            column: at[0],
            row: at[1],
            values: Vector4::new(u, v, w, at[2]),
        };
        let large = span > SMOOTH_SPAN * self.per_pixel && batch.finish != Finish::Flat && normals[0] != normals[1];
        if batch.finish == Finish::Zebra
            || large
                && batch.finish == Finish::Lit
                && vertices.iter().all(|&vertex| batch.paint.at(vertex) == batch.paint.at(vertices[0]))
        {
            let colour = batch.paint.at(vertices[0]);
            let corners = [corner(a, normals[0]), corner(b, normals[1]), corner(c, normals[2])];
            scan::triangle(
                self.samples,
                corners,
                #[inline(always)]
                |normal| {
                    let scale = 1.0 / (normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]).sqrt();
                    let unit = [normal[0] * scale, normal[1] * scale, normal[2] * scale];
                    pack_colour(if batch.finish == Finish::Zebra {
                        zebra(unit)
                    } else {
                        lit(Finish::Lit, colour, light(unit), &self.ghost)
                    })
                },
            );
        } else {
            let colour = |i: usize| self.shade(batch, vertices[i], normals[i]);
            let flag = if batch.finish == Finish::Flat { UNLIT } else { 0 };
            scan::triangle(
                self.samples,
                [corner(a, colour(0)), corner(b, colour(1)), corner(c, colour(2))],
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
                batch,
                fan.map(|(i, _)| vertices[i]),
                fan.map(|(_, at)| self.project(at, lift)),
                fan.map(|(i, _)| normals[i]),
            );
        }
    }
}
