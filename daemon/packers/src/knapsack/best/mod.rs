//! Strong packings at once, and then a bound closed down onto them.
//!
//! Dynamic programs give the first packings. Then three searches take turns, with twice the work
//! each round: an exact one that ignores support, balance and load bearing, a local one that obeys
//! them, and, where those rule out the first one's optimum, an exact one that obeys them too.

mod blocks;
mod ell;
mod guillotine;
mod improve;
mod platforms;
mod proof;
mod settle;
mod spaces;
mod staircase;
mod symmetry;

use super::grid::{Grid, Pricing};
use super::model::{Model, Piece, X, Y};
use super::points::Points;
use super::record::Record;
use super::strips::Strips;
use crate::meter::{Meter, Stop};
use guillotine::Guillotine;
use improve::Improver;
use proof::Proof;
use staircase::StaircaseSearch;
use symmetry::Half;

/// The most points on an axis for the dynamic programs' first pass, and for their last.
const TABLE_SIDES: [usize; 2] = [200, 2000];
const FIRST_QUOTA: u64 = 8;
/// The quota of the round that first spends time on L patterns.
const ELL_QUOTA: u64 = 256;

pub(super) fn search(
    model: &Model,
    seed: u64,
    record: &mut Record,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut search = Search::new(model, record);
    meter.note_best(search.record.value);
    meter.spend(0)?;
    let sums = [X, Y].map(|axis| Points::sums(model, axis));
    let lengths = [X, Y].map(|axis| {
        sums[axis]
            .clone()
            .unwrap_or_else(|| Points::multiples(model, axis))
    });
    let raster = lengths.each_ref().map(Points::raster);
    let mut strips = None;
    if sums.iter().all(Option::is_some) {
        search.limit(
            strips
                .insert(Strips::new(model, &raster, meter)?)
                .bound(&raster),
        );
    }
    let guillotine = search.tabulate(&lengths, &raster, meter)?;

    if let Some(half) = Half::of(model).filter(|_| !search.record.is_closed()) {
        let mut of_half = Record::new(&half.model);
        let sums = [X, Y].map(|axis| {
            Points::sums(&half.model, axis).unwrap_or_else(|| Points::multiples(&half.model, axis))
        });
        Search::new(&half.model, &mut of_half).tabulate(
            &sums,
            &sums.each_ref().map(Points::raster),
            meter,
        )?;
        settle::offer(model, half.unfold(model, &of_half.pieces), search.record);
    }

    let raster_grid = strips
        .as_ref()
        .and_then(|_| Grid::new(model, raster.clone()));
    let mut plain = raster_grid.as_ref().zip(strips).map(|(grid, strips)| {
        (
            StaircaseSearch::new(model, grid, strips),
            Pricing::new(model, grid),
        )
    });
    let proof_grid = model
        .is_constrained()
        .then(|| proof::grid(model, &sums))
        .flatten();
    let mut proof = proof_grid.as_ref().map(|grid| Proof::new(model, grid));
    let mut improver = Improver::new(model, &lengths, seed);
    let mut quota = FIRST_QUOTA;
    while !search.record.is_closed() {
        if let Some((staircases, pricing)) = &mut plain {
            search.close_unconstrained(staircases, pricing, quota, meter)?;
        }
        if let Some(guillotine) = guillotine
            .as_ref()
            .filter(|_| quota == ELL_QUOTA && !search.unconstrained.is_closed())
        {
            ell::pack(guillotine, meter)?
                .into_iter()
                .for_each(|pieces| search.offer_unconstrained(pieces));
        }
        let improved = meter.allow(quota, |meter| {
            improver.run(&search.unconstrained.pieces, search.record, meter)
        })?;
        search
            .unconstrained
            .take(&search.record.pieces, search.record.value);
        if let Some(proof) = proof.as_mut().filter(|_| !search.record.is_closed()) {
            proof.close(search.record, quota, meter)?;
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
    record: &'a mut Record,
    /// Within the counts, but without support, balance and load bearing.
    unconstrained: Record,
}

impl<'a> Search<'a> {
    fn new(model: &'a Model, record: &'a mut Record) -> Self {
        let mut search = Self {
            model,
            unconstrained: record.clone(),
            record,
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
                if settle::offer(self.model, pieces, self.record) == 0.0 {
                    break;
                }
            }
            steps += last_steps;
            if steps > MOST_STEPS {
                break;
            }
        }
        self.unconstrained
            .take(&self.record.pieces, self.record.value);
    }

    /// Runs the dynamic programs, on few points first so that a short deadline still gets a result.
    fn tabulate(
        &mut self,
        lengths: &[Points; 2],
        raster: &[Points; 2],
        meter: &mut Meter,
    ) -> Result<Option<Guillotine<'a>>, Stop> {
        let (mut guillotine, mut covered) = (None, 0);
        for side in TABLE_SIDES {
            if self.record.is_closed() || lengths.iter().all(|points| points.len() <= covered) {
                break;
            }
            let points = raster.each_ref().map(|points| points.thinned(side));
            if self.model.support > 0.0 {
                let pieces =
                    platforms::pack(self.model, [&lengths[X].thinned(side), &points[Y]], meter)?;
                settle::offer_loose(self.model, pieces, true, self.record);
            }
            self.offer_unconstrained(
                guillotine
                    .insert(Guillotine::new(self.model, points, meter)?)
                    .pack(),
            );
            meter.note_best(self.record.value);
            covered = side;
        }
        Ok(guillotine)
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
                .close(|record, target| staircases.above(target, &pricing.best, record, meter))
        });
        self.offer_unconstrained(self.unconstrained.pieces.clone());
        self.limit(self.unconstrained.bound);
        meter.note_best(self.record.value);
        if closing?.is_none() {
            meter.allow(quota, |meter| pricing.refine(meter))?;
            self.limit(pricing.best.bound());
        }
        Ok(())
    }

    /// Takes a packing in which nothing overlaps, and as much of it as keeps the other rules.
    fn offer_unconstrained(&mut self, pieces: Vec<Piece>) {
        let counts = self.model.counts(&pieces);
        if self
            .model
            .stocks
            .iter()
            .zip(counts)
            .all(|(stock, used)| (stock.least..=stock.most).contains(&used))
        {
            self.unconstrained.take(&pieces, self.model.value(&pieces));
        }
        settle::offer_loose(self.model, pieces, false, self.record);
    }

    fn limit(&mut self, unconstrained_bound: i64) {
        self.unconstrained.limit(unconstrained_bound);
        self.record.limit(unconstrained_bound);
    }
}
