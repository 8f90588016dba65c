//! The best schedule so far.

use common::search::Meter;

use crate::cost::Cost;
use crate::model::Model;
use crate::timetable::{Airing, Timetable};

#[derive(Clone)]
pub(super) struct BestSchedule {
    pub(super) cost: Cost,
    /// For each block, its airings in order.
    pub(super) blocks: Vec<Vec<Airing>>,
    minutes: i32,
}

impl BestSchedule {
    pub(super) fn new(model: &Model, timetable: &Timetable) -> Self {
        Self {
            cost: timetable.cost(),
            blocks: timetable.blocks.clone(),
            minutes: model.minutes(),
        }
    }

    /// Takes the cost of what `blocks` now holds. Progress is told in minutes placed.
    pub(super) fn lower_to(&mut self, cost: Cost, meter: &mut Meter) {
        self.cost = cost;
        meter.note_best((self.minutes - cost.unplaced_minutes()).into());
    }

    pub(super) fn take(&mut self, timetable: &Timetable, meter: &mut Meter) {
        self.blocks.clone_from(&timetable.blocks);
        self.lower_to(timetable.cost(), meter);
    }

    pub(super) fn timetable<'a>(&self, model: &'a Model) -> Timetable<'a> {
        Timetable::of(model, self.blocks.iter().flatten().copied())
    }
}
