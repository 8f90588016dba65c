//! A load as a page to print: its totals, each container from three sides, and every step.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use packers::Invalid;
use packers::load_order::Placement;

use super::facts::Fact;
use super::view::{self, View};
use super::{Hold, Load, elevation, text};
use crate::text::markup::{escape, svg};
use crate::write::list;

const STYLE: &str = include_str!("page.css");
/// A list of more types than this is left to the steps.
const MAX_LISTED_TYPES: usize = 60;

pub(in crate::write) fn html(load: &Load) -> Result<String, Invalid> {
    let (name, holds) = (escape(&load.title()), load.holds_to_draw()?);
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <title>{name}</title><style>\n{STYLE}</style>\n<h1>{name}</h1>\n{}\
         <p>A position is that of the box's corner nearest the far bottom corner of the picture, where x, y and z are 0. \
         A size is along x, y and z, as the box stands. Earlier boxes are grey, and only outlined where they would hide a step.</p>\n",
        table(&load.totals(&holds))
    );
    let left = list(&load.result["left"]);
    if !left.is_empty() {
        page += "<h2>Left behind</h2>\n<table><tr><th>Box<th>Count<th>Reason\n";
        for row in left {
            let [name, count, reason] =
                ["box", "count", "reason"].map(|field| escape(&text(&row[field])));
            let _ = writeln!(page, "<tr><td>{name}<td>{count}<td>{reason}");
        }
        page += "</table>\n";
    }
    for hold in &holds {
        let view = View::new(load, hold);
        let _ = writeln!(
            page,
            "<article><h2>{}</h2>\n<div>{}{}</div>{}{}{}</article>",
            escape(&load.heading(hold)),
            table(&load.facts(hold)),
            legend(load, hold),
            svg(view::WIDTH, view.height, &view.whole()),
            elevation::from_above(load, hold),
            elevation::from_the_door(load, hold),
        );
        for step in view.steps() {
            let picture = svg(view::WIDTH, view.height, &view.step(step.clone()));
            let _ = writeln!(
                page,
                "<section><h3>{}</h3>\n{picture}{}</section>",
                hold.step_title(&step),
                boxes(load, hold, step)
            );
        }
    }
    Ok(page + "</html>\n")
}

fn table(facts: &[Fact]) -> String {
    let rows = facts
        .iter()
        .map(|(label, value)| format!("<tr><th>{label}<td>{}\n", escape(value)));
    format!("<table>{}</table>\n", rows.collect::<String>())
}

fn swatch(load: &Load, placed: &Placement) -> String {
    format!(
        "<i style=\"background:{}\"></i>{}",
        load.colour(placed, 68),
        escape(&placed.name)
    )
}

/// How many of each type go in.
fn legend(load: &Load, hold: &Hold) -> String {
    let mut types: BTreeMap<&str, (&Placement, usize)> = BTreeMap::new();
    for placed in &hold.boxes[hold.given..] {
        types.entry(&placed.name).or_insert((placed, 0)).1 += 1;
    }
    let listed = types.values().filter(|_| types.len() <= MAX_LISTED_TYPES);
    let entries =
        listed.map(|(placed, count)| format!("<span>{} × {count}</span> ", swatch(load, placed)));
    format!("<p>{}</p>", entries.collect::<String>())
}

fn boxes(load: &Load, hold: &Hold, step: Range<usize>) -> String {
    let stop = |placed: &Placement| load.number(placed, "stop").filter(|&stop| stop > 0.0);
    let has_stops = hold.boxes[step.clone()]
        .iter()
        .any(|placed| stop(placed).is_some());
    let mut table = format!(
        "<table><tr><th>No.<th>Box<th>Position<th>Size{}\n",
        if has_stops { "<th>Stop" } else { "" }
    );
    for index in step {
        let placed @ Placement {
            x,
            y,
            z,
            length,
            width,
            height,
            ..
        } = &hold.boxes[index];
        let _ = writeln!(
            table,
            "<tr><td>{}<td>{}<td>{x}, {y}, {z}<td>{length} × {width} × {height}{}",
            hold.step_of(index),
            swatch(load, placed),
            stop(placed).map_or(String::new(), |stop| format!("<td>{stop}"))
        );
    }
    table + "</table>"
}
