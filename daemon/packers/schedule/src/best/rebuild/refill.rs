//! The second half of a move: finding places for the airings that wait.

use super::draft::Draft;
use crate::best::preference::Preference;
use crate::cost::Layout;
use crate::habits::moment;
use crate::model::Block;
use crate::timetable::Airing;

/// The blocks that an airing is offered besides those that the move has changed.
const OTHER_BLOCKS: usize = 40;
/// The kinds that a move tries to place one by one.
const MAX_PLACED: usize = 24;
/// The times that are tried for a whole series.
const SERIES_TIMES: usize = 2;
/// How far the price of a place may be off: for the first of a series, and for any other.
const SERIES_NOISE: f64 = 6.0;
const NOISE: f64 = 1.0;
/// A free stretch of this many minutes is seldom filled exactly.
const LONG_STRETCH: i32 = 300;

impl Draft<'_> {
    pub(super) fn refill(&mut self) {
        self.pack_touched();
        self.place_waiting();
        self.take_early_followers();
    }

    /// Fills the changed blocks stretch by stretch, more often if they are short of room.
    fn pack_touched(&mut self) {
        let is_full = |&(block, _): &(usize, f64)| {
            self.timetable.free[block]
                .iter()
                .all(|own| own.minutes() < LONG_STRETCH)
        };
        let share = if self.touched.iter().all(is_full) {
            0.8
        } else {
            0.2
        };
        if self.chance(share) {
            self.random.shuffle(&mut self.touched);
            for at in 0..self.touched.len() {
                let (block, mut time) = (self.touched[at].0, i32::MIN);
                let after =
                    |time, free: &[Block]| free.iter().copied().find(|own| own.start >= time);
                while let Some(stretch) = after(time, &self.timetable.free[block]) {
                    self.pack(block, stretch);
                    time = stretch.end;
                }
            }
        }
    }

    /// Places one by one what the move has taken out, and one kind that waited before.
    fn place_waiting(&mut self) {
        let mut kinds: Vec<usize> = self
            .waiting
            .iter()
            .rev()
            .take(MAX_PLACED)
            .copied()
            .collect();
        self.random.shuffle(&mut kinds);
        let is_new = |own: &(Airing, bool), kind: usize| own.0.kind == kind;
        let old = kinds
            .iter()
            .copied()
            .find(|&kind| !self.changes.iter().any(|own| is_new(own, kind)));
        kinds.retain(|&kind| Some(kind) == old || self.changes.iter().any(|own| is_new(own, kind)));
        kinds.sort_by_key(|&kind| (self.model.depth(kind), self.series_of(kind).is_none()));
        self.work += 20 + kinds.len() * self.changes.len();
        for kind in kinds {
            if let Some(name) = self.series_of(kind)
                && self.timetable.by_name[name].is_empty()
            {
                self.place_series(name, kind);
            }
            while self.place(kind, None) {}
        }
    }

    /// Puts a whole series at the best of a few times.
    fn place_series(&mut self, name: usize, kind: usize) {
        let (kept, mut best) = (self.changes.len(), (f64::INFINITY, Vec::new()));
        for _ in 0..SERIES_TIMES {
            let Some(first) = self.best_place(kind, None, SERIES_NOISE) else {
                return;
            };
            self.put(first);
            for &kind in &self.model.name_kinds[name] {
                while self.place(kind, Some(first.start)) {}
            }
            let rise = self.rise();
            if rise < best.0 {
                best = (rise, self.changes[kept..].to_vec());
            }
            self.undo(kept);
        }
        best.1.into_iter().for_each(|(airing, _)| self.put(airing));
    }

    fn place(&mut self, kind: usize, time: Option<i32>) -> bool {
        let place = self.best_place(kind, time, NOISE);
        place.inspect(|&airing| self.put(airing)).is_some()
    }

    /// The cheapest free place, at `time` if that is given, when each price is off by up to `noise`.
    fn best_place(&mut self, kind: usize, time: Option<i32>, noise: f64) -> Option<Airing> {
        (self.timetable.left[kind] > 0).then_some(())?;
        let (model, rules, timetable) = (self.model, self.model.rules(kind), &self.timetable);
        let (count, first) = (model.blocks.len(), self.random.below(model.blocks.len()));
        let others = (first..count).chain(0..first).take(OTHER_BLOCKS);
        let touched = self
            .touched
            .iter()
            .map(|own| own.0)
            .filter(|_| count > OTHER_BLOCKS);
        let siblings = rules.name.map_or(&[][..], |name| &timetable.by_name[name]);
        let usual = siblings
            .get(self.random.below(siblings.len()))
            .map(|own| own.1);
        let (mut best, mut today) = (None, (usize::MAX, None));
        for block in others.chain(touched) {
            self.work += 1;
            for stretch in &timetable.free[block] {
                if rules.room_in(stretch) < rules.minutes && model.next_block[block].is_none() {
                    continue;
                }
                if today.0 != stretch.day {
                    let starts = timetable.starts(kind, stretch.day);
                    let price = starts
                        .as_ref()
                        .map_or(0.0, |_| self.price_of_day(kind, stretch.day));
                    today = (stretch.day, starts.map(|starts| (starts, price)));
                    self.work += 8 + 2 * siblings.len();
                }
                let Some((starts, price_of_day)) = &today.1 else {
                    continue;
                };
                let Some([first, last]) = timetable.starts_in(kind, starts, (block, stretch))
                else {
                    continue;
                };
                let is_split = first > stretch.start || last + rules.minutes < stretch.end;
                let sellable = [
                    rules.aligned(stretch.start + model.min_free),
                    (stretch.end - rules.minutes - model.min_free) / rules.align * rules.align,
                ];
                let day = rules.anchors.partition_point(|own| own.0 < stretch.day);
                let anchors = rules.anchors[day..]
                    .iter()
                    .take_while(|own| own.0 == stretch.day);
                let starts = ([first, last].into_iter().chain(usual))
                    .chain(sellable.into_iter().filter(|_| is_split))
                    .chain(anchors.map(|own| own.1));
                let starts = starts.filter(|_| time.is_none()).chain(time);
                self.work += 6;
                for start in starts.filter(|&at| first <= at && at <= last && at % rules.align == 0)
                {
                    self.work += 6;
                    let airing = Airing { kind, block, start };
                    let price = price_of_day + self.price_of(airing, stretch, siblings);
                    let price = price + noise * self.random.unit();
                    if best.is_none_or(|(least, _)| price < least) {
                        best = Some((price, airing));
                    }
                }
            }
        }
        best.map(|(_, airing)| airing)
    }

    fn price_of_day(&self, kind: usize, day: usize) -> f64 {
        let (rules, timetable) = (self.model.rules(kind), &self.timetable);
        let opening = self.prices.opened_day * f64::from(!timetable.is_in_use(day));
        if !self.prices.is_tidying {
            return opening;
        }
        let mut preference = Preference::default();
        for load in rules
            .presenters
            .iter()
            .map(|&own| timetable.loads[own][day])
        {
            preference =
                preference + Preference::of_load(load + rules.minutes) - Preference::of_load(load);
        }
        if let Some(name) = rules.name {
            let own = &timetable.by_name[name];
            let next = own.partition_point(|own| own.0 < day) + own.len();
            let at = |place: usize| Some((own[place.checked_rem(own.len())?].0, 0));
            if let Some((before, after)) = at(next.wrapping_sub(1)).zip(at(next)) {
                let pair = |first, second| Preference::of_pair(timetable, name, first, second);
                preference = preference + pair(before, (day, 0)) + pair((day, 0), after);
            }
        }
        opening + self.prices.of_preference(preference)
    }

    /// About what an airing adds by where it lies in a free stretch.
    fn price_of(&self, airing: Airing, stretch: &Block, siblings: &[(usize, i32, i32)]) -> f64 {
        let (rules, prices) = (self.model.rules(airing.kind), &self.prices);
        let of_free = |minutes: i32| {
            prices.of_layout(Layout::of_stretch(minutes, self.model.min_free))
                + prices.scatter * f64::from(minutes).sqrt()
        };
        let kept = Layout {
            change: -i32::from(rules.is_anchor(stretch.day, airing.start)),
            ..Layout::default()
        };
        let mut price = prices.of_layout(kept) - of_free(stretch.minutes())
            + of_free(airing.start - stretch.start)
            + of_free((stretch.end - airing.start - rules.minutes).max(0));
        if prices.is_tidying {
            price += prices.of_preference(Preference {
                times: siblings
                    .iter()
                    .take(8)
                    .all(|own| own.1 != airing.start)
                    .into(),
                ..Preference::of_start(airing.start)
            });
        }
        price
    }

    /// Takes out the airings that the move has left before what they must come after.
    fn take_early_followers(&mut self) {
        let (model, mut at) = (self.model, 0);
        while let Some(&(airing, _)) = self.changes.get(at) {
            at += 1;
            let Some(name) = model.rules(airing.kind).name else {
                continue;
            };
            for &follower in &model.habits.names[name].followers {
                self.work += 4;
                while let Some(&(day, start, _)) = self.timetable.by_name[follower].first()
                    && (self.timetable.released(follower))
                        .is_none_or(|from| moment(day, start) < from)
                {
                    self.take_of_name(follower, 0);
                }
            }
        }
    }
}
