//! One container's load as single boxes of their true size, in loading order.

use common::physics::{Pile, X};
use common::request::Method;

use super::Access;
use super::model::{Grid, Model};
use crate::load_order::{Preference, Stuck, longest_reach, sequence};

pub(super) struct Stowage<'a> {
    model: &'a Model,
    /// The boxes that were loaded already, and then those of each grid in turn.
    pub(super) pile: Pile,
    /// The kind of each body.
    pub(super) kinds: Vec<usize>,
    /// Without the boxes that were loaded already.
    pub(super) order: Vec<usize>,
}

impl<'a> Stowage<'a> {
    pub(super) fn new(model: &'a Model, grids: &[Grid]) -> Result<Self, Stuck> {
        let (kinds, bodies): (Vec<usize>, Vec<_>) = (model.loaded.iter().chain(grids))
            .flat_map(|grid| grid.boxes().map(|body| (grid.kind, model.true_body(body))))
            .unzip();
        let given = model.loaded.len();
        let pile_of = |bodies| Pile::new(bodies, model.hold.high).map_err(Stuck::Fault);
        let new = (given > 0)
            .then(|| pile_of(bodies[given..].to_vec()))
            .transpose()?;
        let pile = pile_of(bodies)?;
        let stops: Vec<u32> = kinds[given..]
            .iter()
            .map(|&kind| model.kinds[kind].stop)
            .collect();
        let preference = match (model.method, model.access) {
            (Method::Paper, _) if model.reach.is_none() => Preference::Paper,
            (_, Access::Door) => Preference::Reach,
            (_, Access::Top) => Preference::Travel,
        };
        let order = sequence(
            new.as_ref().unwrap_or(&pile),
            model.access,
            &stops,
            preference,
        )?;
        Ok(Self {
            model,
            pile,
            kinds,
            order: order.into_iter().map(|body| given + body).collect(),
        })
    }

    fn steps(&self) -> impl Iterator<Item = usize> {
        (0..self.model.loaded.len()).chain(self.order.iter().copied())
    }

    pub(super) fn masses(&self) -> Vec<f64> {
        self.kinds
            .iter()
            .map(|&kind| self.model.kinds[kind].mass)
            .collect()
    }

    /// The first body with which the load tips.
    pub(super) fn first_to_tip(&self) -> Option<usize> {
        let Model {
            loaded,
            level_tolerance,
            ..
        } = self.model;
        self.pile
            .first_to_tip(self.steps(), loaded.len(), &self.masses(), *level_tolerance)
    }

    /// The furthest that a box ends behind an earlier one in its lane.
    pub(super) fn reach(&self) -> i32 {
        longest_reach(&self.pile, self.steps(), self.model.loaded.len()).0
    }

    /// How far each body could slide towards x = 0.
    pub(super) fn slides(&self) -> impl Iterator<Item = i32> {
        (0..self.kinds.len()).map(|body| self.pile.play(body, X))
    }
}
