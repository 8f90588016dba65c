//! Runs beams of growing width, and races the styles against each other.

use std::rc::Rc;

use common::search::{Meter, Random, Stop, sort};

use super::builder::Builder;
use super::catalog::Catalog;
use super::dispatch::Dispatch;
use super::filler::{Filler, Method};
use super::layers::{self, Layer};
use super::plan::Plan;
use super::pool::Pool;
use super::prices::KindPrices;
use super::tuning::{EXHAUSTING_WIDTH, MAX_WIDTH, POOL_STEPS, PRICING_ROUNDS, RACING_WIDTH, Style};
use super::{bounds, styles};
use crate::cargo::shipment::Shipment;

pub(super) struct Rounds<'a, 'b> {
    shipment: &'a Shipment,
    meter: Meter<'b>,
    random: Random,
    prices: KindPrices,
    /// For each model.
    layers: Vec<Vec<Layer>>,
    pool: Option<Pool>,
    /// For each group, whether it has been seen whole in a container.
    fit: Vec<bool>,
    best: Plan<'a>,
}

struct Runner {
    style: Style,
    /// One for each model.
    catalogs: Rc<[Catalog]>,
    /// How good its loads have been, the recent ones above all.
    standing: f64,
}

impl<'a, 'b> Rounds<'a, 'b> {
    pub(super) fn new(shipment: &'a Shipment, meter: Meter<'b>, best: Plan<'a>, seed: u64) -> Self {
        Self {
            shipment,
            meter,
            random: Random::new(seed),
            prices: KindPrices::by_volume(shipment),
            layers: shipment.models.iter().map(|_| Vec::new()).collect(),
            pool: Pool::for_shipment(shipment),
            fit: best.is_whole.clone(),
            best,
        }
    }

    pub(super) fn run(mut self, styles: Vec<Style>) -> (Plan<'a>, u64) {
        self.race(styles);
        (self.best, self.meter.finished())
    }

    /// Ends early with `None`, as `go_on` does.
    fn race(&mut self, styles: Vec<Style>) -> Option<()> {
        let (shipment, budget) = (self.shipment, self.meter.budget);
        let mut runners: Vec<Runner> = Vec::new();
        for style in styles {
            self.go_on()?;
            let alike = runners.iter().find(|r| r.style.recipe == style.recipe);
            let catalogs = match alike {
                Some(other) => Rc::clone(&other.catalogs),
                None => (shipment.models.iter())
                    .map(|model| Catalog::new(model, &style.recipe, budget))
                    .collect::<Option<_>>()?,
            };
            let mut runner = Runner {
                style,
                catalogs,
                standing: 0.0,
            };
            self.round(&mut runner, 1, Plan::new(shipment));
            runners.push(runner);
        }
        self.go_on()?;
        let layers = shipment
            .models
            .iter()
            .map(|model| layers::of(model, budget))
            .collect();
        self.layers = self.as_one_unit(layers)?;
        let mut width = 2;
        let has_choice = shipment.containers > 1 || !shipment.groups.is_empty();
        let mut idle_rounds = PRICING_ROUNDS * usize::from(has_choice);
        loop {
            let mut was_cut = false;
            for runner in &mut runners {
                self.go_on()?;
                was_cut |= self.round(runner, width, Plan::new(shipment));
            }
            self.combine(&mut runners[0], width)?;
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
        (!bounds::is_optimal(self.shipment, &self.best) && self.meter.allowed() > 0).then_some(())
    }

    /// Counts work that was either finished or interrupted, so that the effort reached repeats the run.
    fn as_one_unit<T>(&mut self, outcome: Result<T, Stop>) -> Option<T> {
        self.meter.count(usize::from(outcome.is_ok()), 1);
        outcome.ok()
    }

    /// Completes a cheaper plan, if the pool has the start of one.
    fn combine(&mut self, runner: &mut Runner, width: usize) -> Option<()> {
        self.go_on()?;
        let cost = if self.best.is_complete() {
            self.best.cost()
        } else {
            f64::INFINITY
        };
        if let Some(pool) = self.pool.as_mut().filter(|pool| pool.has_changed) {
            let start = pool.combine(self.shipment, cost, POOL_STEPS * width, self.meter.budget);
            if let Some(start) = self.as_one_unit(start)? {
                self.round(runner, width, start);
            }
        }
        Some(())
    }

    /// Prices help to fit everything in. While that is in doubt, half the rounds go for volume.
    fn wants_prices(&mut self) -> bool {
        self.shipment.containers > 1
            && bounds::may_cost_less(self.shipment, f64::INFINITY)
            && (self.best.is_complete() || self.random.below(2) == 0)
    }

    /// Completes `start` with beams of `width`. Returns whether that left choices untried.
    fn round(&mut self, runner: &mut Runner, width: usize, start: Plan<'a>) -> bool {
        let shipment = self.shipment;
        let style = styles::jittered(runner.style, &mut self.random);
        let (is_priced, by_volume) = (self.wants_prices(), KindPrices::by_volume(shipment));
        let prices = if is_priced { &self.prices } else { &by_volume };
        let builders = (shipment.models.iter().zip(&*runner.catalogs))
            .map(|(model, catalog)| Builder::new(model, catalog, &style, &prices.each));
        let method = Method::Beam {
            width,
            layers: &self.layers,
            known: self.best.utilisation(),
        };
        let mut dispatch = Dispatch {
            shipment,
            filler: Filler::new(builders.collect(), method, &mut self.meter),
            fit: &mut self.fit,
            random: Some(&mut self.random),
            pool: self.pool.as_mut(),
        };
        let plan = dispatch.complete(start);
        let was_cut = dispatch.filler.was_cut;
        if is_priced {
            self.prices.correct(shipment, &plan);
        }
        runner.standing = runner.standing / 2.0 + plan.standing();
        if plan.merit(&self.fit) > self.best.merit(&self.fit) {
            self.best = plan;
        }
        was_cut
    }
}
