//! Users' files: [`read`] makes a request of a table, drawing or JSON file, and [`write`] makes a
//! picture, page or export of a result.
//!
//! It serves the `packd` binary, and its interface may change in any release.

#![warn(missing_docs)]

mod contour;
mod figure;
pub mod read;
pub mod text;
pub mod write;
