//! One number for a schedule's cost, in units of the temperature. Each round draws its own prices.
//!
//! They were fitted on generated weeks.

use common::search::Random;

use crate::best::preference::Preference;
use crate::cost::Layout;
use crate::model::Model;

/// How much more a minute of the next priority is worth: a little, so that the two can trade
/// places, or so much that it never gives way.
const PRIORITY_STEPS: [f64; 2] = [4.0, 30.0];
/// What is left, after a sweep, of the price that an airing has gained by waiting.
const MEMORY: f64 = 0.99;

/// What a round is after.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::best) enum Aim {
    /// A short chain of moves that mends the previous schedule.
    Repair,
    /// A place for everything, however the rest turns out.
    Room,
    /// The fewest minutes left out.
    Minutes,
    /// The later parts of the cost.
    Layout,
    /// The best preference at no higher cost.
    Tidy,
}

#[derive(Default)]
pub(super) struct Prices {
    /// For each kind, of leaving one airing out, and what waiting has added to that.
    absence: Vec<(f64, f64)>,
    /// What an airing's price rises by for each sweep that it waits, so that hard ones get a turn.
    waiting_rise: f64,
    pub(super) opened_day: f64,
    change: f64,
    wasted_minute: f64,
    pub(super) stretch: f64,
    /// Of the root of a free stretch's minutes, which draws them together.
    pub(super) scatter: f64,
    pub(super) is_tidying: bool,
    /// The first and last temperature.
    heat: [f64; 2],
}

impl Prices {
    pub(super) fn new(model: &Model, aim: Aim, random: &mut Random) -> Self {
        let step = PRIORITY_STEPS[usize::from(random.below(4) == 0)];
        let mut about = |middle: f64| middle * libm::exp2(random.unit() - 0.5);
        let layout = Self {
            waiting_rise: about(0.05),
            opened_day: about(40.0),
            change: about(10.0),
            wasted_minute: about(0.3),
            stretch: about(3.0),
            scatter: about(0.5),
            heat: [about(1.5), 0.4],
            ..Self::default()
        };
        let ([airing, minute], mut prices) = match aim {
            Aim::Room => (
                [5.0, about(0.1)],
                Self {
                    waiting_rise: about(2.0),
                    stretch: about(2.0),
                    scatter: about(1.8),
                    heat: [1.0, 0.7],
                    ..Self::default()
                },
            ),
            Aim::Minutes => (
                [0.0, about(1.0)],
                Self {
                    scatter: about(1.0),
                    heat: [8.0, 0.5],
                    ..Self::default()
                },
            ),
            Aim::Repair => (
                [10.0, about(0.5)],
                Self {
                    waiting_rise: about(0.5),
                    change: about(2.0),
                    wasted_minute: 0.05,
                    stretch: 0.5,
                    heat: [1.0, 0.3],
                    ..layout
                },
            ),
            Aim::Layout => ([about(20.0), about(0.5)], layout),
            Aim::Tidy => (
                [1e3, 1e2],
                Self {
                    opened_day: 1e3,
                    change: 1e2,
                    wasted_minute: 2.0,
                    stretch: 30.0,
                    is_tidying: true,
                    heat: [2.0, 0.5],
                    ..Self::default()
                },
            ),
        };
        let rules = model.kinds.iter().map(|kind| &kind.rules);
        let lowest = rules.clone().map(|rules| rules.tier).max().unwrap_or(0);
        prices.absence.extend(rules.map(|rules| {
            let price = airing + minute * f64::from(rules.minutes);
            (price * libm::pow(step, (lowest - rules.tier) as f64), 0.0)
        }));
        prices
    }

    /// The temperature when this share of the round is over.
    pub(super) fn heat(&self, share: f64) -> f64 {
        let [hot, cold] = self.heat;
        hot * libm::pow(cold / hot, share)
    }

    pub(super) fn end_sweep(&mut self, waiting: &[usize]) {
        for (_, gained) in &mut self.absence {
            *gained *= MEMORY;
        }
        for &kind in waiting {
            self.absence[kind].1 += self.waiting_rise;
        }
    }

    /// Tidying gets furthest by way of a stretch too many, as long as it keeps coming back.
    pub(super) fn steer(&mut self, is_astray: bool) {
        if self.is_tidying {
            let factor = if is_astray { 1.15 } else { 1.0 / 1.15 };
            self.stretch = (self.stretch * factor).clamp(6.0, 200.0);
            self.wasted_minute = self.stretch / 4.0;
        }
    }

    pub(super) fn of_absence(&self, kind: usize) -> f64 {
        self.absence[kind].0 + self.absence[kind].1
    }

    pub(super) fn of_layout(&self, layout: Layout) -> f64 {
        self.change * f64::from(layout.change)
            + self.wasted_minute * f64::from(layout.wasted)
            + self.stretch * f64::from(layout.stretches)
    }

    pub(super) fn of_preference(&self, preference: Preference) -> f64 {
        6.0 * preference.times as f64
            + 0.05 * preference.crowding as f64
            + 0.15 * preference.off_clock as f64
    }
}
