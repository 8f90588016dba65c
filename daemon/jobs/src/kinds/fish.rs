//! The `fish` job: a batch packed one by one, exactly as a cell would.

use std::collections::{BTreeMap, HashSet};

use packers::fish::{
    self, Batch, Before, Container, Decision, Fish, LayerFigures, Pose, Rules, Situation, Stack,
};
use packers::{Budget, Invalid, Method};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Problem, Work};
use crate::limits::check_id;
use crate::limits::check_range;
use crate::read_fields;
use crate::schema::{as_read, as_written};

const MAX_FISH: usize = 1_000_000;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Written {
    fish: Vec<WrittenFish>,
    container: Option<Container>,
    containers: Option<usize>,
    #[serde(default)]
    lookahead: usize,
    max_overlap: Option<f64>,
    max_fish_overlap: Option<f64>,
    wall_margin: Option<f64>,
    placing_tolerance: Option<f64>,
    angle_range: Option<[f64; 2]>,
    salt_thickness: Option<f64>,
    level: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct WrittenFish {
    id: String,
    length: f64,
    width: f64,
    height: Option<f64>,
}

pub(super) struct FishJob {
    ids: Vec<String>,
    sizes: Vec<Fish>,
    rules: Rules,
    containers: usize,
    lookahead: usize,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Placement {
    fish: String,
    container: u64,
    layer: u32,
    x: f64,
    y: f64,
    z: f64,
    angle: f64,
    effort: u64,
}

#[derive(Serialize, JsonSchema)]
struct Layer {
    container: u64,
    layer: u32,
    count: u32,
    fill: f64,
    overlap: f64,
    quality: f64,
    height: f64,
}

#[derive(Serialize, JsonSchema)]
struct Packing {
    /// The mean over all but each container's top layer.
    fill: Option<f64>,
    overlap: Option<f64>,
    layers: Vec<Layer>,
    /// The greatest of any fish.
    effort: u64,
    placements: Vec<Placement>,
    /// How many of the last fish a cancellation left unpacked.
    #[serde(skip_serializing_if = "Option::is_none")]
    left: Option<usize>,
}

impl Problem for FishJob {
    fn schemas() -> [Value; 2] {
        [as_read::<Written>(), as_written::<Packing>()]
    }

    fn read(fields: &Value) -> Result<Self, Invalid> {
        let written: Written = read_fields(fields)?;
        let mut rules = Rules::default();
        rules.container = written.container.unwrap_or(rules.container);
        rules.max_overlap = written.max_overlap.unwrap_or(rules.max_overlap);
        rules.max_fish_overlap = written.max_fish_overlap.unwrap_or(rules.max_fish_overlap);
        rules.wall_margin = written.wall_margin.unwrap_or(rules.wall_margin);
        rules.placing_tolerance = written.placing_tolerance.unwrap_or(rules.placing_tolerance);
        rules.angle_range = written.angle_range;
        rules.salt_thickness = written.salt_thickness.unwrap_or(rules.salt_thickness);
        rules.level = written.level.unwrap_or(rules.level);
        rules.validate()?;
        let containers = written.containers.unwrap_or(1);
        check_range("containers", containers, 1..=fish::MAX_STACKS)?;
        if written.fish.len() > MAX_FISH {
            return Err(Invalid::new(
                "fish",
                format!("has more than {MAX_FISH} fish"),
            ));
        }

        let mut seen = HashSet::new();
        let mut read = |fish: &'_ WrittenFish| {
            check_id("id", &fish.id)?;
            if !seen.insert(fish.id.clone()) {
                return Err(Invalid::new("id", format!("`{}` is used twice", fish.id)));
            }
            let size = Fish::new(fish.length, fish.width, fish.height)?;
            rules.admit(&size).map(|()| size)
        };
        let sizes = written
            .fish
            .iter()
            .enumerate()
            .map(|(index, fish)| read(fish).map_err(|why| of_fish(index, why)));
        let sizes = sizes.collect::<Result<_, _>>()?;
        let ids = written.fish.into_iter().map(|fish| fish.id).collect();
        Ok(Self {
            ids,
            sizes,
            rules,
            containers,
            lookahead: written.lookahead.min(fish::MAX_LOOKAHEAD),
        })
    }

    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid> {
        let mut rules = self.rules.clone();
        rules.method = method;
        let mut batch = Batch::new(rules, self.containers, seed)?;
        let interrupt = || work.supervisor.interrupted();
        let mut placements = Vec::with_capacity(self.ids.len());
        let (mut salted, mut fill, mut overlap, mut spent) = (0u32, 0.0, 0.0, 0u64);
        for (index, (id, &size)) in self.ids.iter().zip(&self.sizes).enumerate() {
            if work.supervisor.stopped() || work.recorded["left"] == self.ids.len() - index {
                break;
            }
            let ahead = &self.sizes[index + 1..];
            // Each fish has its own deadline, so each has its own effort to repeat.
            let recorded = work.recorded["placements"][index]["effort"].as_u64();
            let budget =
                Budget::new(recorded.map_or(work.effort, |reached| reached.min(work.effort)));
            work.supervisor.restart_deadline();
            let step = batch.pack(
                size,
                &ahead[..self.lookahead.min(ahead.len())],
                budget.until(&interrupt),
            );
            let step = step.map_err(|why| of_fish(index, why))?;
            // A container's top layer may be ended by the rim, and says little about the packing.
            if let Some(layer) = step.closed.filter(|_| step.changed.is_none()) {
                (salted, fill, overlap) = (salted + 1, fill + layer.fill, overlap + layer.overlap);
            }
            spent = spent.saturating_add(step.effort);
            work.supervisor
                .report(spent, fill / f64::from(salted.max(1)));
            let Pose { x, y, z, angle } = step.pose;
            let (container, layer, effort) = (step.container, step.layer, step.effort);
            placements.push(Placement {
                fish: id.clone(),
                container,
                layer,
                x,
                y,
                z,
                angle,
                effort,
            });
        }
        let mean = |sum: f64| (salted > 0).then(|| sum / f64::from(salted));
        let effort = placements
            .iter()
            .map(|placed| placed.effort)
            .max()
            .unwrap_or_default();
        let packing = Packing {
            fill: mean(fill),
            overlap: mean(overlap),
            layers: self.layers(&placements),
            effort,
            left: Some(self.ids.len() - placements.len()).filter(|&left| left > 0),
            placements,
        };
        Ok(json!(packing))
    }

    fn check(&self, result: &Value) -> Result<(), Invalid> {
        let placements: Vec<Placement> = read_fields(&result["placements"])?;
        let packed = self
            .ids
            .len()
            .saturating_sub(result["left"].as_u64().unwrap_or_default() as usize);
        if !placements
            .iter()
            .map(|placed| &placed.fish)
            .eq(&self.ids[..packed])
        {
            return Err(Invalid::new(
                "placements",
                "are not the fish, once each and in order",
            ));
        }
        let mut stacks: BTreeMap<u64, Stack> = BTreeMap::new();
        for (index, (placed, &size)) in placements.iter().zip(&self.sizes).enumerate() {
            let stack = stacks
                .entry(placed.container)
                .or_insert_with(|| Stack::new(self.rules.container));
            let before = match placed.layer.checked_sub(stack.layer()) {
                Some(0) => Before::Nothing,
                Some(1) => Before::Salt,
                _ => {
                    return Err(of_fish(
                        index,
                        Invalid::new("layer", "is neither the open one nor the next"),
                    ));
                }
            };
            let situation = Situation {
                rules: self.rules.clone(),
                stacks: vec![stack.clone()],
                fish: size,
                ahead: Vec::new(),
                catch: fish::Catch::default(),
                seed: 0,
            };
            let decision: Decision =
                read_fields(&json!({ "stack": 0, "before": before, "pose": placed, "effort": 0 }))?;
            fish::check(&situation, &decision).map_err(|why| of_fish(index, why))?;
            if before == Before::Salt {
                stack.salt(&self.rules);
            }
            stack.add(size, decision.pose);
        }
        Ok(())
    }
}

impl FishJob {
    /// The figures of every layer, the open ones too.
    fn layers(&self, placements: &[Placement]) -> Vec<Layer> {
        let mut layers: BTreeMap<(u64, u32), Vec<(Fish, Pose)>> = BTreeMap::new();
        for (
            &Placement {
                container,
                layer,
                x,
                y,
                z,
                angle,
                ..
            },
            &size,
        ) in placements.iter().zip(&self.sizes)
        {
            layers
                .entry((container, layer))
                .or_default()
                .push((size, Pose { x, y, z, angle }));
        }
        let describe = |((container, layer), fish): ((u64, u32), Vec<(Fish, Pose)>)| {
            let mut stack = Stack::new(self.rules.container);
            fish.into_iter()
                .for_each(|(size, pose)| stack.add(size, pose));
            let LayerFigures {
                count,
                fill,
                overlap,
                height,
                ..
            } = stack.figures();
            let quality = fish::quality(fill, overlap);
            Layer {
                container,
                layer,
                count,
                fill,
                overlap,
                quality,
                height,
            }
        };
        layers.into_iter().map(describe).collect()
    }
}

fn of_fish(index: usize, why: Invalid) -> Invalid {
    why.within(&format!("fish[{index}]"))
}
