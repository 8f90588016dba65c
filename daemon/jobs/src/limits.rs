//! The limits that requests and messages share.

use std::fmt::Display;
use std::ops::RangeInclusive;

use packers::Invalid;

/// The longest id of a message, fish or item.
pub const MAX_ID_BYTES: usize = 256;
/// The search time for one fish or box, unless a cell or a job sets its own.
pub const ITEM_SECONDS: f64 = 0.25;

/// Refuses an id that is empty or too long.
pub fn check_id(field: &str, id: &str) -> Result<(), Invalid> {
    match id.len() {
        1..=MAX_ID_BYTES => Ok(()),
        bytes => Err(Invalid::new(
            field,
            format!("must have 1 to {MAX_ID_BYTES} bytes, not {bytes}"),
        )),
    }
}

/// Refuses a value outside its range, by the name of its field.
pub fn check_range<T: PartialOrd + Display>(
    field: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), Invalid> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Invalid::new(
        field,
        format!(
            "must be from {} to {}, not {value}",
            range.start(),
            range.end()
        ),
    ))
}
