//! Runs the search in one style with given weights, for the `train_weights` example.

use common::request::{Invalid, Method};
use common::search::{Budget, Meter};

use super::plan::Plan;
use super::rounds::Rounds;
use super::tuning::{FRAGILE, FREE, MIXED, Style, UNIFORM, WALLS};
use crate::cargo::Problem;
use crate::cargo::shipment::Shipment;

const STYLES: [Style; 5] = [MIXED, UNIFORM, FRAGILE, WALLS, FREE];

/// The shipped weights, by name, of style 0 to 4: mixed, uniform, fragile, walls and free.
pub fn weights(style: usize) -> [(&'static str, f64); 15] {
    fitted(&mut STYLES[style % STYLES.len()].clone()).map(|(name, weight)| (name, (*weight).into()))
}

/// The utilisation that a style reaches with these weights in place of its own.
pub fn score(
    problem: &Problem,
    style: usize,
    weights: [f64; 15],
    budget: Budget,
) -> Result<f64, Invalid> {
    let (shipment, mut style) = (
        Shipment::new(problem, Method::Best)?,
        STYLES[style % STYLES.len()],
    );
    for ((_, own), weight) in fitted(&mut style).into_iter().zip(weights) {
        *own = weight as f32;
    }
    let rounds = Rounds::new(&shipment, Meter::new(budget), Plan::new(&shipment), 0);
    Ok(rounds.run(vec![style]).0.utilisation())
}

fn fitted(style: &mut Style) -> [(&'static str, &mut f32); 15] {
    let ([along, _, up], [beside, above]) = (&mut style.distance, &mut style.waste);
    [
        ("crowd", &mut style.recipe.crowd),
        ("air", &mut style.recipe.air),
        ("tall", &mut style.recipe.tall),
        ("at_hand", &mut style.recipe.at_hand),
        ("distance[0]", along),
        ("distance[2]", up),
        ("roomy", &mut style.roomy),
        ("contact", &mut style.contact),
        ("reach", &mut style.reach),
        ("lids", &mut style.lids),
        ("waste[0]", beside),
        ("waste[1]", above),
        ("level", &mut style.level),
        ("platform", &mut style.platform),
        ("strength", &mut style.strength),
    ]
}
