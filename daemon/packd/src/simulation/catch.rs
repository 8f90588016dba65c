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
        let length = self.draw_length();
        self.fish_of(length)
    }

    /// `count` fish as they come, or the same fish with the longest first. Neither holds them all.
    pub(crate) fn take(mut self, count: u64, sorted: bool) -> Box<dyn Iterator<Item = Fish>> {
        if !sorted {
            return Box::new((0..count).map(move |_| self.draw()));
        }
        let mut tally = vec![0; *LENGTHS.end() as usize + 1];
        (0..count).for_each(|_| tally[self.draw_length() as usize] += 1);
        let longest_first = tally.into_iter().enumerate().rev();
        Box::new(longest_first.flat_map(move |(length, count)| {
            std::iter::repeat_n(self.fish_of(length as f64), count)
        }))
    }

    fn draw_length(&mut self) -> f64 {
        loop {
            let radius = (-2.0 * (1.0 - self.random.f64()).ln()).sqrt();
            let length =
                (self.mean + self.deviation * radius * (TAU * self.random.f64()).cos()).round();
            if LENGTHS.contains(&length) {
                return length;
            }
        }
    }

    fn fish_of(&self, length: f64) -> Fish {
        Fish {
            length,
            width: (length * self.width_ratio).round(),
            height: (length / LENGTH_PER_HEIGHT).floor(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sorted_catch_is_the_same_fish_longest_first() {
        let mut drawn: Vec<_> = Stream::typical(3).take(2000, false).collect();
        let mean = drawn.iter().map(|fish| fish.length).sum::<f64>() / 2000.0;
        assert!((mean - TYPICAL_MEAN).abs() < 8.0, "{mean}");
        drawn.sort_by(|a, b| b.length.total_cmp(&a.length));
        assert!(Stream::typical(3).take(2000, true).eq(drawn));
    }
}
