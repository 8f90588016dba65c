//! The rules that tie airings to each other: those of a name, and those of a presenter.

use std::collections::{BTreeMap, HashMap, HashSet};

use common::request::{Invalid, require};

use super::clock::DAY;
use super::frame::Frame;
use super::{Day, Presenter, Problem};

/// Of a name that may air more than once a day. Any other has at most one for each day.
const MAX_AIRINGS_OF_NAME: u32 = 500;

/// What a request says of one name that has movable airings, or that others come after.
#[derive(Default)]
pub(super) struct Name {
    /// The movable ones.
    pub(super) airings: u32,
    pub(super) per_day: usize,
    pub(super) days_apart: usize,
    pub(super) same_time: bool,
    /// The names whose first airing must have ended, and those that wait for this one so.
    pub(super) after: Vec<usize>,
    pub(super) followers: Vec<usize>,
    /// How many names lie before it by `after`, at most.
    pub(super) depth: usize,
    /// The day and start of each fixed airing, in order.
    pub(super) fixed: Vec<(usize, i32)>,
    /// When the first of them ends, as by [`moment`].
    pub(super) first_end: Option<i32>,
    /// Its starts on each day of the previous schedule. Of more than can air, the first count.
    pub(super) previous: BTreeMap<usize, Vec<i32>>,
}

pub(super) struct Load {
    /// The most minutes in a day.
    pub(super) limit: i32,
    /// For each day, the minutes of the presenter's fixed programmes.
    pub(super) fixed: Vec<i32>,
}

#[derive(Default)]
pub(super) struct Habits {
    pub(super) names: Vec<Name>,
    /// For each presenter. Those that the request lists come first, in its order.
    pub(super) loads: Vec<Load>,
    /// For each programme of the request, its name and its presenters.
    pub(super) of_programme: Vec<(usize, Vec<usize>)>,
}

/// A time on one line through the days as they are listed.
pub(super) fn moment(day: usize, minute: i32) -> i32 {
    day as i32 * DAY as i32 + minute
}

impl Name {
    /// Whether it matters where its other airings are.
    pub(super) fn has_ties(&self) -> bool {
        self.airings as usize + self.fixed.len() > 1
            || !self.after.is_empty()
            || !self.followers.is_empty()
    }

    /// How many movable airings a day that admits any can have.
    pub(super) fn room_on(&self, day: usize) -> usize {
        let before = |day| self.fixed.partition_point(|own| own.0 < day);
        match self.days_apart > 0 || self.per_day == 1 {
            true => 1,
            false => self.per_day.saturating_sub(before(day + 1) - before(day)),
        }
    }

    /// Whether one more may air on this day, beside the fixed ones and these `movable` ones in order.
    pub(super) fn admits(&self, day: usize, movable: &[(usize, i32, i32)]) -> bool {
        let reach = self.days_apart.saturating_sub(1);
        let (first, end) = (day.saturating_sub(reach), day + reach + 1);
        let before = |day| {
            self.fixed.partition_point(|own| own.0 < day)
                + movable.partition_point(|own| own.0 < day)
        };
        before(end) - before(first) < if self.days_apart > 0 { 1 } else { self.per_day }
    }
}

impl Habits {
    pub(super) fn new(problem: &Problem, frame: &Frame) -> Result<Self, Invalid> {
        let mut habits = Self::default();
        let mut numbers: HashMap<&str, usize> = HashMap::new();
        let listed = problem.presenters.iter().map(|presenter| &*presenter.name);
        let mut presenters: HashMap<&str, usize> = listed.zip(0..).collect();
        for programme in &problem.programmes {
            let name = number(&mut numbers, &programme.name);
            let own = programme.presenter.iter();
            let mut own: Vec<_> = own.map(|own| number(&mut presenters, own)).collect();
            own.sort_unstable();
            own.dedup();
            habits.of_programme.push((name, own));
        }
        let awaited = problem.programmes.iter().map(|own| own.after.as_deref());
        let awaited: Vec<_> = (awaited.map(|name| Some(number(&mut numbers, name?)))).collect();
        habits.names.resize_with(numbers.len(), Name::default);
        for (index, programme) in problem.programmes.iter().enumerate() {
            let own = habits.of_programme[index].0;
            let name = &mut habits.names[own];
            name.airings += programme.count;
            name.per_day = name.per_day.max(programme.per_day as usize);
            name.days_apart = name.days_apart.max(programme.days_apart as usize);
            let is_bounded = name.per_day == 1 || name.airings <= MAX_AIRINGS_OF_NAME;
            require(is_bounded, &format!("programmes[{index}].count"), || {
                format!(
                    "is past the limit of {MAX_AIRINGS_OF_NAME} airings of a name with `per_day`"
                )
            })?;
            name.same_time |= programme.same_time;
            if let Some(first) = awaited[index].filter(|first| !name.after.contains(first)) {
                name.after.push(first);
                habits.names[first].followers.push(own);
            }
        }
        habits.add_fixed(problem, frame, &numbers);
        habits.add_previous(problem, frame, &numbers);
        let load = |at: usize| Load::new(problem.presenters.get(at), problem, frame);
        habits.loads = (0..presenters.len()).map(load).collect();
        habits.set_depths().map(|()| habits)
    }

    fn add_fixed(&mut self, problem: &Problem, frame: &Frame, numbers: &HashMap<&str, usize>) {
        for (day, fixed) in frame.fixed.iter().enumerate() {
            for airing in fixed {
                if let Some(&name) = numbers.get(&*problem.fixed[airing.index].name) {
                    let name = &mut self.names[name];
                    name.fixed.push((day, airing.time.start as i32));
                    (name.first_end).get_or_insert(moment(day, airing.time.end as i32));
                }
            }
        }
    }

    fn add_previous(&mut self, problem: &Problem, frame: &Frame, numbers: &HashMap<&str, usize>) {
        let places: HashMap<Day, usize> = frame.days.iter().copied().zip(0..).collect();
        for slot in &problem.previous {
            let day = Day::parse(&slot.day).and_then(|day| places.get(&day));
            if let (Some(&name), Some(&day), Some(start)) =
                (numbers.get(&*slot.name), day, slot.start_minute())
            {
                let (name, start) = (&mut self.names[name], start as i32);
                let is_fixed = name.fixed.binary_search(&(day, start)).is_ok();
                let starts = name.previous.entry(day).or_default();
                if starts.len() < name.per_day && !is_fixed && !starts.contains(&start) {
                    starts.push(start);
                    starts.sort_unstable();
                }
            }
        }
    }

    /// Refuses names that wait for each other in a circle.
    fn set_depths(&mut self) -> Result<(), Invalid> {
        let names = &mut self.names;
        let is_own_repeat =
            |at: usize, name: &Name| name.after.contains(&at) && !name.fixed.is_empty();
        let mut waiting: Vec<usize> = (names.iter().enumerate())
            .map(|(at, name)| name.after.len() - usize::from(is_own_repeat(at, name)))
            .collect();
        let mut ready: Vec<usize> = (0..names.len()).filter(|&at| waiting[at] == 0).collect();
        while let Some(first) = ready.pop() {
            for next in names[first].followers.clone() {
                if next != first {
                    names[next].depth = names[next].depth.max(names[first].depth + 1);
                    waiting[next] -= 1;
                    ready.extend((waiting[next] == 0).then_some(next));
                }
            }
        }
        let stuck = (self.of_programme.iter()).position(|(name, _)| waiting[*name] > 0);
        let field = format!("programmes[{}].after", stuck.unwrap_or_default());
        require(
            stuck.is_none(),
            &field,
            || "leads in a circle; a repeat needs a name of its own unless the first airing is fixed",
        )
    }
}

impl Load {
    fn new(presenter: Option<&Presenter>, problem: &Problem, frame: &Frame) -> Self {
        let presented = presenter.iter().flat_map(|presenter| &presenter.fixed);
        let presented: HashSet<_> = presented
            .map(|own| (&*own.name, own.day.as_deref().and_then(Day::parse)))
            .collect();
        let minutes_on = |day: usize| {
            let [date, weekday] = frame.days[day].and_its_weekday().map(Some);
            let airings = frame.fixed[day].iter().filter(|_| !presented.is_empty());
            let own = airings.filter(|airing| {
                let name = &*problem.fixed[airing.index].name;
                ([None, date, weekday].iter()).any(|&day| presented.contains(&(name, day)))
            });
            own.map(|airing| airing.time.len() as i32).sum()
        };
        let limit = presenter.and_then(|presenter| presenter.max_minutes);
        Self {
            limit: limit.map_or(i32::MAX, |limit| limit.min(2 * DAY) as i32),
            fixed: (0..frame.days.len()).map(minutes_on).collect(),
        }
    }
}

fn number<'a>(numbers: &mut HashMap<&'a str, usize>, name: &'a str) -> usize {
    let next = numbers.len();
    *numbers.entry(name).or_insert(next)
}
