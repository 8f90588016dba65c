//! Between a situation and the search's own types.

use common::physics::{Cuboid, X, Y, Z};
use common::request::{Container, Scale};

use super::item::{Item, Pose};
use super::load::{Load, Placed};
use super::rect::Rect;
use super::setting::Setting;
use super::spots::Spots;
use crate::{Carton, MAX_BOXES, Situation, Stack};

/// The box to place, those ahead, and then the mix, without any that the rules refuse.
pub(super) struct Items {
    pub seen: Vec<Item>,
    /// The number of those ahead.
    pub ahead: usize,
}

impl Items {
    pub(super) fn of(situation: &Situation) -> Self {
        let scale = situation.scale();
        let admitted = |carton: &&Carton| situation.rules.admit(carton).is_ok();
        let ahead: Vec<&Carton> = situation.ahead.iter().filter(admitted).collect();
        let known = [&situation.carton].into_iter().chain(ahead.iter().copied());
        let seen = known.chain(situation.mix.recent().filter(admitted));
        Self {
            seen: seen.map(|carton| Item::new(carton, scale)).collect(),
            ahead: ahead.len(),
        }
    }

    pub(super) fn setting(&self, situation: &Situation, container: &Container) -> Setting {
        let rules = situation.rules.stacking(container, situation.scale());
        let payload = container.max_mass.unwrap_or(f64::INFINITY) as f32;
        Setting::new(rules, payload, &self.seen, situation.stacks.len())
    }
}

/// Takes the boxes as they are, even where they break the rules. It has no value yet.
pub(super) fn load_of<'a>(stack: &Stack, setting: &'a Setting, scale: Scale) -> Load<'a> {
    let mut load = Load::empty(setting);
    for body in stack.bodies(scale).take(MAX_BOXES) {
        let rect = Rect::under(&body.cuboid).intersection(&setting.deck);
        let (pose, z) = (Pose::of(&body), body.cuboid.low[Z] as f32);
        if rect.area() > 0.0 {
            load = load.with(&Placed { pose, rect, z }).0;
        }
    }
    if stack.boxes().len() >= MAX_BOXES {
        load.surface.spaces.clear();
    }
    load
}

pub(super) fn cuboid_of(placed: &Placed) -> Cuboid {
    let low = [placed.rect.low[X], placed.rect.low[Y], placed.z];
    let [low, size] = [low, placed.pose.size].map(|steps| steps.map(|steps| steps as i32));
    Cuboid::at(low, size)
}

/// The places that the search tries for the box on `stack`. The load may not stand with it there.
pub(crate) fn places(situation: &Situation, stack: &Stack) -> Vec<Cuboid> {
    let items = Items::of(situation);
    let setting = items.setting(situation, stack.container());
    let load = load_of(stack, &setting, situation.scale());
    let spots = Spots::of(&load, &items.seen[0], true);
    spots.places.iter().map(cuboid_of).collect()
}
