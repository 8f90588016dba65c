//! Range checks on a request's numbers.

use super::{Invalid, short};

/// Keeps every sum of masses, moments and pressures finite.
pub const MAX_AMOUNT: f64 = 1e30;

pub fn check_interval(field: &str, interval: &[f64]) -> Result<(), Invalid> {
    match *interval {
        [start, end] if 0.0 <= start && start <= end && end <= 1.0 => Ok(()),
        _ => {
            let cause = "must be two shares from 0 to 1, the lesser first, such as [0.4, 0.6]";
            Err(Invalid::new(field, cause))
        }
    }
}

pub fn within(field: &str, value: f64, least: f64, most: f64) -> Result<(), Invalid> {
    measures(field, value, [least, most], "")
}

/// [`within`], with a `unit` such as " mm" in its refusal.
pub fn measures(
    field: &str,
    value: f64,
    [least, most]: [f64; 2],
    unit: &str,
) -> Result<(), Invalid> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    let [least, most, value] = [least, most, value].map(short);
    let cause = format!("must be from {least} to {most}{unit}, not {value}");
    Err(Invalid::new(field, cause))
}
