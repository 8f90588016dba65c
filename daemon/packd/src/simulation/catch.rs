//! A simulated catch, for the demo and the simulator.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use packers::fish::{Fish, Piece};

/// Northern cod are 30 to 70 cm long (Mirmotahari, Berg and Høvin).
pub(crate) const LENGTHS: RangeInclusive<f64> = 300.0..=700.0;
pub(crate) const TYPICAL_MEAN: f64 = 480.0;
pub(crate) const TYPICAL_DEVIATION: f64 = 80.0;
pub(crate) const TYPICAL_WIDTH_RATIO: f64 = 0.55;
const LENGTH_PER_HEIGHT: f64 = 12.0;

/// Half of a split cod from the nape to the tail: shares of its length, and of half its width.
const COD: [[f64; 2]; 11] = [
    [0.05, 0.1],
    [0.07, 0.45],
    [0.01, 0.8],
    [0.06, 1.0],
    [0.17, 0.87],
    [0.33, 0.72],
    [0.5, 0.56],
    [0.68, 0.35],
    [0.84, 0.15],
    [0.94, 0.2],
    [1.0, 0.17],
];
/// A fillet is not symmetric, so these are its whole outline.
const FILLET: [[f64; 2]; 12] = [
    [0.0, 0.1],
    [0.03, -0.7],
    [0.15, -1.0],
    [0.32, -0.85],
    [0.45, -0.45],
    [0.7, -0.25],
    [1.0, 0.0],
    [1.0, 0.35],
    [0.7, 0.7],
    [0.4, 0.95],
    [0.15, 1.0],
    [0.03, 0.7],
];
/// By public length and weight data, the kilograms of a split cod of [`TYPICAL_MEAN`]. It grows with about the cube of the length.
const TYPICAL_MASS: f64 = 1.3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Shape {
    /// The paper's isosceles triangle
    Triangle,
    /// A made-up outline of a split cod, with its mass
    Cod,
    /// A made-up outline of a fillet, with its mass
    Fillet,
}

impl Shape {
    /// A fish of this size. No two outlines are alike.
    pub(crate) fn of(self, size: Fish, random: &mut fastrand::Rng) -> Piece {
        let profile: Vec<[f64; 2]> = match self {
            Self::Triangle => return size.into(),
            Self::Cod => COD
                .iter()
                .map(|&[along, across]| [along, -across])
                .chain(COD.into_iter().rev())
                .collect(),
            Self::Fillet => FILLET.into(),
        };
        let mut within = |most: f64| most * (2.0 * random.f64() - 1.0);
        let (bend, lean) = (within(0.2), within(0.08));
        let point = |[along, across]: [f64; 2]| {
            let across = across * (1.0 + within(0.04)) + lean * across.abs() + bend * along * along;
            [
                (along - 0.37 + within(0.008)) * size.length,
                across * size.width / 2.0,
            ]
            .map(|mm| (mm * 10.0).round() / 10.0)
        };
        let outline: Vec<_> = profile.into_iter().map(point).collect();
        let mass = (1000.0 * TYPICAL_MASS * (size.length / TYPICAL_MEAN).powi(3)).round() / 1000.0;
        Piece::measured(
            [Some(size.length), Some(size.width), None],
            Some(&outline),
            Some(mass),
            None,
        )
        .unwrap_or(size.into())
    }
}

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
