//! The limits a cell packs under.

use common::geometry::norm;
use common::request::{Invalid, Method, measures, within};
use serde::{Deserialize, Serialize};

use super::placing_error::PlacingError;
use super::{Container, Fish, Piece, Tub};

/// The share of the floor that misses add to the overlap, for each unit of an edge's deviation
/// times a fish's perimeter over its area. `packd simulate --robot-error` measures it.
const ADDED_OVERLAP: f64 = 0.1;

/// How a cell packs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The size of each new container.
    pub container: Container,
    /// Its corners, its walls and the most that it may hold.
    pub tub: Tub,
    /// Which packer decides.
    pub method: Method,
    /// The most overlap in a layer, as a share of the floor.
    pub max_overlap: f64,
    /// The most of a fish that may lie on earlier fish of its layer, as a share of its area.
    pub max_fish_overlap: f64,
    /// Millimetres kept clear along the walls.
    pub wall_margin: f64,
    /// The limits hold however each fish is displaced by up to this many millimetres.
    pub placing_tolerance: f64,
    /// The robot's misses, for which the expected overlap is kept within `max_overlap`.
    pub placing_error: PlacingError,
    /// Millimetres by which an outline's ears and tail may pass a wall, where they fold up. At most 1%
    /// of the fish does so.
    pub wall_allowance: f64,
    /// The angles the gripper reaches, such as `[-90, 90]`. Poses are reported inside the range,
    /// or from 0 to 360 without one.
    pub angle_range: Option<[f64; 2]>,
    /// Millimetres of salt on each layer.
    pub salt_thickness: f64,
    /// The salt for a layer of weighed fish, as a share of their mass. It then sets the thickness too.
    pub salt_share: Option<f64>,
    /// The salt on an empty container's floor.
    pub floor_salt_grams: u32,
    /// Whether [`Method::Best`] turns and steers layers so that the top stays level.
    pub level: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            container: Container::default(),
            method: Method::default(),
            max_overlap: 0.02,
            max_fish_overlap: 0.05,
            wall_margin: 0.0,
            placing_tolerance: 0.0,
            angle_range: None,
            salt_thickness: 3.0,
            level: true,
            tub: Tub::default(),
            placing_error: PlacingError::default(),
            wall_allowance: 0.0,
            salt_share: None,
            floor_salt_grams: 0,
        }
    }
}

impl Rules {
    /// # Errors
    /// Names the first setting that is impossible.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.container.validate()?;
        let (length, width) = (self.container.length, self.container.width);
        within("max_overlap", self.max_overlap, 0.0, 0.5)?;
        within("max_fish_overlap", self.max_fish_overlap, 0.0, 0.5)?;
        self.tub.validate(self.container)?;
        self.placing_error
            .validate()
            .map_err(|why| why.within("placing_error"))?;
        within("salt_share", self.salt_share.unwrap_or_default(), 0.0, 2.0)?;
        within("floor_salt_grams", self.floor_salt_grams.into(), 0.0, 1e6)?;
        let quarter = length.min(width) / 4.0;
        for (field, value, most) in [
            ("wall_margin", self.wall_margin, quarter),
            ("wall_allowance", self.wall_allowance, 50.0),
            (
                "placing_tolerance",
                self.placing_tolerance,
                (quarter / 2.0).min(100.0),
            ),
            (
                "salt_thickness",
                self.salt_thickness,
                self.container.height - 1.0,
            ),
        ] {
            measures(field, value, [0.0, most], " mm")?;
        }
        let Some([low, high]) = self.angle_range else {
            return Ok(());
        };
        measures("angle_range[0]", low, [-360.0, 360.0], " degrees")?;
        measures("angle_range[1]", high, [low, 360.0], " degrees")?;
        let upright = self.reachable(90.0).and(self.reachable(270.0));
        if self.method == Method::Paper && upright.is_none() {
            let cause = "the paper's rows need the tail at both 90 and 270 (or -90) degrees";
            return Err(Invalid::new("angle_range", cause));
        }
        Ok(())
    }

    /// How far every corner of a fish stays from the walls.
    pub(crate) fn inset(&self) -> f64 {
        self.wall_margin + self.placing_tolerance
    }

    /// How far this fish may pass that. A triangle has nothing to fold.
    pub(crate) fn fold(&self, piece: &Piece) -> f64 {
        piece.outline().map_or(0.0, |_| self.wall_allowance)
    }

    /// The direction `angle` as it is sent to the gripper, if that reaches it.
    pub(crate) fn reachable(&self, angle: f64) -> Option<f64> {
        let [low, high] = self.angle_range.unwrap_or([0.0, 360.0]);
        // Counted in thousandths, so that whole turns add no rounding error.
        let thousandths = (angle * 1000.0).round();
        let turns = ((low * 1000.0 - 1.0 - thousandths) / 360_000.0).floor() + 1.0;
        let sent = (thousandths + turns * 360_000.0) / 1000.0;
        (sent < high + 0.001).then(|| sent.clamp(low, high))
    }

    /// The rules to search under for fish like these: with less overlap and, once there is none left
    /// to give, with gaps.
    pub(crate) fn planned(&self, catch: impl FnOnce() -> Vec<Fish>) -> Self {
        let mut planned = self.clone();
        if self.placing_error == PlacingError::default() {
            return planned;
        }
        let catch = catch();
        let sum = |measure: &dyn Fn(&Fish) -> f64| catch.iter().map(measure).sum::<f64>();
        let deviation = sum(&|fish| self.placing_error.deviation(fish)) / catch.len() as f64;
        let perimeters = sum(&|fish| fish.width + 2.0 * norm([fish.length, fish.width / 2.0]));
        let added = ADDED_OVERLAP * deviation * perimeters / sum(&Fish::area);
        planned.max_overlap = (self.max_overlap - added).max(0.0);
        planned.placing_tolerance += deviation * (1.0 - self.max_overlap / added).max(0.0);
        planned
    }
}
