//! The request as the searches see it: blocks of air time, and kinds of airing to put in them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::cost::{Cost, Layout};
use super::validate::Frame;
use super::{Day, Problem, Programme, clock};
use crate::Invalid;

pub(super) struct Model {
    pub(super) frame: Frame,
    pub(super) min_free: i32,
    /// In the order of days, and then of time.
    pub(super) blocks: Vec<Block>,
    /// For each day, its blocks.
    pub(super) day_blocks: Vec<Range<usize>>,
    /// For each day, whether it stays off the air unless a movable programme needs it.
    pub(super) spare: Vec<bool>,
    pub(super) kinds: Vec<Kind>,
    /// How many names more than one airing has.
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
    /// For each day, whether it is allowed and has no fixed programme of this name.
    pub(super) days: Vec<bool>,
    /// The rank of its priority; 0 is the highest.
    pub(super) tier: usize,
    /// Its name's number, if other airings have that name.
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
        for (day, fixed) in frame.fixed.iter().enumerate() {
            let first = blocks.len();
            let spans = fixed
                .iter()
                .map(|&(at, index)| (at, problem.fixed[index].minutes));
            let mut start = frame.hours.start as i32;
            for (end, minutes) in spans.chain([(frame.hours.end, 0)]) {
                let end = end as i32;
                blocks.extend((start < end).then_some(Block { day, start, end }));
                start = end + minutes as i32;
            }
            day_blocks.push(first..blocks.len());
        }
        let overflow = marked(&frame.days, &problem.overflow);
        let spare = overflow.iter().zip(&frame.fixed);
        let mut model = Self {
            spare: spare.map(|(&is, fixed)| is && fixed.is_empty()).collect(),
            min_free: problem.min_free.min(2 * clock::DAY) as i32,
            frame,
            blocks,
            day_blocks,
            kinds: Vec::new(),
            series: 0,
        };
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

    /// The days that a programme asks for.
    pub(super) fn days_of(&self, programme: &Programme) -> Vec<bool> {
        match &programme.days {
            Some(days) => marked(&self.frame.days, days),
            None => vec![true; self.frame.days.len()],
        }
    }

    fn add_kinds(&mut self, problem: &Problem) {
        let names = self.names(problem);
        let priorities = problem.priorities();
        let mut series = HashMap::new();
        let mut known = HashMap::new();
        for (index, programme) in problem.programmes.iter().enumerate() {
            let Some(name) = names.get(&*programme.name).filter(|_| programme.count > 0) else {
                continue;
            };
            let time = |text: &Option<String>| text.as_deref().and_then(clock::parse);
            let Range { start, end } = self.frame.hours;
            let next = series.len();
            let mut rules = Rules {
                minutes: programme.minutes as i32,
                earliest: time(&programme.earliest).unwrap_or(start).max(start) as i32,
                latest: time(&programme.latest).unwrap_or(end).min(end) as i32,
                days: self.days_of(programme),
                tier: priorities.range(programme.priority..).count() - 1,
                series: (name.airings > 1).then(|| *series.entry(&programme.name).or_insert(next)),
                anchors: Vec::new(),
            };
            name.fixed_days
                .iter()
                .for_each(|&day| rules.days[day] = false);
            let previous = name.previous.iter().map(|(&day, &start)| (day, start));
            rules.anchors = previous.filter(|&at| self.allows(&rules, at)).collect();
            let kind = *known.entry(rules.clone()).or_insert(self.kinds.len());
            if kind == self.kinds.len() {
                let programmes = Vec::new();
                self.kinds.push(Kind { rules, programmes });
            }
            let airings = std::iter::repeat_n(index, programme.count as usize);
            self.kinds[kind].programmes.extend(airings);
        }
        self.series = series.len();
    }

    fn allows(&self, rules: &Rules, (day, start): (usize, i32)) -> bool {
        let end = start + rules.minutes;
        let holds = |block: &Block| block.day == day && block.start <= start && end <= block.end;
        rules.fits(&Block { day, start, end })
            && self
                .blocks
                .get(self.block_at(day, start))
                .is_some_and(holds)
    }

    fn names<'a>(&self, problem: &'a Problem) -> HashMap<&'a str, Name> {
        let mut names: HashMap<&str, Name> = HashMap::new();
        for programme in &problem.programmes {
            names.entry(&programme.name).or_default().airings += programme.count;
        }
        for (day, fixed) in self.frame.fixed.iter().enumerate() {
            for &(_, index) in fixed {
                if let Some(name) = names.get_mut(&*problem.fixed[index].name) {
                    name.fixed_days.insert(day);
                }
            }
        }
        for slot in &problem.previous {
            let day = Day::parse(&slot.day);
            let day = self.frame.days.iter().position(|&known| Some(known) == day);
            if let (Some(name), Some(day), Some(start)) =
                (names.get_mut(&*slot.name), day, slot.start_minute())
            {
                name.previous.entry(day).or_insert(start as i32);
            }
        }
        names
    }
}

/// What a request says of one name.
#[derive(Default)]
struct Name {
    /// The movable ones.
    airings: u32,
    fixed_days: BTreeSet<usize>,
    /// Its start on each day of the previous schedule. It can air but once a day, so the first counts.
    previous: BTreeMap<usize, i32>,
}

/// For each of `days`, whether one of `texts` stands for it.
pub(super) fn marked(days: &[Day], texts: &[String]) -> Vec<bool> {
    let named: HashSet<_> = Day::parse_all(texts);
    let is_named = |day: &Day| day.and_its_weekday().iter().any(|day| named.contains(day));
    days.iter().map(is_named).collect()
}
