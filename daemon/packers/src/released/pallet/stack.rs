//! What holds boxes: a pallet, and the memory of the latest.

use common::request::Container;
use packers_pallet::{self as today, Handling, Place};
use serde::{Deserialize, Serialize};

use super::Carton;

/// A pallet, with the size that it had when it was begun.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    container: Container,
    boxes: Vec<(Carton, Place)>,
}

/// The latest boxes, from which the search draws those yet to come.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Mix(pub(super) today::Mix);

impl Mix {
    /// Notes a box that was placed.
    pub fn learn(&mut self, carton: &Carton) {
        self.0.learn(&carton.today());
    }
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
        self.today().mass()
    }

    /// The top of the highest box.
    pub fn height(&self) -> f64 {
        self.today().height()
    }

    /// The share of the allowed volume that is loaded, from 0 to 1.
    pub fn utilisation(&self) -> f64 {
        self.today().utilisation()
    }

    /// How `carton` gets to `place`, past the boxes that are on the pallet now. Of the free sides
    /// it takes the one opposite the nearest box, so that the move ends against that box.
    pub fn handling(&self, carton: &Carton, place: Place) -> Handling {
        self.today().handling(&carton.today(), place)
    }

    pub(super) fn today(&self) -> today::Stack {
        let mut today = today::Stack::new(self.container.clone());
        (self.boxes.iter()).for_each(|(carton, place)| today.add(carton.today(), *place));
        today
    }

    pub(super) fn of(today: &today::Stack) -> Self {
        let mut frozen = Self::new(today.container().clone());
        (today.boxes().iter()).for_each(|(carton, place)| frozen.add(Carton::of(carton), *place));
        frozen
    }
}
