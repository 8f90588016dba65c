//! The fish packer through its public interface.

#![cfg(test)]

mod checker;
mod limits;
mod outlines;
mod packing;
mod refusals;
mod repeatability;
mod stored;

use packers::Budget;
use packers::fish::{Batch, Catch, Fish, LayerFigures, Pose, Rules, Situation, Stack, Step};

fn fish(length: f64, width: f64) -> Fish {
    Fish::new(length, width, None).unwrap()
}

fn pose(x: f64, y: f64, angle: f64) -> Pose {
    Pose {
        x,
        y,
        z: 0.0,
        angle,
    }
}

/// The default rules with the fields of `json` changed.
fn rules(json: &str) -> Rules {
    serde_json::from_str(json).unwrap()
}

/// Fish of 330 to 630 mm, most of them near the middle, in a fixed irregular order.
fn cod(count: u32) -> Vec<Fish> {
    let length =
        |n: f64| 330.0 + 150.0 * ((n * n * 0.618_034).fract() + (n * n * 0.414_214).fract());
    (0..count)
        .map(|n| length(n.into()).round())
        .map(|length| fish(length, 0.55 * length))
        .collect()
}

fn pack(rules: &Rules, open: usize, stream: &[Fish], lookahead: usize, effort: u64) -> Vec<Step> {
    let mut batch = Batch::new(rules.clone(), open, 1).unwrap();
    let step = |index: usize| {
        let ahead = &stream[index + 1..stream.len().min(index + 1 + lookahead)];
        batch
            .pack(stream[index], ahead, Budget::new(effort))
            .unwrap()
    };
    (0..stream.len()).map(step).collect()
}

/// The layers that were closed because they were full, not because the rim was near.
fn full_layers(steps: &[Step]) -> Vec<LayerFigures> {
    steps
        .iter()
        .filter(|step| step.changed.is_none())
        .filter_map(|step| step.closed)
        .collect()
}

fn mean_fill(steps: &[Step]) -> f64 {
    let layers = full_layers(steps);
    layers.iter().map(|layer| layer.fill).sum::<f64>() / layers.len() as f64
}

/// `fish` about to join the layer of `placed`.
fn situation(rules: Rules, placed: &[(Fish, Pose)], fish: Fish) -> Situation {
    let (mut stack, mut catch) = (Stack::new(rules.container), Catch::default());
    for &(fish, pose) in placed {
        stack.add(fish, pose);
        catch.learn(fish);
    }
    Situation {
        rules,
        stacks: vec![stack],
        fish,
        ahead: Vec::new(),
        catch,
        seed: 1,
    }
}
