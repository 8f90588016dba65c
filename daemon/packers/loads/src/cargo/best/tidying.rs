//! Builds a part load again from the same boxes: within easy reach, low, and against the front wall.

use std::collections::HashMap;

use common::physics::{X, Y, Z};
use common::search::{Budget, Meter};

use super::builder::Builder;
use super::catalog::Catalog;
use super::filler::{Filler, Method};
use super::plan::Plan;
use super::styles;
use super::tuning::Style;
use crate::cargo::Access;
use crate::cargo::model::{Grid, Model};
use crate::cargo::shipment::Shipment;
use crate::cargo::stowage::Stowage;

/// A container that is fuller than this share of its volume is left as it is.
const PART_LOAD: f64 = 0.88;
/// No deadline can cut this work short, so these bound it.
const MOST_LOADS: usize = 8;
const MOST_KINDS: usize = 200;
const MOST_BOXES: u32 = 20_000;
const HALVINGS: usize = 6;
/// The comparisons for the beams of all containers, a few hundredths of a second.
const BEAM_WORK: usize = 40_000_000;
const MOST_TRIALS: usize = 300;
const BEAM_WIDTH: usize = 6;
/// The shares of the width in which a load is built, so that it grows long enough to be balanced.
const WIDTHS: [f64; 6] = [1.0, 0.85, 0.7, 0.55, 0.4, 0.25];

pub(super) fn tidy(shipment: &Shipment, plan: &mut Plan) {
    let left = shipment
        .common()
        .kinds
        .iter()
        .zip(&plan.stock)
        .filter(|(_, left)| **left > 0);
    let lightest_left = left.map(|(kind, _)| kind.mass).reduce(f64::min);
    let work_for_each = BEAM_WORK / plan.loads.len().clamp(1, MOST_LOADS);
    // For a model and a count of each kind, the load that was made of them.
    let mut tidied = HashMap::<_, Vec<Grid>>::new();
    for stowed in plan.loads.iter_mut().rev() {
        let (model, grids) = (&shipment.models[stowed.model], &mut stowed.grids);
        let [room, payload] = model.capacity();
        // Where a box stays behind for lack of a place, the load's shape is what keeps it out.
        let keeps_out = shipment.groups.is_empty()
            && lightest_left.is_some_and(|left| model.mass(grids) + left <= payload);
        if grids.is_empty() || model.volume(grids) > PART_LOAD * room || keeps_out {
            continue;
        }
        let contents = (stowed.model, model.counts(grids));
        let is_small = contents.1.iter().filter(|&&count| count > 0).count() <= MOST_KINDS
            && contents.1.iter().sum::<u32>() <= MOST_BOXES;
        if let Some(same) = tidied.get(&contents) {
            grids.clone_from(same);
        } else if tidied.len() < MOST_LOADS && is_small {
            let models = std::slice::from_ref(model);
            let mut rebuilder = Rebuilder::new(
                model,
                styles::wall_by_wall(models),
                &contents.1,
                grids,
                work_for_each,
            );
            if model.access == Access::Top || !rebuilder.rebuild(|_| ()) {
                rebuilder.restyle(styles::first(models));
            }
            rebuilder.run();
            tidied.insert(contents, grids.clone());
        }
    }
}

struct Rebuilder<'a> {
    /// With the limits that the load has been brought within so far.
    model: Model,
    style: Style,
    catalog: Catalog,
    stock: &'a [u32],
    grids: &'a mut Vec<Grid>,
    work_left: usize,
}

impl<'a> Rebuilder<'a> {
    fn new(
        model: &Model,
        style: Style,
        stock: &'a [u32],
        grids: &'a mut Vec<Grid>,
        work_left: usize,
    ) -> Self {
        let mut model = model.clone();
        model.containers = 1;
        model
            .kinds
            .iter_mut()
            .zip(stock)
            .for_each(|(kind, &count)| kind.count = count);
        let catalog = Catalog::of_grids(&model, &style.recipe);
        Self {
            model,
            style,
            catalog,
            stock,
            grids,
            work_left,
        }
    }

    fn restyle(&mut self, style: Style) {
        (self.style, self.catalog) = (style, Catalog::of_grids(&self.model, &style.recipe));
    }

    fn run(&mut self) {
        let by_door = self.model.access == Access::Door;
        let set_reach = |model: &mut Model, reach: i32| model.reach = Some(reach);
        // The search may have built from all four corners, around a hole.
        if !by_door {
            self.rebuild(|_| ());
        }
        // Reaching over one box is no hardship, so that is not paid for with height.
        if by_door {
            let lengths = self.grids.iter().map(|grid| grid.pose.size[X]);
            self.least(lengths.max().unwrap_or(0) - 1, Self::reach, set_reach);
        }
        let mean_height = self.model.volume(self.grids) / self.model.hold.footprint() as f64;
        self.least(mean_height.ceil() as i32 - 1, Self::top, |model, top| {
            model.usable.high[Z] = top
        });
        self.bring_to_front_wall();
        if by_door {
            self.least(-1, Self::reach, set_reach);
        }
    }

    /// Lowers a figure of the load by halving, and keeps it from rising again.
    fn least(
        &mut self,
        mut too_low: i32,
        figure: fn(&Self) -> i32,
        limit: impl Fn(&mut Model, i32),
    ) {
        let (mut reached, lowest) = (figure(self), too_low + 1);
        for halving in 0..HALVINGS {
            let tried = if halving == 0 {
                lowest
            } else {
                too_low.midpoint(reached)
            };
            if tried <= too_low || tried >= reached {
                break;
            }
            match self.rebuild(|model| limit(model, tried)) {
                true => reached = figure(self),
                false => too_low = tried,
            }
        }
        limit(&mut self.model, reached);
    }

    /// A load that was moved towards the door for its balance can slide. A longer one may not need moving.
    fn bring_to_front_wall(&mut self) {
        let is_at_wall =
            self.grids.iter().any(|grid| grid.bounds.low[X] == 0) || !self.model.loaded.is_empty();
        let narrowed = |share: f64| {
            move |model: &mut Model| {
                model.usable.high[Y] = (f64::from(model.hold.high[Y]) * share) as i32;
                model.slides[X] = false;
            }
        };
        if is_at_wall
            || WIDTHS
                .into_iter()
                .any(|share| self.rebuild(narrowed(share)))
        {
            self.model.slides[X] = false;
        }
    }

    /// Keeps the `change` and the new load, if that takes every box.
    fn rebuild(&mut self, change: impl Fn(&mut Model)) -> bool {
        let mut model = self.model.clone();
        change(&mut model);
        let prices: Vec<f64> = model.kinds.iter().map(|kind| kind.volume).collect();
        let fill = |method: Method, effort: usize| {
            let builder = Builder::new(&model, &self.catalog, &self.style, &prices);
            let mut meter = Meter::new(Budget::new(effort as u64));
            let mut filler = Filler::new(vec![builder], method, &mut meter);
            let grids = filler.fill(0, &[], self.stock).map(|filled| filled.grids);
            (
                grids.filter(|grids| model.counts(grids) == self.stock),
                filler.work,
            )
        };
        let (mut grids, work) = fill(Method::Greedy, 0);
        let trials = (self.work_left / HALVINGS / work.max(1)).min(MOST_TRIALS);
        if grids.is_none() && trials > BEAM_WIDTH {
            self.work_left -= trials * work;
            grids = fill(
                Method::Beam {
                    width: BEAM_WIDTH,
                    layers: &[],
                    known: 0.0,
                },
                trials,
            )
            .0;
        }
        grids
            .map(|grids| (*self.grids, self.model) = (grids, model))
            .is_some()
    }

    fn top(&self) -> i32 {
        self.grids
            .iter()
            .map(|grid| grid.bounds.high[Z])
            .max()
            .unwrap_or(0)
    }

    fn reach(&self) -> i32 {
        Stowage::new(&self.model, self.grids).map_or(0, |stowage| stowage.reach())
    }
}
