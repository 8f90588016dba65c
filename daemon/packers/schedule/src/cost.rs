//! What makes one schedule better than another.

use std::iter::Sum;
use std::ops::{Add, Sub};

pub(super) const MAX_PRIORITIES: usize = 12;

/// Less is better, and each field counts before all that follow it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    /// For each priority from the highest, the unplaced minutes of it and all above it.
    pub(super) unplaced: [i32; MAX_PRIORITIES],
    /// Overflow days in use.
    pub(super) opened: i32,
    pub(super) layout: Layout,
}

/// The part of the cost that depends on when in their blocks the programmes start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Layout {
    /// Minus one for each airing that keeps its previous time.
    pub(super) change: i32,
    pub(super) wasted: i32,
    pub(super) stretches: i32,
}

impl Layout {
    /// Of one free stretch, or of none if it has no minutes.
    pub(super) fn of_stretch(minutes: i32, min_free: i32) -> Self {
        Self {
            change: 0,
            wasted: if minutes < min_free { minutes } else { 0 },
            stretches: i32::from(minutes > 0),
        }
    }
}

impl Cost {
    pub(super) fn leave_out(&mut self, tier: usize, minutes: i32) {
        for total in &mut self.unplaced[tier..] {
            *total += minutes;
        }
    }

    pub(super) fn unplaced_minutes(&self) -> i32 {
        self.unplaced[MAX_PRIORITIES - 1]
    }
}

impl From<Layout> for Cost {
    fn from(layout: Layout) -> Self {
        Self {
            layout,
            ..Self::default()
        }
    }
}

macro_rules! fieldwise {
    ($trait:ident $method:ident) => {
        impl $trait for Layout {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self {
                    change: self.change.$method(other.change),
                    wasted: self.wasted.$method(other.wasted),
                    stretches: self.stretches.$method(other.stretches),
                }
            }
        }

        impl $trait for Cost {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self {
                    unplaced: std::array::from_fn(|at| {
                        self.unplaced[at].$method(other.unplaced[at])
                    }),
                    opened: self.opened.$method(other.opened),
                    layout: self.layout.$method(other.layout),
                }
            }
        }
    };
}

fieldwise!(Add add);
fieldwise!(Sub sub);

impl Sum for Layout {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
