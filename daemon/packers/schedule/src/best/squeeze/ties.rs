//! How far the blocks' orders break the rules of names and of presenters.

use super::order::{Item, Order};
use crate::habits::moment;
use crate::model::Model;

/// A broken rule of a name counts as so many minutes of overrun.
const MINUTES_A_FAULT: i32 = 15;
/// The price of the root of a tie's faults, in units of the temperature.
const FAULT: f64 = 2.0;

/// After a sweep. It lies from 1 to 11.
pub(super) fn next_weight(weight: f64, is_wrong: bool) -> f64 {
    1.0 + (weight - 1.0) * 0.999 + 0.01 * f64::from(is_wrong)
}

#[derive(Clone, Copy)]
struct Tie {
    faults: i32,
    weight: f64,
}

pub(super) struct Ties {
    /// For each name, its items.
    items: Vec<Vec<usize>>,
    /// For each name, and then for each presenter.
    ties: Vec<Tie>,
    /// For each presenter and day, the minutes on the air.
    loads: Vec<Vec<i32>>,
    pub(super) faults: i32,
    /// Of all faults, by their weights.
    pub(super) price: f64,
}

impl Ties {
    pub(super) fn new(model: &Model, items: &[Item], orders: &[Order]) -> Self {
        let habits = &model.habits;
        let sound = Tie {
            faults: 0,
            weight: 1.0,
        };
        let mut ties = Self {
            items: vec![Vec::new(); habits.names.len()],
            ties: vec![sound; habits.names.len() + habits.loads.len()],
            loads: habits.loads.iter().map(|load| load.fixed.clone()).collect(),
            faults: 0,
            price: 0.0,
        };
        for (number, item) in items.iter().enumerate() {
            ties.count_load(model, item, 1);
            (model.rules(item.kind).name).inspect(|&name| ties.items[name].push(number));
        }
        for name in 0..habits.names.len() {
            ties.review_name(model, name, items, orders);
        }
        ties
    }

    pub(super) fn items_of(&self, name: usize) -> &[usize] {
        &self.items[name]
    }

    fn price_of(tie: Tie) -> f64 {
        match tie.faults {
            0 => 0.0,
            faults => tie.weight * FAULT * f64::from(faults).sqrt(),
        }
    }

    fn set(&mut self, tie: usize, faults: i32) {
        let before = self.ties[tie];
        self.ties[tie].faults = faults;
        self.faults += faults - before.faults;
        self.price += Self::price_of(self.ties[tie]) - Self::price_of(before);
    }

    /// Counts an item in (1) or out (-1) of its presenters' day.
    pub(super) fn count_load(&mut self, model: &Model, item: &Item, sign: i32) {
        for &presenter in &model.rules(item.kind).presenters {
            let (own, day) = (&model.habits.loads[presenter], model.blocks[item.block].day);
            let load = &mut self.loads[presenter][day];
            let excess = |load: i32| (load - own.limit).max(0);
            let change = excess(*load + sign * item.minutes) - excess(*load);
            *load += sign * item.minutes;
            let tie = self.items.len() + presenter;
            self.set(tie, self.ties[tie].faults + change);
        }
    }

    /// Counts again what an item's move can change, and gives the steps of work.
    pub(super) fn review(
        &mut self,
        model: &Model,
        item: usize,
        items: &[Item],
        orders: &[Order],
    ) -> usize {
        let Some(name) = model.rules(items[item].kind).name else {
            return 1;
        };
        let names = model.habits.names[name].followers.iter().chain([&name]);
        names
            .map(|&name| self.review_name(model, name, items, orders))
            .sum()
    }

    fn review_name(
        &mut self,
        model: &Model,
        number: usize,
        items: &[Item],
        orders: &[Order],
    ) -> usize {
        let (names, own) = (&model.habits.names, &self.items[number]);
        let (name, day_of) = (&names[number], |item: usize| {
            model.blocks[items[item].block].day
        });
        let mut faults = 0;
        for (at, &item) in own.iter().enumerate() {
            let day = day_of(item);
            let is_near = |&&other: &&usize| day_of(other).abs_diff(day) < name.days_apart.max(1);
            faults += i32::from(own[..at].iter().filter(is_near).count() >= name.room_on(day));
        }
        let place = |&item: &usize| {
            let block = items[item].block;
            (
                block,
                orders[block].items.iter().position(|&own| own == item),
            )
        };
        for &first in &name.after {
            let awaited = self.items[first]
                .iter()
                .filter(|_| first != number)
                .map(place)
                .min();
            let is_early = |item: &&usize| {
                let span = model.blocks[items[**item].block];
                awaited.is_none_or(|awaited| awaited > place(item))
                    && names[first]
                        .first_end
                        .is_none_or(|end| end > moment(span.day, span.start))
            };
            faults += own.iter().filter(is_early).count() as i32;
        }
        let work = 6 + own.len() * (own.len() / 2 + 10 * name.after.len());
        self.set(number, MINUTES_A_FAULT * faults);
        work
    }

    /// Gives the steps of work.
    pub(super) fn end_sweep(&mut self) -> usize {
        for tie in &mut self.ties {
            tie.weight = next_weight(tie.weight, tie.faults > 0);
        }
        self.price = self.ties.iter().copied().map(Self::price_of).sum();
        self.ties.len()
    }
}
