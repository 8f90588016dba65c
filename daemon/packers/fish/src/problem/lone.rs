//! The pose of a fish alone on a floor: the test of admission, and the answer of last resort.

use common::geometry::{Bounds, minus};
use common::request::{Invalid, Method, require};

use super::{Fish, Piece, Pose, Rules, Stack};

/// The most fish of one size that a floor may have room for. It bounds time and memory.
const MOST_FISH_A_LAYER: f64 = 1000.0;

/// Angles tried for a fish that only fits askew.
const SWEEP_STEPS: u32 = 3600;

impl Rules {
    /// Succeeds exactly when [`decide`](crate::decide) can put `fish` in an empty container.
    ///
    /// # Errors
    /// When the rules or the sizes are impossible, the fish fits in no allowed pose, or the floor
    /// has room for more than 1000 of it.
    pub fn admit(&self, fish: &Fish) -> Result<(), Invalid> {
        self.admit_piece(&(*fish).into())
    }

    /// The same for a fish that may have an outline or a mass.
    ///
    /// # Errors
    /// As [`Rules::admit`], and when the fish alone is over `max_mass`.
    pub fn admit_piece(&self, piece: &Piece) -> Result<(), Invalid> {
        self.validate()?;
        let (fish, empty) = (piece.size, Stack::empty(self));
        fish.validate()?;
        let (length, width) = (self.container.length, self.container.width);
        let height = self.container.height;
        let size = || format!("a fish of {} by {} mm", fish.length, fish.width);
        require(
            empty.bears(self, piece),
            "mass",
            || "is more than a container may hold",
        )?;
        require(empty.has_headroom(self, piece), "height", || {
            format!(
                "{} mm and the salt pass the rim at {height} mm",
                fish.height
            )
        })?;
        let is_tiny = piece.area() * MOST_FISH_A_LAYER < self.container.floor_area();
        require(!is_tiny, "length", || {
            format!(
                "{} is too small: over {MOST_FISH_A_LAYER} would fit a layer",
                size()
            )
        })?;
        let field = if fish.width > fish.length {
            "width"
        } else {
            "length"
        };
        require(lone_pose(self, &empty, piece).is_some(), field, || {
            format!("{} fits no container of {length} by {width} mm", size())
        })
    }
}

/// A pose in the corner at the origin or else in the middle, if the fish fits between the walls at all.
pub(crate) fn lone_pose(rules: &Rules, stack: &Stack, piece: &Piece) -> Option<Pose> {
    let floor = stack.floor().inset(rules.inset());
    let at_angle = |angle| {
        let angle = rules.reachable(angle)?;
        let own = Bounds::around(piece.at(Pose::rounded(0.0, 0.0, angle)));
        let in_corner =
            minus(floor.clear_of_corners().low, own.low).map(|mm| mm + Pose::STEP * 0.51);
        let in_middle = (floor.radius > 0.0).then(|| minus(floor.bounds.centre(), own.centre()));
        let mut poses = [in_corner]
            .into_iter()
            .chain(in_middle)
            .map(|[x, y]| Pose::rounded(x, y, angle));
        poses.find(|&pose| piece.at(pose).into_iter().all(|corner| floor.holds(corner)))
    };
    if rules.method == Method::Paper {
        return at_angle(90.0);
    }
    let flank = libm::atan2(piece.size.width / 2.0, piece.size.length).to_degrees();
    let flush = [0.0, flank, -flank]
        .into_iter()
        .flat_map(|tilt| [0.0, 90.0, 180.0, 270.0].map(|wall| wall + tilt));
    let [low, high] = rules.angle_range.unwrap_or([0.0, 360.0]);
    let sweep =
        (0..=SWEEP_STEPS).map(|step| low + (high - low) * f64::from(step) / f64::from(SWEEP_STEPS));
    flush.chain(sweep).find_map(at_angle)
}
