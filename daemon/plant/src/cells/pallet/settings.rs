//! The settings of a pallet cell.

use jobs::check_range;
use packers::cargo::Container;
use packers::pallet::{self, Rules};
use packers::{Invalid, Method};
use serde::{Deserialize, Serialize};

use crate::kernel::timeouts::Timeouts;
use crate::line::{Frame, LineSettings, MAX_LEVEL_ERROR};

/// The settings of a pallet cell. Lengths are in millimetres, and masses in kilograms.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PalletSettings {
    /// A pallet's deck, the height of its load, and its payload.
    pub container: Container,
    /// How many pallets are open at once.
    pub containers: usize,
    /// The least share of a base that rests on the pallet or on other boxes.
    pub support: f64,
    /// A top up to this far below a base also holds it.
    pub level_tolerance: f64,
    /// The least distance between boxes side by side.
    pub gap: f64,
    /// A box that is reported up to this far from its place counts as standing there.
    pub pose_tolerance: f64,
    /// The packer.
    pub method: Method,
    /// The most search work for one box; 0 is the greedy packer alone.
    pub effort: u64,
    /// The most search time for one box.
    pub seconds: f64,
    /// How often a box that is not due yet is searched again, each time with four times the effort.
    /// If not set, it is 1 at the default `effort` and otherwise 0.
    pub spare_passes: Option<u32>,
    /// Seeds the search.
    pub seed: u64,
    /// The most boxes behind the current one that the search takes into account.
    pub lookahead: usize,
    /// Each bay's place in the robot's coordinates, if any are listed.
    pub frames: Vec<Frame>,
    /// How many boxes in a row the robot may miss before the cell faults.
    pub max_missed: u32,
    /// How far a measured level may be from packd's own figure before the cell stops.
    pub max_level_error: f64,
    /// Whether a `resume` must name the `hold` that it answers.
    pub require_hold: bool,
    /// Whether the conveyor stands while the robot cannot pick.
    pub hold_belt: bool,
    /// The most boxes between the camera and the robot.
    pub belt_limit: usize,
    /// How long devices may stay silent.
    pub timeouts: Timeouts,
}

impl Default for PalletSettings {
    fn default() -> Self {
        let rules = Rules::default();
        Self {
            container: rules.container,
            containers: 1,
            support: rules.support,
            level_tolerance: rules.level_tolerance,
            gap: rules.gap,
            pose_tolerance: 5.0,
            method: rules.method,
            effort: pallet::DEFAULT_EFFORT,
            seconds: jobs::internal::ITEM_SECONDS,
            spare_passes: None,
            seed: 0,
            lookahead: pallet::MAX_LOOKAHEAD,
            frames: Vec::new(),
            max_missed: 3,
            max_level_error: MAX_LEVEL_ERROR,
            require_hold: false,
            hold_belt: false,
            belt_limit: 5000,
            timeouts: Timeouts::default(),
        }
    }
}

impl PalletSettings {
    pub(super) fn rules(&self) -> Rules {
        Rules {
            container: self.container.clone(),
            support: self.support,
            level_tolerance: self.level_tolerance,
            gap: self.gap,
            method: self.method,
        }
    }

    pub(super) fn of_line(&self) -> LineSettings<'_> {
        LineSettings {
            timeouts: &self.timeouts,
            bays: self.containers,
            belt_limit: self.belt_limit,
            lookahead: self.lookahead,
            effort: self.effort,
            seconds: self.seconds,
            spare_passes: self
                .spare_passes
                .unwrap_or((self.effort == pallet::DEFAULT_EFFORT).into()),
            max_missed: self.max_missed,
            max_level_error: self.max_level_error,
            require_hold: self.require_hold,
            holds_belt: self.hold_belt,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        self.rules().validate()?;
        check_range("pose_tolerance", self.pose_tolerance, 0.0..=200.0)?;
        check_range("containers", self.containers, 1..=pallet::MAX_STACKS)?;
        check_range("lookahead", self.lookahead, 0..=pallet::MAX_LOOKAHEAD)?;
        Frame::validate_all(&self.frames, self.containers)?;
        self.of_line().validate()
    }
}
