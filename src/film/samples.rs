//! The depth buffer. Each sample is one word, with its depth above its colour, and keeps the greatest
//! word that it is offered. No order of drawing can change that, so any number of threads gives the same bytes.

use crate::colour::Linear;
use crate::document::View;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Added to a depth to make it positive, so that its bits order as it does.
const DEPTH_OFFSET: f32 = View::DEPTH as f32 + 1.0;
pub const CHANNEL_BITS: u32 = 10;
pub const BRIGHTEST: u32 = (1 << CHANNEL_BITS) - 1;
/// Marks a sample that is not lit, and so takes no shadow.
pub const UNLIT: u32 = 1 << 31;
/// Marks a sample of a ghost.
pub const GHOST: u32 = 1 << 30;

/// The nearest whole number. Adding 2²³ leaves it in the low bits, which vectorises where a cast does not.
#[inline(always)]
pub fn whole(value: f32) -> u32 {
    (value + 8_388_608.0).to_bits() & 0x7f_ffff
}

#[inline(always)]
pub fn pack_colour([r, g, b]: Linear) -> u32 {
    let channel = |value: f32| {
        let value = if value > 0.0 { value } else { 0.0 };
        whole((if value < 1.0 { value } else { 1.0 }) * BRIGHTEST as f32)
    };
    channel(r) << (2 * CHANNEL_BITS) | channel(g) << CHANNEL_BITS | channel(b)
}

/// Depth grows towards the eye. An empty sample is 0, and so is anything too far away.
#[inline(always)]
pub fn pack(depth: f32, colour: u32) -> u64 {
    let shifted = depth + DEPTH_OFFSET;
    if shifted > 0.0 { u64::from(shifted.to_bits()) << 32 | u64::from(colour) } else { 0 }
}

#[inline(always)]
pub fn depth_of(sample: u64) -> f32 {
    f32::from_bits((sample >> 32) as u32) - DEPTH_OFFSET
}

/// A thread locks this many rows at a time. More would make threads wait, and fewer would cut through
/// more primitives. It is a multiple of the samples along any pixel.
pub const STRIP_ROWS: usize = 32;
/// The samples of a row that fill one line of the cache.
pub const LANES: usize = 8;

/// [`LANES`] columns of a strip, row by row. A small triangle then lies in one or two runs of memory,
/// where whole rows would put each of its rows on another page.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Block(pub [[u64; LANES]; STRIP_ROWS]);

impl Block {
    pub const EMPTY: Self = Self([[0; LANES]; STRIP_ROWS]);
}

#[derive(Default)]
pub struct Strip {
    pub blocks: Vec<Block>,
    /// The blocks outside these are empty.
    pub used: Range<usize>,
    /// By block and square of it: a word that no sample there is less than. Samples only grow, so it is
    /// brought up to date only when it is too low to answer a question.
    floors: Vec<[u64; STRIP_ROWS / LANES]>,
}

impl Strip {
    #[inline(always)]
    fn exceeds(&mut self, block: usize, square: usize, word: u64) -> bool {
        let floor = &mut self.floors[block][square];
        if *floor <= word {
            let mut least = [u64::MAX; LANES];
            for row in &self.blocks[block].0[square * LANES..][..LANES] {
                least = std::array::from_fn(|lane| least[lane].min(row[lane]));
            }
            *floor = least.into_iter().fold(u64::MAX, u64::min);
        }
        *floor > word
    }

    #[inline(always)]
    pub fn cell(&mut self, column: usize, row: usize) -> &mut u64 {
        &mut self.blocks[column / LANES].0[row % STRIP_ROWS][column % LANES]
    }
}

/// A band of rows, in strips.
#[derive(Default)]
pub struct Samples {
    strips: Vec<Mutex<Strip>>,
    pub width: usize,
    pub rows: Range<usize>,
}

/// The samples that something can cover, and its greatest depth.
pub struct Extent {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    pub nearest: f32,
}

/// The blocks that hold some columns.
#[inline(always)]
pub fn blocks_of(columns: &Range<usize>) -> Range<usize> {
    columns.start / LANES..columns.end.div_ceil(LANES)
}

impl Samples {
    /// Leaves it empty.
    pub fn reshape(&mut self, width: usize, rows: Range<usize>) {
        self.width = width;
        self.strips.resize_with(rows.len().div_ceil(STRIP_ROWS), Mutex::default);
        self.rows = rows;
        for strip in self.strips_mut() {
            let used = std::mem::take(&mut strip.used);
            strip.blocks[used].fill(Block::EMPTY);
            strip.blocks.resize(width.div_ceil(LANES), Block::EMPTY);
            strip.floors.clear();
            strip.floors.resize(strip.blocks.len(), Default::default());
        }
    }

    #[inline(always)]
    pub fn lock(&self, strip: usize) -> MutexGuard<'_, Strip> {
        self.strips[strip].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn strips_mut(&mut self) -> Vec<&mut Strip> {
        self.strips.iter_mut().map(|strip| strip.get_mut().unwrap_or_else(PoisonError::into_inner)).collect()
    }

    /// The strips that hold some rows of the picture, each with its own part of them.
    #[inline(always)]
    pub fn strips_of(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> + use<> {
        let (start, end) = (rows.start.saturating_sub(self.rows.start), rows.end.saturating_sub(self.rows.start));
        let own =
            move |strip: usize| start.saturating_sub(strip * STRIP_ROWS)..(end - strip * STRIP_ROWS).min(STRIP_ROWS);
        (start / STRIP_ROWS..end.div_ceil(STRIP_ROWS)).map(move |strip| (strip, own(strip)))
    }

    /// Whether every sample of an extent holds something nearer already, so that drawing it would change nothing.
    #[inline(always)]
    pub fn hide(&self, extent: &Extent) -> bool {
        let nearest = pack(extent.nearest, u32::MAX);
        for (strip, rows) in self.strips_of(extent.rows.clone()) {
            let mut strip = self.lock(strip);
            for block in blocks_of(&extent.columns) {
                for square in rows.start / LANES..rows.end.div_ceil(LANES) {
                    if !strip.exceeds(block, square, nearest) {
                        return false;
                    }
                }
            }
        }
        true
    }
}

/// One thread's way to any strip. It holds one at a time, so threads cannot deadlock.
pub struct Cursor<'a> {
    pub samples: &'a Samples,
    /// The columns that it may write to.
    columns: Range<usize>,
    held: Option<(usize, MutexGuard<'a, Strip>)>,
}

impl<'a> Cursor<'a> {
    pub fn new(samples: &'a Samples, columns: Range<usize>) -> Self {
        Self { samples, columns, held: None }
    }

    #[inline(always)]
    pub fn columns(&self) -> Range<usize> {
        self.columns.clone()
    }

    #[inline(always)]
    pub fn strip(&mut self, index: usize) -> &mut Strip {
        self.held.take_if(|(held, _)| *held != index);
        let (_, strip) = self.held.get_or_insert_with(|| {
            let (mut strip, own) = (self.samples.lock(index), blocks_of(&self.columns));
            strip.used =
                if strip.used.is_empty() { own } else { strip.used.start.min(own.start)..strip.used.end.max(own.end) };
            (index, strip)
        });
        strip
    }

    /// Offers each of some samples in a row of the picture a word. 0 leaves a sample as it is.
    #[inline(always)]
    pub fn offer(&mut self, row: usize, columns: Range<usize>, word: impl Fn(usize) -> u64) {
        let row = row - self.samples.rows.start;
        let strip = self.strip(row / STRIP_ROWS);
        for column in columns {
            let cell = strip.cell(column, row);
            *cell = word(column).max(*cell);
        }
    }
}
