//! What no plan can beat.

use crate::cargo::model::{Kind, Model, SLACK};
use crate::sort;

/// The most volume that the containers can take.
pub(super) fn most_volume(model: &Model) -> f64 {
    lightest_first(model, model.containers).0
}

/// The fewest containers that can take every box.
pub(super) fn fewest_containers(model: &Model) -> usize {
    let by_volume = model.total(|kind| kind.volume) / model.hold.volume();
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
        .min(model.hold.volume() * model.containers as f64);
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
    let room = model.hold.volume() * containers as f64;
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
