//! The first half of a move: taking airings out, often to put another in their place.

use super::draft::Draft;
use crate::clock::DAY;
use crate::timetable::Airing;

/// How many blocks are drawn in search of one that suits.
const DRAWS: usize = 12;
/// A name with more airings is not moved as a whole.
const LONGEST_SERIES: usize = 400;

// The chances of a move's choices.
const FOR_WAITING: f64 = 0.4;
const FOR_PLACED: f64 = 0.3;
const FURTHER_RUN: f64 = 0.5;
const NEAR_FREE_TIME: f64 = 0.6;
const FURTHER_NEIGHBOUR: f64 = 0.5;
const AWAY_FROM_EDGES: f64 = 0.1;
/// That a series is taken out whole, when one of its airings is.
const WHOLE_SERIES: f64 = 0.3;

impl Draft<'_> {
    pub(super) fn clear(&mut self) {
        let waiting = Self::any(self.random, &self.waiting);
        match waiting.filter(|_| !self.prices.is_tidying && self.chance(FOR_WAITING)) {
            Some(kind) => self.make_room(kind),
            None => {
                let Some(airing) = self.any_wandering().or_else(|| self.any_airing()) else {
                    return;
                };
                if self.chance(FOR_PLACED) {
                    self.take(airing);
                    self.make_room(airing.kind);
                } else if !(self.chance(WHOLE_SERIES) && self.take_series(airing.kind)) {
                    self.take_run(airing);
                }
            }
        }
        while self.chance(FURTHER_RUN)
            && let Some(airing) = self.any_airing()
        {
            self.take_run(airing);
        }
    }

    /// More often one in a block that has free time.
    fn any_airing(&mut self) -> Option<Airing> {
        let tries = if self.chance(NEAR_FREE_TIME) {
            DRAWS
        } else {
            0
        };
        (0..4 * DRAWS).find_map(|draw| {
            self.work += 3;
            let block = self.random.below(self.model.blocks.len());
            let is_full = self.timetable.free.get(block)?.is_empty();
            Self::any(self.random, &self.timetable.blocks[block])
                .filter(|_| draw >= tries || !is_full)
        })
    }

    /// When tidying, now and then one whose name has other times too.
    fn any_wandering(&mut self) -> Option<Airing> {
        (self.preference.times > 0 && self.chance(0.5)).then_some(())?;
        (0..DRAWS).find_map(|_| {
            let airing = self.any_airing()?;
            let siblings = &self.timetable.by_name[self.model.rules(airing.kind).name?];
            siblings
                .iter()
                .any(|own| own.1 != airing.start)
                .then_some(airing)
        })
    }

    /// Its name, if all airings of that should start at one time.
    pub(super) fn series_of(&self, kind: usize) -> Option<usize> {
        self.model.rules(kind).name.filter(|&name| {
            let name = &self.model.habits.names[name];
            let is_series = (2..=LONGEST_SERIES).contains(&(name.airings as usize));
            is_series && (name.same_time || self.prices.is_tidying && name.per_day == 1)
        })
    }

    fn airing_at(&self, day: usize, start: i32) -> Option<Airing> {
        let own = self.timetable.blocks[self.model.block_at(day, start)].iter();
        own.copied().find(|own| own.start == start)
    }

    /// Takes the `at`-th airing of a name.
    pub(super) fn take_of_name(&mut self, name: usize, at: usize) {
        let (day, start, _) = self.timetable.by_name[name][at];
        self.airing_at(day, start).inspect(|&own| self.take(own));
    }

    fn take_series(&mut self, kind: usize) -> bool {
        let name = self.series_of(kind);
        name.inspect(|&name| {
            for at in (0..self.timetable.by_name[name].len()).rev() {
                self.take_of_name(name, at);
            }
        });
        name.is_some()
    }

    /// Takes an airing and some of its neighbours in its block.
    fn take_run(&mut self, airing: Airing) {
        self.take(airing);
        self.take_neighbours(airing.block, airing.start);
    }

    fn take_neighbours(&mut self, block: usize, start: i32) {
        for is_later in [false, true] {
            while self.chance(FURTHER_NEIGHBOUR) {
                let own = &self.timetable.blocks[block];
                let at = own.partition_point(|own| own.start <= start);
                match own.get(if is_later { at } else { at.wrapping_sub(1) }) {
                    Some(&neighbour) if neighbour.start != start => self.take(neighbour),
                    _ => break,
                }
            }
        }
    }

    /// Puts an airing of this kind somewhere, or its whole series, whatever is in the way.
    fn make_room(&mut self, kind: usize) {
        let series = self.series_of(kind);
        let is_begun = series.is_some_and(|name| !self.timetable.by_name[name].is_empty());
        let series = series
            .filter(|_| !is_begun || self.prices.is_tidying || self.chance(WHOLE_SERIES / 3.0));
        if series.is_some() {
            self.take_series(kind);
        }
        let Some(first) = self.any_time(kind).filter(|&first| self.force(first)) else {
            return;
        };
        let Some(name) = series else {
            return self.take_neighbours(first.block, first.start);
        };
        let days = self.model.spare.len();
        let (from, step) = (self.model.blocks[first.block].day, 1 + self.random.below(3));
        let spread = (1..days).map(|count| (from + count * step) % days);
        for day in spread.chain(0..days) {
            self.work += 4;
            for &kind in &self.model.name_kinds[name] {
                let start = first.start;
                if self.timetable.left[kind] > 0
                    && self.timetable.name_admits(kind, day)
                    && let Some(block) = self.model.block_for(self.model.rules(kind), day, start)
                    && self.force(Airing { kind, block, start })
                    && self.chance(FURTHER_NEIGHBOUR)
                {
                    self.take_neighbours(block, start);
                }
            }
        }
    }

    /// A time that the kind's own rules allow, next to the edge of something if it can be.
    fn any_time(&mut self, kind: usize) -> Option<Airing> {
        let (model, rules) = (self.model, self.model.rules(kind));
        let name = self.series_of(kind);
        let sibling = name.and_then(|name| Self::any(self.random, &self.timetable.by_name[name]));
        let anchor = Self::any(self.random, &rules.anchors).filter(|_| self.chance(0.5));
        for draw in 0..4 * DRAWS {
            self.work += 6;
            let mut block = self.random.below(model.blocks.len());
            let day = model.blocks.get(block)?.day;
            if draw < DRAWS && !self.timetable.name_admits(kind, day) {
                continue;
            }
            let mut start;
            if let Some((day, time)) = sibling.map(|own| (day, own.1)).or(anchor) {
                let Some(own) = model.block_for(rules, day, time) else {
                    continue;
                };
                (block, start) = (own, time);
            } else if let Some([first, last]) = model.starts_in(rules, block) {
                let (span, own) = (model.blocks[block], &self.timetable.blocks[block]);
                let edge = match own.get(self.random.below(own.len() + 1)) {
                    Some(own) => [own.start, own.start + model.rules(own.kind).minutes],
                    None => [span.start, span.end],
                };
                start = edge[self.random.below(2)] - rules.minutes * self.random.below(2) as i32;
                if self.chance(AWAY_FROM_EDGES) {
                    start = first + self.random.below((last - first + 1) as usize) as i32;
                }
                start = rules.aligned(start.clamp(first, last));
            } else {
                continue;
            }
            return Some(Airing { kind, block, start });
        }
        None
    }

    /// Takes out what overlaps the airing or breaks a rule with it, and then tries to put it.
    fn force(&mut self, airing: Airing) -> bool {
        let Airing { kind, block, start } = airing;
        let (model, rules) = (self.model, self.model.rules(kind));
        let (span, end) = (model.blocks[block], start + rules.minutes);
        while let Some(name) = rules
            .name
            .filter(|_| !self.timetable.name_admits(kind, span.day))
        {
            let own = self.timetable.by_name[name].iter().enumerate();
            match own.min_by_key(|(_, own)| own.0.abs_diff(span.day)) {
                Some((nearest, _)) => self.take_of_name(name, nearest),
                None => return false,
            }
        }
        self.take_between(block, start, end);
        if let Some(next) = model.next_block[block].filter(|_| end > span.end) {
            self.take_between(next, 0, end - DAY as i32);
        }
        while let Some(presenter) = self.timetable.tired_presenter(kind, span.day) {
            let today = self.timetable.blocks[model.day_blocks[span.day].clone()].iter();
            let presents = |own: &Airing| model.rules(own.kind).presenters.contains(&presenter);
            let own: Vec<_> = today.flatten().copied().filter(presents).collect();
            self.work += 40;
            match Self::any(self.random, &own) {
                Some(own) => self.take(own),
                None => return false,
            }
        }
        self.try_put(airing)
    }

    fn take_between(&mut self, block: usize, start: i32, end: i32) {
        let model = self.model;
        let overlaps =
            |own: &&Airing| own.start < end && start < own.start + model.rules(own.kind).minutes;
        while let Some(&other) = self.timetable.blocks[block].iter().find(overlaps) {
            // One airing of a series cannot move alone.
            let is_pinned = self.series_of(other.kind).is_some() && self.chance(WHOLE_SERIES);
            let is_own =
                |own: &(Airing, bool)| model.rules(own.0.kind).name == model.rules(other.kind).name;
            if !(is_pinned && !self.changes.iter().any(is_own) && self.take_series(other.kind)) {
                self.take(other);
            }
        }
    }
}
