//! The real fish or boxes, and the PLC that reports them. It numbers them from 1 again whenever it reboots.

use serde_json::{Value, json};

use super::Time;
use super::network::{Network, Unreceipted};

const FISH: usize = 24;
const FISH_APART: Time = 2400;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Whereabouts {
    Coming,
    Ready,
    /// It passed the robot or was taken off, at this time.
    Gone(Time),
    Moved,
}

pub(super) struct RealFish {
    pub(super) id: String,
    /// No two are alike.
    pub(super) length: f64,
    pub(super) is: Whereabouts,
}

#[derive(Default)]
pub(super) struct Belt {
    pub(super) fish: Vec<RealFish>,
    pub(super) stands: bool,
    pub(super) unreceipted: Unreceipted,
    counter: u32,
    next_at: Time,
}

impl Belt {
    pub(super) fn tick(&mut self, unwatched: bool, network: &mut Network) {
        let now = network.now;
        // If it is one of the first few that never arrives, its successor's arrival cannot be told from its own.
        let is_under_way =
            self.counter > 6 && (1..=6).all(|number| !self.unreceipted.has(&number.into()));
        if is_under_way && !self.is_finished() && network.chance(0.01) {
            network.count("reboot");
            network.flush(&["in/camera", "in/conveyor"]);
            (self.counter, self.unreceipted, self.next_at) =
                (0, Unreceipted::default(), now + 15_000);
            self.lose(Whereabouts::Coming, now);
        }
        if !self.stands && now >= self.next_at {
            self.next_at = now + FISH_APART;
            self.move_on(network);
        }
        if unwatched {
            self.lose(Whereabouts::Ready, now);
        }
        self.unreceipted.send_due(true, network);
    }

    fn lose(&mut self, which: Whereabouts, now: Time) {
        self.fish
            .iter_mut()
            .filter(|fish| fish.is == which)
            .for_each(|fish| fish.is = Whereabouts::Gone(now));
    }

    fn move_on(&mut self, network: &mut Network) {
        if let Some(fish) = self
            .fish
            .last_mut()
            .filter(|fish| fish.is == Whereabouts::Coming)
        {
            fish.is = Whereabouts::Ready;
            let arrival = json!({ "id": self.counter, "event": "arrived", network.item: fish.id });
            self.unreceipted.add("packd/line/in/conveyor", arrival);
        }
        let serial = self.fish.len();
        if serial < FISH {
            self.counter += 1;
            let (id, length) = (
                format!("f{}", self.counter),
                f64::from(network.random.u32(400..580)) + serial as f64 / 64.0,
            );
            // The pick pose comes back in the command, and tells which real fish packd means.
            let measured = json!({ "id": id, "length": length, "width": length / 2.0, "height": 40, "pick": { "x": serial, "y": 0 } });
            self.unreceipted.add("packd/line/in/camera", measured);
            self.fish.push(RealFish {
                id,
                length,
                is: Whereabouts::Coming,
            });
        }
    }

    pub(super) fn fish_of(&mut self, place: &Value) -> &mut RealFish {
        &mut self.fish[serial(place)]
    }

    pub(super) fn is_finished(&self) -> bool {
        self.fish.len() == FISH
            && self.unreceipted.is_empty()
            && self.fish.iter().all(|fish| fish.is != Whereabouts::Coming)
    }
}

pub(super) fn serial(place: &Value) -> usize {
    place["pick"]["x"].as_f64().unwrap() as usize
}
