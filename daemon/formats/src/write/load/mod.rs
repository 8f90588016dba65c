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

use jobs::internal::{self, BoxRow, LeftRow};
use packers::Invalid;
use packers::load_order::{Container, Placement};
use serde_json::Value;

use crate::text::markup::colour;
pub(super) use page::html;
pub(super) use pick_list::workbook;
pub(super) use sheet::sheet;

const MAX_DRAWN_BOXES: usize = 5000;

/// A cargo, load-order or pallet result, in loading order.
pub(super) struct Load {
    job: internal::Load,
    /// For each name, the number of its colour.
    colours: HashMap<String, usize>,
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

impl Load {
    pub(super) fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let mut job = internal::Load::read(request, result)?;
        // A result writes 0.1 + 0.2 as a float adds it, which is no use to a person.
        for at in
            (job.boxes.iter_mut()).flat_map(|placed| [&mut placed.x, &mut placed.y, &mut placed.z])
        {
            *at = (*at * 1e6).round() / 1e6;
        }
        let mut colours = HashMap::new();
        for placed in job.boxes.iter().chain(&job.containers.loaded) {
            if !colours.contains_key(&placed.name) {
                colours.insert(placed.name.clone(), colours.len());
            }
        }
        Ok(Self { job, colours })
    }

    /// The box's row in the request. A loading order has none.
    fn row(&self, placed: &Placement) -> Option<&BoxRow> {
        self.job.types.get(&placed.name)
    }

    fn left(&self) -> &[LeftRow] {
        self.job.left.as_deref().unwrap_or_default()
    }

    fn colour(&self, placed: &Placement, lightness: u32) -> String {
        colour(self.colours[&placed.name], lightness)
    }

    /// One container after another, even if several were loaded at once.
    fn holds(&self) -> Result<Vec<Hold>, Invalid> {
        let mut holds: BTreeMap<u32, (Vec<Placement>, Vec<usize>)> = BTreeMap::new();
        if !self.job.containers.loaded.is_empty() {
            holds.insert(1, (self.job.containers.loaded.clone(), Vec::new()));
        }
        for (placed, step) in self.job.boxes.iter().zip(1..) {
            let (boxes, steps) = holds.entry(placed.container.unwrap_or(1)).or_default();
            boxes.push(placed.clone());
            steps.push(step);
        }
        let hold = |(number, (boxes, steps)): (u32, (Vec<Placement>, Vec<usize>))| {
            let size = self
                .job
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
        let boxes = self.job.boxes.len() + self.job.containers.loaded.len();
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
