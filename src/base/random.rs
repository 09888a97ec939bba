//! Seeded choices that are the same on every platform. fastrand's own follow the width of `usize`, so the page would
//! frame a scene differently from the desktop.

use fastrand::Rng;

pub fn index(random: &mut Rng, count: usize) -> usize {
    random.u64(..count as u64) as usize
}

pub fn shuffle<T>(random: &mut Rng, items: &mut [T]) {
    for last in 1..items.len() {
        items.swap(last, index(random, last + 1));
    }
}
