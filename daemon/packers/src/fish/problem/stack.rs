//! One open container.

use serde::{Deserialize, Serialize};

use super::outline::{Triangle, own_overlaps};
use super::surface::{Surface, raised};
use super::{Container, Fish, LayerFigures, Pose, Rules};
use crate::Invalid;
use crate::invalid::require;
use crate::plane::Bounds;

/// More than any layer of admitted fish holds.
const MOST_FISH: usize = 2000;

/// An open container: the surface of its closed layers and the fish of the open one.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    container: Container,
    layer: u32,
    surface: Surface,
    fish: Vec<(Fish, Pose)>,
}

impl Stack {
    /// An empty container.
    pub fn new(container: Container) -> Self {
        Self {
            container,
            layer: 1,
            surface: Surface::default(),
            fish: Vec::new(),
        }
    }

    /// Its dimensions, which outlast a change of the rules.
    pub fn container(&self) -> Container {
        self.container
    }

    /// The open layer, from 1.
    pub fn layer(&self) -> u32 {
        self.layer
    }

    /// The fish of the open layer, in the order they were placed.
    pub fn fish(&self) -> &[(Fish, Pose)] {
        &self.fish
    }

    /// Records a placement as it is.
    pub fn add(&mut self, fish: Fish, pose: Pose) {
        self.fish.push((fish, pose));
    }

    /// The figures of the open layer.
    pub fn figures(&self) -> LayerFigures {
        let floor = self.container.floor_area();
        let mut figures = LayerFigures::EMPTY;
        for ((fish, _), overlap) in self.fish.iter().zip(own_overlaps(&self.outlines(0.0))) {
            figures.count += 1;
            figures.fill += fish.area() / floor;
            figures.overlap += overlap / floor;
            figures.worst_fish_overlap = figures.worst_fish_overlap.max(overlap / fish.area());
            figures.height = figures.height.max(fish.height);
        }
        figures
    }

    /// Closes the open layer under salt and opens the next.
    pub fn salt(&mut self, rules: &Rules) {
        let tops = self.fish.drain(..).map(|(fish, pose)| {
            let outline = fish.grown_corners(pose, rules.placing_tolerance);
            (outline, pose.z + fish.height)
        });
        self.surface
            .cover(self.container, tops, rules.salt_thickness);
        self.layer = self.layer.saturating_add(1);
    }

    /// The highest point: of the salt, or of a fish in the open layer.
    pub fn top(&self) -> f64 {
        let tops = self.fish.iter().map(|(fish, pose)| pose.z + fish.height);
        tops.fold(self.surface.highest(), f64::max)
    }

    /// The mean height of the closed layers' surface.
    pub(in crate::fish) fn mean_level(&self) -> f64 {
        self.surface.mean()
    }

    /// The cells of the closed layers' surface, each with its height.
    pub(in crate::fish) fn cells(&self) -> impl Iterator<Item = (Bounds, f64)> {
        self.surface.all(self.container)
    }

    /// The outlines of the open layer, each grown by `margin`.
    pub(in crate::fish) fn outlines(&self, margin: f64) -> Vec<Triangle> {
        self.fish
            .iter()
            .map(|(fish, pose)| fish.grown_corners(*pose, margin))
            .collect()
    }

    /// `pose` at the height of the surface under it, unless the fish and its salt pass the rim.
    pub(in crate::fish) fn rest(&self, rules: &Rules, fish: &Fish, pose: Pose) -> Option<Pose> {
        let outline = fish.grown_corners(pose, rules.placing_tolerance);
        let z = self.surface.under(self.container, &outline);
        self.under_rim(rules, z + fish.height)
            .then_some(Pose { z, ..pose })
    }

    /// Whether a fish could lie anywhere on the closed layers and be salted under the rim.
    pub(in crate::fish) fn has_headroom(&self, rules: &Rules, fish: &Fish) -> bool {
        self.under_rim(rules, self.surface.highest() + fish.height)
    }

    /// Whether salting keeps the gaps between fish under the rim, as well as a fish's `top`.
    fn under_rim(&self, rules: &Rules, top: f64) -> bool {
        raised(top.max(self.surface.highest()), rules.salt_thickness) <= self.container.height
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        self.container.validate()?;
        require(self.fish.len() <= MOST_FISH, "fish", || {
            format!("a layer holds at most {MOST_FISH}")
        })?;
        for (index, (fish, pose)) in self.fish.iter().enumerate() {
            let field = || format!("fish[{index}]");
            fish.validate()
                .map_err(|invalid| invalid.within(&field()))?;
            let on_floor = (0.0..=self.container.length).contains(&pose.x)
                && (0.0..=self.container.width).contains(&pose.y);
            if !on_floor || !pose.is_finite() {
                return Err(Invalid::new(field(), "lies outside the container"));
            }
        }
        Ok(())
    }
}
