//! Numbers in requests, results and messages.

use serde::Serializer;

/// Up to here an `f64` holds every whole number.
const EXACT: f64 = (1u64 << 53) as f64;

/// Writes whole numbers without a fraction, so `120` does not come back as `120.0`.
pub fn plain<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.fract() == 0.0 && value.abs() <= EXACT {
        serializer.serialize_i64(*value as i64)
    } else {
        serializer.serialize_f64(*value)
    }
}

/// For a message: a huge or tiny number has an exponent, and not hundreds of digits.
pub fn short(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

/// The default of a count or a share.
pub fn one<T: From<u8>>() -> T {
    T::from(1)
}

/// The default of a permission.
pub fn yes() -> bool {
    true
}

pub fn is_yes(flag: &bool) -> bool {
    *flag
}

/// The greatest one.
pub fn common_divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
