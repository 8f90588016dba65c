//! The settings of a fish cell.

use jobs::check_range;
use packers::fish::{self, Container, Outline, PlacingError, Rules, Tub};
use packers::{Invalid, Method};
use serde::{Deserialize, Serialize};

use crate::kernel::timeouts::Timeouts;
use crate::line::{Frame, LineSettings, MAX_LEVEL_ERROR, check_one_a_bay};

/// The settings of a fish cell. Lengths are in millimetres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FishSettings {
    /// The inner size of a container.
    pub container: Container,
    /// Its corners, its walls and the most that it may hold. A settings file gives them in `container`.
    pub tub: Tub,
    /// How many containers are open at once.
    pub containers: usize,
    /// The packer.
    pub method: Method,
    /// The most search work for one fish; 0 is the greedy packer alone.
    pub effort: u64,
    /// The most search time for one fish.
    pub seconds: f64,
    /// How often a fish that is not due yet is searched again, each time with four times the effort.
    /// If not set, it is 1 at the default `effort` and otherwise 0.
    pub spare_passes: Option<u32>,
    /// Seeds the search.
    pub seed: u64,
    /// The most fish behind the current one that the search takes into account.
    pub lookahead: usize,
    /// The most overlap, as a share of the floor.
    pub max_overlap: f64,
    /// The most overlap, as a share of one fish.
    pub max_fish_overlap: f64,
    /// The gap kept to the walls.
    pub wall_margin: f64,
    /// How far from its pose the robot may lay a fish.
    pub placing_tolerance: f64,
    /// How far the robot misses at most, for which the expected overlap is kept within its limit.
    pub placing_error: PlacingError,
    /// How far an outline's ears and tail may fold against a wall.
    pub wall_allowance: f64,
    /// The shape of a fish whose camera gives only its length and width.
    pub outline_template: Option<Outline>,
    /// The least and most angle that the gripper reaches.
    pub angle_range: Option<[f64; 2]>,
    /// Whether layers are laid so that the top stays level.
    pub level: bool,
    /// The salt for one layer.
    pub salt_grams: u32,
    /// How much that salt raises the load.
    pub salt_thickness: f64,
    /// The salt for a layer of weighed fish, as a share of their mass.
    pub salt_share: Option<f64>,
    /// The salt on an empty container's floor.
    pub floor_salt_grams: u32,
    /// Fish that differ in one of these never share a container.
    pub separate_by: Vec<Separation>,
    /// The one grade that each bay takes, if any are listed.
    pub bay_grades: Vec<String>,
    /// Each bay's place in the robot's coordinates, if any are listed.
    pub frames: Vec<Frame>,
    /// How many fish in a row the robot may miss before the cell faults.
    pub max_missed: u32,
    /// How far a measured level may be from packd's own figure before the cell stops.
    pub max_level_error: f64,
    /// Whether a `resume` must name the `hold` that it answers.
    pub require_hold: bool,
    /// Whether the conveyor stands while the robot cannot pick.
    pub hold_belt: bool,
    /// What happens to a fish that lies skin up.
    pub skin_up: SkinUp,
    /// The most fish between the camera and the robot.
    pub belt_limit: usize,
    /// How long devices may stay silent.
    pub timeouts: Timeouts,
}

/// What happens to a fish that lies skin up. Fish are packed skin down.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SkinUp {
    /// The robot is told to turn it over.
    Flip,
    /// It is left on the belt, and reported.
    Reject,
}

/// What the camera says of a fish that can keep it apart from others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Separation {
    /// Its `lot`.
    Lot,
    /// Its `grade`.
    Grade,
}

impl Default for FishSettings {
    fn default() -> Self {
        let rules = Rules::default();
        Self {
            container: rules.container,
            tub: rules.tub,
            containers: 1,
            spare_passes: None,
            placing_error: rules.placing_error,
            wall_allowance: rules.wall_allowance,
            outline_template: None,
            salt_share: rules.salt_share,
            floor_salt_grams: rules.floor_salt_grams,
            separate_by: Vec::new(),
            bay_grades: Vec::new(),
            frames: Vec::new(),
            max_missed: 3,
            max_level_error: MAX_LEVEL_ERROR,
            require_hold: false,
            hold_belt: false,
            method: rules.method,
            effort: fish::DEFAULT_EFFORT,
            seconds: jobs::internal::ITEM_SECONDS,
            seed: 0,
            lookahead: fish::MAX_LOOKAHEAD,
            max_overlap: rules.max_overlap,
            max_fish_overlap: rules.max_fish_overlap,
            wall_margin: rules.wall_margin,
            placing_tolerance: rules.placing_tolerance,
            angle_range: rules.angle_range,
            level: rules.level,
            salt_grams: 5000,
            salt_thickness: rules.salt_thickness,
            skin_up: SkinUp::Flip,
            belt_limit: 5000,
            timeouts: Timeouts::default(),
        }
    }
}

impl FishSettings {
    /// The part of these settings that the packer obeys.
    pub fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.container = self.container;
        rules.tub = self.tub;
        rules.placing_error = self.placing_error;
        rules.wall_allowance = self.wall_allowance;
        rules.salt_share = self.salt_share;
        rules.floor_salt_grams = self.floor_salt_grams;
        rules.method = self.method;
        rules.max_overlap = self.max_overlap;
        rules.max_fish_overlap = self.max_fish_overlap;
        rules.wall_margin = self.wall_margin;
        rules.placing_tolerance = self.placing_tolerance;
        rules.angle_range = self.angle_range;
        rules.level = self.level;
        rules.salt_thickness = self.salt_thickness;
        rules
    }

    pub(super) fn of_line(&self) -> LineSettings<'_> {
        // Whoever sets an effort means it as the most.
        let usual_passes = u32::from(self.effort == fish::DEFAULT_EFFORT);
        LineSettings {
            timeouts: &self.timeouts,
            bays: self.containers,
            belt_limit: self.belt_limit,
            lookahead: self.lookahead,
            effort: self.effort,
            seconds: self.seconds,
            spare_passes: self.spare_passes.unwrap_or(usual_passes),
            max_missed: self.max_missed,
            max_level_error: self.max_level_error,
            require_hold: self.require_hold,
            holds_belt: self.hold_belt,
        }
    }

    /// Refuses an impossible setting by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.rules().validate()?;
        check_range("containers", self.containers, 1..=fish::MAX_STACKS)?;
        check_range("lookahead", self.lookahead, 0..=fish::MAX_LOOKAHEAD)?;
        check_range("salt_grams", self.salt_grams, 0..=1_000_000)?;
        check_one_a_bay("bay_grades", self.bay_grades.len(), self.containers)?;
        Frame::validate_all(&self.frames, self.containers)?;
        self.of_line().validate()
    }
}
