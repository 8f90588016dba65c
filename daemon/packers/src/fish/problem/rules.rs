//! The limits a cell packs under.

use serde::{Deserialize, Serialize};

use super::Container;
use crate::amounts::{measures, within};
use crate::{Invalid, Method};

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
        let (length, width) = (self.container.length, self.container.width);
        within("max_overlap", self.max_overlap, 0.0, 0.5)?;
        within("max_fish_overlap", self.max_fish_overlap, 0.0, 0.5)?;
        let quarter = length.min(width) / 4.0;
        for (field, value, most) in [
            ("wall_margin", self.wall_margin, quarter),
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
