//! How long a cell waits.

use jobs::check_range;
use packers::Invalid;
use serde::{Deserialize, Serialize};

/// How long a device may stay silent before its command is sent again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Timeouts {
    /// Seconds from a command to its `ack`.
    pub ack: f64,
    /// Seconds from the robot's `ack` to its `done`.
    pub robot: f64,
    /// The same for the salter.
    pub salt: f64,
    /// The same for the truck.
    pub truck: f64,
    /// The same for the conveyor.
    pub conveyor: f64,
    /// The same for a job cell's loader.
    pub load: f64,
    /// Seconds that a fish which arrived unmeasured waits for its measurement.
    pub measurement: f64,
    /// Seconds that a running line waits for a measured fish to arrive, before it writes it off.
    pub arrival: f64,
    /// The most seconds between two sendings of one message by a device that waits for its receipt.
    pub repeat: f64,
    /// Seconds after a long absence in which an order may be an old one, and is refused.
    pub backlog: f64,
    /// How often a command is sent again, in each of its two waits, before the cell faults.
    pub resends: u32,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            ack: 2.0,
            robot: 5.0,
            salt: 15.0,
            truck: 300.0,
            conveyor: 5.0,
            load: 60.0,
            measurement: 2.0,
            arrival: 300.0,
            repeat: 10.0,
            backlog: 3.0,
            resends: 5,
        }
    }
}

impl Timeouts {
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        let waits = [
            ("ack", self.ack),
            ("robot", self.robot),
            ("salt", self.salt),
            ("truck", self.truck),
            ("conveyor", self.conveyor),
            ("load", self.load),
            ("measurement", self.measurement),
            ("arrival", self.arrival),
            ("repeat", self.repeat),
            ("backlog", self.backlog),
        ];
        waits
            .into_iter()
            .try_for_each(|(field, seconds)| check_seconds(field, seconds))?;
        check_range("resends", self.resends, 0..=1000)
    }
}

pub(crate) fn check_seconds(field: &str, seconds: f64) -> Result<(), Invalid> {
    check_range(field, seconds, 0.001..=86_400.0)
}
