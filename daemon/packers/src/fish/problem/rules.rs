//! The container and the limits a cell packs under.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fish, lone_pose, surface};
use crate::amounts::{measures, within};
use crate::{Invalid, Method};

/// The most fish of one size that a floor may have room for. It bounds time and memory.
const MOST_FISH_A_LAYER: f64 = 1000.0;

/// Inner dimensions in millimetres.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Container {
    /// Along x.
    pub length: f64,
    /// Along y.
    pub width: f64,
    /// From the floor to the rim.
    pub height: f64,
}

impl Default for Container {
    fn default() -> Self {
        Self {
            length: 1200.0,
            width: 1200.0,
            height: 1000.0,
        }
    }
}

impl Container {
    pub(in crate::fish) fn floor_area(&self) -> f64 {
        self.length * self.width
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        measures("container.length", self.length, [150.0, 10_000.0], " mm")?;
        measures("container.width", self.width, [150.0, 10_000.0], " mm")?;
        measures("container.height", self.height, [10.0, 10_000.0], " mm")
    }
}

/// How a cell packs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The size of each new container.
    pub container: Container,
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
    /// The angles the gripper reaches, such as `[-90, 90]`. Poses are reported inside the range,
    /// or from 0 to 360 without one.
    pub angle_range: Option<[f64; 2]>,
    /// Millimetres of salt on each layer.
    pub salt_thickness: f64,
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
        }
    }
}

impl Rules {
    /// # Errors
    /// Names the first setting that is impossible.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.container.validate()?;
        let Container {
            length,
            width,
            height,
        } = self.container;
        within("max_overlap", self.max_overlap, 0.0, 0.5)?;
        within("max_fish_overlap", self.max_fish_overlap, 0.0, 0.5)?;
        let quarter = length.min(width) / 4.0;
        measures("wall_margin", self.wall_margin, [0.0, quarter], " mm")?;
        let loosest = (quarter / 2.0).min(100.0);
        measures(
            "placing_tolerance",
            self.placing_tolerance,
            [0.0, loosest],
            " mm",
        )?;
        measures(
            "salt_thickness",
            self.salt_thickness,
            [0.0, height - 1.0],
            " mm",
        )?;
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

    /// Succeeds exactly when [`decide`](crate::fish::decide) can put `fish` in an empty container.
    ///
    /// # Errors
    /// When the rules or the sizes are impossible, the fish fits in no allowed pose, or the floor
    /// has room for more than 1000 of it.
    pub fn admit(&self, fish: &Fish) -> Result<(), Invalid> {
        self.validate()?;
        fish.validate()?;
        let Container {
            length,
            width,
            height,
        } = self.container;
        let size = || format!("a fish of {} by {} mm", fish.length, fish.width);
        if surface::raised(0.0, fish.height + self.salt_thickness) > height {
            let cause = format!(
                "{} mm and the salt pass the rim at {height} mm",
                fish.height
            );
            return Err(Invalid::new("height", cause));
        }
        if fish.area() * MOST_FISH_A_LAYER < self.container.floor_area() {
            let cause = format!(
                "{} is too small: over {MOST_FISH_A_LAYER} would fit a layer",
                size()
            );
            return Err(Invalid::new("length", cause));
        }
        if lone_pose(self, self.container, fish).is_none() {
            let field = if fish.width > fish.length {
                "width"
            } else {
                "length"
            };
            let cause = format!("{} fits no container of {length} by {width} mm", size());
            return Err(Invalid::new(field, cause));
        }
        Ok(())
    }

    /// How far every corner of a fish stays from the walls.
    pub(in crate::fish) fn inset(&self) -> f64 {
        self.wall_margin + self.placing_tolerance
    }

    /// The direction `angle` as it is sent to the gripper, if that reaches it.
    pub(in crate::fish) fn reachable(&self, angle: f64) -> Option<f64> {
        let [low, high] = self.angle_range.unwrap_or([0.0, 360.0]);
        // Counted in thousandths, so that whole turns add no rounding error.
        let thousandths = (angle * 1000.0).round();
        let turns = ((low * 1000.0 - 1.0 - thousandths) / 360_000.0).floor() + 1.0;
        let sent = (thousandths + turns * 360_000.0) / 1000.0;
        (sent < high + 0.001).then(|| sent.clamp(low, high))
    }
}
