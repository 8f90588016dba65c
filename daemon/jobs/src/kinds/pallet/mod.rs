//! The `pallet` job: a batch of boxes stacked one by one, as a cell would.

mod request;

use std::collections::HashMap;

use packers::pallet::{self, Batch, Carton, Decision, Mix, Place, Situation, Stack};
use packers::{Budget, Invalid, Method};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Problem, Work};
use crate::read_fields;
use crate::schema::{as_read, as_written};
pub(super) use request::PalletJob;

#[derive(Serialize, Deserialize, JsonSchema)]
struct Placement {
    #[serde(rename = "box")]
    name: String,
    /// From 1, in order of first use.
    container: u64,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize, JsonSchema)]
struct Pallet {
    container: u64,
    boxes: usize,
    utilisation: f64,
    /// The top of its highest box.
    height: f64,
    /// Of the boxes that were weighed.
    mass: f64,
}

#[derive(Serialize, JsonSchema)]
struct Packing {
    /// The mean over the pallets that were taken away as full.
    utilisation: Option<f64>,
    containers: Vec<Pallet>,
    /// In order of arrival.
    placements: Vec<Placement>,
    /// The greatest of any box.
    effort: u64,
    /// Each box has its own deadline, so each has its own effort to repeat.
    efforts: Vec<u64>,
    /// How many of the last boxes a cancellation left unpacked.
    #[serde(skip_serializing_if = "Option::is_none")]
    left: Option<usize>,
}

impl Problem for PalletJob {
    fn schemas() -> [Value; 2] {
        [as_read::<request::Written>(), as_written::<Packing>()]
    }

    fn read(fields: &Value) -> Result<Self, Invalid> {
        Self::of(fields)
    }

    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid> {
        let rules = pallet::Rules {
            method,
            ..self.rules.clone()
        };
        let mut batch = Batch::new(rules, self.containers, seed)?;
        let interrupt = || work.supervisor.interrupted();
        let (mut placements, mut efforts) = (Vec::new(), Vec::new());
        let (mut full, mut filled, mut spent) = (0u32, 0.0, 0u64);
        for (index, (id, carton)) in self.boxes(0).enumerate() {
            if work.supervisor.stopped() || work.recorded["left"] == self.boxes(index).len() {
                break;
            }
            let ahead = self.boxes(index + 1).take(self.lookahead);
            let ahead: Vec<_> = ahead.map(|(_, carton)| carton.clone()).collect();
            let reached = work.recorded["efforts"][index].as_u64();
            let budget = Budget::new(reached.unwrap_or(u64::MAX).min(work.effort));
            work.supervisor.restart_deadline();
            let step = batch.pack(carton, &ahead, budget.until(&interrupt))?;
            if let Some(stack) = step.changed {
                (full, filled) = (full + 1, filled + stack.utilisation());
            }
            spent = spent.saturating_add(step.effort);
            (work.supervisor).report(spent, filled / f64::from(full.max(1)));
            efforts.push(step.effort);
            placements.push(Placement {
                name: id.clone(),
                container: step.container,
                place: step.place,
            });
        }
        Ok(json!(Packing {
            utilisation: (full > 0).then(|| filled / f64::from(full)),
            containers: self.stack_up(&placements, |_, _, _| Ok(()))?,
            left: Some(self.boxes(placements.len()).len()).filter(|&left| left > 0),
            placements,
            effort: efforts.iter().copied().max().unwrap_or_default(),
            efforts,
        }))
    }

    fn check(&self, result: &Value) -> Result<(), Invalid> {
        let placements: Vec<Placement> = read_fields(&result["placements"])?;
        let left = result["left"].as_u64().unwrap_or_default() as usize;
        let packed = self.boxes(0).take(self.boxes(0).len().saturating_sub(left));
        if !(placements.iter().map(|placed| &placed.name)).eq(packed.map(|(id, _)| id)) {
            let cause = "are not the boxes, once each and in order";
            return Err(Invalid::new("placements", cause));
        }
        let check = |stack: &Stack, carton: &Carton, place| {
            let situation = Situation {
                rules: self.rules.clone(),
                stacks: vec![stack.clone()],
                carton: carton.clone(),
                ahead: Vec::new(),
                mix: Mix::default(),
                seed: 0,
            };
            let decision = Decision {
                stack: 0,
                change: false,
                place,
                effort: 0,
            };
            pallet::check(&situation, &decision)
        };
        self.stack_up(&placements, check).map(drop)
    }
}

impl PalletJob {
    /// The figures of every pallet. `visit` gets each box and its place, with the pallet as it was.
    fn stack_up(
        &self,
        placements: &[Placement],
        visit: impl Fn(&Stack, &Carton, Place) -> Result<(), Invalid>,
    ) -> Result<Vec<Pallet>, Invalid> {
        let last: HashMap<u64, usize> = placements.iter().map(|p| p.container).zip(0..).collect();
        let (mut open, mut pallets) = (HashMap::new(), Vec::new());
        for (index, (placed, (_, carton))) in placements.iter().zip(self.boxes(0)).enumerate() {
            let (container, place) = (placed.container, placed.place);
            let here = |why: Invalid| why.within(&format!("placements[{index}]"));
            let mut stack = (open.remove(&container))
                .unwrap_or_else(|| Stack::new(self.rules.container.clone()));
            if open.len() >= self.containers {
                return Err(here(Invalid::new(
                    "container",
                    "is one open pallet too many",
                )));
            }
            visit(&stack, carton, place).map_err(here)?;
            stack.add(carton.clone(), place);
            if last[&container] > index {
                open.insert(container, stack);
                continue;
            }
            pallets.push(Pallet {
                container,
                boxes: stack.boxes().len(),
                utilisation: stack.utilisation(),
                height: stack.height(),
                mass: stack.mass(),
            });
        }
        pallets.sort_by_key(|pallet| pallet.container);
        Ok(pallets)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    use super::*;
    use crate::{Supervisor, Unwatched};

    fn job() -> PalletJob {
        let crates = json!({ "id": "crate", "length": 2, "width": 1, "height": 1, "count": 9 });
        let container = json!({ "length": 2, "width": 2, "height": 2 });
        let request = json!({ "container": container, "boxes": [crates] });
        PalletJob::read(&request).unwrap()
    }

    fn solve(supervisor: &dyn Supervisor, recorded: &Value) -> Value {
        let work = Work {
            effort: 65,
            supervisor,
            recorded,
        };
        job().solve(Method::Best, 0, work).unwrap()
    }

    /// Counts the boxes: every other one has no time, and the job is stopped after the sixth.
    struct Hurried(AtomicU32);

    impl Supervisor for Hurried {
        fn interrupted(&self) -> bool {
            self.0.load(Relaxed) % 2 == 1
        }

        fn stopped(&self) -> bool {
            self.0.load(Relaxed) == 6
        }

        fn restart_deadline(&self) {
            self.0.fetch_add(1, Relaxed);
        }
    }

    #[test]
    fn a_hurried_and_cancelled_batch_is_repeated_from_its_result() {
        let result = solve(&Hurried(0.into()), &Value::Null);
        assert_eq!(result["efforts"], json!([0, 65, 0, 65, 0, 65]));
        assert_eq!(
            (&result["left"], &result["utilisation"]),
            (&json!(3), &json!(1.0))
        );
        assert_eq!(solve(&Unwatched, &result), result);
        assert_eq!(job().check(&result), Ok(()));
    }

    #[test]
    fn the_check_names_a_wrong_place_name_or_pallet() {
        let result = solve(&Unwatched, &Value::Null);
        let changed = |index: usize, field: &str, value: Value| {
            let mut result = result.clone();
            result["placements"][index][field] = value;
            result
        };
        for (result, expected) in [
            (
                changed(0, "z", json!(1)),
                "placements[0].place: the box floats",
            ),
            (
                changed(3, "box", json!("other")),
                "placements: are not the boxes",
            ),
            (
                changed(8, "container", json!(1)),
                "placements[4].container: is one open",
            ),
        ] {
            let refusal = job().check(&result).unwrap_err().to_string();
            assert!(refusal.starts_with(expected), "{refusal}");
        }
    }
}
