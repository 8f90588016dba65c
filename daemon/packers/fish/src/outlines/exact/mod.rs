//! The limits, on polygons in millimetres and for poses as they are rounded.

mod limits;
mod lone;
mod placing;
mod shared_area;

pub(super) use limits::{Judged, Limits};
pub(super) use lone::lone_placing;
pub(super) use placing::Placing;
