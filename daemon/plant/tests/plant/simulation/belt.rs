//! The real fish or boxes, and the PLC that reports them. It numbers them from 1 again when its count wraps or it reboots.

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
    /// The PLC's count, unless that has begun again.
    number: Option<u32>,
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
    /// `unwatched` if packd is away, and `is_held` if the PLC itself keeps the belt still.
    pub(super) fn tick(&mut self, unwatched: bool, is_held: bool, network: &mut Network) {
        let (now, wraps_at) = (network.now, network.setup.ids_wrap_at);
        // If it is one of the first few that never arrives, its successor's arrival cannot be told from its own.
        let is_under_way =
            self.counter > 6 && (1..=6).all(|number| !self.unreceipted.has(&number.into()));
        let may_reboot = wraps_at.is_none() && !network.setup.is_on_modbus;
        if is_under_way && may_reboot && !self.is_finished() && network.chance(0.01) {
            network.count("reboot");
            network.flush(&["in/camera", "in/conveyor"]);
            (self.counter, self.unreceipted, self.next_at) =
                (0, Unreceipted::default(), now + 15_000);
            self.lose(Whereabouts::Coming, now);
            self.fish.iter_mut().for_each(|fish| fish.number = None);
        }
        // Receipts go by the id, so no sender can have two messages out under one.
        let next = self.counter % wraps_at.unwrap_or(u32::MAX) + 1;
        if !self.stands && !is_held && now >= self.next_at && !self.is_reporting(next) {
            self.next_at = now + FISH_APART;
            self.move_on(next, network);
        }
        if unwatched && !is_held {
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

    fn is_reporting(&self, number: u32) -> bool {
        self.unreceipted.has(&number.into()) || self.unreceipted.has(&number.to_string().into())
    }

    /// Lets pass the fish that packd has heard all about, now that it has none ready.
    pub(super) fn pass_unwanted(&mut self, now: Time) {
        for serial in 0..self.fish.len() {
            let RealFish { is, number, .. } = self.fish[serial];
            if is == Whereabouts::Ready && number.is_some_and(|number| !self.is_reporting(number)) {
                self.fish[serial].is = Whereabouts::Gone(now);
            }
        }
    }

    fn move_on(&mut self, next: u32, network: &mut Network) {
        self.arrive(network);
        let serial = self.fish.len();
        if serial < FISH {
            self.counter = next;
            let (id, length) = (
                next.to_string(),
                (network.random.usize(400..580) * 100 + 2 * serial) as f64 / 100.0,
            );
            // The encoder count comes back in the command, and tells which real fish packd means.
            let measured = json!({ "id": id, "length": length, "width": length / 2.0, "height": 40, "encoder": serial });
            let due = network.now + 50 * Time::from(network.setup.arrives_first);
            self.unreceipted
                .add_from(due, "packd/line/in/camera", measured);
            self.fish.push(RealFish {
                id,
                length,
                is: Whereabouts::Coming,
                number: Some(next),
            });
        }
        if network.setup.arrives_first {
            self.arrive(network);
        }
    }

    fn arrive(&mut self, network: &Network) {
        if let Some(fish) = self
            .fish
            .last_mut()
            .filter(|fish| fish.is == Whereabouts::Coming)
        {
            fish.is = Whereabouts::Ready;
            let arrival = json!({ "id": self.counter, "event": "arrived", network.item: fish.id });
            self.unreceipted.add("packd/line/in/conveyor", arrival);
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
    place["encoder"].as_u64().unwrap() as usize
}
