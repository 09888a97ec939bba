//! The depth buffer. Each sample is one word, with its depth above its colour.

use crate::colour::Linear;
use crate::document::View;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Added to a depth to make it positive, so that its bits order as it does.
const DEPTH_OFFSET: f32 = View::DEPTH as f32 + 1.0;
pub const CHANNEL_BITS: u32 = 10;
pub const BRIGHTEST: u32 = (1 << CHANNEL_BITS) - 1;
/// Marks a sample that is not lit, and so takes no shadow.
pub const UNLIT: u32 = 1 << 31;

#[inline(always)]
pub fn pack_colour([r, g, b]: Linear) -> u32 {
    // Adding 2²³ leaves the rounded whole number in the low bits, which vectorises where a cast does not.
    let channel = |value: f32| {
        let value = if value > 0.0 { value } else { 0.0 };
        ((if value < 1.0 { value } else { 1.0 }) * BRIGHTEST as f32 + 8_388_608.0).to_bits() & BRIGHTEST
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

#[inline(always)]
pub fn offer(cell: &AtomicU64, sample: u64) {
    let mut held = cell.load(Relaxed);
    while sample > held {
        let Err(now) = cell.compare_exchange_weak(held, sample, Relaxed, Relaxed) else { return };
        held = now;
    }
}

/// A band of rows. It is all empty between pictures.
#[derive(Default)]
pub struct Samples {
    cells: Vec<AtomicU64>,
    pub width: usize,
    pub rows: Range<usize>,
}

impl Samples {
    pub fn reshape(&mut self, width: usize, rows: Range<usize>) {
        if self.cells.len() < width * rows.len() {
            self.cells = Vec::new();
            self.cells.resize_with(width * rows.len(), AtomicU64::default);
        }
        self.width = width;
        self.rows = rows;
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[AtomicU64] {
        &self.cells[(row - self.rows.start) * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn cells(&self) -> &[AtomicU64] {
        &self.cells[..self.width * self.rows.len()]
    }

    pub fn cells_mut(&mut self) -> &mut [AtomicU64] {
        &mut self.cells[..self.width * self.rows.len()]
    }

    pub fn clear(&mut self) {
        self.cells_mut().iter_mut().for_each(|cell| *cell.get_mut() = 0);
    }
}
