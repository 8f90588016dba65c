//! A box as the search sees it.

use common::physics::{Body, Cuboid, X, Y, Z};
use common::request::Scale;

use crate::Carton;

#[derive(Debug, Clone)]
pub(super) struct Item {
    /// Never empty, and all of different sizes.
    pub poses: Vec<Pose>,
    pub floor: bool,
}

/// A box standing one way. A limit that it does not have is infinite.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pose {
    pub size: [f32; 3],
    pub mass: f32,
    pub stackable: bool,
    pub max_load: f32,
    pub max_pressure: f32,
}

impl Item {
    /// Of a box that is valid.
    pub(super) fn new(carton: &Carton, scale: Scale) -> Self {
        let mut poses: Vec<Pose> = Vec::new();
        for stance in carton.stances(scale) {
            let pose = Pose::of(&carton.body(Cuboid::at([0; 3], stance.size), scale));
            if poses.iter().all(|other| other.size != pose.size) {
                poses.push(pose);
            }
        }
        let floor = carton.floor;
        Self { poses, floor }
    }
}

impl Pose {
    pub(super) fn of(body: &Body) -> Self {
        Self {
            size: body.cuboid.size().map(|steps| steps as f32),
            mass: body.mass as f32,
            stackable: body.stackable,
            max_load: body.max_load as f32,
            max_pressure: body.max_pressure as f32,
        }
    }

    pub(super) fn footprint(&self) -> f32 {
        self.size[X] * self.size[Y]
    }

    pub(super) fn volume(&self) -> f32 {
        self.footprint() * self.size[Z]
    }

    pub(super) fn pressure(&self) -> f32 {
        self.mass / self.footprint()
    }
}
