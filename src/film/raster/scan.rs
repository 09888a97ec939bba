//! Scan conversion. Sample (i, j) has its centre at (i + ½, j + ½).

use crate::film::samples::{Samples, offer, pack};
use crate::ifs::Coordinates;
use nalgebra::{Vector2, Vector4};
use std::ops::Range;

/// Triangles are widened by this many samples. Leaves round their shared vertices separately, and a
/// sample could slip between them.
const SEAL: f32 = 0.004;

/// Samples of a row that are shaded side by side.
const LANES: usize = 8;

/// Adding 2²³ to a whole number leaves it in the low bits, which is quicker than a checked cast.
#[inline(always)]
fn whole(value: f32) -> u32 {
    (value + 8_388_608.0).to_bits() & 0x7f_ffff
}

/// The samples of `within` whose centres lie from `low` to `high`. NaN gives none.
#[inline(always)]
fn covered(low: f32, high: f32, within: Range<usize>) -> Range<usize> {
    let (first, last) = (within.start as i32 as f32, within.end as i32 as f32);
    let (start, end) = ((low - 0.5).ceil(), (high + 0.5).floor());
    let (start, end) = (if start < first { first } else { start }, if end > last { last } else { end });
    if start < end { whole(start) as usize..whole(end) as usize } else { 0..0 }
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub column: f32,
    pub row: f32,
    /// Three values to shade with, and the depth.
    pub values: Vector4<f32>,
}

/// The longer side of a triangle's box, unless that box holds no sample.
#[inline(always)]
pub(super) fn visible_span(samples: &Samples, [a, b, c]: [[f32; 3]; 3]) -> Option<f32> {
    let extent = |i: usize| [a[i].min(b[i]).min(c[i]) - SEAL, a[i].max(b[i]).max(c[i]) + SEAL];
    let ([left, right], [top, bottom]) = (extent(0), extent(1));
    let empty =
        covered(left, right, 0..samples.width).is_empty() || covered(top, bottom, samples.rows.clone()).is_empty();
    (!empty).then(|| (right - left).max(bottom - top))
}

#[inline(always)]
pub(super) fn triangle(samples: &Samples, [mut a, mut b, mut c]: [Corner; 3], shade: impl Fn([f32; 3]) -> u32) {
    for _ in 0..2 {
        if b.row < a.row {
            std::mem::swap(&mut a, &mut b);
        }
        if c.row < b.row {
            std::mem::swap(&mut b, &mut c);
        }
    }
    let (ab, ac) = (Vector2::new(b.column - a.column, b.row - a.row), Vector2::new(c.column - a.column, c.row - a.row));
    let area = ab.perp(&ac);
    if area.abs() < 1e-6 {
        return;
    }
    let (to_b, to_c) = ((b.values - a.values) / area, (c.values - a.values) / area);
    let (per_column, per_row) = (to_b * ac.y - to_c * ab.y, to_c * ab.x - to_b * ac.x);
    // Just outside a sliver its plane is far from its corners.
    let nearest = a.values.w.max(b.values.w).max(c.values.w);
    let slope = |from: &Corner, to: &Corner| (to.column - from.column) / (to.row - from.row).max(1e-12);
    let (long, upper, lower) = (slope(&a, &c), slope(&a, &b), slope(&b, &c));
    for row in covered(a.row - SEAL, c.row + SEAL, samples.rows.clone()) {
        let y = (row as f32 + 0.5).max(a.row).min(c.row);
        let (one, other) =
            (a.column + long * (y - a.row), b.column + if y < b.row { upper } else { lower } * (y - b.row));
        let columns = covered(one.min(other) - SEAL, one.max(other) + SEAL, 0..samples.width);
        let cells = &samples.row(row)[columns.clone()];
        let first = a.values + per_row * (y - a.row) + per_column * (columns.start as f32 + 0.5 - a.column);
        for (run, cells) in cells.chunks(LANES).enumerate() {
            let mut shaded = [0; LANES];
            for (lane, sample) in shaded.iter_mut().enumerate() {
                let step = (run * LANES) as i32 as f32 + lane as i32 as f32;
                let value = |i: usize| first[i] + per_column[i] * step;
                *sample =
                    pack(if value(3) < nearest { value(3) } else { nearest }, shade([value(0), value(1), value(2)]));
            }
            cells.iter().zip(shaded).for_each(|(cell, sample)| offer(cell, sample));
        }
    }
}

/// Small dots are squares of whole samples, so each covers the same area. Larger ones are discs.
#[inline(always)]
pub(super) fn dots(samples: &Samples, screen: &Coordinates, colours: &[u32], width: f32) {
    match width.round() as usize {
        0 | 1 => squares::<1>(samples, screen, colours),
        2 => squares::<2>(samples, screen, colours),
        3 => squares::<3>(samples, screen, colours),
        4 => squares::<4>(samples, screen, colours),
        5 => squares::<5>(samples, screen, colours),
        _ => {
            let radius = width / 2.0;
            for (index, &colour) in colours.iter().enumerate() {
                let [x, y, depth] = screen.get(index);
                let sample = pack(depth, colour);
                for row in covered(y - radius, y + radius, samples.rows.clone()) {
                    let half = (radius * radius - (row as f32 + 0.5 - y).powi(2)).max(0.0).sqrt();
                    samples.row(row)[covered(x - half, x + half, 0..samples.width)]
                        .iter()
                        .for_each(|cell| offer(cell, sample));
                }
            }
        }
    }
}

#[inline(always)]
fn squares<const SIDE: usize>(samples: &Samples, screen: &Coordinates, colours: &[u32]) {
    /// Dots are placed this many at a time, side by side, before any is written.
    const RUN: usize = 64;
    const CLIPPED: u32 = u32::MAX;
    let (cells, width, first_row) = (samples.cells(), samples.width, samples.rows.start as f32);
    let (last_column, last_row) = (width as f32 - SIDE as f32, samples.rows.len() as f32 - SIDE as f32);
    let corner = |middle: f32| (middle - SIDE as f32 / 2.0 + 0.5).floor();
    let [columns, rows, depths] = screen.axes().map(|axis| axis.chunks(RUN));
    for ((columns, rows), (depths, colours)) in columns.zip(rows).zip(depths.zip(colours.chunks(RUN))) {
        let (mut firsts, mut packed) = ([CLIPPED; RUN], [0; RUN]);
        for ((first, &x), &y) in firsts.iter_mut().zip(columns).zip(rows) {
            let (left, top) = (corner(x), corner(y) - first_row);
            let inside = (left >= 0.0) & (left <= last_column) & (top >= 0.0) & (top <= last_row);
            *first = if inside { whole(top).wrapping_mul(width as u32).wrapping_add(whole(left)) } else { CLIPPED };
        }
        packed
            .iter_mut()
            .zip(depths)
            .zip(colours)
            .for_each(|((sample, &depth), &colour)| *sample = pack(depth, colour));
        for (index, (&first, &sample)) in firsts[..columns.len()].iter().zip(&packed).enumerate() {
            if first != CLIPPED {
                for row in 0..SIDE {
                    cells[first as usize + row * width..][..SIDE].iter().for_each(|cell| offer(cell, sample));
                }
            } else if SIDE > 1 {
                let (left, top) = (corner(columns[index]), corner(rows[index]));
                for row in covered(top, top + SIDE as f32, samples.rows.clone()) {
                    samples.row(row)[covered(left, left + SIDE as f32, 0..width)]
                        .iter()
                        .for_each(|cell| offer(cell, sample));
                }
            }
        }
    }
}

/// A line with round ends.
#[inline(always)]
pub(super) fn line(samples: &Samples, from: [f32; 3], to: [f32; 3], colour: u32, width: f32) {
    let radius = width.max(1.0) / 2.0;
    let (start, along) = (Vector2::new(from[0], from[1]), Vector2::new(to[0] - from[0], to[1] - from[1]));
    let inverse = 1.0 / along.norm_squared().max(1e-12);
    for row in covered(from[1].min(to[1]) - radius, from[1].max(to[1]) + radius, samples.rows.clone()) {
        let y = row as f32 + 0.5 - start.y;
        // The stretch of the line that comes within the radius of this row.
        let column = |side: f32| {
            start.x
                + along.x
                    * if along.y.abs() > 1e-6 { ((y + side * radius) / along.y).clamp(0.0, 1.0) } else { side.max(0.0) }
        };
        let (one, other) = (column(-1.0), column(1.0));
        for column in covered(one.min(other) - radius, one.max(other) + radius, 0..samples.width) {
            let offset = Vector2::new(column as f32 + 0.5 - start.x, y);
            let share = (offset.dot(&along) * inverse).clamp(0.0, 1.0);
            if (offset - along * share).norm_squared() <= radius * radius {
                offer(&samples.row(row)[column], pack(from[2] + (to[2] - from[2]) * share, colour));
            }
        }
    }
}
