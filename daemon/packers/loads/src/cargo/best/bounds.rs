//! What no plan can beat.

use common::search::sort;

use super::plan::Plan;
use super::tuning::MAX_FLEETS_TRIED;
use crate::cargo::model::{Kind, Model, SLACK};
use crate::cargo::shipment::Shipment;

pub(super) fn is_optimal(shipment: &Shipment, plan: &Plan) -> bool {
    let may_fit: Vec<bool> = shipment.groups.iter().map(|group| group.may_fit).collect();
    plan.needless_splits(&may_fit) == 0
        && match &shipment.models[..] {
            _ if plan.is_complete() => !may_cost_less(shipment, plan.cost()),
            [only] => plan.volume() >= lightest_first(only, only.containers).0,
            _ => false,
        }
}

/// Whether containers that cost less than `cost` might take every box.
pub(super) fn may_cost_less(shipment: &Shipment, cost: f64) -> bool {
    let (common, money) = (shipment.common(), cost * (1.0 - SLACK));
    if shipment.models.len() == 1 {
        let fewest = fewest_containers(common).max(shipment.is_begun().into());
        return fewest <= common.containers && fewest as f64 * common.cost < money;
    }
    let masses = common.kinds.iter().zip(&shipment.stock);
    let mass = masses
        .map(|(kind, &count)| kind.mass * f64::from(count))
        .sum();
    let needed =
        [common.volume_of(&shipment.stock), mass].map(|amount: f64| amount * (1.0 - SLACK));
    let mut tries = MAX_FLEETS_TRIED;
    may_suffice(&shipment.models, needed, money, &mut tries)
}

/// Whether some of `models` have the `needed` volume and payload for less than `money`. True once the `tries` run out.
fn may_suffice(models: &[Model], mut needed: [f64; 2], mut money: f64, tries: &mut usize) -> bool {
    let is_met = |needed: [f64; 2]| needed.iter().all(|&amount| amount <= 0.0);
    let Some((model, others)) = models.split_first() else {
        return is_met(needed);
    };
    let [room, payload] = model.capacity();
    for count in 0..=model.containers {
        *tries = tries.saturating_sub(1);
        let is_allowed = count > 0 || model.loaded.is_empty();
        if money <= 0.0 || *tries == 0 || is_allowed && may_suffice(others, needed, money, tries) {
            return money > 0.0;
        }
        (needed, money) = ([needed[0] - room, needed[1] - payload], money - model.cost);
    }
    false
}

/// The fewest containers that can take every box.
fn fewest_containers(model: &Model) -> usize {
    let by_volume = model.total(|kind| kind.volume) / model.room;
    let by_mass = model.total(|kind| kind.mass) / model.payload;
    // Two boxes longer than half of every side cannot share a container.
    let is_bulky =
        |size: [i32; 3]| (size.iter().zip(model.hold.high)).all(|(s, wall)| 2 * s > wall);
    let bulky = model.total(|kind| kind.poses.iter().all(|pose| is_bulky(pose.size)).into());
    (by_volume.max(by_mass).max(bulky) * (1.0 - SLACK)).ceil() as usize
}

/// The density of the boxes at which the payload runs out, if choosing lighter ones loads more.
pub(super) fn marginal_density(model: &Model) -> Option<f64> {
    let everything = model
        .total(|kind| kind.volume)
        .min(model.room * model.containers as f64);
    let mean = model.total(|kind| kind.mass) / model.total(|kind| kind.volume);
    let allowed = model.payload * model.containers as f64;
    let marginal = lightest_first(model, model.containers).1;
    (mean * everything > allowed).then(|| marginal.unwrap_or(allowed / everything))
}

/// Pours boxes in, the least dense first: the volume taken, and the density that no longer fits.
fn lightest_first(model: &Model, containers: usize) -> (f64, Option<f64>) {
    let density = |kind: &Kind| kind.mass / kind.volume;
    let mut kinds: Vec<&Kind> = model.kinds.iter().filter(|kind| kind.count > 0).collect();
    sort::rising(&mut kinds, |kind| density(kind));
    let room = model.room * containers as f64;
    let (mut volume, mut spare) = (0.0, model.payload * containers as f64);
    for kind in kinds {
        let count = f64::from(kind.count);
        if kind.mass * count > spare {
            let poured = volume + spare / density(kind);
            return (poured.min(room), (poured < room).then(|| density(kind)));
        }
        volume += kind.volume * count;
        spare -= kind.mass * count;
    }
    (volume.min(room), None)
}
