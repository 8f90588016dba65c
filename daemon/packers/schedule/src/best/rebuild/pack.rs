//! Fills one free stretch from the airings that wait.

use super::draft::Draft;
use super::subsets::Candidate;
use crate::model::Block;
use crate::timetable::Airing;

const MAX_CANDIDATES: usize = 16;
/// Of one kind without ties.
const MAX_COPIES: usize = 3;
/// How far each value may be off, in units of the temperature.
const NOISE: f64 = 3.0;
/// About what a stretch has left, in minutes, if it is not filled exactly.
const USUAL_REST: f64 = 30.0;

impl Draft<'_> {
    pub(super) fn pack(&mut self, block: usize, stretch: Block) {
        self.packer.candidates.clear();
        let (count, first) = (self.waiting.len(), self.random.below(self.waiting.len()));
        for at in (first..count).chain(0..first).take(4 * MAX_CANDIDATES) {
            if self.packer.candidates.len() < MAX_CANDIDATES {
                self.consider(self.waiting[at], block, &stretch);
            }
        }
        let rest = f64::from(stretch.minutes()).min(USUAL_REST);
        let full_value = self.prices.stretch + self.prices.scatter * rest.sqrt();
        self.work += self.packer.choose(self.model, stretch, full_value);
        for at in 0..self.packer.best.len() {
            let (kind, start) = self.packer.best[at];
            self.try_put(Airing { kind, block, start });
        }
    }

    fn consider(&mut self, kind: usize, block: usize, stretch: &Block) {
        let rules = self.model.rules(kind);
        self.work += 2;
        if rules.room_in(stretch) < rules.minutes && self.model.next_block[block].is_none() {
            return;
        }
        self.work += 12;
        let Some([first, last]) = (self.timetable.starts(kind, stretch.day))
            .and_then(|starts| self.timetable.starts_in(kind, &starts, (block, stretch)))
        else {
            return;
        };
        let copies = rules
            .name
            .map_or(self.timetable.left[kind].min(MAX_COPIES), |_| 1);
        for _ in 0..copies {
            let start = first + self.random.below((last - first + 1) as usize) as i32;
            self.packer.candidates.push(Candidate {
                kind,
                minutes: rules.minutes,
                starts: [first, last],
                value: self.prices.of_absence(kind) + NOISE * (self.random.unit() - 0.5),
                order: 2 * start + rules.minutes,
            });
        }
    }
}
