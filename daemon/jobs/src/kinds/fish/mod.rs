//! The `fish` job: a batch packed one by one, as a cell would.

mod request;

use std::collections::BTreeMap;

use packers::fish::{self, Batch, Before, Decision, LayerFigures, Pose, Situation, Stack};
use packers::{Budget, Invalid, Method};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Problem, Work};
use crate::json::read_fields;
use crate::schema::as_written;
use request::of_fish;
pub use request::{FishJob, read_with_tub};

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
    /// In kilograms, if any fish was weighed.
    #[serde(skip_serializing_if = "Option::is_none")]
    mass: Option<f64>,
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

impl Placement {
    fn pose(&self) -> Pose {
        let Self { x, y, z, angle, .. } = *self;
        Pose { x, y, z, angle }
    }
}

impl Problem for FishJob {
    fn schemas() -> [Value; 2] {
        [Self::schema(), as_written::<Packing>()]
    }

    fn read(fields: &Value) -> Result<Self, Invalid> {
        Self::of(fields)
    }

    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid> {
        let mut rules = self.rules.clone();
        rules.method = method;
        let mut batch = Batch::new(rules, self.containers, seed)?;
        let interrupt = || work.supervisor.interrupted();
        let mut placements = Vec::with_capacity(self.ids.len());
        let (mut salted, mut fill, mut overlap, mut spent) = (0u32, 0.0, 0.0, 0u64);
        for (index, (id, piece)) in self.ids.iter().zip(&self.pieces).enumerate() {
            if work.supervisor.stopped() || work.recorded["left"] == self.ids.len() - index {
                break;
            }
            let ahead = &self.pieces[index + 1..];
            // Each fish has its own deadline, so each has its own effort to repeat.
            let recorded = work.recorded["placements"][index]["effort"].as_u64();
            let budget =
                Budget::new(recorded.map_or(work.effort, |reached| reached.min(work.effort)));
            work.supervisor.restart_deadline();
            let step = batch.pack_piece(
                piece,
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
        let packing = Packing {
            fill: mean(fill),
            overlap: mean(overlap),
            layers: self.lay_out(&placements, |_, _, _| Ok(()))?,
            effort: placements
                .iter()
                .map(|placed| placed.effort)
                .max()
                .unwrap_or_default(),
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
        let check = |index: usize, stack: &Stack, before| {
            let situation = Situation {
                rules: self.rules.clone(),
                stacks: vec![stack.clone()],
                fish: self.pieces[index].clone(),
                ahead: Vec::new(),
                catch: fish::Catch::default(),
                seed: 0,
            };
            let pose = placements[index].pose();
            fish::check(
                &situation,
                &Decision {
                    stack: 0,
                    before,
                    pose,
                    effort: 0,
                },
            )
        };
        self.lay_out(&placements, check).map(drop)
    }
}

impl FishJob {
    /// The figures of every layer, the open ones too. `visit` gets each fish's index, its container
    /// as it comes, and what happens to that first.
    fn lay_out(
        &self,
        placements: &[Placement],
        visit: impl Fn(usize, &Stack, Before) -> Result<(), Invalid>,
    ) -> Result<Vec<Layer>, Invalid> {
        let (mut stacks, mut layers) = (BTreeMap::new(), Vec::new());
        for (index, (placed, piece)) in placements.iter().zip(&self.pieces).enumerate() {
            let stack = stacks
                .entry(placed.container)
                .or_insert_with(|| Stack::empty(&self.rules));
            let before = match placed.layer.checked_sub(stack.layer()) {
                Some(0) => Ok(Before::Nothing),
                Some(1) => Ok(Before::Salt),
                _ => Err(Invalid::new(
                    "layer",
                    "is neither the open one nor the next",
                )),
            };
            let before = before.and_then(|before| visit(index, stack, before).map(|()| before));
            if before.map_err(|why| of_fish(index, why))? == Before::Salt {
                layers.push(open_layer(placed.container, stack));
                stack.salt(&self.rules);
            }
            stack.add_piece(piece.clone(), placed.pose());
        }
        layers.extend(
            stacks
                .iter()
                .map(|(&container, stack)| open_layer(container, stack)),
        );
        layers.sort_by_key(|layer| (layer.container, layer.layer));
        Ok(layers)
    }
}

fn open_layer(container: u64, stack: &Stack) -> Layer {
    let LayerFigures {
        count,
        fill,
        overlap,
        height,
        mass,
        ..
    } = stack.figures();
    let (layer, quality) = (stack.layer(), fish::quality(fill, overlap));
    Layer {
        container,
        layer,
        count,
        fill,
        overlap,
        quality,
        height,
        mass,
    }
}
