//! The types that were released with public fields and no `#[non_exhaustive]`, so that a new field
//! would break their callers. They never change. Each converts to the type that its packer works
//! with today, in which a newer rule has its default.

/// Converts a frozen type to today's, which starts as `$start`, and back. `$field`s are those they share.
macro_rules! converts {
    ($name:ident, |$frozen:pat_param| $start:expr, [$($field:ident),*]) => {
        impl $name {
            pub(super) fn today(&self) -> today::$name {
                let $frozen = self;
                let mut today = $start;
                $(today.$field.clone_from(&self.$field);)*
                today
            }

            pub(super) fn of(today: &today::$name) -> Self {
                Self { $($field: Clone::clone(&today.$field)),* }
            }
        }
    };
}

pub mod fish;
pub mod nest;
pub mod pallet;
