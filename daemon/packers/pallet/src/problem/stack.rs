//! One pallet and what is on it.

use common::physics::Body;
use common::request::{Container, ContainerExt, Scale};
use serde::{Deserialize, Serialize};

use super::{Carton, Place};

/// A pallet with this many boxes is full.
pub const MAX_BOXES: usize = 500;

/// A pallet, with the size that it had when it was begun.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    container: Container,
    boxes: Vec<(Carton, Place)>,
}

impl Stack {
    /// An empty pallet.
    pub fn new(container: Container) -> Self {
        let boxes = Vec::new();
        Self { container, boxes }
    }

    /// Its deck, the height allowed, and its payload.
    pub fn container(&self) -> &Container {
        &self.container
    }

    /// In the order in which they were placed.
    pub fn boxes(&self) -> &[(Carton, Place)] {
        &self.boxes
    }

    /// Records what a robot did, without any check.
    pub fn add(&mut self, carton: Carton, place: Place) {
        self.boxes.push((carton, place));
    }

    /// The mass of the boxes that were weighed.
    pub fn mass(&self) -> f64 {
        let masses = self.boxes.iter().filter_map(|(carton, _)| carton.mass);
        masses.fold(0.0, |sum, mass| sum + mass)
    }

    /// The top of the highest box.
    pub fn height(&self) -> f64 {
        let tops = self.boxes.iter().map(|(_, place)| place.z + place.height);
        tops.fold(0.0, f64::max)
    }

    /// The share of the allowed volume that is loaded, from 0 to 1.
    pub fn utilisation(&self) -> f64 {
        let volume = |size: [f64; 3]| size.iter().product::<f64>();
        let loaded = (self.boxes.iter()).fold(0.0, |sum, (_, place)| sum + volume(place.size()));
        loaded / volume(self.container.size())
    }

    pub(crate) fn bodies(&self, scale: Scale) -> impl Iterator<Item = Body> {
        (self.boxes.iter()).map(move |(carton, place)| carton.body(place.cuboid(scale), scale))
    }
}
