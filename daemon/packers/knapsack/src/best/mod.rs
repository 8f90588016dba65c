//! Strong packings at once, and then a bound closed down onto them.
//!
//! Dynamic programs give the first packings. Then three searches take turns, with twice the work
//! each round: an exact one that ignores support, balance and load bearing, a local one that obeys
//! them, and, where those rule out the first one's optimum, an exact one that obeys them too. Scarce
//! items bring two more: an exact search of selections and, without such rules, an annealing of orders.
//!
//! The dynamic programs give the best guillotine packing and, with support, the best in which everything
//! stands on a row of equal items; five-block and L patterns follow if no proof comes soon. The exact
//! searches close their gaps from above. With full support, the second first solves the problem without
//! load bearing and balance along x, where pieces may be slid to the left, for a quick bound.

mod blocks;
mod ell;
mod guillotine;
mod improve;
mod orders;
mod platforms;
mod proof;
mod selections;
mod settle;
mod staircase;
mod symmetry;
#[cfg(feature = "train")]
pub mod train;

use common::geometry::layer;
use common::search::{Meter, Stop};

use super::best_packing::BestPacking;
use super::grid::Grid;
use super::grid_search::Pricing;
use super::model::{Model, Piece, X, Y};
use super::points::Points;
use super::strips::Strips;
use guillotine::Guillotine;
use improve::Improver;
use orders::Orders;
use proof::Proof;
use selections::Selections;
use staircase::StaircaseSearch;
use symmetry::Half;

/// The most points on an axis for the dynamic programs' first pass, and for their last.
const TABLE_SIDES: [usize; 2] = [200, 2000];
const FIRST_QUOTA: u64 = 8;
/// How many quotas the annealing of orders gets. It alone runs on several threads.
const ORDERS_QUOTA: u64 = 3;
/// Those of the search of selections. The annealing gets them where that is left out.
const SELECTIONS_QUOTA: u64 = 5;
/// The quota of the round that first spends time on L patterns.
const ELL_QUOTA: u64 = 256;

pub(super) fn search(
    model: &Model,
    seed: u64,
    best: &mut BestPacking,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut search = Search::new(model, best);
    meter.note_best(search.best.value);
    meter.spend(0)?;
    let mut orders = Orders::new(model, seed);
    // The tables ignore the counts, so where those bind, the largest are not worth their time.
    search.table_sides = &TABLE_SIDES[..if orders.is_some() {
        1
    } else {
        TABLE_SIDES.len()
    }];
    let sums = [X, Y].map(|axis| Points::sums(model, axis));
    let or_multiples =
        |axis: usize| (sums[axis].clone()).unwrap_or_else(|| Points::multiples(model, axis));
    let lengths = [X, Y].map(or_multiples);
    let raster = lengths.each_ref().map(Points::raster);
    let mut strips = None;
    if sums.iter().all(Option::is_some) {
        let strips = strips.insert(Strips::new(model, &raster, meter)?);
        search.limit(strips.bound(&raster));
    }
    let guillotine = search.tabulate(&lengths, &raster, meter)?;

    if !search.unconstrained.is_closed() {
        search.lay_equal_items(meter)?;
    }

    if let Some(half) = Half::of(model).filter(|_| !search.best.is_closed()) {
        let mut of_half = BestPacking::new(&half.model);
        let lengths = [X, Y].map(|axis| Points::lengths(&half.model, axis));
        let raster = lengths.each_ref().map(Points::raster);
        Search::new(&half.model, &mut of_half).tabulate(&lengths, &raster, meter)?;
        settle::offer(model, half.unfold(model, &of_half.pieces), search.best);
    }

    let raster_grid = strips.as_ref().and_then(|_| Grid::new(model, raster));
    let mut plain = raster_grid.as_ref().zip(strips).map(|(grid, strips)| {
        let staircases = StaircaseSearch::new(model, grid, strips);
        (staircases, Pricing::new(model, grid))
    });
    let proof_grid = proof::grid(model, &sums);
    let mut proof = proof_grid.as_ref().map(|grid| Proof::new(model, grid));
    let mut improver = Improver::new(model, &lengths, improve::FITTED, seed);
    let mut selections = Selections::new(model);
    let mut quota = FIRST_QUOTA;
    while !search.best.is_closed() {
        if let Some((staircases, pricing)) = &mut plain {
            search.close_unconstrained(staircases, pricing, quota, meter)?;
        }
        if quota == ELL_QUOTA
            && !search.unconstrained.is_closed()
            && let Some(guillotine) = &guillotine
            && let Some(pieces) = ell::pack(guillotine, meter)?
        {
            search.offer_unconstrained(pieces);
        }
        let is_few = Selections::suits(&search.unconstrained);
        if let Some(orders) = &mut orders {
            let share = ORDERS_QUOTA + if is_few { 0 } else { SELECTIONS_QUOTA };
            meter.allow(share * quota, |meter| orders.run(search.best, meter))?;
        }
        let improved = meter.allow(quota, |meter| {
            improver.run(&search.unconstrained.pieces, search.best, meter)
        })?;
        search.unconstrained.take_from(search.best);
        if let Some(selections) = selections.as_mut().filter(|_| is_few) {
            meter.allow(SELECTIONS_QUOTA * quota, |meter| {
                selections.close(&mut search.unconstrained, meter)
            })?;
            search.offer_unconstrained(search.unconstrained.pieces.clone());
            search.limit(search.unconstrained.bound);
        }
        if let Some(proof) = proof.as_mut().filter(|_| !search.best.is_closed()) {
            proof.close(search.best, quota, meter)?;
        }
        if improved.is_some() && plain.is_none() && proof.is_none() {
            break;
        }
        quota = quota.saturating_mul(2);
    }
    Ok(())
}

struct Search<'a> {
    model: &'a Model,
    best: &'a mut BestPacking,
    /// Within the counts, but without support, balance and load bearing.
    unconstrained: BestPacking,
    table_sides: &'static [usize],
}

impl<'a> Search<'a> {
    fn new(model: &'a Model, best: &'a mut BestPacking) -> Self {
        let mut search = Self {
            model,
            unconstrained: best.clone(),
            table_sides: &TABLE_SIDES,
            best,
        };
        search.first_packing();
        search
    }

    /// Fills the bin with blocks; if that cannot be balanced, ever smaller parts of it.
    fn first_packing(&mut self) {
        const TRIES: i64 = 12;
        /// No deadline can cut this short, so large problems get fewer tries.
        const MOST_STEPS: usize = 60_000_000;
        let (mut steps, mut last_room, mut last_steps) = (0, None, 0);
        for (shrink, axes) in
            (0..TRIES).flat_map(|shrink| [[1, 0], [0, 1], [1, 1]].map(|axes| (shrink, axes)))
        {
            let room = [X, Y].map(|axis| {
                (i64::from(self.model.bin[axis]) * (TRIES - shrink * axes[axis]) / TRIES) as i32
            });
            // The same room would be packed the same way, as the whole bin is on every axis.
            if last_room.replace(room) != Some(room) {
                let pieces = blocks::pack(self.model, room);
                last_steps = pieces.len() * self.model.shapes.len();
                if settle::offer(self.model, pieces, self.best) == 0.0 {
                    break;
                }
            }
            steps += last_steps;
            if steps > MOST_STEPS {
                break;
            }
        }
        self.unconstrained.take_from(self.best);
    }

    /// Runs the dynamic programs, on few points first so that a short deadline still gets a result.
    fn tabulate(
        &mut self,
        lengths: &[Points; 2],
        raster: &[Points; 2],
        meter: &mut Meter,
    ) -> Result<Option<Guillotine<'a>>, Stop> {
        let (mut guillotine, mut covered) = (None, 0);
        for &side in self.table_sides {
            if self.best.is_closed() || lengths.iter().all(|points| points.len() <= covered) {
                break;
            }
            let points = raster.each_ref().map(|points| points.thinned(side));
            if self.model.support > 0.0 {
                let pieces =
                    platforms::pack(self.model, [&lengths[X].thinned(side), &points[Y]], meter)?;
                settle::offer_loose(self.model, pieces, true, self.best);
            }
            let guillotine = guillotine.insert(Guillotine::new(self.model, points, meter)?);
            self.offer_unconstrained(guillotine.pack());
            meter.note_best(self.best.value);
            covered = side;
        }
        Ok(guillotine)
    }

    /// Where there is only one item, and it may turn, offers it laid out as on a pallet.
    fn lay_equal_items(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let model = self.model;
        if let [given, turned] = model.shapes[..]
            && given.item == turned.item
            && let Some(spots) =
                layer::fullest(model.bin, given.size, &mut |steps| meter.spend(steps))?
        {
            let spots = spots.iter().take(model.stocks[given.item].most as usize);
            self.offer_unconstrained(
                spots
                    .map(|spot| model.piece(spot.is_turned.into(), spot.low))
                    .collect(),
            );
        }
        Ok(())
    }

    fn close_unconstrained(
        &mut self,
        staircases: &mut StaircaseSearch,
        pricing: &mut Pricing,
        quota: u64,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if self.unconstrained.is_closed() {
            return Ok(());
        }
        let closing = meter.allow(2 * quota, |meter| {
            self.unconstrained
                .close(|best, target| staircases.above(target, &pricing.best, best, meter))
        });
        self.offer_unconstrained(self.unconstrained.pieces.clone());
        self.limit(self.unconstrained.bound);
        meter.note_best(self.best.value);
        if closing?.is_none() {
            meter.allow(quota, |meter| pricing.refine(meter))?;
            self.limit(pricing.best.bound());
        }
        Ok(())
    }

    /// Takes a packing in which nothing overlaps, and as much of it as keeps the other rules.
    fn offer_unconstrained(&mut self, pieces: Vec<Piece>) {
        let mut usage = self.model.usage(&pieces);
        if usage.all(|(stock, used)| (stock.least..=stock.most).contains(&used)) {
            self.unconstrained.take(&pieces, self.model.value(&pieces));
        }
        settle::offer_loose(self.model, pieces, false, self.best);
    }

    fn limit(&mut self, unconstrained_bound: i64) {
        self.unconstrained.limit(unconstrained_bound);
        self.best.limit(unconstrained_bound);
    }
}
