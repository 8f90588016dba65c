//! A schedule in which each airing has its time. It takes only airings that keep every rule.

use std::ops::RangeInclusive;

use super::clock::DAY;
use super::cost::{Cost, Layout};
use super::habits::moment;
use super::model::{Block, Model};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Airing {
    pub(super) kind: usize,
    /// The one that it starts in.
    pub(super) block: usize,
    pub(super) start: i32,
}

#[derive(Clone)]
pub(super) struct Timetable<'a> {
    pub(super) model: &'a Model,
    /// For each block, its airings in order.
    pub(super) blocks: Vec<Vec<Airing>>,
    /// The airings in the order of their placing, for a timetable that is only ever added to.
    pub(super) placed: Vec<Airing>,
    /// For each kind, how many airings have no place yet.
    pub(super) left: Vec<usize>,
    /// For each block, its free stretches in order.
    pub(super) free: Vec<Vec<Block>>,
    /// For each name with ties, the day, start and end of its airings in order.
    pub(super) by_name: Vec<Vec<(usize, i32, i32)>>,
    /// For each presenter and day, the minutes on the air.
    pub(super) loads: Vec<Vec<i32>>,
    /// For each day, at least its longest free stretch, by which a full day is passed over at once.
    longest: Vec<i32>,
    cost: Cost,
}

impl<'a> Timetable<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut cost: Cost =
            (0..model.blocks.len()).fold(Cost::default(), |sum, block| sum + model.ideal(block, 0));
        for rules in model.airings().map(|kind| model.rules(kind)) {
            cost.leave_out(rules.tier, rules.minutes);
        }
        Self {
            model,
            blocks: vec![Vec::new(); model.blocks.len()],
            placed: Vec::new(),
            left: model.counts(),
            free: model.blocks.iter().map(|&block| vec![block]).collect(),
            by_name: vec![Vec::new(); model.habits.names.len()],
            loads: (model.habits.loads.iter().map(|load| load.fixed.clone())).collect(),
            longest: vec![i32::MAX; model.spare.len()],
            cost,
        }
    }

    /// With those of `airings` that the rules allow, each where it is.
    pub(super) fn of(model: &'a Model, airings: impl Iterator<Item = Airing>) -> Self {
        let mut airings: Vec<_> = airings.collect();
        common::search::sort::rising(&mut airings, |airing| model.depth(airing.kind));
        let mut timetable = Self::new(model);
        for airing in airings {
            timetable.place(airing);
        }
        timetable
    }

    pub(super) fn cost(&self) -> Cost {
        self.cost
    }

    pub(super) fn airings(&self) -> impl Iterator<Item = Airing> {
        self.blocks.iter().flatten().copied()
    }

    pub(super) fn is_in_use(&self, day: usize) -> bool {
        !self.model.spare[day] || !self.blocks[self.model.day_blocks[day].start].is_empty()
    }

    /// The free stretches of the days on the air, in order.
    pub(super) fn stretches(&self) -> impl Iterator<Item = &Block> {
        let stretches = self.free.iter().flatten();
        stretches.filter(|stretch| self.is_in_use(stretch.day))
    }

    /// The most free minutes in a row in the kind's hours, on the days on the air that admit it.
    pub(super) fn most_room(&self, kind: usize) -> i32 {
        let (rules, mut most) = (self.model.rules(kind), 0);
        for (day, blocks) in self.model.day_blocks.iter().enumerate() {
            if self.longest[day] > most && self.is_in_use(day) && self.admits(kind, day) {
                let stretches = self.free[blocks.clone()].iter().flatten();
                most = (stretches.map(|stretch| rules.room_in(stretch))).fold(most, i32::max);
            }
        }
        most
    }

    /// Whether the other airings of the kind's name allow it this day.
    pub(super) fn name_admits(&self, kind: usize, day: usize) -> bool {
        let name = self.model.rules(kind).name;
        name.is_none_or(|name| self.model.habits.names[name].admits(day, &self.by_name[name]))
    }

    /// A presenter of this kind who has too few minutes left on this day.
    pub(super) fn tired_presenter(&self, kind: usize, day: usize) -> Option<usize> {
        let (rules, limits) = (self.model.rules(kind), &self.model.habits.loads);
        let is_tired = |&own: &usize| self.loads[own][day] + rules.minutes > limits[own].limit;
        rules.presenters.iter().copied().find(is_tired)
    }

    /// Whether the kind's days, its name's other airings and its presenters allow it this day.
    pub(super) fn admits(&self, kind: usize, day: usize) -> bool {
        self.model.rules(kind).days[day]
            && self.name_admits(kind, day)
            && self.tired_presenter(kind, day).is_none()
    }

    /// The moment from which `after` lets this name air. None while a first airing has no place.
    pub(super) fn released(&self, name: usize) -> Option<i32> {
        let names = &self.model.habits.names;
        names[name].after.iter().try_fold(0, |latest, &first| {
            let movable = self.by_name[first].first().filter(|_| first != name);
            let end = movable.map(|&(day, _, end)| moment(day, end));
            let ends = end.into_iter().chain(names[first].first_end);
            Some(ends.min()?.max(latest))
        })
    }

    /// The starts that the rules leave to one more airing of this kind on this day, free or not.
    pub(super) fn starts(&self, kind: usize, day: usize) -> Option<RangeInclusive<i32>> {
        self.admits(kind, day).then_some(())?;
        let rules = self.model.rules(kind);
        let (mut first, mut last) = (rules.earliest, rules.last_start);
        if let Some(name) = rules.name {
            first = first.max(self.released(name)? - moment(day, 0));
            if self.model.habits.names[name].same_time
                && let Some(&(_, time, _)) = self.by_name[name].first()
            {
                (first, last) = (first.max(time), last.min(time));
            }
        }
        (first <= last).then_some(first..=last)
    }

    /// The first and last of `starts` at which the kind fits from this free stretch of the block on.
    pub(super) fn starts_in(
        &self,
        kind: usize,
        starts: &RangeInclusive<i32>,
        (block, stretch): (usize, &Block),
    ) -> Option<[i32; 2]> {
        let rules = self.model.rules(kind);
        let mut end = stretch.end;
        if let Some(next) = self.model.next_block[block]
            && end == self.model.blocks[block].end
            && let Some(more) = self.free[next].first()
            && more.start == self.model.blocks[next].start
        {
            end += more.minutes();
        }
        let last = (end - rules.minutes)
            .min(stretch.end - 1)
            .min(*starts.end());
        let first = rules.aligned(stretch.start.max(*starts.start()));
        (first <= last).then(|| [first, last - last % rules.align])
    }

    /// The first time from `from` to `until` that suits one more airing in this block.
    fn first_start(&self, kind: usize, block: usize, from: i32, until: i32) -> Option<i32> {
        (self.left[kind] > 0).then_some(())?;
        let (day, minutes) = (self.model.blocks[block].day, self.model.rules(kind).minutes);
        let allowed = self.starts(kind, day)?;
        let mut from = from.max(*allowed.start());
        loop {
            let starts = from..=until.min(*allowed.end());
            let fit = |stretch| self.starts_in(kind, &starts, (block, stretch));
            let [first, _] = self.free[block].iter().find_map(fit)?;
            match (self.model.frame).long_bulletin(day, first as u32, minutes as u32) {
                Some(end) => from = end as i32,
                None => return Some(first),
            }
        }
    }

    /// Whether its time is free, and the rules allow it.
    pub(super) fn allows(&self, Airing { kind, block, start }: Airing) -> bool {
        self.first_start(kind, block, start, start).is_some()
    }

    /// Places an airing as early in the block as it can go, and says whether it could.
    pub(super) fn place_in(&mut self, kind: usize, block: usize) -> bool {
        let start = self.first_start(kind, block, 0, i32::MAX);
        (start.inspect(|&start| self.place(Airing { kind, block, start }))).is_some()
    }

    /// Places an airing at its time, if it can.
    pub(super) fn place(&mut self, airing: Airing) {
        if self.allows(airing) {
            self.insert(airing);
            self.placed.push(airing);
        }
    }

    /// Places an airing in the first block that holds it. A day off the air is the last resort.
    pub(super) fn first_fit(&mut self, kind: usize) -> bool {
        let (model, rules) = (self.model, self.model.rules(kind));
        let needed = rules
            .minutes
            .min(model.frame.hours.end as i32 - rules.last_start);
        for in_use in [true, false] {
            for (day, blocks) in model.day_blocks.iter().enumerate() {
                if self.longest[day] < needed
                    || self.is_in_use(day) != in_use
                    || !self.admits(kind, day)
                {
                    continue;
                }
                let has_room = |free: &Block| free.end - free.start.max(rules.earliest) >= needed;
                for block in blocks.clone() {
                    if self.free[block].iter().any(has_room) && self.place_in(kind, block) {
                        return true;
                    }
                }
                let stretches = self.free[blocks.clone()].iter().flatten();
                self.longest[day] = stretches.map(Block::minutes).fold(0, i32::max);
            }
        }
        false
    }

    /// Places an airing in free time, without asking the rules.
    pub(super) fn insert(&mut self, airing: Airing) {
        let own = &mut self.blocks[airing.block];
        own.insert(
            own.partition_point(|other| other.start < airing.start),
            airing,
        );
        self.left[airing.kind] -= 1;
        self.account(airing, 1);
    }

    /// The caller sees to the airings that were to come after this one.
    pub(super) fn remove(&mut self, airing: Airing) {
        self.blocks[airing.block].retain(|other| other.start != airing.start);
        self.left[airing.kind] += 1;
        self.account(airing, -1);
    }

    /// Brings the rest up to date with an airing that has come (1) or gone (-1).
    fn account(&mut self, Airing { kind, block, start }: Airing, sign: i32) {
        let (model, rules) = (self.model, self.model.rules(kind));
        let (Block { day, end: edge, .. }, end) = (model.blocks[block], start + rules.minutes);
        self.cost.leave_out(rules.tier, -sign * rules.minutes);
        self.cost.layout.change -= sign * i32::from(rules.is_anchor(day, start));
        if model.spare[day] && self.blocks[block].len() == usize::from(sign > 0) {
            self.cost.opened += sign;
            self.count_stretch(model.blocks[block].minutes(), sign);
        }
        let overrun = model.next_block[block].filter(|_| end > edge);
        let overrun = overrun.map(|next| (next, edge - DAY as i32, end - DAY as i32));
        for (block, start, end) in [(block, start, end.min(edge))].into_iter().chain(overrun) {
            match sign > 0 {
                true => self.occupy(block, start, end),
                false => self.vacate(block, start, end),
            }
        }
        if let Some(own) = rules.name.map(|name| &mut self.by_name[name]) {
            match own.binary_search(&(day, start, end)) {
                Ok(at) => drop(own.remove(at)),
                Err(at) => own.insert(at, (day, start, end)),
            }
        }
        for &presenter in &rules.presenters {
            self.loads[presenter][day] += sign * rules.minutes;
        }
    }

    fn count_stretch(&mut self, minutes: i32, sign: i32) {
        let layout = Layout::of_stretch(minutes, self.model.min_free);
        self.cost.layout.wasted += sign * layout.wasted;
        self.cost.layout.stretches += sign * layout.stretches;
    }

    fn occupy(&mut self, block: usize, start: i32, end: i32) {
        let at = self.free[block].partition_point(|stretch| stretch.end <= start);
        let stretch = self.free[block].remove(at);
        debug_assert!(stretch.start <= start && end <= stretch.end);
        self.count_stretch(stretch.minutes(), -1);
        for (start, end) in [(end, stretch.end), (stretch.start, start)] {
            if start < end {
                self.free[block].insert(
                    at,
                    Block {
                        start,
                        end,
                        ..stretch
                    },
                );
                self.count_stretch(end - start, 1);
            }
        }
    }

    fn vacate(&mut self, block: usize, mut start: i32, mut end: i32) {
        let at = self.free[block].partition_point(|stretch| stretch.end < start);
        while let Some(&beside) = self.free[block].get(at).filter(|next| next.start <= end) {
            (start, end) = (start.min(beside.start), end.max(beside.end));
            self.free[block].remove(at);
            self.count_stretch(beside.minutes(), -1);
        }
        let day = self.model.blocks[block].day;
        self.free[block].insert(at, Block { day, start, end });
        self.count_stretch(end - start, 1);
        self.longest[day] = i32::MAX;
    }
}
