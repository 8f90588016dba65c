//! The pallet packer through its public interface.

#![cfg(test)]

#[path = "../support/cases.rs"]
mod cases;
mod checker;
mod handling;
mod packing;
mod properties;
mod refusals;
mod repeatability;

use packers::Budget;
use packers::pallet::{Batch, Carton, Decision, Mix, Place, Rules, Situation, Stack, Step};
use serde_json::{Value, from_value, json};

fn rules([length, width, height]: [f64; 3], mut more: Value) -> Rules {
    for (side, size) in [("length", length), ("width", width), ("height", height)] {
        more["container"][side] = json!(size);
    }
    from_value(more).unwrap()
}

fn carton([length, width, height]: [f64; 3], mut more: Value) -> Carton {
    (more["length"], more["width"]) = (json!(length), json!(width));
    more["height"] = json!(height);
    from_value(more).unwrap()
}

fn plain(size: [f64; 3]) -> Carton {
    carton(size, json!({}))
}

/// The box unturned, with its low corner at a point.
fn at(carton: Carton, [x, y, z]: [f64; 3]) -> (Carton, Place) {
    let (length, width, height) = (carton.length, carton.width, carton.height);
    (
        carton,
        Place {
            x,
            y,
            z,
            length,
            width,
            height,
        },
    )
}

fn situation(rules: &Rules, placed: &[(Carton, Place)], carton: &Carton) -> Situation {
    let (mut stack, mut mix) = (Stack::new(rules.container.clone()), Mix::default());
    for (carton, place) in placed {
        stack.add(carton.clone(), *place);
        mix.learn(carton);
    }
    Situation {
        rules: rules.clone(),
        stacks: vec![stack],
        carton: carton.clone(),
        ahead: Vec::new(),
        mix,
        seed: 0,
    }
}

fn on_the_first(place: Place) -> Decision {
    Decision {
        stack: 0,
        change: false,
        place,
        effort: 0,
    }
}

/// Cartons for a Euro pallet, in whole centimetres.
fn stream(count: usize, seed: u64) -> Vec<Carton> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut side = |least, most| f64::from(10 * random.u32(least..=most));
    (0..count)
        .map(|_| plain([side(28, 60), side(18, 40), side(15, 30)]))
        .collect()
}

fn grocery_rules() -> Rules {
    from_value(json!({ "support": 0.7, "level_tolerance": 10 })).unwrap()
}

fn pack(rules: &Rules, open: usize, boxes: &[Carton], lookahead: usize, effort: u64) -> Vec<Step> {
    let mut batch = Batch::new(rules.clone(), open, 0).unwrap();
    let step = |(index, carton)| {
        let ahead = &boxes[index + 1..boxes.len().min(index + 1 + lookahead)];
        batch.pack(carton, ahead, Budget::new(effort)).unwrap()
    };
    boxes.iter().enumerate().map(step).collect()
}
