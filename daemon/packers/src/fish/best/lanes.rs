//! Sixteen numbers at a time, in plain Rust that the compiler turns into vector instructions.
//!
//! Only exactly rounded operations appear, lane by lane and never fused, so every instruction set
//! gives the same bits.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Sub};

pub(super) const LANES: usize = 16;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [f32; LANES]);

/// All ones in the lanes where a comparison holds.
#[derive(Clone, Copy)]
pub(super) struct Mask([u32; LANES]);

/// An array with `$value` for each `$lane`. Unlike a closure, it is certain to be inlined.
macro_rules! each {
    ($lane:ident => $value:expr) => {{
        let mut all = [Default::default(); LANES];
        for ($lane, one) in all.iter_mut().enumerate() {
            *one = $value;
        }
        all
    }};
}

impl Lanes {
    pub(super) const ZERO: Self = Self([0.0; LANES]);

    /// One number from each of up to sixteen `items`; spare lanes repeat the last.
    #[inline(always)]
    pub(super) fn gather<T>(items: &[T], number: impl Fn(&T) -> f32) -> Self {
        Self(each!(lane => number(&items[lane.min(items.len() - 1)])))
    }

    #[inline(always)]
    pub(super) fn lt(self, other: impl Into<Self>) -> Mask {
        let other = other.into();
        Mask(each!(lane => if self.0[lane] < other.0[lane] { u32::MAX } else { 0 }))
    }

    #[inline(always)]
    pub(super) fn gt(self, other: impl Into<Self>) -> Mask {
        other.into().lt(self)
    }

    /// Keeps `self` where `other` is not a number.
    #[inline(always)]
    pub(super) fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self(each!(lane => if other.0[lane] < self.0[lane] { other.0[lane] } else { self.0[lane] }))
    }

    /// Keeps `self` where `other` is not a number.
    #[inline(always)]
    pub(super) fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self(each!(lane => if other.0[lane] > self.0[lane] { other.0[lane] } else { self.0[lane] }))
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self(each!(lane => self.0[lane].abs()))
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        Self(each!(lane => self.0[lane].sqrt()))
    }
}

impl Mask {
    #[inline(always)]
    pub(super) fn select(self, yes: impl Into<Lanes>, no: impl Into<Lanes>) -> Lanes {
        let (yes, no) = (yes.into(), no.into());
        Lanes(each!(lane => f32::from_bits(
            yes.0[lane].to_bits() & self.0[lane] | no.0[lane].to_bits() & !self.0[lane]
        )))
    }

    /// One bit for each lane.
    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        let mut bits = 0;
        for lane in 0..LANES {
            bits |= self.0[lane] & (1 << lane);
        }
        bits
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.bits() != 0
    }
}

impl From<f32> for Lanes {
    #[inline(always)]
    fn from(number: f32) -> Self {
        Self([number; LANES])
    }
}

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(each!(lane => -self.0[lane]))
    }
}

macro_rules! operators {
    ($type:ident: $($name:ident $method:ident),*) => {$(
        impl<T: Into<$type>> $name<T> for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: T) -> Self {
                let other = other.into();
                Self(each!(lane => self.0[lane].$method(other.0[lane])))
            }
        }
    )*};
}
operators!(Lanes: Add add, Sub sub, Mul mul, Div div);
operators!(Mask: BitAnd bitand, BitOr bitor);

/// Runs `kernel`, which must be inlined, compiled for the widest vectors this processor has.
#[inline(always)]
#[allow(
    unsafe_code,
    reason = "code for an instruction set is unsafe to call until that is detected"
)]
pub(super) fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
        fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        if allowed(512)
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw")
        {
            // SAFETY: the features were just detected.
            return unsafe { with_avx512(kernel) };
        }
        if allowed(256) && is_x86_feature_detected!("avx2") {
            // SAFETY: the feature was just detected.
            return unsafe { with_avx2(kernel) };
        }
    }
    kernel()
}

#[cfg(test)]
thread_local! {
    /// Lets a test play an older processor.
    pub(super) static WIDEST_BITS: std::cell::Cell<u32> = const { std::cell::Cell::new(512) };
}

#[cfg(target_arch = "x86_64")]
fn allowed(_bits: u32) -> bool {
    #[cfg(test)]
    return _bits <= WIDEST_BITS.get();
    #[cfg(not(test))]
    true
}
