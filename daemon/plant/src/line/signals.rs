//! A controller's word on whether the line can work.

use jobs::read_fields;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Line;
use super::hold::Doubt;
use super::product::Product;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// `in/signals`. A signal that is left out stays as it was.
#[derive(Deserialize, JsonSchema)]
pub(super) struct Signals {
    /// The machines may be commanded.
    ready: Option<Switch>,
    /// Every bay has its container.
    tub_present: Option<Switch>,
    salt_low: Option<Switch>,
    /// False says that the controller's heartbeat has stopped. The cell then stands until `resume`.
    alive: Option<Switch>,
}

/// True or false, which a PLC writes as 1 or 0.
#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "Value")]
#[schemars(with = "bool")]
struct Switch(bool);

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
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Lacks {
    machines: bool,
    tub: bool,
    salt: bool,
}

impl<P: Product> Line<P> {
    pub(super) fn signal(&mut self, body: &Value, out: &mut Emitter) -> Result<(), Refusal> {
        let sent: Signals = read_fields(body)?;
        let switches = [sent.ready, sent.tub_present, sent.salt_low, sent.alive];
        let [ready, tub_present, salt_low, alive] = switches.map(|given| Some(given?.0));
        if [ready, tub_present, salt_low, alive] == [None; 4] {
            let why = "payload: has none of `ready`, `tub_present`, `salt_low` and `alive`";
            return Err(Refusal::new(Code::Invalid, why));
        }
        let open = self.open_containers().join(" or ");
        let truck_is_called = self.is_changing() && self.in_hand.command().is_some();
        if tub_present == Some(false) && !self.lacks.tub && !truck_is_called && !open.is_empty() {
            let cause = format!("{open} has left its bay, and no truck was called");
            self.hold.stop(Doubt::Records, cause, out);
        }
        if alive == Some(false) {
            let cause = "the controller's heartbeat has stopped".into();
            self.hold.stop(Doubt::Belt, cause, out);
        }
        self.lacks = Lacks {
            machines: ready.map_or(self.lacks.machines, |ready| !ready),
            tub: tub_present.map_or(self.lacks.tub, |present| !present),
            salt: salt_low.unwrap_or(self.lacks.salt),
        };
        Ok(())
    }

    /// What the signals say is lacking for the next command; empty if nothing is.
    pub(super) fn awaited(&self) -> &'static str {
        match () {
            () if self.lacks.machines => "ready",
            // The truck is what brings one.
            () if self.lacks.tub && !self.is_changing() => "tub",
            () if self.lacks.salt => "salt",
            () => "",
        }
    }

    /// Whether it starts nothing, for a person's sake or a signal's.
    pub(super) fn stands_still(&self) -> bool {
        self.hold.is_held() || !self.awaited().is_empty()
    }
}
