//! The proof for small schedules with habits: tries every day and start for one airing after another.
//!
//! If every length and limit is a multiple of some step, so is every start of some best schedule.
//! With the order of the airings and the kind of each break given, the rest is a linear program
//! of differences.

use common::request::common_divisor;
use common::search::{Meter, Stop};

use super::best_schedule::BestSchedule;
use super::first::hardest_first;
use crate::cost::Cost;
use crate::model::Model;
use crate::timetable::{Airing, Timetable};

/// It could not finish more.
const MAX_AIRINGS: usize = 16;
const STEPS_A_START: usize = 40;

pub(super) struct Enumeration<'a> {
    model: &'a Model,
    /// The kind of each airing, those that others wait for first.
    kinds: Vec<usize>,
    step: i32,
    floor: Cost,
}

impl<'a> Enumeration<'a> {
    pub(super) fn new(model: &'a Model, floor: Cost) -> Option<Self> {
        (model.airings().count() <= MAX_AIRINGS).then_some(())?;
        let copies = |kind: usize| std::iter::repeat_n(kind, model.kinds[kind].programmes.len());
        let edges = model.blocks.iter().flat_map(|own| [own.start, own.end]);
        let ends = model.habits.names.iter().filter_map(|name| name.first_end);
        let rules = model.kinds.iter().flat_map(|kind| {
            let rules = &kind.rules;
            let align = if rules.align > 1 { rules.align } else { 0 };
            let anchors = rules.anchors.iter().map(|&(_, start)| start);
            anchors.chain([rules.minutes, rules.earliest, rules.last_start.abs(), align])
        });
        let all = edges.chain(ends).chain(rules).chain([model.min_free]);
        Some(Self {
            model,
            kinds: hardest_first(model).into_iter().flat_map(copies).collect(),
            step: all.fold(24 * 60, common_divisor),
            floor,
        })
    }

    /// If this returns, the best schedule is optimal.
    pub(super) fn prove(&self, best: &mut BestSchedule, meter: &mut Meter) -> Result<(), Stop> {
        self.place_from(0, (0, 0), &mut Timetable::new(self.model), best, meter)
    }

    /// Airings of one kind are placed in order of time, so this one lies at `earliest` or later.
    fn place_from(
        &self,
        at: usize,
        earliest: (usize, i32),
        timetable: &mut Timetable,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.spend(STEPS_A_START + 4 * (self.kinds.len() - at))?;
        if timetable.cost() < best.cost {
            best.take(timetable, meter);
        }
        let least = self.least(at, timetable).max(self.floor);
        let Some(&kind) = self.kinds.get(at).filter(|_| least < best.cost) else {
            return Ok(());
        };
        let others = at + self.kinds[at..].partition_point(|&own| own == kind);
        let align = self.model.rules(kind).align;
        let step = if align > 1 { align } else { self.step };
        for block in earliest.0..self.model.blocks.len() {
            meter.spend(STEPS_A_START)?;
            let Some(starts) = timetable.starts(kind, self.model.blocks[block].day) else {
                continue;
            };
            for stretch in timetable.free[block].clone() {
                let range = timetable.starts_in(kind, &starts, (block, &stretch));
                let [first, last] = range.unwrap_or([1, 0]);
                for start in (first..=last).step_by(step as usize) {
                    if least >= best.cost {
                        return Ok(());
                    }
                    if (block, start) >= earliest {
                        let airing = Airing { kind, block, start };
                        let next = if at + 1 < others {
                            (block, start)
                        } else {
                            (0, 0)
                        };
                        timetable.insert(airing);
                        self.place_from(at + 1, next, timetable, best, meter)?;
                        timetable.remove(airing);
                    }
                }
            }
        }
        self.place_from(others, (0, 0), timetable, best, meter)
    }

    /// The cost if each airing from `at` on did all the good that one can.
    fn least(&self, at: usize, timetable: &Timetable) -> Cost {
        let mut least = timetable.cost();
        for rules in self.kinds[at..].iter().map(|&kind| self.model.rules(kind)) {
            least.leave_out(rules.tier, -rules.minutes);
            least.layout.change -= i32::from(!rules.anchors.is_empty());
            least.layout.wasted = (least.layout.wasted - rules.minutes).max(0);
            least.layout.stretches -=
                1 + i32::from(rules.latest > self.model.frame.hours.end as i32);
        }
        least
    }
}
