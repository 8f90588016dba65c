//! Runs beams of growing width, and races the styles against each other.

use std::rc::Rc;

use super::beam::Beam;
use super::builder::Builder;
use super::catalog::Catalog;
use super::fleet::Fleet;
use super::load::Load;
use super::prices::KindPrices;
use super::tuning::{EXHAUSTING_WIDTH, MAX_WIDTH, PRICING_ROUNDS, RACING_WIDTH, Style};
use super::{bounds, styles};
use crate::cargo::model::Model;
use crate::meter::Meter;
use crate::random::Random;
use crate::sort;

pub(super) struct Rounds<'a> {
    model: &'a Model,
    meter: Meter<'a>,
    random: Random,
    prices: KindPrices,
    best: Fleet,
}

struct Runner {
    style: Style,
    catalog: Rc<Catalog>,
    /// How good its loads have been, the recent ones above all.
    standing: f64,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(model: &'a Model, meter: Meter<'a>, best: Fleet, seed: u64) -> Self {
        let random = Random::new(seed);
        Self {
            model,
            meter,
            random,
            prices: KindPrices::by_volume(model),
            best,
        }
    }

    pub(super) fn run(mut self, styles: Vec<Style>) -> (Fleet, u64) {
        self.race(styles);
        (self.best, self.meter.finished())
    }

    /// Ends early with `None`, as `go_on` does.
    fn race(&mut self, styles: Vec<Style>) -> Option<()> {
        let mut runners: Vec<Runner> = Vec::new();
        for style in styles {
            self.go_on()?;
            let alike = runners.iter().find(|r| r.style.recipe == style.recipe);
            let catalog = match alike {
                Some(other) => Rc::clone(&other.catalog),
                None => Rc::new(Catalog::new(self.model, &style.recipe, self.meter.budget)?),
            };
            let mut runner = Runner {
                style,
                catalog,
                standing: 0.0,
            };
            self.round(&mut runner, 1);
            runners.push(runner);
        }
        let mut width = 2;
        let mut idle_rounds = PRICING_ROUNDS * usize::from(self.model.containers > 1);
        loop {
            let mut was_cut = false;
            for runner in &mut runners {
                self.go_on()?;
                was_cut |= self.round(runner, width);
            }
            if !was_cut && width >= EXHAUSTING_WIDTH {
                idle_rounds = idle_rounds.checked_sub(1)?;
                continue;
            }
            if was_cut && width >= RACING_WIDTH {
                sort::falling(&mut runners, |runner| runner.standing);
                runners.truncate(runners.len().div_ceil(2));
            }
            width = (width * 7).div_ceil(5).min(MAX_WIDTH);
        }
    }

    /// `None` once the meter has stopped or nothing better is possible.
    fn go_on(&mut self) -> Option<()> {
        let (model, best) = (self.model, &self.best);
        let is_optimal = if best.volume_left(model) == 0.0 {
            best.plan.len() <= bounds::fewest_containers(model)
        } else {
            best.volume(model) >= bounds::most_volume(model)
        };
        (!is_optimal && self.meter.allowed() > 0).then_some(())
    }

    /// Prices help to fit everything in. While that is in doubt, half the rounds go for volume.
    fn wants_prices(&mut self) -> bool {
        let model = self.model;
        model.containers > 1
            && bounds::fewest_containers(model) <= model.containers
            && (self.best.volume_left(model) == 0.0 || self.random.below(2) == 0)
    }

    /// Fills every container with a beam of `width`. Returns whether that left choices untried.
    fn round(&mut self, runner: &mut Runner, width: usize) -> bool {
        let (model, budget, catalog) = (self.model, self.meter.budget, &*runner.catalog);
        let style = styles::jittered(runner.style, &mut self.random);
        let (mut fleet, mut was_cut) = (Fleet::new(model), false);
        let (is_priced, by_volume) = (self.wants_prices(), KindPrices::by_volume(model));
        let prices = if is_priced { &self.prices } else { &by_volume };
        let known = self.best.utilisation(model);
        let report = |effort: u64, volume: f64| {
            let alone = if model.containers == 1 {
                volume / model.hold.volume()
            } else {
                0.0
            };
            budget.report(effort, known.max(alone));
        };
        while fleet.wants_more(model) && self.meter.allowed() > 0 {
            let enough = fleet.volume_left(model).min(model.hold.volume());
            let empty = Load::new(model, catalog, &fleet.stock);
            let mut beam = Beam::new(Builder::new(model, catalog, &style, &prices.each), width);
            beam.run(empty, enough, &mut self.meter, report);
            was_cut |= beam.was_cut;
            if !fleet.add(model, &beam.best.grids(catalog)) {
                break;
            }
        }
        if is_priced {
            self.prices.correct(model, &fleet);
        }
        runner.standing = runner.standing / 2.0 + fleet.standing(model);
        if fleet.merit(model) > self.best.merit(model) {
            self.best = fleet;
        }
        was_cut
    }
}
