//! Turns decimal lengths into whole steps, so that geometry is exact.

use super::{Invalid, require, short};

const MAX_DECIMALS: u32 = 6;

/// Two lengths of this many steps still add up within an `i32`.
const MAX_STEPS: f64 = 1e9;

/// The relative error forgiven in a length, as in `0.30000000000000004`.
pub const NOISE: f64 = 1e-12;

/// The coarsest power of ten in which every length of a problem is whole.
#[derive(Debug, Clone, Copy, Default)]
pub struct Scale {
    decimals: u32,
    longest: f64,
}

impl Scale {
    /// The finest scale in which `longest` takes at most `most` steps.
    pub fn finest(longest: f64, most: f64) -> Self {
        let scales = (0..=MAX_DECIMALS).map(|decimals| Self { decimals, longest });
        let fine = scales.take_while(|scale| longest * scale.per_unit() <= most);
        fine.last().unwrap_or_default()
    }

    /// Refuses a length that is not a whole number of steps.
    pub fn require_whole(self, field: &str, value: f64) -> Result<(), Invalid> {
        let error = (value - self.length(self.steps(value))).abs();
        require(error <= value * NOISE, field, || {
            format!("{value:?} has more than {} decimals", self.decimals)
        })
    }

    /// Makes room for a size, which is above zero.
    pub fn admit_size(&mut self, field: &str, value: f64) -> Result<(), Invalid> {
        if value <= 0.0 {
            return Err(Invalid::new(
                field,
                format!("must be above 0, not {}", short(value)),
            ));
        }
        self.admit(field, value, value * NOISE)
    }

    /// Makes room for a coordinate, which may carry the noise of the longest length.
    pub fn admit_coordinate(&mut self, field: &str, value: f64) -> Result<(), Invalid> {
        self.admit(field, value, self.longest.max(value.abs()) * NOISE)
    }

    fn admit(&mut self, field: &str, value: f64, noise: f64) -> Result<(), Invalid> {
        let refuse = |cause: String| Err(Invalid::new(field, cause));
        if !value.is_finite() || value.abs() > MAX_STEPS {
            return refuse(format!("must be at most {MAX_STEPS}, not {value:e}"));
        }
        let is_whole = |&decimals: &u32| {
            let per_unit = f64::from(10u32.pow(decimals));
            (value - (value * per_unit).round() / per_unit).abs() <= noise
        };
        let Some(decimals) = (self.decimals..=MAX_DECIMALS).find(is_whole) else {
            return refuse(format!("{value:?} has more than {MAX_DECIMALS} decimals"));
        };
        self.decimals = decimals;
        self.longest = self.longest.max(value.abs());
        if self.longest * self.per_unit() > MAX_STEPS {
            let longest = self.longest;
            return refuse(format!(
                "{longest} to {decimals} decimals takes more than 9 digits; round the lengths"
            ));
        }
        Ok(())
    }

    /// An admitted length in steps.
    pub fn steps(self, value: f64) -> i32 {
        (value * self.per_unit()).round() as i32
    }

    /// Steps in the problem's own unit.
    pub fn length(self, steps: impl Into<f64>) -> f64 {
        steps.into() / self.per_unit()
    }

    fn per_unit(self) -> f64 {
        f64::from(10u32.pow(self.decimals))
    }
}
