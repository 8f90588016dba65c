//! A controller's word on whether the line can work.

use std::collections::BTreeSet;

use jobs::{check_range, read_fields};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Line;
use super::conflict::Conflict;
use super::hold::Doubt;
use super::product::Product;
use crate::kernel::cell::Incoming;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// `in/signals`. A signal that is left out stays as it was.
#[derive(Deserialize, JsonSchema)]
pub(super) struct Signals {
    /// The machines may be commanded.
    ready: Option<Switch>,
    /// Every bay has its container.
    tub_present: Option<Switch>,
    /// The one bay that `tub_present` is about. Without it, or with 0, it is about all.
    bay: Option<usize>,
    salt_low: Option<Switch>,
    /// False says that the controller's heartbeat has stopped. The cell then stands until `resume`.
    alive: Option<Switch>,
}

/// True or false, which a PLC writes as 1 or 0.
#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "Value")]
#[schemars(with = "bool")]
struct Switch(bool);

const OFF: Option<Switch> = Some(Switch(false));

impl TryFrom<Value> for Switch {
    type Error = &'static str;

    fn try_from(sent: Value) -> Result<Self, Self::Error> {
        match read_fields(&sent) {
            Ok(number @ 0..=1u8) => Ok(Self(number == 1)),
            _ => read_fields(&sent)
                .map(Self)
                .map_err(|_| "must be true, false, 1 or 0"),
        }
    }
}

/// The signals that last said no.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Lacks {
    pub(super) machines: bool,
    /// Some bay lacks its container.
    tub: bool,
    /// These bays do.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    tubs: BTreeSet<usize>,
    salt: bool,
    /// The last signal had the retain flag, so the one that the broker keeps is no older.
    retained: bool,
}

impl Lacks {
    pub(super) fn tub_in(&self, bay: usize) -> bool {
        self.tub || self.tubs.contains(&bay)
    }

    fn after(&self, sent: &Signals, bay: Option<usize>) -> Self {
        let mut next = self.clone();
        next.machines = sent.ready.map_or(self.machines, |ready| !ready.0);
        next.salt = sent.salt_low.map_or(self.salt, |low| low.0);
        match (sent.tub_present, bay) {
            (None, _) => {}
            (OFF, None) => next.tub = true,
            (OFF, Some(bay)) => _ = next.tubs.insert(bay),
            (_, None) => (next.tub, next.tubs) = Default::default(),
            (_, Some(bay)) => _ = next.tubs.remove(&bay),
        }
        next
    }

    fn has_all_of(&self, other: &Self) -> bool {
        self.machines >= other.machines
            && self.tub >= other.tub
            && self.salt >= other.salt
            && self.tubs.is_superset(&other.tubs)
    }
}

impl<P: Product> Line<P> {
    /// With the one bay that they are about, if the cell has several.
    fn read_signals(&self, body: &Value) -> Result<(Signals, Option<usize>), Refusal> {
        let sent: Signals = read_fields(body)?;
        if [sent.ready, sent.tub_present, sent.salt_low, sent.alive] == [None; 4] {
            let why = "payload: has none of `ready`, `tub_present`, `salt_low` and `alive`";
            return Err(Refusal::new(Code::Invalid, why));
        }
        // A signal that stops the line is not refused over its bay, but taken to be about all.
        let bays = 1..=self.bays.len();
        let bay = sent.bay.filter(|&bay| bay > 0 && self.bays.len() > 1);
        if let (Some(bay), Some(Switch(true))) = (bay, sent.tub_present) {
            check_range("bay", bay, bays.clone())?;
        }
        let bay = bay.filter(|bay| bays.contains(bay));
        Ok((sent, bay.map(|bay| bay - 1)))
    }

    pub(super) fn signal(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        let (sent, bay) = self.read_signals(message.body)?;
        if sent.tub_present == OFF {
            self.container_left(bay, out);
        }
        if sent.alive == OFF {
            let cause = "the controller's heartbeat has stopped".into();
            self.hold.stop(Doubt::Belt, cause, out);
            self.seen_ready = None;
        }
        let (was_withheld, was_off) = (self.withholds_command(), self.lacks.machines);
        self.lacks = self.lacks.after(&sent, bay);
        self.lacks.retained = message.whole.retained;
        if was_off && !self.lacks.machines {
            self.conveyor.try_again(out);
            if was_withheld {
                let timeouts = self.product.settings().timeouts;
                self.in_hand.reconnected(timeouts, out);
            }
        }
        Ok(())
    }

    /// Whether to act on signals that the broker has kept. They may be older than the last that were heard.
    pub(super) fn heeds_kept(&self, body: &Value) -> bool {
        self.read_signals(body).is_ok_and(|(sent, bay)| {
            let next = self.lacks.after(&sent, bay);
            let is_news = next != self.lacks
                || (sent.alive == OFF && self.lacks.retained && !self.hold.is_held());
            is_news && (self.lacks.retained || next.has_all_of(&self.lacks))
        })
    }

    fn container_left(&mut self, only: Option<usize>, out: &mut Emitter) {
        let bays = only.map_or(0..self.bays.len(), |bay| bay..bay + 1);
        let is_expected = bays.clone().any(|bay| self.truck_is_at(bay));
        let is_in_use =
            |bay: &usize| self.bays[*bay].container.is_some() && !self.lacks.tub_in(*bay);
        let open: Vec<_> = bays.clone().filter(is_in_use).collect();
        if is_expected || open.is_empty() {
            return;
        }
        let names = open
            .iter()
            .filter_map(|&bay| self.bays[bay].container.as_deref());
        let names = names.collect::<Vec<_>>().join(" or ");
        let cause = format!("{names} has left its bay, and no truck was called");
        let conflict = if bays.len() == 1 {
            Conflict::Left
        } else {
            Conflict::WhichLeft
        };
        self.contradict(&open, conflict, cause, out);
    }

    /// Whether the command in hand waits for the machines: sent again, it could start one.
    pub(super) fn withholds_command(&self) -> bool {
        let command = self.in_hand.command();
        self.lacks.machines && command.is_some_and(|it| it.is_under_way() && !it.is_acknowledged())
    }

    /// What the signals say is lacking for the next command; empty if nothing is.
    pub(super) fn awaited(&self) -> &'static str {
        let lacks_tub = (0..self.bays_in_service()).any(|bay| self.lacks.tub_in(bay));
        match () {
            () if self.lacks.machines => "ready",
            // The truck is what brings one.
            () if lacks_tub && !self.is_changing() => "tub",
            () if self.lacks.salt => "salt",
            () => "",
        }
    }

    /// Whether it starts nothing, for a person's sake or a signal's.
    pub(super) fn stands_still(&self) -> bool {
        self.hold.is_held() || !self.awaited().is_empty()
    }
}
