//! A load of boxes for the people who carry it out: a pick list, and pictures step by step.

mod elevation;
mod facts;
mod page;
mod pick_list;
mod sheet;
mod sight;
mod view;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use jobs::{Containers, loading_steps};
use packers::Invalid;
use packers::load_order::{Container, Placement};
use serde_json::Value;

use super::list;
use crate::text::markup::colour;
pub(super) use page::html;
pub(super) use pick_list::workbook;
pub(super) use sheet::sheet;

const MAX_DRAWN_BOXES: usize = 5000;

/// A cargo, load-order or pallet result, in loading order.
pub(super) struct Load<'a> {
    containers: Containers,
    door: bool,
    boxes: Vec<Placement>,
    /// For each name, the number of its colour and its row of the request, if it has one.
    kinds: HashMap<String, (usize, &'a Value)>,
    request: &'a Value,
    result: &'a Value,
}

/// One container with its boxes.
struct Hold {
    number: u32,
    size: Container,
    /// Those that were loaded already, and then the result's.
    boxes: Vec<Placement>,
    /// How many were loaded already.
    given: usize,
    /// The number in the pick list of each box that was not.
    steps: Vec<usize>,
}

impl<'a> Load<'a> {
    pub(super) fn read(request: &'a Value, result: &'a Value) -> Result<Self, Invalid> {
        let (mut boxes, containers) = (
            loading_steps(request, result)?,
            Containers::read(request, result)?,
        );
        // A result writes 0.1 + 0.2 as a float adds it, which is no use to a person.
        for at in boxes
            .iter_mut()
            .flat_map(|placed| [&mut placed.x, &mut placed.y, &mut placed.z])
        {
            *at = (*at * 1e6).round() / 1e6;
        }
        let door = request["access"]
            .as_str()
            .is_some_and(|access| access.trim().eq_ignore_ascii_case("door"));
        let rows: HashMap<String, &Value> = list(&request["boxes"])
            .iter()
            .map(|row| (text(&row["id"]), row))
            .collect();
        let mut kinds = HashMap::new();
        for placed in boxes.iter().chain(&containers.loaded) {
            if !kinds.contains_key(&placed.name) {
                let row = rows.get(&placed.name).copied().unwrap_or(&Value::Null);
                kinds.insert(placed.name.clone(), (kinds.len(), row));
            }
        }
        Ok(Self {
            containers,
            door,
            boxes,
            kinds,
            request,
            result,
        })
    }

    /// A field of the box's row in the request.
    fn field(&self, placed: &Placement, field: &str) -> &Value {
        &self.kinds[&placed.name].1[field]
    }

    fn number(&self, placed: &Placement, field: &str) -> Option<f64> {
        jobs::read_fields(self.field(placed, field)).ok()?
    }

    fn colour(&self, placed: &Placement, lightness: u32) -> String {
        colour(self.kinds[&placed.name].0, lightness)
    }

    /// One container after another, even if several were loaded at once.
    fn holds(&self) -> Result<Vec<Hold>, Invalid> {
        let mut holds: BTreeMap<u32, (Vec<Placement>, Vec<usize>)> = BTreeMap::new();
        if !self.containers.loaded.is_empty() {
            holds.insert(1, (self.containers.loaded.clone(), Vec::new()));
        }
        for (placed, step) in self.boxes.iter().zip(1..) {
            let (boxes, steps) = holds.entry(placed.container.unwrap_or(1)).or_default();
            boxes.push(placed.clone());
            steps.push(step);
        }
        let hold = |(number, (boxes, steps)): (u32, (Vec<Placement>, Vec<usize>))| {
            let size = self
                .containers
                .numbered(number)
                .ok_or_else(|| Invalid::new("container", "is missing"))?;
            Ok(Hold {
                number,
                size,
                given: boxes.len() - steps.len(),
                boxes,
                steps,
            })
        };
        holds.into_iter().map(hold).collect()
    }

    fn holds_to_draw(&self) -> Result<Vec<Hold>, Invalid> {
        let boxes = self.boxes.len() + self.containers.loaded.len();
        if boxes > MAX_DRAWN_BOXES {
            let cause = format!(
                "a picture holds {MAX_DRAWN_BOXES} boxes and this load has {boxes}; use csv"
            );
            return Err(Invalid::new("--format", cause));
        }
        self.holds()
    }
}

impl Hold {
    /// The pick list's number for the box with this index.
    fn step_of(&self, index: usize) -> usize {
        self.steps[index - self.given]
    }

    fn step_title(&self, step: &Range<usize>) -> String {
        match (self.step_of(step.start), self.step_of(step.end - 1)) {
            (first, last) if first == last => format!("Box {first}"),
            (first, last) => format!("Boxes {first} to {last}"),
        }
    }
}

/// A name or a number as people read it.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn low(placed: &Placement) -> [f64; 3] {
    [placed.x, placed.y, placed.z]
}

fn high(placed: &Placement) -> [f64; 3] {
    [
        placed.x + placed.length,
        placed.y + placed.width,
        placed.z + placed.height,
    ]
}
