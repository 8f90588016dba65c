//! One number for a schedule's cost. Each round draws its prices anew, around those of its aim.
//!
//! The prices are in units of the temperature, and were fitted on generated weeks and months.

use common::search::Random;

use super::lineup::Lineup;
use crate::cost::Layout;
use crate::model::Model;

/// How much more a minute of the next priority is worth: a little, so that the two can trade
/// places, or so much that it never gives way.
const PRIORITY_STEPS: [f64; 2] = [4.0, 300.0];
/// What is left, after a sweep, of the price that an airing has gained by waiting.
const MEMORY: f64 = 0.99;

/// What a round is after.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::best) enum Aim {
    /// A place for everything, however the rest turns out.
    Room,
    /// The fewest minutes left out.
    Minutes,
    /// A short chain of moves that mends the previous schedule.
    Repair,
    /// The later parts of the cost, by way of schedules that leave more out.
    Rebuild,
    /// The later parts of the cost, with no minute lost.
    Polish,
}

#[derive(Default)]
struct Rates {
    absent_airing: f64,
    absent_minute: f64,
    /// What an airing's price rises by for each sweep that it waits, so that hard ones get a turn.
    waiting_rise: f64,
    opened_day: f64,
    change: f64,
    wasted_minute: f64,
    wasted_stretch: f64,
    stretch: f64,
    unfilled_block: f64,
    /// Of the root of a block's free minutes, which draws them into few blocks.
    scatter: f64,
    /// The first and last temperature.
    heat: [f64; 2],
}

impl Rates {
    fn draw(aim: Aim, random: &mut Random) -> Self {
        let mut about = |middle: f64| middle * libm::exp2(random.unit() - 0.5);
        match aim {
            Aim::Room => Self {
                absent_airing: 5.0,
                absent_minute: about(0.1),
                waiting_rise: about(1.5),
                unfilled_block: about(3.0),
                scatter: about(1.1),
                heat: [1.0, 1.0],
                ..Self::default()
            },
            Aim::Minutes => Self {
                absent_minute: about(1.0),
                scatter: about(1.0),
                heat: [5.0, 0.3],
                ..Self::default()
            },
            Aim::Repair => Self {
                absent_airing: 10.0,
                absent_minute: about(0.8),
                waiting_rise: about(1.5),
                opened_day: 30.0,
                change: about(1.4) * about(1.0),
                wasted_minute: 0.02,
                wasted_stretch: 0.5,
                stretch: 1.0,
                scatter: about(0.3),
                heat: [1.0, 0.4],
                ..Self::default()
            },
            Aim::Rebuild => Self {
                absent_airing: 10.0,
                absent_minute: about(0.3),
                waiting_rise: about(0.5),
                opened_day: about(60.0),
                change: about(4.0),
                wasted_minute: 0.02,
                wasted_stretch: 0.5,
                stretch: 1.0,
                unfilled_block: about(1.0),
                scatter: about(1.0),
                heat: [1.5, 0.7],
            },
            Aim::Polish => Self {
                absent_minute: 1e3,
                opened_day: 100.0,
                change: about(12.0),
                wasted_minute: about(0.2),
                wasted_stretch: about(1.0),
                stretch: about(4.0),
                scatter: about(1.0),
                heat: [about(1.8), 0.4],
                ..Self::default()
            },
        }
    }
}

pub(super) struct Prices {
    rates: Rates,
    /// For each kind, of leaving one airing out, and what waiting has added to that.
    absence: Vec<(f64, f64)>,
}

impl Prices {
    pub(super) fn new(model: &Model, aim: Aim, random: &mut Random) -> Self {
        let rates = Rates::draw(aim, random);
        let step = PRIORITY_STEPS[usize::from(aim == Aim::Polish || random.below(4) == 0)];
        let rules = model.kinds.iter().map(|kind| &kind.rules);
        let lowest = rules.clone().map(|rules| rules.tier).max().unwrap_or(0);
        let absence = rules.map(|rules| {
            let price = rates.absent_airing + rates.absent_minute * f64::from(rules.minutes);
            (price * libm::pow(step, (lowest - rules.tier) as f64), 0.0)
        });
        let absence = absence.collect();
        Self { rates, absence }
    }

    /// The temperature when this share of the round is over.
    pub(super) fn heat(&self, share: f64) -> f64 {
        let [hot, cold] = self.rates.heat;
        hot * libm::pow(cold / hot, share)
    }

    pub(super) fn end_sweep(&mut self, waiting: &[usize]) {
        for (_, gained) in &mut self.absence {
            *gained *= MEMORY;
        }
        for &kind in waiting {
            self.absence[kind].1 += self.rates.waiting_rise;
        }
    }

    pub(super) fn of_absence(&self, kind: usize) -> f64 {
        self.absence[kind].0 + self.absence[kind].1
    }

    pub(super) fn of_lineup(&self, model: &Model, block: usize, lineup: &Lineup) -> f64 {
        self.of_block(model, block, lineup.load, lineup.layout)
    }

    /// The least that a block can cost with this load and so many anchored shows.
    pub(super) fn at_best(&self, model: &Model, block: usize, load: i32, anchored: i32) -> f64 {
        let mut layout = model.ideal(block, load).layout;
        layout.change = -anchored;
        self.of_block(model, block, load, layout)
    }

    fn of_block(&self, model: &Model, block: usize, load: i32, layout: Layout) -> f64 {
        let (rates, free) = (&self.rates, model.blocks[block].minutes() - load);
        rates.opened_day * f64::from(model.is_spare(block) && load > 0)
            + rates.change * f64::from(layout.change)
            + rates.wasted_minute * f64::from(layout.wasted)
            + rates.wasted_stretch * f64::from(layout.wasted > 0)
            + rates.stretch * f64::from(layout.stretches)
            + rates.unfilled_block * f64::from(free > 0)
            + rates.scatter * f64::from(free).sqrt()
    }
}
