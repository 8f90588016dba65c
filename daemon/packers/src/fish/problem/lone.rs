//! The pose of a fish alone on a floor: the test of admission, and the answer of last resort.

use super::outline::extent;
use super::surface;
use super::{Container, Fish, Pose, Rules};
use crate::invalid::require;
use crate::{Invalid, Method};

/// The most fish of one size that a floor may have room for. It bounds time and memory.
const MOST_FISH_A_LAYER: f64 = 1000.0;

/// Angles tried for a fish that only fits askew.
const SWEEP_STEPS: u32 = 3600;

impl Rules {
    /// Succeeds exactly when [`decide`](crate::fish::decide) can put `fish` in an empty container.
    ///
    /// # Errors
    /// When the rules or the sizes are impossible, the fish fits in no allowed pose, or the floor
    /// has room for more than 1000 of it.
    pub fn admit(&self, fish: &Fish) -> Result<(), Invalid> {
        self.validate()?;
        fish.validate()?;
        let (length, width) = (self.container.length, self.container.width);
        let height = self.container.height;
        let size = || format!("a fish of {} by {} mm", fish.length, fish.width);
        let top = surface::raised(0.0, fish.height + self.salt_thickness);
        require(top <= height, "height", || {
            format!(
                "{} mm and the salt pass the rim at {height} mm",
                fish.height
            )
        })?;
        let is_tiny = fish.area() * MOST_FISH_A_LAYER < self.container.floor_area();
        require(!is_tiny, "length", || {
            format!(
                "{} is too small: over {MOST_FISH_A_LAYER} would fit a layer",
                size()
            )
        })?;
        let is_wide = fish.width > fish.length;
        let field = if is_wide { "width" } else { "length" };
        let fits = lone_pose(self, self.container, fish).is_some();
        require(fits, field, || {
            format!("{} fits no container of {length} by {width} mm", size())
        })
    }
}

/// A pose in the corner at the origin, if the fish fits between the walls at all.
pub(in crate::fish) fn lone_pose(rules: &Rules, container: Container, fish: &Fish) -> Option<Pose> {
    let in_corner = |angle| in_corner(rules, container, fish, rules.reachable(angle)?);
    if rules.method == Method::Paper {
        return in_corner(90.0);
    }
    let flank = libm::atan2(fish.width / 2.0, fish.length).to_degrees();
    let flush = [0.0, flank, -flank]
        .into_iter()
        .flat_map(|tilt| [0.0, 90.0, 180.0, 270.0].map(|wall| wall + tilt));
    let [low, high] = rules.angle_range.unwrap_or([0.0, 360.0]);
    let sweep =
        (0..=SWEEP_STEPS).map(|step| low + (high - low) * f64::from(step) / f64::from(SWEEP_STEPS));
    flush.chain(sweep).find_map(in_corner)
}

fn in_corner(rules: &Rules, container: Container, fish: &Fish, angle: f64) -> Option<Pose> {
    let centred = fish.corners(Pose::rounded(0.0, 0.0, angle));
    let [x, y] = [0, 1].map(|axis| rules.inset() - extent(&centred, axis)[0] + Pose::STEP * 0.51);
    let pose = Pose::rounded(x, y, angle);
    let corners = fish.corners(pose);
    let fits = extent(&corners, 0)[1] <= container.length - rules.inset()
        && extent(&corners, 1)[1] <= container.width - rules.inset();
    fits.then_some(pose)
}
