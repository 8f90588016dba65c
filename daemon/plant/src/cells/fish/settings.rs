//! The settings of a fish cell.

use jobs::check_range;
use packers::fish::{self, Container, Rules};
use packers::{Invalid, Method};
use serde::{Deserialize, Serialize};

use crate::kernel::timeouts::{Timeouts, check_seconds};

/// The settings of a fish cell. Lengths are in millimetres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FishSettings {
    /// The inner size of a container.
    pub container: Container,
    /// How many containers are open at once.
    pub containers: usize,
    /// The packer.
    pub method: Method,
    /// The most search work for one fish; 0 is the greedy packer alone.
    pub effort: u64,
    /// The most search time for one fish.
    pub seconds: f64,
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
    /// The least and most angle that the gripper reaches.
    pub angle_range: Option<[f64; 2]>,
    /// Whether layers are laid so that the top stays level.
    pub level: bool,
    /// The salt for one layer.
    pub salt_grams: u32,
    /// How much that salt raises the load.
    pub salt_thickness: f64,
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

impl Default for FishSettings {
    fn default() -> Self {
        let rules = Rules::default();
        Self {
            container: rules.container,
            containers: 1,
            method: rules.method,
            effort: fish::DEFAULT_EFFORT,
            seconds: jobs::internal::FISH_SECONDS,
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

    /// Refuses an impossible setting by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.rules().validate()?;
        check_range("containers", self.containers, 1..=fish::MAX_STACKS)?;
        check_seconds("seconds", self.seconds)?;
        check_range("lookahead", self.lookahead, 0..=fish::MAX_LOOKAHEAD)?;
        check_range("salt_grams", self.salt_grams, 0..=1_000_000)?;
        check_range("belt_limit", self.belt_limit, 1..=100_000)?;
        self.timeouts
            .validate()
            .map_err(|why| why.within("timeouts"))
    }
}
