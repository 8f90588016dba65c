//! An exact search for few pieces of scarce items: it chooses what to pack before it asks where.
//!
//! It follows Fekete, Schepers and van der Veen, "An exact algorithm for higher-dimensional orthogonal
//! packing". Items join a selection from the largest down, while it fits and could still be the best.

mod fitting;
mod heights;
mod weights;

use std::collections::HashMap;

use common::search::{Meter, Stop, sort};

use crate::best_packing::BestPacking;
use crate::model::{Model, NONE, Piece};
use fitting::Verdict;
use weights::Weights;

/// Whether more pieces fit is not asked.
const MOST_PIECES: usize = 20;
/// The search is left out when the best packing has more, or there are more items.
const USUAL_PIECES: usize = 16;
const MOST_ITEMS: usize = 128;
const MOST_VERDICTS: usize = 200_000;
/// The work on one selection, in the first run that ends, and at most.
const WORK: [usize; 2] = [8000, 1 << 31];

pub(super) struct Selections<'a> {
    model: &'a Model,
    weights: Vec<Weights>,
    /// Kept from run to run, so that a run soon comes to where the last one stopped.
    verdicts: HashMap<Vec<usize>, Verdict>,
    most_work: usize,
    /// The most that a selection which was left open could be worth.
    open_value: i64,
}

#[derive(Clone)]
struct Selection {
    /// An entry for each copy, the largest first.
    items: Vec<usize>,
    value: i64,
    room: i64,
    weights: Weights,
    /// None if it is not known to fit.
    packing: Option<Vec<Piece>>,
}

impl<'a> Selections<'a> {
    pub(super) fn new(model: &'a Model) -> Option<Self> {
        let is_scarce = model.stocks.iter().any(|stock| stock.scarce);
        (is_scarce && model.stocks.len() <= MOST_ITEMS).then(|| Self {
            model,
            weights: Vec::new(),
            verdicts: HashMap::new(),
            most_work: WORK[0],
            open_value: NONE,
        })
    }

    pub(super) fn suits(best: &BestPacking) -> bool {
        best.pieces.len() <= USUAL_PIECES
    }

    /// Improves `best` and its bound, ignoring support, balance and load bearing.
    pub(super) fn close(&mut self, best: &mut BestPacking, meter: &mut Meter) -> Result<(), Stop> {
        let model = self.model;
        while !best.is_closed() && self.most_work <= WORK[1] {
            if self.weights.is_empty() {
                self.weights = Weights::of_items(model);
                meter.spend(20_000 * model.stocks.len())?;
            }
            let mut items: Vec<usize> = (0..model.stocks.len())
                .filter(|&item| model.stocks[item].most > 0)
                .collect();
            sort::falling(&mut items, |&item| model.stocks[item].area as f64);
            let empty = Selection {
                items: Vec::new(),
                value: 0,
                room: model.area(),
                weights: self.weights[0].nothing(),
                packing: Some(Vec::new()),
            };
            self.open_value = NONE;
            self.extend(&empty, &items, best, meter)?;
            best.limit(self.open_value.max(best.value));
            self.most_work *= 4;
        }
        Ok(())
    }

    /// Tries every way to add to `selection` from `items`, which come largest first.
    fn extend(
        &mut self,
        selection: &Selection,
        items: &[usize],
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let model = self.model;
        meter.spend(100 + 30 * items.len())?;
        let has_room = |&item: &usize| {
            self.spare_copies(selection, item) > 0
                && model.stocks[item].area <= selection.room
                && selection.weights.has_room_for(&self.weights[item])
        };
        let items: Vec<usize> = items.iter().copied().filter(has_room).collect();
        let lacks = |item: usize| selection.copies(item) < model.stocks[item].least;
        if (0..model.stocks.len()).any(|item| lacks(item) && !items.contains(&item)) {
            return Ok(());
        }
        let bounds = self.bounds(selection, &items, meter)?;
        if selection.items.len() == MOST_PIECES {
            self.open_value = bounds.iter().copied().fold(self.open_value, i64::max);
            return Ok(());
        }
        for (index, &item) in items.iter().enumerate() {
            if bounds[index] > best.to_beat()
                && let Some(next) = self.with(selection, item, meter)?
            {
                self.offer(&next, best);
                self.extend(&next, &items[index..], best, meter)?;
            }
        }
        Ok(())
    }

    fn spare_copies(&self, selection: &Selection, item: usize) -> u32 {
        self.model.stocks[item].most - selection.copies(item)
    }

    /// For each of `items`, the most that `selection` could be worth with it and any later ones.
    fn bounds(
        &self,
        selection: &Selection,
        items: &[usize],
        meter: &mut Meter,
    ) -> Result<Vec<i64>, Stop> {
        const CELLS: i64 = 255;
        let stocks = &self.model.stocks;
        let cells = |area: i64| {
            (i128::from(area) * i128::from(CELLS) / i128::from(selection.room.max(1))) as usize
        };
        let (mut most, mut bounds) = ([0; CELLS as usize + 1], vec![NONE; items.len()]);
        for (&item, bound) in items.iter().zip(&mut bounds).rev() {
            let (size, value) = (cells(stocks[item].area), stocks[item].value);
            let copies = i64::from(self.spare_copies(selection, item))
                .min(selection.room / stocks[item].area);
            let (mut left, mut batch) = (copies - 1, 1);
            let mut add = |most: &mut [i64], copies: i64| {
                let size = cells(stocks[item].area * copies);
                for room in (size..most.len()).rev() {
                    most[room] = most[room].max(most[room - size] + copies * value);
                }
                meter.spend(most.len().saturating_sub(size) / 3)
            };
            while left > 0 {
                add(&mut most, batch.min(left))?;
                (left, batch) = (left - batch, 2 * batch);
            }
            *bound = selection.value + value + most[CELLS as usize - size];
            add(&mut most, 1)?;
        }
        Ok(bounds)
    }

    /// The selection with one more copy of `item`, unless that is known not to fit.
    fn with(
        &mut self,
        selection: &Selection,
        item: usize,
        meter: &mut Meter,
    ) -> Result<Option<Selection>, Stop> {
        let (model, items) = (self.model, [&selection.items[..], &[item]].concat());
        meter.spend(100 + 10 * items.len() * items.len())?;
        let inserted = selection
            .packing
            .as_ref()
            .and_then(|pieces| fitting::insert(model, pieces, item));
        let mut verdict = inserted
            .map(Verdict::Fits)
            .or_else(|| self.verdicts.get(&items).cloned())
            .unwrap_or(Verdict::Open(0));
        if let Verdict::Open(done) = verdict {
            verdict = fitting::decide(model, &items, [done, self.most_work], meter)?;
            if self.verdicts.len() < MOST_VERDICTS || done > 0 {
                self.verdicts.insert(items.clone(), verdict.clone());
            }
        }
        let packing = match verdict {
            Verdict::Never => return Ok(None),
            Verdict::Fits(pieces) => Some(pieces),
            Verdict::Open(_) => None,
        };
        Ok(Some(Selection {
            items,
            value: selection.value + model.stocks[item].value,
            room: selection.room - model.stocks[item].area,
            weights: selection.weights.plus(&self.weights[item]),
            packing,
        }))
    }

    fn offer(&mut self, selection: &Selection, best: &mut BestPacking) {
        let mut stocks = self.model.stocks.iter().enumerate();
        if selection.value <= best.to_beat()
            || stocks.any(|(item, stock)| selection.copies(item) < stock.least)
        {
            return;
        }
        match &selection.packing {
            Some(pieces) => best.take(pieces, selection.value),
            None => self.open_value = self.open_value.max(selection.value),
        }
    }
}

impl Selection {
    fn copies(&self, item: usize) -> u32 {
        self.items.iter().filter(|&&other| other == item).count() as u32
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::model::{X, Y};
    use crate::{Problem, Status, solve};
    use common::request::Method;
    use common::search::{Budget, Random};

    /// Small sides suit the grid search. Large ones, a little off the multiples, are rounded for the sums.
    #[test]
    fn it_proves_what_the_grid_search_proves() {
        let (mut random, mut compared) = (Random::new(3), 0);
        for case in 0..400 {
            let unit = [1, 1, 97][case % 3];
            let mut side =
                |least, range| unit * (least + random.below(range)) + random.below(2) % unit;
            let bin = json!({ "length": side(7, 5), "height": side(7, 5) });
            let sizes: Vec<_> = (0..6).map(|_| [side(2, 7), side(2, 6)]).collect();
            let item = |(id, [length, height]): (usize, [usize; 2])| {
                json!({ "id": id.to_string(), "length": length, "height": height, "value": length * height * (10 + random.below(8)),
                    "max_count": 1 + random.below(2), "min_count": u8::from(random.below(9) == 0), "rotate": random.below(3) == 0 })
            };
            let items: Value = sizes.into_iter().enumerate().map(item).collect();
            let problem: Problem =
                serde_json::from_value(json!({ "bin": bin, "items": items })).unwrap();
            let model = Model::new(&problem).unwrap();
            let (mut best, meter) = (
                BestPacking::new(&model),
                &mut Meter::new(Budget::new(u64::MAX)),
            );
            let Some(mut selections) = Selections::new(&model) else {
                continue;
            };
            assert!(selections.close(&mut best, meter).is_ok() && best.is_closed());
            for (index, piece) in best.pieces.iter().enumerate() {
                assert!(
                    [X, Y]
                        .iter()
                        .all(|&axis| piece.low[axis] >= 0 && piece.high[axis] <= model.bin[axis])
                );
                assert!(
                    best.pieces[..index]
                        .iter()
                        .all(|other| piece.shared(other, X).min(piece.shared(other, Y)) <= 0)
                );
            }
            let grid = solve(&problem, Method::Paper, 0, Budget::new(300)).unwrap();
            match grid.status {
                Status::Optimal => {
                    assert_eq!(model.value(&best.pieces) as f64, grid.value, "{problem:?}")
                }
                Status::Infeasible => assert_eq!(best.value, NONE, "{problem:?}"),
                _ => continue,
            }
            compared += 1;
        }
        assert!(compared > 350, "{compared}");
    }
}
