//! A schedule in which each airing has its time, filled one airing after another.

use std::collections::HashSet;

use super::cost::{Cost, Layout};
use super::model::{Block, Model};

#[derive(Debug, Clone, Copy)]
pub(super) struct Airing {
    pub(super) kind: usize,
    pub(super) block: usize,
    pub(super) start: i32,
}

#[derive(Clone)]
pub(super) struct Timetable<'a> {
    model: &'a Model,
    pub(super) airings: Vec<Airing>,
    /// For each kind, how many airings have no place yet.
    pub(super) left: Vec<usize>,
    /// For each block, its free stretches in order.
    free: Vec<Vec<Block>>,
    /// For each day, its longest free stretch, by which a full day is passed over at once.
    longest: Vec<i32>,
    /// The series and days that have an airing.
    taken: HashSet<(usize, usize)>,
    in_use: Vec<bool>,
}

impl<'a> Timetable<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut timetable = Self {
            model,
            airings: Vec::new(),
            left: model.counts(),
            free: model.blocks.iter().map(|&block| vec![block]).collect(),
            longest: Vec::new(),
            taken: HashSet::new(),
            in_use: model.spare.iter().map(|spare| !spare).collect(),
        };
        timetable.longest = (0..model.spare.len())
            .map(|day| timetable.longest_on(day))
            .collect();
        timetable
    }

    fn stretches_on(&self, day: usize) -> impl Iterator<Item = &Block> {
        self.free[self.model.day_blocks[day].clone()]
            .iter()
            .flatten()
    }

    fn longest_on(&self, day: usize) -> i32 {
        self.stretches_on(day).map(Block::minutes).fold(0, i32::max)
    }

    /// The most free minutes in a row in the kind's hours, on the days on the air that admit it.
    pub(super) fn most_room(&self, kind: usize) -> i32 {
        let (rules, mut most) = (self.model.rules(kind), 0);
        for day in (0..self.longest.len()).filter(|&day| self.in_use[day]) {
            if self.longest[day] > most && self.admits(kind, day) {
                let rooms = self.stretches_on(day).map(|stretch| rules.room_in(stretch));
                most = rooms.fold(most, i32::max);
            }
        }
        most
    }

    /// Whether the kind's days, and the other airings of its name, allow it this day.
    pub(super) fn admits(&self, kind: usize, day: usize) -> bool {
        let rules = self.model.rules(kind);
        rules.days[day]
            && rules
                .series
                .is_none_or(|series| !self.taken.contains(&(series, day)))
    }

    pub(super) fn is_in_use(&self, day: usize) -> bool {
        self.in_use[day]
    }

    /// Places an airing at the first time from `from` that suits it in this block, if one does.
    fn place_from(&mut self, kind: usize, block: usize, from: i32, until: i32) -> bool {
        let rules = self.model.rules(kind);
        let start_in = |stretch: &Block| stretch.start.max(rules.earliest).max(from);
        let until = until.min(rules.latest);
        let holds = |stretch: &Block| start_in(stretch) + rules.minutes <= stretch.end.min(until);
        let Some(at) = self.free[block].iter().position(holds) else {
            return false;
        };
        let stretch = self.free[block][at];
        if self.left[kind] == 0 || !self.admits(kind, stretch.day) {
            return false;
        }
        let start = start_in(&stretch);
        let (mut before, mut after) = (stretch, stretch);
        (before.end, after.start) = (start, start + rules.minutes);
        let rest = [before, after]
            .into_iter()
            .filter(|part| part.minutes() > 0);
        self.free[block].splice(at..=at, rest);
        self.longest[stretch.day] = self.longest_on(stretch.day);
        self.taken
            .extend(rules.series.map(|series| (series, stretch.day)));
        self.in_use[stretch.day] = true;
        self.left[kind] -= 1;
        self.airings.push(Airing { kind, block, start });
        true
    }

    /// Places an airing as early in the block as it can go, and says whether it could.
    pub(super) fn place_in(&mut self, kind: usize, block: usize) -> bool {
        self.place_from(kind, block, 0, i32::MAX)
    }

    /// Places an airing at its time, and says whether it could.
    pub(super) fn place(&mut self, airing: Airing) -> bool {
        let end = airing.start + self.model.rules(airing.kind).minutes;
        self.place_from(airing.kind, airing.block, airing.start, end)
    }

    /// Places an airing in the first block that holds it. A day off the air is the last resort.
    pub(super) fn first_fit(&mut self, kind: usize) -> bool {
        let (model, minutes) = (self.model, self.model.rules(kind).minutes);
        [true, false].into_iter().any(|in_use| {
            model.day_blocks.iter().enumerate().any(|(day, blocks)| {
                self.in_use[day] == in_use
                    && self.longest[day] >= minutes
                    && self.admits(kind, day)
                    && blocks.clone().any(|block| self.place_in(kind, block))
            })
        })
    }

    /// The free stretches of the days on the air, in order.
    pub(super) fn stretches(&self) -> impl Iterator<Item = &Block> {
        self.free
            .iter()
            .flatten()
            .filter(|stretch| self.in_use[stretch.day])
    }

    pub(super) fn cost(&self) -> Cost {
        let model = self.model;
        let of_stretch = |stretch: &Block| Layout::of_stretch(stretch.minutes(), model.min_free);
        let mut cost = Cost::from(self.stretches().map(of_stretch).sum::<Layout>());
        for (kind, &left) in model.kinds.iter().zip(&self.left) {
            cost.leave_out(kind.rules.tier, kind.rules.minutes * left as i32);
        }
        for airing in &self.airings {
            let anchor = model
                .rules(airing.kind)
                .anchor_in(&model.blocks[airing.block]);
            cost.layout.change -= i32::from(anchor == Some(airing.start));
        }
        let days = model.spare.iter().zip(&self.in_use);
        cost.opened = days.filter(|&(&spare, &in_use)| spare && in_use).count() as i32;
        cost
    }
}
