//! A box as it arrives, and the ways in which it may stand.

use common::physics::{Body, Cuboid, Z};
use common::request::{
    Invalid, MAX_AMOUNT, MaxPressure, SIDES, Scale, Side, by_side, is_this_way_up, is_yes, plain,
    require, this_way_up, within, yes,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::place::{MAX_STEPS, in_steps};

/// One step of the finest scale.
const LEAST_SIZE: f64 = 1e-6;

/// One box. Fields that it does not know are ignored when it is read.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Carton {
    /// Along x, unless it is turned.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// Along y, unless it is turned.
    #[serde(serialize_with = "plain")]
    pub width: f64,
    /// Along z, unless it is laid on its side.
    #[serde(serialize_with = "plain")]
    pub height: f64,
    /// Its volume if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass: Option<f64>,
    /// The sides that may stand vertical.
    #[serde(default = "this_way_up", skip_serializing_if = "is_this_way_up")]
    pub upright: Vec<Side>,
    /// Whether its length may leave x.
    #[serde(default = "yes", skip_serializing_if = "is_yes")]
    pub turn: bool,
    /// Whether it must stand on the pallet itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub floor: bool,
    /// Whether anything may lie above it.
    #[serde(default = "yes", skip_serializing_if = "is_yes")]
    pub stackable: bool,
    /// The most mass above it, each box counted by the share of its footprint that is over it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_load: Option<f64>,
    /// The most mass per area at any point of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_pressure: Option<MaxPressure>,
}

/// One way for a box to stand.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stance {
    /// Along x, y and z, in steps.
    pub size: [i32; 3],
    pub up: Side,
    /// Whether the first of its two level sides, in the order length, width, height, is along y.
    pub turned: bool,
}

impl Carton {
    /// A box that stays this way up, may turn, and bears any load.
    pub fn new(length: f64, width: f64, height: f64) -> Self {
        Self {
            length,
            width,
            height,
            mass: None,
            upright: this_way_up(),
            turn: true,
            floor: false,
            stackable: true,
            max_load: None,
            max_pressure: None,
        }
    }

    /// Checks the box alone. [`Rules::admit`](super::Rules::admit) also checks that it fits.
    ///
    /// # Errors
    /// Names the first field at fault.
    pub fn validate(&self) -> Result<(), Invalid> {
        for (side, size) in SIDES.into_iter().zip(self.size()) {
            within(side, size, LEAST_SIZE, MAX_STEPS.into())?;
        }
        require(
            (1..=3).contains(&self.upright.len()),
            "upright",
            || "must name from one to three sides that may stand vertical",
        )?;
        let can_stand = self.turn || self.upright.iter().any(|&up| up != Side::Length);
        require(
            can_stand,
            "upright",
            || "is only `length`, which `turn` keeps along x",
        )?;
        let pressures = self.max_pressure.into_iter().flat_map(by_side);
        [("mass", self.mass), ("max_load", self.max_load)]
            .into_iter()
            .chain(pressures.map(|limit| ("max_pressure", limit)))
            .try_for_each(|(field, amount)| within(field, amount.unwrap_or(0.0), 0.0, MAX_AMOUNT))
    }

    pub(crate) fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    /// The mass that the rules count. It is finite even for a box that is not valid.
    pub(crate) fn counted_mass(&self) -> f64 {
        let mass = self.mass.unwrap_or_else(|| self.size().iter().product());
        if mass > 0.0 {
            mass.min(MAX_AMOUNT)
        } else {
            0.0
        }
    }

    /// Every way in which it may stand, those that need the least handling first.
    pub(crate) fn stances(&self, scale: Scale) -> impl Iterator<Item = Stance> {
        let [length, width, height] = in_steps(self.size(), scale);
        let laid = [
            (Side::Height, [length, width, height]),
            (Side::Width, [length, height, width]),
            (Side::Length, [width, height, length]),
        ];
        (laid.into_iter().filter(|(up, _)| self.upright.contains(up)))
            .flat_map(|(up, [x, y, z])| {
                [(false, [x, y, z]), (true, [y, x, z])].map(|(turned, size)| Stance {
                    size,
                    up,
                    turned,
                })
            })
            .filter(|stance| self.turn || !(stance.turned || stance.up == Side::Length))
    }

    /// The strongest way in which it may stand with this size.
    pub(crate) fn stance(&self, size: [i32; 3], scale: Scale) -> Option<Stance> {
        let stronger = |a: Stance, b: Stance| match self.bears(b.up) > self.bears(a.up) {
            true => b,
            false => a,
        };
        (self.stances(scale).filter(|stance| stance.size == size)).reduce(stronger)
    }

    /// The most pressure on it when `up` stands vertical.
    pub(crate) fn bears(&self, up: Side) -> f64 {
        let limit = self.max_pressure.and_then(|all| by_side(all)[up as usize]);
        limit.unwrap_or(f64::INFINITY)
    }

    /// The box where it fills `cuboid`.
    pub(crate) fn body(&self, cuboid: Cuboid, scale: Scale) -> Body {
        let step = scale.length(1);
        Body {
            cuboid,
            mass: self.counted_mass(),
            stackable: self.stackable,
            max_load: self.max_load.unwrap_or(f64::INFINITY),
            max_pressure: self.bears(self.side_up(cuboid.size(), scale)) * step * step,
        }
    }

    /// The side that is vertical when it is `placed` with this size, even against the rules.
    pub(super) fn side_up(&self, placed: [i32; 3], scale: Scale) -> Side {
        let own = in_steps(self.size(), scale);
        let by_size = [Side::Height, Side::Width, Side::Length]
            .into_iter()
            .find(|&side| own[side as usize] == placed[Z]);
        let allowed = self.stance(placed, scale).map(|stance| stance.up);
        allowed.or(by_size).unwrap_or(Side::Height)
    }
}
