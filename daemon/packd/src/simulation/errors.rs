//! A camera that mismeasures and a robot that misses, and the layers that really result.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use packers::fish::{Fish, LayerFigures, Piece, PlacingError, Pose, Rules, Stack, Step};

/// Each error is spread evenly up to its limit.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Errors {
    /// In millimetres of length, and of width.
    pub(crate) camera: f64,
    pub(crate) robot: PlacingError,
}

/// The open layer of each container, as it really lies.
pub(super) struct RealLayers {
    errors: Errors,
    empty: Stack,
    open: BTreeMap<u64, Stack>,
    random: fastrand::Rng,
}

impl RealLayers {
    pub(super) fn new(errors: Errors, rules: &Rules, seed: u64) -> Self {
        Self {
            errors,
            empty: Stack::empty(rules),
            open: BTreeMap::new(),
            random: fastrand::Rng::with_seed(seed),
        }
    }

    fn within(&mut self, most: f64) -> f64 {
        most * (2.0 * self.random.f64() - 1.0)
    }

    /// Lays the fish that the camera took for `measured`. Returns the layer that was closed for it.
    pub(super) fn lay(&mut self, measured: &Piece, step: &Step) -> Option<LayerFigures> {
        if self.errors == Errors::default() {
            return step.closed;
        }
        let (size, camera) = (measured.size(), self.errors.camera);
        let real = Fish {
            length: size.length + self.within(camera),
            width: size.width + self.within(camera),
            ..size
        };
        let outline = measured
            .outline()
            .map(|outline| outline.stretched([real.length / size.length, real.width / size.width]));
        let (distance, (sin, cos)) = (
            self.errors.robot.distance * self.random.f64().sqrt(),
            (TAU * self.random.f64()).sin_cos(),
        );
        let Pose { x, y, z, angle } = step.pose;
        let pose = Pose {
            x: x + distance * cos,
            y: y + distance * sin,
            z,
            angle: angle + self.within(self.errors.robot.angle),
        };
        let closed = step.closed.and_then(|_| self.open.remove(&step.container));
        // A step does not say which container left, but none stays open for this long.
        self.open
            .retain(|&container, _| container + 64 > step.container);
        let layer = self
            .open
            .entry(step.container)
            .or_insert_with(|| self.empty.clone());
        layer.add_piece(Piece::shaped(real, outline), pose);
        closed.map(|layer| layer.figures())
    }
}
