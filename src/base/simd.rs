//! Chooses the widest vector instructions that the processor has, at run time.

use pulp::{Arch, Simd, WithSimd};
use std::sync::LazyLock;

pub static ARCH: LazyLock<Arch> = LazyLock::new(Arch::new);

/// Runs a loop compiled for this processor's vector instructions. The closure must be inlined.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    ARCH.dispatch(work)
}

/// Runs work that names its vector instructions itself, with those of this processor.
#[inline(always)]
pub fn with_simd<W: WithSimd>(work: W) -> W::Output {
    ARCH.dispatch(work)
}

/// The name of the vector instructions in use.
pub fn instruction_set() -> &'static str {
    struct Lanes;
    impl WithSimd for Lanes {
        type Output = usize;
        fn with_simd<S: Simd>(self, _: S) -> usize {
            S::F32_LANES
        }
    }
    match ARCH.dispatch(Lanes) {
        16 => "AVX-512",
        8 => "AVX2",
        4 => "NEON",
        _ => "plain",
    }
}
