//! Draws dots. Small ones are squares of whole samples, so each covers the same area. Larger ones are discs.

use super::scan::covered;
use crate::film::samples::{Cursor, LANES, STRIP_ROWS, pack, whole};
use crate::ifs::Coordinates;

/// In place of a strip, for a square that is not wholly within one.
const ASTRIDE: u32 = u32::MAX;

/// One thread's room for a batch of squares.
#[derive(Default)]
pub(super) struct Squares {
    /// By dot: its strip, its first column and its first row there as one number, and its sample.
    strips: Vec<u32>,
    firsts: Vec<u32>,
    samples: Vec<u64>,
    /// The dots of one strip.
    chosen: Vec<u32>,
}

#[inline(always)]
pub(super) fn draw(cursor: &mut Cursor, squares: &mut Squares, screen: &Coordinates, colours: &[u32], width: f32) {
    match width.round() as usize {
        0 | 1 => squares.draw::<1>(cursor, screen, colours),
        2 => squares.draw::<2>(cursor, screen, colours),
        3 => squares.draw::<3>(cursor, screen, colours),
        4 => squares.draw::<4>(cursor, screen, colours),
        5 => squares.draw::<5>(cursor, screen, colours),
        _ => discs(cursor, screen, colours, width / 2.0),
    }
}

#[inline(always)]
fn discs(cursor: &mut Cursor, screen: &Coordinates, colours: &[u32], radius: f32) {
    for (index, &colour) in colours.iter().enumerate() {
        let [x, y, depth] = screen.get(index);
        for row in covered(y - radius, y + radius, cursor.samples.rows.clone()) {
            let half = (radius * radius - (row as f32 + 0.5 - y).powi(2)).max(0.0).sqrt();
            let columns = covered(x - half, x + half, cursor.columns());
            cursor.offer(row, columns, |_| pack(depth, colour));
        }
    }
}

#[inline(always)]
fn corner<const SIDE: usize>(middle: f32) -> f32 {
    (middle - SIDE as f32 / 2.0 + 0.5).floor()
}

impl Squares {
    /// The squares go strip by strip, so that each lock is taken once.
    #[inline(always)]
    fn draw<const SIDE: usize>(&mut self, cursor: &mut Cursor, screen: &Coordinates, colours: &[u32]) {
        self.place::<SIDE>(cursor, screen, colours);
        let first = self.strips.iter().fold(ASTRIDE, |least, &strip| least.min(strip));
        let end = self.strips.iter().fold(0, |most, &strip| most.max(strip.wrapping_add(1)));
        for strip in first..end {
            let count = self.choose(strip);
            let blocks = &mut cursor.strip(strip as usize).blocks;
            for &dot in &self.chosen[..count] {
                let (first, sample) = (self.firsts[dot as usize] as usize, self.samples[dot as usize]);
                let (left, top) = (first / STRIP_ROWS, (first % STRIP_ROWS).min(STRIP_ROWS - SIDE));
                for column in (0..SIDE).map(|step| left + step) {
                    for row in &mut blocks[column / LANES].0[top..top + SIDE] {
                        row[column % LANES] = sample.max(row[column % LANES]);
                    }
                }
            }
        }
        let count = if SIDE > 1 { self.choose(ASTRIDE) } else { 0 };
        for &dot in &self.chosen[..count] {
            let [left, top, _] = screen.get(dot as usize).map(corner::<SIDE>);
            let columns = covered(left, left + SIDE as f32, cursor.columns());
            for row in covered(top, top + SIDE as f32, cursor.samples.rows.clone()) {
                cursor.offer(row, columns.clone(), |_| self.samples[dot as usize]);
            }
        }
    }

    #[inline(always)]
    fn place<const SIDE: usize>(&mut self, cursor: &Cursor, screen: &Coordinates, colours: &[u32]) {
        const ROWS: u32 = STRIP_ROWS as u32;
        let samples = cursor.samples;
        let first_row = samples.rows.start as f32;
        let (last_column, last_row) = (samples.width as f32 - SIDE as f32, samples.rows.len() as f32 - SIDE as f32);
        let [columns, rows, depths] = screen.axes();
        self.strips.resize(screen.len(), 0);
        self.firsts.resize(screen.len(), 0);
        self.chosen.resize(screen.len() + 1, 0);
        for ((strip, first), (&x, &y)) in self.strips.iter_mut().zip(&mut self.firsts).zip(columns.iter().zip(rows)) {
            let (left, top) = (corner::<SIDE>(x), corner::<SIDE>(y) - first_row);
            let row = whole(top) % ROWS;
            let is_within =
                (left >= 0.0) & (left <= last_column) & (top >= 0.0) & (top <= last_row) & (row + SIDE as u32 <= ROWS);
            *strip = if is_within { whole(top) / ROWS } else { ASTRIDE };
            *first = whole(left) * ROWS + row;
        }
        self.samples.resize(screen.len(), 0);
        for (sample, (&depth, &colour)) in self.samples.iter_mut().zip(depths.iter().zip(colours)) {
            *sample = pack(depth, colour);
        }
    }

    /// Lists the dots of a strip, and returns how many there are.
    #[inline(always)]
    fn choose(&mut self, strip: u32) -> usize {
        let mut count = 0;
        for (first, run) in (0..).step_by(64).zip(self.strips.chunks(64)) {
            let mut found = (0..).zip(run).fold(0u64, |bits, (bit, &own)| bits | u64::from(own == strip) << bit);
            while found != 0 {
                self.chosen[count] = first + found.trailing_zeros();
                count += 1;
                found &= found - 1;
            }
        }
        count
    }
}
