//! The payloads of a fish cell.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::command::{Command, Device};

/// `in/camera`. Devices add fields of their own, which are ignored.
#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Measurement {
    pub(super) id: String,
    pub(super) length: f64,
    pub(super) width: f64,
    pub(super) height: Option<f64>,
    pub(super) pick: Option<Pick>,
    pub(super) skin: Option<Skin>,
}

/// Where the fish lies on the belt, in whatever frame the camera and the robot share.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
pub(super) struct Pick {
    x: f64,
    y: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    z: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Skin {
    Down,
    Up,
}

/// `in/conveyor`, when it is not a reply.
#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Movement {
    pub(super) event: BeltEvent,
    pub(super) fish: String,
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum BeltEvent {
    Arrived,
    Lost,
}

/// `out/robot`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Place<'a> {
    pub(super) fish: &'a str,
    pub(super) container: &'a str,
    pub(super) bay: usize,
    pub(super) layer: u32,
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) z: f64,
    pub(super) angle: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) pick: Option<Pick>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) skin: Option<Skin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) flip: Option<bool>,
    /// Lets a capture of the broker's traffic be replayed exactly.
    pub(super) effort: u64,
}

/// `out/salt`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Salt<'a> {
    pub(super) container: &'a str,
    pub(super) bay: usize,
    pub(super) layer: u32,
    pub(super) grams: u32,
}

/// `out/truck`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Change<'a> {
    pub(super) container: &'a str,
    pub(super) bay: usize,
}

/// `out/conveyor`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Drive {
    #[serde(skip)]
    pub(super) run: bool,
}

impl Command for Place<'_> {
    fn kind(&self) -> (Device, &'static str) {
        (Device::Robot, "place")
    }
}

impl Command for Salt<'_> {
    fn kind(&self) -> (Device, &'static str) {
        (Device::Salt, "salt")
    }
}

impl Command for Change<'_> {
    fn kind(&self) -> (Device, &'static str) {
        (Device::Truck, "change")
    }
}

impl Command for Drive {
    fn kind(&self) -> (Device, &'static str) {
        (Device::Conveyor, if self.run { "run" } else { "stop" })
    }

    fn safe_when_late(&self) -> bool {
        !self.run
    }
}
