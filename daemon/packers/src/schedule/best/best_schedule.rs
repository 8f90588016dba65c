//! The best schedule so far.

use crate::meter::Meter;
use crate::schedule::cost::Cost;
use crate::schedule::model::Model;
use crate::schedule::timetable::{Airing, Timetable};
use crate::sort;

#[derive(Clone)]
pub(super) struct BestSchedule {
    pub(super) cost: Cost,
    /// For each block, its airings in order.
    pub(super) blocks: Vec<Vec<Airing>>,
    minutes: i32,
}

impl BestSchedule {
    pub(super) fn new(model: &Model, timetable: &Timetable) -> Self {
        let mut blocks = vec![Vec::new(); model.blocks.len()];
        for &airing in &timetable.airings {
            blocks[airing.block].push(airing);
        }
        for airings in &mut blocks {
            sort::rising(airings, |airing| airing.start);
        }
        Self {
            cost: timetable.cost(),
            blocks,
            minutes: model.minutes(),
        }
    }

    /// Takes the cost of what `blocks` now holds. Progress is told in minutes placed.
    pub(super) fn lower_to(&mut self, cost: Cost, meter: &mut Meter) {
        self.cost = cost;
        meter.note_best((self.minutes - cost.unplaced_minutes()).into());
    }

    pub(super) fn timetable<'a>(&self, model: &'a Model) -> Timetable<'a> {
        let mut timetable = Timetable::new(model);
        for &airing in self.blocks.iter().flatten() {
            timetable.place(airing);
        }
        timetable
    }
}
