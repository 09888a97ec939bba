//! Draws dots. Small ones are squares of whole samples, so each covers the same area. Larger ones are discs.

use super::scan::covered;
use crate::attractor::ifs::Coordinates;
use crate::picture::cpu::lanes::whole;
use crate::picture::cpu::samples::{Cursor, LANES, STRIP_ROWS, pack};

/// Strips are numbered from 1 here. This stands for a square that is not wholly within one.
const ASTRIDE: u32 = 0;

/// One thread's room for a batch of squares.
#[derive(Default)]
pub(super) struct Squares {
    /// For each dot: its strip, its first column and first row there as one number, and its sample.
    strips: Vec<u32>,
    firsts: Vec<u32>,
    samples: Vec<u64>,
    /// The dots sorted by strip, and where the dots of each strip end.
    sorted: Vec<u32>,
    ends: Vec<u32>,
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
    /// Draws the squares strip by strip, so that each lock is taken once.
    #[inline(always)]
    fn draw<const SIDE: usize>(&mut self, cursor: &mut Cursor, screen: &Coordinates, colours: &[u32]) {
        self.place::<SIDE>(cursor, screen, colours);
        self.sort(cursor.samples.rows.len().div_ceil(STRIP_ROWS));
        let mut runs = self
            .ends
            .iter()
            .scan(0, |start, &end| Some(&self.sorted[std::mem::replace(start, end) as usize..end as usize]));
        let astride = runs.next().unwrap_or_default();
        for (strip, dots) in runs.enumerate().filter(|(_, dots)| !dots.is_empty()) {
            let blocks = &mut cursor.strip(strip).blocks;
            for &dot in dots {
                let (first, sample) = (self.firsts[dot as usize] as usize, self.samples[dot as usize]);
                let (left, top) = (first / STRIP_ROWS, (first % STRIP_ROWS).min(STRIP_ROWS - SIDE));
                for column in (0..SIDE).map(|step| left + step) {
                    for row in &mut blocks[column / LANES].0[top..top + SIDE] {
                        row[column % LANES] = sample.max(row[column % LANES]);
                    }
                }
            }
        }
        if SIDE == 1 {
            // A single sample that is in no strip is outside the band.
            return;
        }
        for &dot in astride {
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
        for ((strip, first), (&x, &y)) in self.strips.iter_mut().zip(&mut self.firsts).zip(columns.iter().zip(rows)) {
            let (left, top) = (corner::<SIDE>(x), corner::<SIDE>(y) - first_row);
            let row = whole(top) % ROWS;
            let is_within =
                (left >= 0.0) & (left <= last_column) & (top >= 0.0) & (top <= last_row) & (row + SIDE as u32 <= ROWS);
            *strip = if is_within { whole(top) / ROWS + 1 } else { ASTRIDE };
            *first = whole(left) * ROWS + row;
        }
        self.samples.resize(screen.len(), 0);
        for (sample, (&depth, &colour)) in self.samples.iter_mut().zip(depths.iter().zip(colours)) {
            *sample = pack(depth, colour);
        }
    }

    /// Sorts the dots by strip, with a counting sort.
    #[inline(always)]
    fn sort(&mut self, strip_count: usize) {
        self.ends.clear();
        self.ends.resize(strip_count + 1, 0);
        self.strips.iter().for_each(|&strip| self.ends[strip as usize] += 1);
        let mut start = 0;
        for end in &mut self.ends {
            start += std::mem::replace(end, start);
        }
        self.sorted.resize(self.strips.len(), 0);
        for (dot, &strip) in (0..).zip(&self.strips) {
            let end = &mut self.ends[strip as usize];
            self.sorted[*end as usize] = dot;
            *end += 1;
        }
    }
}
