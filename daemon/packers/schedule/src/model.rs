//! The request as the searches see it: blocks of air time, and kinds of airing to put in them.

use std::collections::HashMap;
use std::ops::Range;

use common::request::{Invalid, common_divisor};

use super::cost::{Cost, Layout};
use super::frame::Frame;
use super::habits::Habits;
use super::{Problem, clock};

pub(super) struct Model {
    pub(super) frame: Frame,
    pub(super) habits: Habits,
    pub(super) min_free: i32,
    /// In the order of days, and then of time.
    pub(super) blocks: Vec<Block>,
    /// For each day, its blocks.
    pub(super) day_blocks: Vec<Range<usize>>,
    /// For each block, the next day's that an airing may run on into.
    pub(super) next_block: Vec<Option<usize>>,
    /// For each day, whether it stays off the air unless a movable programme needs it.
    pub(super) spare: Vec<bool>,
    pub(super) kinds: Vec<Kind>,
    /// For each name with ties, its kinds.
    pub(super) name_kinds: Vec<Vec<usize>>,
    /// How many names have several airings, and at most one a day.
    pub(super) series: usize,
}

/// The air time between two fixed programmes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Block {
    pub(super) day: usize,
    pub(super) start: i32,
    pub(super) end: i32,
}

/// Airings that can stand in for each other.
pub(super) struct Kind {
    pub(super) rules: Rules,
    /// For each airing, its programme's place in the request.
    pub(super) programmes: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Rules {
    pub(super) minutes: i32,
    pub(super) earliest: i32,
    /// The latest end.
    pub(super) latest: i32,
    /// It starts before the day closes, even if it may end later.
    pub(super) last_start: i32,
    pub(super) align: i32,
    /// For each day, whether it is allowed, by its presenters and its name's fixed airings too.
    pub(super) days: Vec<bool>,
    /// The rank of its priority; 0 is the highest.
    pub(super) tier: usize,
    /// Its place in `Habits::names`, if that ties it to other airings.
    pub(super) name: Option<usize>,
    pub(super) presenters: Vec<usize>,
    /// A number for its name, if other movable airings have it and none may share its day.
    pub(super) series: Option<usize>,
    /// The days and starts that its name had in the previous schedule and it could have, in order.
    pub(super) anchors: Vec<(usize, i32)>,
}

impl Block {
    pub(super) fn minutes(&self) -> i32 {
        self.end - self.start
    }
}

impl Rules {
    /// How much of a stretch of air time lies in its days and hours.
    pub(super) fn room_in(&self, block: &Block) -> i32 {
        match self.days[block.day] {
            true => block.end.min(self.latest) - block.start.max(self.earliest),
            false => 0,
        }
    }

    pub(super) fn fits(&self, block: &Block) -> bool {
        self.room_in(block) >= self.minutes
    }

    /// The first start on its grid from this minute on.
    pub(super) fn aligned(&self, minute: i32) -> i32 {
        match self.align {
            1 => minute,
            align => (minute + align - 1) / align * align,
        }
    }

    pub(super) fn is_anchor(&self, day: usize, start: i32) -> bool {
        self.anchors.binary_search(&(day, start)).is_ok()
    }

    /// Its previous start, if that lies in this block.
    pub(super) fn anchor_in(&self, block: &Block) -> Option<i32> {
        let found = self
            .anchors
            .binary_search_by_key(&block.day, |&(day, _)| day);
        Some(self.anchors[found.ok()?].1).filter(|start| (block.start..block.end).contains(start))
    }
}

impl Model {
    pub(super) fn new(problem: &Problem) -> Result<Self, Invalid> {
        let frame = problem.frame()?;
        let (mut blocks, mut day_blocks) = (Vec::new(), Vec::new());
        for (day, taken) in frame.taken.iter().enumerate() {
            let first = blocks.len();
            let mut start = frame.hours.start as i32;
            for time in taken.iter().chain([&(frame.hours.end..frame.hours.end)]) {
                let end = time.start as i32;
                blocks.extend((start < end).then_some(Block { day, start, end }));
                start = start.max(time.end as i32);
            }
            day_blocks.push(first..blocks.len());
        }
        let overflow = frame.marked(&problem.overflow);
        let is_spare =
            |day: usize| overflow[day] && frame.fixed[day].len() + frame.taken[day].len() == 0;
        let mut model = Self {
            spare: (0..overflow.len()).map(is_spare).collect(),
            habits: Habits::new(problem, &frame)?,
            next_block: vec![None; blocks.len()],
            min_free: problem.min_free.min(2 * clock::DAY) as i32,
            frame,
            blocks,
            day_blocks,
            kinds: Vec::new(),
            name_kinds: Vec::new(),
            series: 0,
        };
        if problem.continuous {
            model.join_days(&overflow);
        }
        model.add_kinds(problem);
        Ok(model)
    }

    pub(super) fn rules(&self, kind: usize) -> &Rules {
        &self.kinds[kind].rules
    }

    /// The kind of each airing.
    pub(super) fn airings(&self) -> impl Iterator<Item = usize> {
        let copies =
            |(index, kind): (usize, &Kind)| std::iter::repeat_n(index, kind.programmes.len());
        self.kinds.iter().enumerate().flat_map(copies)
    }

    /// Whether any airing could keep a time from a previous schedule.
    pub(super) fn is_replanning(&self) -> bool {
        self.kinds.iter().any(|kind| !kind.rules.anchors.is_empty())
    }

    /// For each kind, how many airings it has.
    pub(super) fn counts(&self) -> Vec<usize> {
        self.kinds
            .iter()
            .map(|kind| kind.programmes.len())
            .collect()
    }

    /// Whether this block is a whole day that stays off the air while it is empty.
    pub(super) fn is_spare(&self, block: usize) -> bool {
        self.spare[self.blocks[block].day]
    }

    /// What a block costs with `load` minutes in it, and its free time in one stretch.
    #[inline]
    pub(super) fn ideal(&self, block: usize, load: i32) -> Cost {
        if self.is_spare(block) && load == 0 {
            return Cost::default();
        }
        Cost {
            opened: self.is_spare(block).into(),
            ..Layout::of_stretch(self.blocks[block].minutes() - load, self.min_free).into()
        }
    }

    /// The length of all airings together.
    pub(super) fn minutes(&self) -> i32 {
        self.airings().map(|kind| self.rules(kind).minutes).sum()
    }

    /// The block that holds this minute of a day, or else the next one.
    pub(super) fn block_at(&self, day: usize, minute: i32) -> usize {
        let before = |block: &Block| (block.day, block.end) <= (day, minute);
        self.blocks.partition_point(before)
    }

    /// How many names must air before this kind can.
    pub(super) fn depth(&self, kind: usize) -> usize {
        (self.rules(kind).name).map_or(0, |name| self.habits.names[name].depth)
    }

    /// Whether any airing may run into the next day.
    pub(super) fn crosses_days(&self) -> bool {
        let close = self.frame.hours.end as i32;
        self.kinds.iter().any(|kind| kind.rules.latest > close)
    }

    /// Whether a rule holds that the searches by blocks do not know.
    pub(super) fn has_habits(&self) -> bool {
        let is_limited = |&presenter: &usize| self.habits.loads[presenter].limit < i32::MAX;
        let binds = |rules: &Rules| {
            let name = rules.name.map(|name| &self.habits.names[name]);
            rules.align > 1
                || rules.presenters.iter().any(is_limited)
                || name.is_some_and(|name| {
                    let is_tied = name.same_time || name.days_apart > 1;
                    !name.after.is_empty() || name.per_day > 1 || name.airings > 1 && is_tied
                })
        };
        self.crosses_days() || self.kinds.iter().any(|kind| binds(&kind.rules))
    }

    /// The first and last start that the fixed programmes and its own rules leave in this block.
    pub(super) fn starts_in(&self, rules: &Rules, block: usize) -> Option<[i32; 2]> {
        let span = &self.blocks[block];
        let more = self.next_block[block].map_or(0, |next| self.blocks[next].minutes());
        let last = rules.last_start.min(span.end + more - rules.minutes);
        let first = rules.aligned(span.start.max(rules.earliest));
        (rules.days[span.day] && first <= last).then(|| [first, last - last % rules.align])
    }

    /// The block in which these rules allow an airing at this time, were nothing else movable.
    pub(super) fn block_for(&self, rules: &Rules, day: usize, start: i32) -> Option<usize> {
        let block = self.block_at(day, start);
        self.day_blocks[day].contains(&block).then_some(())?;
        let [first, last] = self.starts_in(rules, block)?;
        ((first..=last).contains(&start) && start % rules.align == 0).then_some(block)
    }

    /// The days that a programme or a presenter asks for.
    pub(super) fn days_of(&self, days: &Option<Vec<String>>) -> Vec<bool> {
        match days {
            Some(days) => self.frame.marked(days),
            None => vec![true; self.frame.days.len()],
        }
    }

    fn join_days(&mut self, overflow: &[bool]) {
        let Range { start, end } = self.frame.hours;
        for (index, block) in self.blocks.iter().enumerate() {
            let next = self.frame.next[block.day].filter(|&next| !overflow[next]);
            let first = next.and_then(|next| self.day_blocks[next].clone().next());
            let joins =
                |&next: &usize| [self.blocks[next].start, block.end] == [start as i32, end as i32];
            self.next_block[index] = first.filter(joins);
        }
    }

    fn add_kinds(&mut self, problem: &Problem) {
        let priorities = problem.priorities();
        let mut series = HashMap::new();
        let mut known = HashMap::new();
        for (index, programme) in problem.programmes.iter().enumerate() {
            if programme.count == 0 {
                continue;
            }
            let mut rules = self.rules_of(problem, index);
            let name = &self.habits.names[self.habits.of_programme[index].0];
            let next = series.len();
            rules.tier = priorities.range(programme.priority..).count() - 1;
            rules.series = (name.airings > 1 && name.per_day == 1)
                .then(|| *series.entry(&programme.name).or_insert(next));
            let previous = name.previous.iter();
            let previous =
                previous.flat_map(|(&day, starts)| starts.iter().map(move |&at| (day, at)));
            let is_allowed = |&(day, at): &(usize, i32)| self.block_for(&rules, day, at).is_some();
            rules.anchors = previous.filter(is_allowed).collect();
            let kind = *known.entry(rules.clone()).or_insert(self.kinds.len());
            if kind == self.kinds.len() {
                let programmes = Vec::new();
                self.kinds.push(Kind { rules, programmes });
            }
            let airings = std::iter::repeat_n(index, programme.count as usize);
            self.kinds[kind].programmes.extend(airings);
        }
        self.series = series.len();
        self.name_kinds = vec![Vec::new(); self.habits.names.len()];
        for (kind, own) in self.kinds.iter().enumerate() {
            own.rules
                .name
                .inspect(|&name| self.name_kinds[name].push(kind));
        }
    }

    /// A programme's days and hours, narrowed by those of the station and of its presenters.
    fn rules_of(&self, problem: &Problem, index: usize) -> Rules {
        let (programme, hours) = (&problem.programmes[index], &self.frame.hours);
        let (number, presenters) = self.habits.of_programme[index].clone();
        let name = &self.habits.names[number];
        let time = |text: &Option<String>| text.as_deref().and_then(clock::parse);
        let mut earliest = time(&programme.earliest).unwrap_or(0).max(hours.start);
        let mut latest = time(&programme.latest).unwrap_or(hours.end);
        if !problem.continuous {
            latest = latest.min(hours.end);
        }
        let mut days = self.days_of(&programme.days);
        for &own in &presenters {
            let Some(presenter) = problem.presenters.get(own) else {
                continue;
            };
            earliest = earliest.max(time(&presenter.earliest).unwrap_or(earliest));
            latest = latest.min(time(&presenter.latest).unwrap_or(latest));
            let (works, load) = (self.days_of(&presenter.days), &self.habits.loads[own]);
            for (day, allowed) in days.iter_mut().enumerate() {
                *allowed &= works[day] && load.fixed[day] + programme.minutes as i32 <= load.limit;
            }
        }
        if !name.fixed.is_empty() {
            (0..days.len()).for_each(|day| days[day] &= name.admits(day, &[]));
        }
        let [own, all] = [programme.align, problem.align].map(|align| align as i32);
        Rules {
            minutes: programme.minutes as i32,
            earliest: earliest as i32,
            latest: latest as i32,
            last_start: (latest as i32 - programme.minutes as i32).min(hours.end as i32 - 1),
            align: own / common_divisor(own, all) * all,
            days,
            tier: 0,
            name: name.has_ties().then_some(number),
            presenters,
            series: None,
            anchors: Vec::new(),
        }
    }
}
