//! A timetable in the middle of a move, which knows what the move has cost and can undo it.

use common::search::Random;

use super::prices::Prices;
use super::subsets::Packer;
use crate::best::preference::Preference;
use crate::cost::Cost;
use crate::model::Model;
use crate::timetable::{Airing, Timetable};

/// The meter's steps for placing or removing an airing.
const STEPS_A_CHANGE: usize = 20;

pub(super) struct Draft<'a> {
    pub(super) model: &'a Model,
    pub(super) timetable: Timetable<'a>,
    pub(super) prices: Prices,
    pub(super) random: &'a mut Random,
    /// Kept up only when tidying.
    pub(super) preference: Preference,
    /// The kinds with an airing that has no place and may get one.
    pub(super) waiting: Vec<usize>,
    surplus: &'a [usize],
    /// The move so far: each airing, and whether it came or went.
    pub(super) changes: Vec<(Airing, bool)>,
    /// The blocks that the move has changed, each with its scatter before.
    pub(super) touched: Vec<(usize, f64)>,
    before: (Cost, Preference),
    pub(super) packer: Packer,
    /// Steps of work that the meter has not been told of.
    pub(super) work: usize,
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        timetable: Timetable<'a>,
        prices: Prices,
        surplus: &'a [usize],
        random: &'a mut Random,
    ) -> Self {
        let model = timetable.model;
        let waits = |&kind: &usize| timetable.left[kind] > surplus[kind];
        Self {
            model,
            waiting: (0..model.kinds.len()).filter(waits).collect(),
            preference: match prices.is_tidying {
                true => Preference::of(&timetable),
                false => Preference::default(),
            },
            timetable,
            prices,
            random,
            surplus,
            changes: Vec::new(),
            touched: Vec::new(),
            before: Default::default(),
            packer: Packer::default(),
            work: 4 * STEPS_A_CHANGE * (model.airings().count() + model.blocks.len()),
        }
    }

    pub(super) fn begin(&mut self) {
        self.changes.clear();
        self.touched.clear();
        self.before = (self.timetable.cost(), self.preference);
        self.work += 2 * STEPS_A_CHANGE;
    }

    pub(super) fn end_sweep(&mut self) {
        self.prices.end_sweep(&self.waiting);
        self.work += self.model.kinds.len() / 2;
    }

    /// What the move has added to the price.
    pub(super) fn rise(&self) -> f64 {
        let (cost, prices) = (self.timetable.cost() - self.before.0, &self.prices);
        let absence = |&(airing, came): &(Airing, bool)| {
            prices.of_absence(airing.kind) * if came { -1.0 } else { 1.0 }
        };
        let scatter = |&(block, before): &(usize, f64)| self.scatter(block) - before;
        self.changes.iter().map(absence).sum::<f64>()
            + self.touched.iter().map(scatter).sum::<f64>()
            + prices.opened_day * f64::from(cost.opened)
            + prices.of_layout(cost.layout)
            + prices.of_preference(self.preference - self.before.1)
    }

    fn scatter(&self, block: usize) -> f64 {
        let free = self.timetable.free[block].iter();
        self.prices.scatter * free.map(|own| f64::from(own.minutes()).sqrt()).sum::<f64>()
    }

    pub(super) fn touch(&mut self, block: usize) {
        if self.touched.iter().all(|own| own.0 != block) {
            self.touched.push((block, self.scatter(block)));
        }
    }

    /// The time must be free, and the rules must allow it.
    pub(super) fn put(&mut self, airing: Airing) {
        self.apply(airing, true);
        self.changes.push((airing, true));
    }

    pub(super) fn take(&mut self, airing: Airing) {
        self.apply(airing, false);
        self.changes.push((airing, false));
    }

    /// Puts an airing if its time is free and the rules allow it.
    pub(super) fn try_put(&mut self, airing: Airing) -> bool {
        self.work += STEPS_A_CHANGE / 2;
        let fits = self.timetable.allows(airing);
        if fits {
            self.put(airing);
        }
        fits
    }

    /// Undoes all but the first `kept` changes.
    pub(super) fn undo(&mut self, kept: usize) {
        while self.changes.len() > kept
            && let Some((airing, came)) = self.changes.pop()
        {
            self.apply(airing, !came);
        }
    }

    fn apply(&mut self, airing: Airing, comes: bool) {
        let kind = airing.kind;
        self.touch(airing.block);
        self.work += STEPS_A_CHANGE;
        let before = self.preference_around(airing);
        match comes {
            true => self.timetable.insert(airing),
            false => self.timetable.remove(airing),
        }
        if self.prices.is_tidying {
            let now = self.preference + self.preference_around(airing) - before;
            let own = Preference::of_start(airing.start);
            self.preference = if comes { now + own } else { now - own };
        }
        if comes && self.timetable.left[kind] == self.surplus[kind] {
            self.work += self.waiting.len() / 4;
            self.waiting.retain(|&own| own != kind);
        } else if !comes && self.timetable.left[kind] == self.surplus[kind] + 1 {
            self.waiting.push(kind);
        }
    }

    /// That of the airing's name, and of its presenters on its day.
    fn preference_around(&mut self, airing: Airing) -> Preference {
        if !self.prices.is_tidying {
            return Preference::default();
        }
        let (rules, timetable) = (self.model.rules(airing.kind), &self.timetable);
        let day = self.model.blocks[airing.block].day;
        let of_name = rules.name.map_or_else(Preference::default, |name| {
            let airings = timetable.by_name[name].len() + self.model.habits.names[name].fixed.len();
            self.work += 3 * airings + airings * airings / 16;
            Preference::of_name(timetable, name)
        });
        let loads = rules
            .presenters
            .iter()
            .map(|&own| timetable.loads[own][day]);
        loads.fold(of_name, |sum, load| sum + Preference::of_load(load))
    }

    pub(super) fn any<T: Copy>(random: &mut Random, items: &[T]) -> Option<T> {
        items.get(random.below(items.len())).copied()
    }

    pub(super) fn chance(&mut self, share: f64) -> bool {
        self.random.unit() < share
    }
}
