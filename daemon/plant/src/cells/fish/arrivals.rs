//! What the camera and the conveyor report: fish measured, arrived and lost.

use packers::Invalid;
use packers::fish::Fish;
use serde::Deserialize;
use serde_json::Value;

use super::agenda::Task;
use super::belt::Measured;
use super::messages::{BeltEvent, Measurement, Movement, Skin};
use super::{FishCell, SkinUp};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::{Record, read_fields};
use jobs::internal::check_id;

/// All that is needed of a measurement to follow its fish, however wrong the rest is.
#[derive(Deserialize)]
struct Named {
    id: String,
}

impl FishCell {
    pub(super) fn measured(&mut self, body: &Value, out: &mut Emitter) -> Result<(), Refusal> {
        let Named { id } = read_fields(body)?;
        check_id("id", &id)?;
        let stray = self.belt.take_stray(&id);
        let number = match &stray {
            Some(stray) => stray.number,
            None => {
                self.require_room()?;
                self.belt.next_number()
            }
        };
        let fish = match read_fish(body, number) {
            Ok(fish) => fish,
            Err(why) => {
                self.pass_by(number, id, None, "rejected", out);
                return Err(why.into());
            }
        };
        if let Err(refusal) = self.admit(&fish) {
            self.pass_by(number, id, Some(fish.size), "rejected", out);
            return Err(refusal);
        }
        out.record(Record::Fish {
            number,
            id,
            size: Some(fish.size),
            status: "waiting",
        });
        match stray {
            Some(_) => self.agenda.push_back(Task::pack(fish)),
            None => self.belt.push(fish),
        }
        Ok(())
    }

    pub(super) fn moved(&mut self, movement: &Movement, out: &mut Emitter) -> Result<(), Refusal> {
        check_id("fish", &movement.fish)?;
        match movement.event {
            BeltEvent::Arrived => self.arrived(&movement.fish, out),
            BeltEvent::Lost => self.lost(&movement.fish, out),
        }
    }

    /// Gives up on the unmeasured fish whose timer `key` is, if any.
    pub(super) fn never_measured(&mut self, key: &str, out: &mut Emitter) {
        let Some(stray) = self.belt.take_expired_stray(key) else {
            return;
        };
        let why = format!(
            "fish: `{}` arrived but was never measured, and is not packed",
            stray.id
        );
        out.error(
            &out.topic("in/conveyor"),
            &Refusal::new(Code::Unmeasured, why),
            None,
        );
        self.pass_by(stray.number, stray.id, None, "unmeasured", out);
    }

    /// Ends a measured fish's way without a placement.
    pub(super) fn write_off(&mut self, fish: Measured, status: &'static str, out: &mut Emitter) {
        out.record(Record::FishStatus {
            number: fish.number,
            status,
        });
        self.belt.remember_gone(fish.id);
        self.totals.fish_missed += 1;
    }

    pub(super) fn admit(&self, fish: &Measured) -> Result<(), Refusal> {
        if fish.skin == Some(Skin::Up) && self.settings.skin_up == SkinUp::Reject {
            return Err(Refusal::new(
                Code::SkinUp,
                "skin: the fish lies skin up, and is not packed",
            ));
        }
        self.settings
            .rules()
            .admit(&fish.size)
            .map_err(|why| Refusal::new(Code::NoFit, why))
    }

    fn arrived(&mut self, id: &str, out: &mut Emitter) -> Result<(), Refusal> {
        if let Some(fish) = self.belt.take(id) {
            for missing in self.belt.overtake(fish.number) {
                self.write_off(missing, "missing", out);
            }
            self.agenda.push_back(Task::pack(fish));
        } else if self.place_in_agenda(id).is_none()
            && !self.belt.has_stray(id)
            && !self.belt.is_gone(id)
        {
            self.require_room()?;
            self.belt.push_stray(id);
        }
        Ok(())
    }

    fn lost(&mut self, id: &str, out: &mut Emitter) -> Result<(), Refusal> {
        if let Some(index) = self.place_in_agenda(id) {
            // Once the robot has its command, only the robot or a person can say what became of the fish.
            if (index > 0 || self.work.is_none())
                && let Some(Task::Pack { fish, .. }) = self.agenda.remove(index)
            {
                self.write_off(fish, "lost", out);
            }
        } else if let Some(fish) = self.belt.take(id) {
            self.write_off(fish, "lost", out);
        } else if let Some(stray) = self.belt.take_stray(id) {
            self.pass_by(stray.number, stray.id, None, "lost", out);
        } else if !self.belt.is_gone(id) {
            return Err(Refusal::new(
                Code::UnknownFish,
                format!("fish: `{id}` was never seen"),
            ));
        }
        Ok(())
    }

    /// Records a fish that was never accepted, so that its arrival raises no second error.
    fn pass_by(
        &mut self,
        number: u64,
        id: String,
        size: Option<Fish>,
        status: &'static str,
        out: &mut Emitter,
    ) {
        out.record(Record::Fish {
            number,
            id: id.clone(),
            size,
            status,
        });
        self.belt.remember_gone(id);
        self.totals.fish_missed += 1;
    }

    fn place_in_agenda(&self, id: &str) -> Option<usize> {
        self.agenda
            .iter()
            .position(|task| task.fish().is_some_and(|fish| fish.id == id))
    }

    fn require_room(&self) -> Result<(), Refusal> {
        let limit = self.settings.belt_limit;
        if self.belt.len() + self.agenda.len() < limit {
            return Ok(());
        }
        Err(Refusal::new(
            Code::Busy,
            format!("belt_limit: {limit} fish are already waiting"),
        ))
    }
}

fn read_fish(body: &Value, number: u64) -> Result<Measured, Invalid> {
    let Measurement {
        id,
        length,
        width,
        height,
        pick,
        skin,
    } = read_fields(body)?;
    Ok(Measured {
        number,
        id,
        size: Fish::new(length, width, height)?,
        pick,
        skin,
        overtaken: 0,
    })
}
