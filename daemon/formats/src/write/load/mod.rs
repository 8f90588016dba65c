//! A load of boxes for the people who carry it out: a pick list, and pictures step by step.

mod page;
mod view;

use std::ops::Range;

use jobs::{loading_steps, read_fields};
use packers::Invalid;
use packers::load_order::{Container, Placement};
use serde_json::{Value, json};

use super::list;
use crate::text::spreadsheet;
pub(super) use page::{html, sheet};

const MAX_DRAWN_BOXES: usize = 5000;
/// A step is a few boxes: one at a time while that takes few steps, and at most this many steps a container.
const USUAL_STEPS: usize = 12;
const MAX_STEPS: usize = 40;
const USUAL_STEP_BOXES: usize = 10;

/// A cargo, load-order or pallet result, in loading order.
pub(super) struct Load<'a> {
    size: Container,
    door: bool,
    boxes: Vec<Placement>,
    result: &'a Value,
}

impl<'a> Load<'a> {
    pub(super) fn read(request: &Value, result: &'a Value) -> Result<Self, Invalid> {
        let mut boxes = loading_steps(request, result)?;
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
        Ok(Self {
            size: read_fields(&request["container"])?,
            door,
            boxes,
            result,
        })
    }

    /// Pictures show one container after another, even if several were loaded at once.
    pub(super) fn by_container(mut self) -> Self {
        self.boxes.sort_by_key(|placed| placed.container);
        self
    }

    /// One row for each box in loading order, then one for each kind that is left behind.
    pub(super) fn pick_list(&self) -> String {
        let loaded = self.boxes.iter().zip(1..).map(|(placed, step)| {
            let mut row = json!(placed);
            (row["step"], row["container"], row["count"]) =
                (json!(step), json!(placed.container.unwrap_or(1)), json!(1));
            row
        });
        let left = list(&self.result["left"]).iter().map(|left| json!({ "box": left["box"], "count": left["count"], "left_because": left["reason"] }));
        let columns = [
            "step",
            "container",
            "box",
            "count",
            "x",
            "y",
            "z",
            "length",
            "width",
            "height",
            "left_because",
        ];
        spreadsheet::of_objects(&columns, &loaded.chain(left).collect::<Vec<_>>())
    }

    /// Each container's boxes, with the number of those before them.
    fn containers(&self) -> Result<Vec<(usize, &[Placement])>, Invalid> {
        if self.boxes.len() > MAX_DRAWN_BOXES {
            let cause = format!(
                "a picture holds {MAX_DRAWN_BOXES} boxes and this load has {}; use csv",
                self.boxes.len()
            );
            return Err(Invalid::new("--format", cause));
        }
        let containers = self.boxes.chunk_by(|a, b| a.container == b.container);
        Ok(containers
            .scan(0, |before, boxes| {
                Some((std::mem::replace(before, *before + boxes.len()), boxes))
            })
            .collect())
    }
}

fn steps(boxes: usize) -> impl Iterator<Item = Range<usize>> {
    let each = boxes
        .div_ceil(USUAL_STEPS)
        .min(USUAL_STEP_BOXES)
        .max(boxes.div_ceil(MAX_STEPS))
        .max(1);
    (0..boxes)
        .step_by(each)
        .map(move |first| first..boxes.min(first + each))
}
