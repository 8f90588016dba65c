//! Checks a decision from the situation alone. It shares nothing with the search.

use common::physics::{Body, TOLERANCE};
use common::request::{Invalid, require, short};

use super::{Decision, MAX_BOXES, Place, Situation, Stack};

/// Whether the box may go where the decision says. Earlier boxes are not judged again.
///
/// # Errors
/// Names the first rule that is broken, or the field of an impossible situation.
pub fn check(situation: &Situation, decision: &Decision) -> Result<(), Invalid> {
    situation.validate()?;
    check_decision(situation, decision)
}

/// For a situation that is known to be valid.
pub(super) fn check_decision(situation: &Situation, decision: &Decision) -> Result<(), Invalid> {
    let (Situation { rules, carton, .. }, scale) = (situation, situation.scale());
    let open = situation.stacks.get(decision.stack);
    let open = open.ok_or_else(|| Invalid::new("stack", "is not one of the open pallets"))?;
    let new = Stack::new(rules.container.clone());
    let stack = if decision.change { &new } else { open };
    require(stack.boxes().len() < MAX_BOXES, "stack", || {
        format!("is full with {MAX_BOXES} boxes")
    })?;

    let place = decision.place;
    let body = carton.body(place.cuboid(scale), scale);
    let whole = Place::of(body.cuboid, scale);
    let numbers = |place: Place| place.low().into_iter().chain(place.size());
    let is_near = |(a, b): (f64, f64)| (a - b).abs() <= scale.length(1e-3);
    require(
        numbers(place).zip(numbers(whole)).all(is_near),
        "place",
        || format!("must be on the pallet, in steps of {}", scale.length(1)),
    )?;
    require(
        carton.stance(body.cuboid.size(), scale).is_some(),
        "place",
        || "is not the size of the box in any way that it may stand",
    )?;
    require(
        !carton.floor || whole.z == 0.0,
        "place",
        || "is not on the floor, where the box must stand",
    )?;

    let bodies: Vec<Body> = stack.bodies(scale).chain([body]).collect();
    let mass: f64 = bodies.iter().map(|body| body.mass).sum();
    let payload = stack.container().max_mass.unwrap_or(f64::INFINITY);
    require(mass <= payload * (1.0 + TOLERANCE), "stack", || {
        let [mass, payload] = [mass, payload].map(short);
        format!("would weigh {mass}, more than its max_mass of {payload}")
    })?;
    let name = |body: usize| match body == stack.boxes().len() {
        true => "the box".to_owned(),
        false => format!("box {} of the pallet", body + 1),
    };
    let checked = rules.stacking(stack.container(), scale).check_last(&bodies);
    checked.map_err(|fault| Invalid::new("place", fault.describe(name).1))
}
