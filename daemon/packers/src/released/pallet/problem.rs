//! A box and the rules.

use common::request::{
    Container, Invalid, MaxPressure, Method, Side, is_this_way_up, is_yes, plain, this_way_up, yes,
};
use packers_pallet as today;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// One box. Fields that it does not know are ignored when it is read.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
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

/// The limits in force.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    /// The deck of a new pallet, the height of its load, and its payload.
    pub container: Container,
    /// The least share of a base that rests on the pallet or on other boxes.
    #[serde(serialize_with = "plain")]
    pub support: f64,
    /// A top up to this far below a base also holds it.
    #[serde(serialize_with = "plain")]
    pub level_tolerance: f64,
    /// Boxes side by side are at least this far apart along x or y.
    #[serde(serialize_with = "plain")]
    pub gap: f64,
    /// `paper` takes the lowest legal place.
    pub method: Method,
}

converts! {
    Carton, |it| today::Carton::new(it.length, it.width, it.height),
    [length, width, height, mass, upright, turn, floor, stackable, max_load, max_pressure]
}
converts! {
    Rules, |_| today::Rules::default(),
    [container, support, level_tolerance, gap, method]
}

impl Carton {
    /// A box that stays this way up, may turn, and bears any load.
    pub fn new(length: f64, width: f64, height: f64) -> Self {
        Self::of(&today::Carton::new(length, width, height))
    }

    /// Checks the box alone. [`Rules::admit`] also checks that it fits.
    ///
    /// # Errors
    /// Names the first field at fault.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.today().validate()
    }
}

impl Default for Rules {
    /// A Euro pallet in millimetres.
    fn default() -> Self {
        Self::of(&today::Rules::default())
    }
}

impl Rules {
    /// Checks the rules alone.
    ///
    /// # Errors
    /// Names the first field at fault.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.today().validate()
    }

    /// Whether an empty pallet takes the box. Its sizes are rounded to the pallet's decimals, which
    /// are three for a pallet in millimetres.
    ///
    /// # Errors
    /// Names the field of the box that keeps it off, and the cause.
    pub fn admit(&self, carton: &Carton) -> Result<(), Invalid> {
        self.today().admit(&carton.today())
    }

    /// Like [`Rules::admit`], but refuses sizes that would be rounded.
    ///
    /// # Errors
    /// Names the field of the box at fault, and the cause.
    pub fn admit_exact(&self, carton: &Carton) -> Result<(), Invalid> {
        self.today().admit_exact(&carton.today())
    }
}
