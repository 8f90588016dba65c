//! A timetable in the request's own words.

use common::search::sort;

use super::model::Model;
use super::timetable::Timetable;
use super::{Problem, Slot, Solution, Status, Stretch, Unplaced, clock, moved, reasons};

impl Solution {
    pub(super) fn new(
        problem: &Problem,
        model: &Model,
        timetable: &Timetable,
        status: Status,
        effort: u64,
    ) -> Self {
        let slot = |name: &str, day: usize, start: u32, minutes| Slot {
            name: name.into(),
            day: problem.days[day].clone(),
            start: clock::write(start),
            minutes,
        };
        let mut slots = Vec::new();
        for (day, airings) in model.frame.fixed.iter().enumerate() {
            for airing in airings {
                let slot = model.frame.slot(problem, day, airing);
                slots.push(((day, airing.time.start), true, slot));
            }
        }
        let kinds = model.kinds.iter();
        let mut waiting: Vec<_> = kinds.map(|kind| kind.programmes.iter()).collect();
        for airing in &timetable.placed {
            let (day, start) = (model.blocks[airing.block].day, airing.start as u32);
            slots.extend(waiting[airing.kind].next().map(|&index| {
                let programme = &problem.programmes[index];
                let slot = slot(&programme.name, day, start, programme.minutes);
                ((day, start), false, slot)
            }));
        }
        slots.sort_by_key(|&(time, ..)| time);
        let specials = model.frame.specials.iter();
        slots.extend(specials.map(|&index| ((0, 0), true, problem.fixed[index].clone())));

        let mut unplaced = Vec::new();
        for (kind, programmes) in waiting.into_iter().enumerate() {
            for copies in programmes.as_slice().chunk_by(PartialEq::eq) {
                let programme = &problem.programmes[copies[0]];
                let entry = Unplaced {
                    name: programme.name.clone(),
                    minutes: programme.minutes,
                    reason: reasons::explain(timetable, kind, programme),
                };
                unplaced.extend(std::iter::repeat_n((copies[0], entry), copies.len()));
            }
        }
        sort::rising(&mut unplaced, |&(listed, _)| listed);

        let free = timetable.stretches().map(|stretch| Stretch {
            day: problem.days[stretch.day].clone(),
            start: clock::write(stretch.start as u32),
            minutes: stretch.minutes() as u32,
            sellable: stretch.minutes() >= model.min_free,
        });
        let overflow = model.frame.marked(&problem.overflow);
        let opened =
            (0..problem.days.len()).filter(|&day| timetable.is_in_use(day) && overflow[day]);
        let airings = slots.iter().map(|(_, fixed, slot)| (slot, *fixed));
        let cost = timetable.cost();
        Self {
            status,
            moved: (!problem.previous.is_empty()).then(|| moved::list(&problem.previous, airings)),
            opened: (!problem.overflow.is_empty())
                .then(|| opened.map(|day| problem.days[day].clone()).collect()),
            slots: slots.into_iter().map(|(.., slot)| slot).collect(),
            bulletins: problem.bulletins.clone(),
            unplaced: unplaced.into_iter().map(|(_, entry)| entry).collect(),
            free: free.collect(),
            wasted_minutes: cost.layout.wasted as u32,
            unplaced_minutes: cost.unplaced_minutes() as u32,
            beta: None,
            sweep: Vec::new(),
            effort,
        }
    }
}
