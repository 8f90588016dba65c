//! The kinds of job, their requests, and JSON as devices and people write it.
//!
//! ```
//! use jobs::{JobKind, Request, Unwatched, parse_object};
//!
//! let text = br#"{"bin": {"length": 4, "height": 2}, "effort": 10,
//!                 "items": [{"id": "tile", "length": "2", "height": 2}]}"#;
//! let request = Request::read(JobKind::Knapsack, parse_object(text)?)?;
//! assert_eq!(request.solve(&Unwatched)?["value"], 8.0);
//! # Ok::<(), packers::Invalid>(())
//! ```

#![warn(missing_docs)]

mod json;
mod kinds;
mod limits;
mod load;
mod naming;
mod request;
mod schema;
mod steps;
mod summary;
mod supervisor;

pub use json::{parse_object, read_fields};
pub use kinds::JobKind;
pub use limits::check_range;
pub use request::Request;
pub use steps::{Containers, loading_steps};
pub use supervisor::{Supervisor, Unwatched};

/// What the other crates need besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::kinds::fish::{FishJob, read_with_tub};
    pub use crate::kinds::{Row, Work};
    pub use crate::limits::{ITEM_SECONDS, MAX_ID_BYTES, check_id};
    pub use crate::load::{BoxRow, ContainerRow, LeftRow, Load, Units};
    pub use crate::naming::{Naming, default_name};
    pub use crate::request::{Envelope, Options};
    pub use crate::schema::{add_properties, as_read, as_written};
    pub use crate::summary::Summary;
}
