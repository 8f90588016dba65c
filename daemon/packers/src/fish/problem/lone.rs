//! The pose of a fish alone on a floor: the test of admission, and the answer of last resort.

use super::outline::extent;
use super::{Container, Fish, Pose, Rules};
use crate::Method;

/// Angles tried for a fish that only fits askew.
const SWEEP_STEPS: u32 = 3600;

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
