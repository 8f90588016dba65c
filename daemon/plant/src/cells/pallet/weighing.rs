//! A mass for a box that the scale missed.
//!
//! The packer counts such a box by its volume, which beside kilograms would make it a million times too heavy.

use packers::pallet::{Carton, Situation, Stack};

fn volume(carton: &Carton) -> f64 {
    carton.length * carton.width * carton.height
}

/// Gives each unweighed box the mean density of the weighed ones, if there are both.
pub(super) fn estimate_missing_masses(situation: &mut Situation) {
    let placed = situation.stacks.iter().flat_map(Stack::boxes);
    let all = placed
        .map(|(carton, _)| carton)
        .chain(&situation.ahead)
        .chain([&situation.carton]);
    let (weighed, unweighed): (Vec<_>, Vec<_>) = all.partition(|carton| carton.mass.is_some());
    if weighed.is_empty() || unweighed.is_empty() {
        return;
    }
    let mass: f64 = weighed.iter().filter_map(|carton| carton.mass).sum();
    let density = mass / weighed.into_iter().map(volume).sum::<f64>();
    let estimated = |carton: &Carton| Carton {
        mass: carton.mass.or(Some(density * volume(carton))),
        ..carton.clone()
    };
    for stack in &mut situation.stacks {
        let measured = std::mem::replace(stack, Stack::new(stack.container().clone()));
        for (carton, place) in measured.boxes() {
            stack.add(estimated(carton), *place);
        }
    }
    for carton in situation.ahead.iter_mut().chain([&mut situation.carton]) {
        *carton = estimated(carton);
    }
}
