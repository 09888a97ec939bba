//! The depth buffer. Each sample is one fragment, with its depth above its colour, and keeps the greatest
//! fragment that it is offered. No order of drawing can change that, so any number of threads gives the same bytes.

use super::lanes::{Lanes, WIDE, between, whole};
use super::wide::{U32x16, Vec3x16, vec3x16};
use crate::base::{Linear, lock};
use crate::scene::document::View;
use pulp::Simd;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard};

/// Added to a depth to make it positive, so that its bits order as it does.
pub const DEPTH_OFFSET: f32 = View::DEPTH as f32 + 1.0;
pub const CHANNEL_BITS: u32 = 10;
pub const BRIGHTEST: u32 = (1 << CHANNEL_BITS) - 1;
/// Marks a sample that is not lit, and so takes no shadow.
pub const UNLIT: u32 = 1 << 31;
/// Marks a sample of a ghost that has a depth bias.
pub const GHOST: u32 = 1 << 30;
/// Marks a sample that translucent layers were laid over. Its opacity then takes the last bits of its depth,
/// and its colour is multiplied by that.
pub const BLENDED: u32 = UNLIT | GHOST;
pub const COLOUR: u32 = !BLENDED;
pub const OPACITY_BITS: u32 = 8;
pub const OPAQUE: u32 = (1 << OPACITY_BITS) - 1;

#[inline(always)]
pub fn opacity_of(sample: u64) -> u32 {
    let unblended = if sample == 0 { 0 } else { OPAQUE };
    if sample as u32 & !COLOUR == BLENDED { (sample >> 32) as u32 & OPAQUE } else { unblended }
}

#[inline(always)]
pub fn pack_colour([r, g, b]: Linear) -> u32 {
    let channel = |value: f32| whole(between(value, 0.0, 1.0) * BRIGHTEST as f32);
    channel(r) << (2 * CHANNEL_BITS) | channel(g) << CHANNEL_BITS | channel(b)
}

#[inline(always)]
pub fn pack_colours<S: Simd>(colours: Vec3x16<S>) -> U32x16<S> {
    let Vec3x16([r, g, b]) = vec3x16!(i => colours.0[i].clamp(0.0, 1.0) * BRIGHTEST as f32);
    r.whole() << (2 * CHANNEL_BITS) | g.whole() << CHANNEL_BITS | b.whole()
}

#[inline(always)]
pub fn unpack_colours<S: Simd>(fragments: U32x16<S>) -> Vec3x16<S> {
    vec3x16!(i => fragments.field((2 - i) * CHANNEL_BITS, CHANNEL_BITS) * (1.0 / BRIGHTEST as f32))
}

/// The upper half of a sample. Depth grows towards the eye. An empty sample is 0, and so is anything too far away.
#[inline(always)]
fn depth_key(depth: f32) -> u32 {
    let shifted = depth + DEPTH_OFFSET;
    if shifted > 0.0 { shifted.to_bits() } else { 0 }
}

#[inline(always)]
pub fn pack(depth: f32, colour: u32) -> u64 {
    let key = depth_key(depth);
    if key == 0 { 0 } else { u64::from(key) << 32 | u64::from(colour) }
}

/// A thread locks this many rows at a time. More would make threads wait, and fewer would cut through
/// more primitives. It is a multiple of the samples along any pixel.
pub const STRIP_ROWS: usize = 32;
/// The samples of a row that fill one line of the cache.
pub const LANES: usize = WIDE / 2;
pub const PAIRS: usize = STRIP_ROWS / 2;

/// [`LANES`] columns of a strip, row by row. A small triangle then lies in one or two runs of memory,
/// where whole rows would put each of its rows on another page.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Block(pub [[u64; LANES]; STRIP_ROWS]);

impl Block {
    pub const EMPTY: Self = Self([[0; LANES]; STRIP_ROWS]);

    /// Two of its rows.
    #[inline(always)]
    pub fn pair(&self, index: usize) -> &Lanes<u64> {
        &self.0.as_flattened().as_chunks().0[index % PAIRS]
    }

    #[inline(always)]
    pub fn pair_mut(&mut self, index: usize) -> &mut Lanes<u64> {
        &mut self.0.as_flattened_mut().as_chunks_mut().0[index % PAIRS]
    }
}

#[derive(Default)]
pub struct Strip {
    /// The blocks from left to right. There are none until the strip is used.
    pub blocks: Vec<Block>,
    /// The blocks outside these are empty.
    pub used: Range<usize>,
    /// A lower bound on the depth keys in each square of each block. Samples only grow, so a bound is brought up to
    /// date only when it is too low to answer a question.
    floors: Vec<[u32; STRIP_ROWS / LANES]>,
}

impl Strip {
    /// Whether every sample in some of its columns and rows holds a greater fragment.
    #[inline(always)]
    pub fn hides(&mut self, columns: &Range<usize>, rows: Range<usize>, nearest: f32) -> bool {
        let (blocks, key) = (blocks_of(columns), depth_key(nearest));
        if blocks.start < self.used.start || blocks.end > self.used.end {
            return blocks.is_empty();
        }
        for block in blocks {
            for square in rows.start / LANES..rows.end.div_ceil(LANES) {
                if !self.exceeds(block, square, key) {
                    return false;
                }
            }
        }
        true
    }

    #[inline(always)]
    fn exceeds(&mut self, block: usize, square: usize, key: u32) -> bool {
        let floor = &mut self.floors[block][square];
        let (rows, key_of) = (&self.blocks[block].0[square * LANES..][..LANES], |sample: u64| (sample >> 32) as u32);
        // One sample is often enough to tell that nothing is hidden.
        if *floor <= key && key_of(rows[LANES / 2][LANES / 2]) > key {
            let mut least = u32::MAX;
            for &sample in rows.as_flattened() {
                least = least.min(key_of(sample));
            }
            *floor = least;
        }
        *floor > key
    }
}

/// A band of rows, in strips.
#[derive(Default)]
pub struct Samples {
    strips: Vec<Mutex<Strip>>,
    /// Empty strips with room for a whole row. The last one back is the next one out, and so is still in the cache.
    spare: Mutex<Vec<Strip>>,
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
    /// Empties the band, and gives it another size.
    pub fn reshape(&mut self, width: usize, rows: Range<usize>) {
        for index in 0..self.strips.len() {
            let mut strip = self.lock(index);
            let used = strip.used.clone();
            strip.blocks[used].fill(Block::EMPTY);
            self.take_back(&mut strip);
        }
        self.width = width;
        self.strips.resize_with(rows.len().div_ceil(STRIP_ROWS), Mutex::default);
        self.rows = rows;
    }

    /// Makes some columns of a strip ready to be written to.
    #[inline(always)]
    pub fn open(&self, strip: &mut Strip, columns: &Range<usize>) {
        if strip.blocks.is_empty() {
            *strip = self.spare_strip();
        }
        let (own, used) = (blocks_of(columns), &strip.used);
        strip.used = if used.is_empty() { own } else { used.start.min(own.start)..used.end.max(own.end) };
    }

    #[cold]
    fn spare_strip(&self) -> Strip {
        let mut strip = lock(&self.spare).pop().unwrap_or_default();
        strip.blocks.resize(self.width.div_ceil(LANES), Block::EMPTY);
        strip.floors.clear();
        strip.floors.resize(strip.blocks.len(), Default::default());
        strip
    }

    /// Keeps a strip's memory for reuse. Its blocks must have been emptied.
    pub fn take_back(&self, strip: &mut Strip) {
        let strip = Strip { used: 0..0, ..std::mem::take(strip) };
        if !strip.blocks.is_empty() {
            lock(&self.spare).push(strip);
        }
    }

    #[inline(always)]
    pub fn lock(&self, strip: usize) -> MutexGuard<'_, Strip> {
        lock(&self.strips[strip])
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
        for (strip, rows) in self.strips_of(extent.rows.clone()) {
            if !self.lock(strip).hides(&extent.columns, rows, extent.nearest) {
                return false;
            }
        }
        true
    }
}

/// One thread's access to the strips. It locks one at a time, so threads cannot deadlock.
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
            let mut strip = self.samples.lock(index);
            self.samples.open(&mut strip, &self.columns);
            (index, strip)
        });
        strip
    }

    /// Whether every sample in some columns and rows of the picture holds something nearer already.
    #[inline(always)]
    pub fn hides(&mut self, columns: &Range<usize>, rows: Range<usize>, nearest: f32) -> bool {
        for (strip, rows) in self.samples.strips_of(rows) {
            if !self.strip(strip).hides(columns, rows, nearest) {
                return false;
            }
        }
        true
    }

    /// Offers each of some samples in a row of the picture a fragment. 0 leaves a sample as it is.
    #[inline(always)]
    pub fn offer(&mut self, row: usize, columns: Range<usize>, fragment: impl Fn(usize) -> u64) {
        let row = row - self.samples.rows.start;
        let strip = self.strip(row / STRIP_ROWS);
        for column in columns {
            let cell = &mut strip.blocks[column / LANES].0[row % STRIP_ROWS][column % LANES];
            *cell = fragment(column).max(*cell);
        }
    }
}
