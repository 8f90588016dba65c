//! Sixteen numbers at a time, on the widest vector instructions the processor has.
//!
//! Only exactly rounded operations are offered, lane by lane and never fused, so every instruction
//! set gives the same bits. Code that uses them must be `#[inline(always)]` all the way up to
//! [`vectorised!`], or it is compiled without those instructions.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Sub};

pub(super) use fearless_simd::Simd;
use fearless_simd::prelude::{Select, SimdBase, SimdFloat, SimdMask};
use fearless_simd::{Level, f32x16, mask32x16};

pub(super) const LANES: usize = 16;

/// Only x86's own minimum and maximum are exactly a comparison and a selection.
const PICKS_NATIVELY: bool = cfg!(target_arch = "x86_64");

/// Evaluates `$kernel` with `$simd` standing for this processor's instruction set.
macro_rules! vectorised {
    ($simd:ident => $kernel:expr) => {
        // Each arm compiles the kernel once more, so x86 has only the three that matter.
        match $crate::best::lanes::level() {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel),
            #[cfg(target_arch = "x86_64")]
            _ => {
                let baseline = fearless_simd::Level::baseline().as_sse2();
                let $simd = baseline.expect("every x86-64 processor has SSE2");
                $kernel
            }
            #[cfg(not(target_arch = "x86_64"))]
            level => fearless_simd::dispatch!(level, $simd => $kernel),
        }
    };
}
pub(super) use vectorised;

#[cfg(test)]
thread_local! {
    /// Lets a test play another processor.
    pub(super) static FORCED_LEVEL: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

pub(super) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED_LEVEL.get() {
        return level;
    }
    Level::new()
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(f32x16<S>);

/// The lanes in which a comparison holds.
#[derive(Clone, Copy)]
pub(super) struct Mask<S: Simd>(mask32x16<S>, S);

/// Lanes, or one number for all of them.
pub(super) trait Operand<S: Simd> {
    fn spread(self, simd: S) -> Lanes<S>;
}

impl<S: Simd> Operand<S> for f32 {
    #[inline(always)]
    fn spread(self, simd: S) -> Lanes<S> {
        Lanes(f32x16::splat(simd, self))
    }
}

impl<S: Simd> Operand<S> for Lanes<S> {
    #[inline(always)]
    fn spread(self, _: S) -> Self {
        self
    }
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, number: f32) -> Self {
        number.spread(simd)
    }

    #[inline(always)]
    pub(super) fn load(simd: S, numbers: &[f32; LANES]) -> Self {
        Self(f32x16::load_array_ref(simd, numbers))
    }

    /// One number from each of up to sixteen `items`; spare lanes repeat the first.
    #[inline(always)]
    pub(super) fn gather<T>(simd: S, items: &[T], number: impl Fn(&T) -> f32) -> Self {
        let mut numbers = [number(&items[0]); LANES];
        for (lane, item) in numbers.iter_mut().zip(items) {
            *lane = number(item);
        }
        Self::load(simd, &numbers)
    }

    #[inline(always)]
    pub(super) fn numbers(&self) -> &[f32; LANES] {
        self.0.as_array()
    }

    #[inline(always)]
    pub(super) fn simd(self) -> S {
        self.0.simd
    }

    #[inline(always)]
    pub(super) fn lt(self, other: impl Operand<S>) -> Mask<S> {
        Mask(self.0.simd_lt(other.spread(self.simd()).0), self.simd())
    }

    #[inline(always)]
    pub(super) fn gt(self, other: impl Operand<S>) -> Mask<S> {
        other.spread(self.simd()).lt(self)
    }

    /// Keeps `self` where the two are equal or either is not a number.
    #[inline(always)]
    pub(super) fn min(self, other: impl Operand<S> + Copy) -> Self {
        if PICKS_NATIVELY {
            return Self(other.spread(self.simd()).0.min(self.0));
        }
        self.gt(other).select(other, self)
    }

    /// As [`Self::min`].
    #[inline(always)]
    pub(super) fn max(self, other: impl Operand<S> + Copy) -> Self {
        if PICKS_NATIVELY {
            return Self(other.spread(self.simd()).0.max(self.0));
        }
        self.lt(other).select(other, self)
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    pub(super) fn recip(self) -> Self {
        Self::splat(self.simd(), 1.0) / self
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub(super) fn select(self, yes: impl Operand<S>, no: impl Operand<S>) -> Lanes<S> {
        Lanes(self.0.select(yes.spread(self.1).0, no.spread(self.1).0))
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.0.any_true()
    }

    /// The lanes that are set, among the first `count`.
    #[inline(always)]
    pub(super) fn lanes(self, count: usize) -> impl Iterator<Item = usize> {
        let mut bits = self.0.to_bitmask() & ((1 << count.min(LANES)) - 1);
        std::iter::from_fn(move || {
            let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lane
        })
    }
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd, T: Operand<S>> $name<T> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$method(other.spread(self.simd()).0))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

macro_rules! logic {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name for Mask<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1)
            }
        }
    )*};
}
logic!(BitAnd bitand, BitOr bitor);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extremes_are_a_comparison_and_a_selection() {
        for (own, other) in [
            (0.0, -0.0),
            (-0.0, 0.0),
            (1.0, f32::NAN),
            (f32::NAN, 1.0),
            (1.0, 2.0),
        ] {
            let extremes = vectorised!(simd => {
                let own = Lanes::splat(simd, own);
                [own.min(other).numbers()[0], own.max(other).numbers()[0]]
            });
            let expected =
                [other < own, other > own].map(|beyond| if beyond { other } else { own });
            assert_eq!(extremes.map(f32::to_bits), expected.map(f32::to_bits));
        }
    }
}
