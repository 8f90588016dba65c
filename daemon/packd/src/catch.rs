//! A simulated catch, for the demo and the simulator.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use packers::fish::Fish;

/// Northern cod are 30 to 70 cm long (Mirmotahari, Berg and Høvin).
pub(crate) const LENGTHS: RangeInclusive<f64> = 300.0..=700.0;
pub(crate) const TYPICAL_MEAN: f64 = 480.0;
pub(crate) const TYPICAL_DEVIATION: f64 = 80.0;
pub(crate) const TYPICAL_WIDTH_RATIO: f64 = 0.55;
const LENGTH_PER_HEIGHT: f64 = 12.0;

/// Fish of normally distributed length, in whole millimetres, drawn again until within [`LENGTHS`].
pub(crate) struct Stream {
    random: fastrand::Rng,
    mean: f64,
    deviation: f64,
    width_ratio: f64,
}

impl Stream {
    /// `mean` must lie within [`LENGTHS`].
    pub(crate) fn new(mean: f64, deviation: f64, width_ratio: f64, seed: u64) -> Self {
        Self {
            random: fastrand::Rng::with_seed(seed),
            mean,
            deviation,
            width_ratio,
        }
    }

    pub(crate) fn typical(seed: u64) -> Self {
        Self::new(TYPICAL_MEAN, TYPICAL_DEVIATION, TYPICAL_WIDTH_RATIO, seed)
    }

    pub(crate) fn draw(&mut self) -> Fish {
        loop {
            let radius = (-2.0 * (1.0 - self.random.f64()).ln()).sqrt();
            let length =
                (self.mean + self.deviation * radius * (TAU * self.random.f64()).cos()).round();
            if LENGTHS.contains(&length) {
                return Fish {
                    length,
                    width: (length * self.width_ratio).round(),
                    height: (length / LENGTH_PER_HEIGHT).floor(),
                };
            }
        }
    }
}
