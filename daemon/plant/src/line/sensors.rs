//! The sensors at a bay: one for the height of the load, and a reader of the container's own number.

use jobs::internal::check_id;
use jobs::{check_range, read_fields};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::Line;
use super::conflict::Conflict;
use super::evidence::Finding;
use super::product::Product;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// A level within this many millimetres of the one that packd has is the sensor's noise.
const LEVEL_NOISE: f64 = 5.0;
/// No load settles to less than this share of the height of what was put in.
const LEAST_SETTLED: f64 = 1.0 / 3.0;

/// `in/level`.
#[derive(Deserialize, JsonSchema)]
pub(super) struct Level {
    /// Above the container's floor: the mean height of fish, or the top of the highest box.
    height: f64,
    /// Needed if the cell has several.
    bay: Option<usize>,
}

/// `in/tub`.
#[derive(Deserialize, JsonSchema)]
pub(super) struct TubNumber {
    tub: String,
    /// Needed if the cell has several.
    bay: Option<usize>,
}

impl<P: Product> Line<P> {
    fn sensed_bay(&self, named: Option<usize>) -> Result<usize, Refusal> {
        let missing = || Refusal::new(Code::Invalid, "bay: is missing, and the cell has several");
        let bay = named.or((self.bays.len() == 1).then_some(1));
        let bay = bay.ok_or_else(missing)?;
        check_range("bay", bay, 1..=self.bays.len())?;
        Ok(bay - 1)
    }

    pub(super) fn level_read(&mut self, body: &Value, out: &mut Emitter) -> Result<(), Refusal> {
        let Level { height, bay } = read_fields(body)?;
        let bay = self.sensed_bay(bay)?;
        let finding = self.judge_level(bay, height);
        self.weigh(bay, finding, out);
        Ok(())
    }

    fn judge_level(&mut self, index: usize, read: f64) -> Finding {
        let bay = &self.bays[index];
        if self.truck_is_at(index) || bay.unknown || self.lacks.tub_in(index) {
            return Finding::Agrees;
        }
        let (level, tolerance) = (
            P::level(&bay.contents),
            self.product.settings().max_level_error,
        );
        let before = level - bay.levels.last_rise;
        // A sensor that has stuck differs by little at each reading, and is found out by the sum.
        let least_settled = (before - bay.levels.corrected_by) * LEAST_SETTLED - LEVEL_NOISE;
        let lowest = (before - tolerance).max(least_settled);
        let highest = (self.level_with_item_in_hand(index) + tolerance)
            .min(P::rim(&bay.contents) + LEVEL_NOISE);
        if !(lowest..=highest).contains(&read) {
            let cause = format!(
                "the level of {} reads {read:.0} mm, where packd has {level:.0}; look which is right",
                self.container_in_words(index)
            );
            return Finding::Contradicts(Conflict::Level(read), cause);
        }
        // Once for each item, or a restless sensor would begin the search again for ever.
        let is_heeded = P::HAS_LAYERS
            && !P::is_empty(&bay.contents)
            && bay.conflicts.is_empty()
            && (self.agenda.is_empty() || !bay.levels.is_levelled);
        if !is_heeded || (read - level).abs() <= LEVEL_NOISE {
            return Finding::Agrees;
        }
        let bay = &mut self.bays[index];
        P::set_level(&mut bay.contents, read);
        bay.levels.corrected_by += read - level;
        bay.levels.is_levelled = true;
        Finding::Refines { moves_poses: true }
    }

    /// The robot may have let go of its item, and not yet have said so.
    fn level_with_item_in_hand(&self, bay: usize) -> f64 {
        let mut contents = self.bays[bay].contents.clone();
        let in_hand = self.in_hand.command().and(self.next_placement());
        let in_hand = in_hand.iter().filter(|next| next.target.bay == bay + 1);
        for placement in in_hand.chain(self.reserved(bay)) {
            P::add(&mut contents, &placement.item.item, placement.pose);
        }
        P::level(&contents)
    }

    /// A person has said that the reading is right.
    pub(super) fn take_level(&mut self, index: usize, level: f64, out: &mut Emitter) {
        self.call_off_work_in(index, out);
        // Else the next start would take the container for one that is not in use, and renew it.
        self.begin_container(index, out);
        let bay = &mut self.bays[index];
        P::set_level(&mut bay.contents, level);
        bay.levels = Default::default();
        self.record_open(index, out);
    }

    pub(super) fn number_read(&mut self, body: &Value, out: &mut Emitter) -> Result<(), Refusal> {
        let TubNumber { tub, bay } = read_fields(body)?;
        let bay = self.sensed_bay(bay)?;
        check_id("tub", &tub)?;
        let has_it = |other: &usize| {
            *other != bay
                && self.bays[*other].numbers.tub.as_ref() == Some(&tub)
                && !self.truck_is_at(*other)
        };
        if let Some(other) = (0..self.bays.len()).find(has_it) {
            if self.bays[other].container.is_some() {
                let name = self.container_in_words(other);
                let cause = format!(
                    "tub `{tub}`, which is {name}, is read in bay {}; look where it is",
                    bay + 1
                );
                self.bays[bay].numbers.next_tub = Some(tub);
                self.contradict(&[bay, other], Conflict::Tub, cause, out);
                return Ok(());
            }
            self.bays[other].numbers.tub = None;
        }
        let finding = self.judge_number(bay, tub);
        self.weigh(bay, finding, out);
        Ok(())
    }

    fn judge_number(&mut self, index: usize, read: String) -> Finding {
        let (is_changing, name) = (self.truck_is_at(index), self.container_in_words(index));
        let bay = &mut self.bays[index];
        let numbers = &mut bay.numbers;
        let cause = match &numbers.tub {
            // A reader may see the old container once more as it leaves.
            Some(own) if *own == read => {
                numbers
                    .next_tub
                    .take_if(|next| !is_changing && *next != read);
                return Finding::Agrees;
            }
            _ if is_changing => {
                numbers.next_tub = Some(read);
                return Finding::Agrees;
            }
            _ if numbers.removed_tub.as_ref() == Some(&read) => {
                format!(
                    "tub `{read}` is read in bay {}, although the truck has reported it taken away; look which is there",
                    index + 1
                )
            }
            Some(own) if bay.container.is_some() => {
                format!("tub `{read}` is read where {name} is tub `{own}`; look which is there")
            }
            _ => {
                numbers.next_tub = bay.container.is_some().then(|| read.clone());
                numbers.tub = Some(read);
                return Finding::Refines { moves_poses: false };
            }
        };
        numbers.next_tub = Some(read);
        Finding::Contradicts(Conflict::Tub, cause)
    }

    /// A person has said that the number just read is this container's, and the earlier one was wrong.
    pub(super) fn take_number(&mut self, bay: usize, out: &mut Emitter) {
        let Some(read) = self.bays[bay].numbers.next_tub.take() else {
            return;
        };
        for other in 0..self.bays.len() {
            let numbers = &mut self.bays[other].numbers;
            if other == bay || numbers.tub.as_ref() == Some(&read) {
                numbers.tub = (other == bay).then(|| read.clone());
                self.record_open(other, out);
            }
        }
    }
}
