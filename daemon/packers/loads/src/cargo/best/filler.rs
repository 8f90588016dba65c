//! Fills one container with the boxes at hand, so that the load stands at every step.

use common::physics::{Cuboid, Z};
use common::search::Meter;

use super::beam::Beam;
use super::builder::Builder;
use super::layers::Layer;
use super::load::{Load, Placed};
use super::tuning::SLICE;
use crate::cargo::model::{Grid, Model};
use crate::cargo::stowage::Stowage;

#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    Greedy,
    Beam {
        width: usize,
        /// For each model, the layers from which a load may start.
        layers: &'a [Vec<Layer>],
        /// The utilisation to report until a better one is found.
        known: f64,
    },
}

pub(super) struct Filler<'a, 'b> {
    /// One for each model.
    builders: Vec<Builder<'a>>,
    method: Method<'a>,
    meter: &'a mut Meter<'b>,
    /// The greedy comparisons since the last unit of effort.
    pub(super) work: usize,
    /// Whether a beam's width left any choice untried.
    pub(super) was_cut: bool,
}

/// A finished load.
#[derive(Clone, Default)]
pub(super) struct Filled {
    pub(super) blocks: Vec<Placed>,
    pub(super) grids: Vec<Grid>,
    pub(super) worth: f64,
}

impl<'a, 'b> Filler<'a, 'b> {
    pub(super) fn new(
        builders: Vec<Builder<'a>>,
        method: Method<'a>,
        meter: &'a mut Meter<'b>,
    ) -> Self {
        Self {
            builders,
            method,
            meter,
            work: 0,
            was_cut: false,
        }
    }

    /// Adds to the blocks that are `kept`, which `stock` includes. `None` once the meter has stopped.
    pub(super) fn fill(&mut self, model: usize, kept: &[Placed], stock: &[u32]) -> Option<Filled> {
        let Method::Beam {
            width,
            layers,
            known,
        } = self.method
        else {
            return self.fill_greedily(model, kept, stock);
        };
        self.count_unit()?;
        let (builder, budget) = (&mut self.builders[model], self.meter.budget);
        let own = builder.model;
        let mut starts = vec![builder.start(kept, stock)];
        for layer in layers
            .get(model)
            .into_iter()
            .flatten()
            .filter(|_| kept.is_empty())
        {
            starts.extend(
                layer
                    .columns(builder, stock)
                    .map(|columns| builder.start(&columns, stock)),
            );
        }
        let loadable = own
            .kinds
            .iter()
            .zip(stock)
            .map(|(kind, &count)| count.min(kind.count));
        let enough = own
            .volume_of(&loadable.collect::<Vec<_>>())
            .min(own.capacity()[0]);
        let is_alone = own.containers == 1 && layers.len() == 1;
        let report = |effort: u64, volume: f64| {
            budget.report(
                effort,
                known.max(if is_alone { volume / own.room } else { 0.0 }),
            );
        };
        let mut beam = Beam::new(builder.twin(), width);
        beam.run(starts, enough, self.meter, report);
        self.was_cut |= beam.was_cut;
        Some(steady(builder, beam.best, stock))
    }

    /// As [`Self::fill`], with one greedy load whatever the method.
    pub(super) fn fill_greedily(
        &mut self,
        model: usize,
        kept: &[Placed],
        stock: &[u32],
    ) -> Option<Filled> {
        match self.method {
            Method::Greedy => self.go_on()?,
            Method::Beam { .. } => self.count_unit()?,
        }
        let mut builder = self.builders[model].twin();
        let mut load = builder.start(kept, stock);
        builder.work += builder.catalog.ranked.len();
        while builder.step(&mut load) {
            self.work += std::mem::take(&mut builder.work);
            if self.go_on().is_none() {
                break;
            }
        }
        self.work += builder.work;
        Some(steady(&mut builder, load, stock))
    }

    /// Whether greedy loading may go on. A slice of comparisons is a unit of effort.
    /// The first is free, and a slice once started is finished.
    fn go_on(&mut self) -> Option<()> {
        if self.work >= SLICE {
            self.count_unit()?;
            self.work = 0;
        }
        Some(())
    }

    fn count_unit(&mut self) -> Option<()> {
        let granted = self.meter.allowed().min(1);
        self.meter.count(granted, 1);
        (granted > 0).then_some(())
    }
}

/// The load without the blocks with which it would tip, and without what lies over those.
fn steady(builder: &mut Builder, mut load: Load, stock: &[u32]) -> Filled {
    loop {
        let (mut blocks, grids) = (load.blocks(), load.grids(builder.catalog));
        let Some(body) = first_to_tip(builder.model, &grids) else {
            let worth = load.balanced.worth;
            return Filled {
                blocks,
                grids,
                worth,
            };
        };
        let mut gone = vec![body.moved(load.balanced.shift.map(|by| -by))];
        common::search::sort::rising(&mut blocks, |placed| placed.bounds.low[Z]);
        for Placed { bounds, .. } in blocks {
            if gone
                .iter()
                .any(|other| other.overlaps(&bounds.spanning(Z, 0, bounds.high[Z])))
            {
                gone.push(bounds);
            }
        }
        let mut kept = load.blocks();
        kept.retain(|placed| !gone.contains(&placed.bounds));
        load = builder.start(&kept, stock);
    }
}

fn first_to_tip(model: &Model, grids: &[Grid]) -> Option<Cuboid> {
    let stowage = model.may_tip().then(|| Stowage::new(model, grids))?.ok()?;
    Some(stowage.pile.bodies[stowage.first_to_tip()?])
}
