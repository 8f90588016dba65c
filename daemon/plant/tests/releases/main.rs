//! A program for each release, which stops compiling when a change would break that release's callers.
//!
//! Nothing here runs: the compiler is the check.

#![allow(
    dead_code,
    unreachable_patterns,
    clippy::all,
    reason = "these are callers' programs, which are never edited"
)]

use std::fmt::{Debug, Display};

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// What nearly every public type offers.
trait Data: Clone + Debug + PartialEq + Send + Sync + Serialize + DeserializeOwned {}

impl<T: Clone + Debug + PartialEq + Send + Sync + Serialize + DeserializeOwned> Data for T {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn holds<T: $($bounds)+>() {}
            holds::<$type>();
        };
    };
}

mod v0_1_0;
mod v0_2_0;
