//! Sixteen numbers that go through each step side by side, in whatever vector instructions there are. The instructions
//! are named here because the compiler does not find them in the rasteriser's loops.
//! All that uses these types must be inlined into the work that `base::with_simd` runs.

use super::lanes::{Lanes, ROUNDER, WIDE, lanes};
use crate::base::platform::VECTOR_MINIMUM_DROPS_NAN;
use pulp::Simd;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};

#[derive(Clone, Copy)]
pub struct Simd16<S, T> {
    pub simd: S,
    pub lanes: Lanes<T>,
}

pub type F32x16<S> = Simd16<S, f32>;
pub type U32x16<S> = Simd16<S, u32>;

/// What can stand for sixteen lanes: a [`Simd16`], or one number for all lanes.
pub trait Widen<S, T>: Copy {
    fn widen(self, simd: S) -> Simd16<S, T>;
}

impl<S: Simd, T: Copy> Widen<S, T> for Simd16<S, T> {
    #[inline(always)]
    fn widen(self, _: S) -> Self {
        self
    }
}

macro_rules! widen {
    ($number:ty, $vectors:ident, $splat:ident) => {
        impl<S: Simd> Widen<S, $number> for $number {
            #[inline(always)]
            fn widen(self, simd: S) -> Simd16<S, $number> {
                let mut lanes = [Default::default(); WIDE];
                for vector in S::$vectors(&mut lanes).0 {
                    *vector = simd.$splat(self);
                }
                Simd16 { simd, lanes }
            }
        }
    };
}

widen!(f32, as_mut_simd_f32s, splat_f32s);
widen!(u32, as_mut_simd_u32s, splat_u32s);

/// Applies an instruction to each vector of some operands.
macro_rules! each_vector {
    ($vectors:ident, $own:ident $(, $other:ident)* => $result:expr) => {{
        let mut all = $own;
        $(let mut $other = $other.widen(all.simd);)*
        let vectors = S::$vectors(&mut all.lanes).0;
        for index in 0..vectors.len() {
            let $own = vectors[index];
            $(let $other = S::$vectors(&mut $other.lanes).0[index];)*
            vectors[index] = $result;
        }
        all
    }};
}

macro_rules! operators {
    ($number:ty, $vectors:ident: $($operator:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd, B: Widen<S, $number>> $operator<B> for Simd16<S, $number> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, b: B) -> Self {
                let a = self;
                each_vector!($vectors, a, b => self.simd.$instruction(a, b))
            }
        }
    )*};
}

operators!(f32, as_mut_simd_f32s: Add add add_f32s, Sub sub sub_f32s, Mul mul mul_f32s, Div div div_f32s);
operators!(u32, as_mut_simd_u32s: BitAnd bitand and_u32s, BitOr bitor or_u32s);
operators!(u32, as_mut_simd_u32s: Shl shl wrapping_dyn_shl_u32s, Shr shr wrapping_dyn_shr_u32s);

impl<S: Simd> F32x16<S> {
    /// `self · b + c`
    #[inline(always)]
    pub fn mul_add(self, b: impl Widen<S, f32>, c: impl Widen<S, f32>) -> Self {
        let a = self;
        each_vector!(as_mut_simd_f32s, a, b, c => self.simd.mul_add_e_f32s(a, b, c))
    }

    /// Gives `b` for a NaN on every processor, and so does [`max`](Self::max).
    #[inline(always)]
    pub fn min(self, b: impl Widen<S, f32>) -> Self {
        let a = self;
        if !VECTOR_MINIMUM_DROPS_NAN {
            return a.if_less(b, a, b);
        }
        each_vector!(as_mut_simd_f32s, a, b => self.simd.min_f32s(a, b))
    }

    #[inline(always)]
    pub fn max(self, b: impl Widen<S, f32>) -> Self {
        let a = self;
        if !VECTOR_MINIMUM_DROPS_NAN {
            return b.widen(a.simd).if_less(a, a, b);
        }
        each_vector!(as_mut_simd_f32s, a, b => self.simd.max_f32s(a, b))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let a = self;
        each_vector!(as_mut_simd_f32s, a => self.simd.sqrt_f32s(a))
    }

    /// Selects `then` in the lanes that are less than `b`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_less(self, b: impl Widen<S, f32>, then: impl Widen<S, f32>, otherwise: impl Widen<S, f32>) -> Self {
        let (a, simd) = (self, self.simd);
        each_vector!(as_mut_simd_f32s, a, b, then, otherwise => simd.select_f32s(simd.less_than_f32s(a, b), then, otherwise))
    }

    #[inline(always)]
    pub fn clamp(self, least: f32, most: f32) -> Self {
        self.max(least).min(most)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        (self.to_bits() & (u32::MAX >> 1)).as_floats()
    }

    /// `1 − self`
    #[inline(always)]
    pub fn complement(self) -> Self {
        self.mul_add(-1.0, 1.0)
    }

    #[inline(always)]
    pub fn lerp(self, to: impl Widen<S, f32>, share: impl Widen<S, f32>) -> Self {
        (to.widen(self.simd) - self).mul_add(share, self)
    }

    /// Rounds numbers that are not negative and not far into the millions, as [`whole`](Self::whole) does.
    #[inline(always)]
    pub fn round(self) -> Self {
        self + ROUNDER - ROUNDER
    }

    #[inline(always)]
    pub fn whole(self) -> U32x16<S> {
        (self + ROUNDER).to_bits() & (ROUNDER as u32 - 1)
    }

    #[inline(always)]
    pub fn to_bits(self) -> U32x16<S> {
        U32x16 { simd: self.simd, lanes: bytemuck::cast(self.lanes) }
    }
}

impl<S: Simd> U32x16<S> {
    #[inline(always)]
    pub fn as_floats(self) -> F32x16<S> {
        F32x16 { simd: self.simd, lanes: bytemuck::cast(self.lanes) }
    }

    /// Extracts a field of at most 23 bits as a number.
    #[inline(always)]
    pub fn field(self, lowest: u32, bits: u32) -> F32x16<S> {
        (self >> lowest & ((1 << bits) - 1) | ROUNDER.to_bits()).as_floats() - ROUNDER
    }

    #[inline(always)]
    pub fn if_equal(self, b: impl Widen<S, u32>, then: impl Widen<S, u32>, otherwise: impl Widen<S, u32>) -> Self {
        let (a, simd) = (self, self.simd);
        each_vector!(as_mut_simd_u32s, a, b, then, otherwise => simd.select_u32s(simd.equal_u32s(a, b), then, otherwise))
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        let mut is_zero = true;
        for &vector in S::as_simd_u32s(&self.lanes).0 {
            let others = self.simd.greater_than_u32s(vector, self.simd.splat_u32s(0));
            is_zero &= self.simd.first_true_m32s(others) >= S::U32_LANES;
        }
        is_zero
    }

    /// Gathers the values at these indices of a table, which must not be empty.
    #[inline(always)]
    pub fn gather(self, table: &[u32]) -> Self {
        let (indices, last) = (self, table.len() as u32 - 1);
        let indices = each_vector!(as_mut_simd_u32s, indices, last => self.simd.min_u32s(indices, last));
        let mut lanes = [0; WIDE];
        for (value, index) in lanes.iter_mut().zip(std::hint::black_box(&indices.lanes)) {
            *value = table[*index as usize];
        }
        Self { simd: self.simd, lanes }
    }

    /// Splits 64-bit values into their upper and lower halves.
    #[inline(always)]
    pub fn halves(simd: S, values: &Lanes<u64>) -> [Self; 2] {
        [Self { simd, lanes: lanes(|i| (values[i] >> 32) as u32) }, Self { simd, lanes: lanes(|i| values[i] as u32) }]
    }

    /// Joins these upper halves and `lower` into 64-bit values.
    #[inline(always)]
    pub fn above(self, lower: Self) -> Simd16<S, u64> {
        let halves: [u32; 2 * WIDE] = std::array::from_fn(|i| {
            if (i % 2 == 0) == cfg!(target_endian = "little") { lower.lanes[i / 2] } else { self.lanes[i / 2] }
        });
        Simd16 { simd: self.simd, lanes: bytemuck::cast(halves) }
    }
}

impl<S: Simd> Simd16<S, u64> {
    /// Leaves the greater of each pair in `cells`. The upper half of every value must be 0 or a positive `f32`, so that
    /// values order as `f64`s do. Those take one instruction, where whole numbers take a slow masked store in AVX2.
    #[inline(always)]
    pub fn raise(self, cells: &mut Lanes<u64>) {
        let (own, cells): (Lanes<f64>, &mut Lanes<f64>) = (bytemuck::cast(self.lanes), bytemuck::cast_mut(cells));
        for (own, cell) in S::as_simd_f64s(&own).0.iter().zip(S::as_mut_simd_f64s(cells).0) {
            *cell = self.simd.max_f64s(*cell, *own);
        }
    }

    /// Like [`raise`](Self::raise), but for any values. Returns the lesser of each pair.
    #[inline(always)]
    pub fn offer_to(mut self, cells: &mut Lanes<u64>) -> Self {
        for (own, cell) in S::as_mut_simd_u64s(&mut self.lanes).0.iter_mut().zip(S::as_mut_simd_u64s(cells).0) {
            let held = *cell;
            *cell = self.simd.max_u64s(held, *own);
            *own = self.simd.min_u64s(held, *own);
        }
        self
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        let [one, other]: [Lanes<u32>; 2] = bytemuck::cast(self.lanes);
        (U32x16 { simd: self.simd, lanes: one } | U32x16 { simd: self.simd, lanes: other }).is_zero()
    }
}

/// Runs work as a function of its own, with the same instructions. Large work is then compiled only once.
#[inline(never)]
pub fn out_of_line<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Sixteen directions, points or colours.
#[derive(Clone, Copy)]
pub struct Vec3x16<S>(pub [F32x16<S>; 3]);

/// Builds a `Vec3x16` from an expression in the index of its component.
macro_rules! vec3x16 {
    ($part:ident => $value:expr) => {
        Vec3x16([
            {
                let $part = 0;
                $value
            },
            {
                let $part = 1;
                $value
            },
            {
                let $part = 2;
                $value
            },
        ])
    };
}

pub(super) use vec3x16;

impl<S: Simd> Vec3x16<S> {
    #[inline(always)]
    pub fn splat(simd: S, parts: [f32; 3]) -> Self {
        vec3x16!(i => parts[i].widen(simd))
    }

    #[inline(always)]
    pub fn dot(self, other: [impl Widen<S, f32>; 3]) -> F32x16<S> {
        self.0[0].mul_add(other[0], self.0[1].mul_add(other[1], self.0[2] * other[2]))
    }
}

impl<S: Simd> Add for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        vec3x16!(i => self.0[i] + other.0[i])
    }
}

impl<S: Simd, B: Widen<S, f32>> Mul<B> for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: B) -> Self {
        vec3x16!(i => self.0[i] * factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::with_simd;

    #[test]
    fn a_nan_gives_way_to_the_bound() {
        struct Check;
        impl pulp::WithSimd for Check {
            type Output = ();

            fn with_simd<S: Simd>(self, simd: S) {
                let values = F32x16 { simd, lanes: lanes(|lane| [f32::NAN, -1.0, 0.5, 3.0][lane % 4]) };
                assert_eq!(values.min(1.0).lanes[..4], [1.0, -1.0, 0.5, 1.0]);
                assert_eq!(values.clamp(0.0, 1.0).lanes[..4], [0.0, 0.0, 0.5, 1.0]);
                // Other processors select by a comparison in place of `min` and `max`.
                assert_eq!(values.if_less(1.0, values, 1.0).lanes, values.min(1.0).lanes);
                assert_eq!(0f32.widen(simd).if_less(values, values, 0.0).lanes, values.max(0.0).lanes);
            }
        }
        with_simd(Check);
        pulp::Arch::Scalar.dispatch(Check);
    }
}
