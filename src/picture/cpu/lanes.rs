//! Arithmetic in forms that the compiler can turn into vector instructions.

/// The number of `f32`s that the widest vector holds.
pub const WIDE: usize = 16;
pub type Lanes<T = f32> = [T; WIDE];
/// Adding this to a number from 0 to itself leaves the nearest whole number in the low bits.
pub const ROUNDER: f32 = 8_388_608.0;

#[inline(always)]
pub fn lanes<T: Copy + Default>(of_lane: impl Fn(usize) -> T) -> Lanes<T> {
    let mut all = [T::default(); WIDE];
    for (lane, own) in all.iter_mut().enumerate() {
        *own = of_lane(lane);
    }
    all
}

/// This and [`greater`] give `b` for a NaN, and so take one instruction where `min` and `max` take several.
#[inline(always)]
pub fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn between(value: f32, least: f32, most: f32) -> f32 {
    lesser(greater(value, least), most)
}

/// Returns the nearest whole number, in a way that vectorises where a cast does not.
#[inline(always)]
pub fn whole(value: f32) -> u32 {
    (value + ROUNDER).to_bits() & (ROUNDER as u32 - 1)
}
