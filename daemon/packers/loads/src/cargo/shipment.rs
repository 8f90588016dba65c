//! The whole job as the search sees it: the boxes, their groups, and a model for each type of container.

use std::collections::BTreeMap;

use common::request::{Invalid, Method};

use super::Problem;
use super::model::{Grid, Model};
use super::vehicle::MAX_CONTAINERS;

pub(super) struct Shipment {
    /// A container that is partly loaded has a model of its own, and that comes first.
    pub(super) models: Vec<Model>,
    /// Of each kind, as many boxes as could be loaded if there were no others.
    pub(super) stock: Vec<u32>,
    /// Sorted by name.
    pub(super) groups: Vec<Group>,
    /// The most containers of all types together.
    pub(super) containers: usize,
}

pub(super) struct Group {
    pub(super) name: String,
    pub(super) kinds: Vec<usize>,
    /// Whether some of its boxes are loaded already.
    pub(super) is_begun: bool,
    /// Whether any container has the volume, the payload and the door for all of it.
    pub(super) may_fit: bool,
}

/// The boxes that go into one container.
#[derive(Clone)]
pub(super) struct Stowed {
    /// The number of the container's model.
    pub(super) model: usize,
    pub(super) grids: Vec<Grid>,
}

impl Shipment {
    pub(super) fn new(problem: &Problem, method: Method) -> Result<Self, Invalid> {
        let scale = problem.scale()?;
        super::check::check_loaded(problem, scale)?;
        let mut models = Vec::new();
        for (number, vehicle) in problem.vehicles().iter().enumerate() {
            let model = |count| Model::new(problem, scale, method, (number, vehicle), count);
            let is_begun = number == 0 && !problem.loaded.is_empty();
            if is_begun {
                models.push(model(1).with_loaded(problem));
            }
            let empty = vehicle.available() - u32::from(is_begun);
            // A fleet of which none is at hand still needs a model to explain itself by.
            if empty > 0 || models.is_empty() {
                models.push(model(empty));
            }
        }
        let loadable = |(kind, row): (usize, &super::BoxType)| {
            let counts = models.iter().map(|model| model.kinds[kind].count);
            counts.fold(0, u32::saturating_add).min(row.count)
        };
        let containers: usize = models.iter().map(|model| model.containers).sum();
        Ok(Self {
            stock: problem.boxes.iter().enumerate().map(loadable).collect(),
            groups: groups(problem, &models),
            containers: containers.min(MAX_CONTAINERS as usize),
            models,
        })
    }

    /// For what all models share: each kind's volume and mass, and the rules.
    pub(super) fn common(&self) -> &Model {
        &self.models[0]
    }

    pub(super) fn is_begun(&self) -> bool {
        !self.common().loaded.is_empty()
    }

    /// Whether the search tries to keep the group of this name together.
    pub(super) fn keeps_whole(&self, name: &str) -> bool {
        let found = self
            .groups
            .binary_search_by(|group| group.name.as_str().cmp(name));
        found.is_ok_and(|group| self.groups[group].may_fit)
    }

    pub(super) fn largest_room(&self) -> f64 {
        self.models
            .iter()
            .map(|model| model.room)
            .fold(0.0, f64::max)
    }
}

fn groups(problem: &Problem, models: &[Model]) -> Vec<Group> {
    let mut rows: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (kind, row) in problem.boxes.iter().enumerate() {
        if let Some(group) = &row.group {
            rows.entry(group).or_default().push(kind);
        }
    }
    let counts: Vec<u32> = problem.boxes.iter().map(|row| row.count).collect();
    let group = |(name, kinds): (&str, Vec<usize>)| Group {
        name: name.to_owned(),
        is_begun: models[0]
            .loaded
            .iter()
            .any(|grid| kinds.contains(&grid.kind)),
        may_fit: models.iter().any(|model| model.may_take(&kinds, &counts)),
        kinds,
    };
    rows.into_iter().map(group).collect()
}
