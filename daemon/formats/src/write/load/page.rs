//! A load as a page to print: its totals, each container from three sides, and every step.

use std::collections::BTreeMap;
use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use packers::Invalid;
use packers::load_order::Placement;

use super::facts::Fact;
use super::view::{self, View};
use super::{Hold, Load, elevation};
use crate::text::markup::svg;
use crate::write::page::{page, swatch};

/// A list of more types than this is left to the steps.
const MAX_LISTED_TYPES: usize = 60;

pub(in crate::write) fn html(load: &Load) -> Result<String, Invalid> {
    let holds = load.holds_to_draw()?;
    let body = html! {
        (table(&load.totals(&holds)))
        p {
            "A position is that of the box's corner nearest the far bottom corner of the picture, where x, y and z are 0. "
            "A size is along x, y and z, as the box stands. Earlier boxes are grey, and only outlined where they would hide a step."
        }
        @if !load.left().is_empty() {
            h2 { "Left behind" }
            table {
                tr { th { "Box" } th { "Count" } th { "Reason" } }
                @for row in load.left() {
                    tr { td { (row.name) } td { (row.count) } td { (row.reason) } }
                }
            }
        }
        @for hold in &holds {
            @let view = View::new(load, hold);
            article {
                h2 { (load.heading(hold)) }
                div { (table(&load.facts(hold))) (legend(load, hold)) }
                (PreEscaped(svg(view::WIDTH, view.height, &view.whole())))
                (PreEscaped(elevation::from_above(load, hold)))
                (PreEscaped(elevation::from_the_door(load, hold)))
            }
            @for step in view.steps() {
                section {
                    h3 { (hold.step_title(&step)) }
                    (PreEscaped(svg(view::WIDTH, view.height, &view.step(step.clone()))))
                    (boxes(load, hold, step))
                }
            }
        }
    };
    Ok(page(&load.title(), include_str!("page.css"), body))
}

fn table(facts: &[Fact]) -> Markup {
    html! { table { @for (label, value) in facts { tr { th { (label) } td { (value) } } } } }
}

fn name(load: &Load, placed: &Placement) -> Markup {
    swatch(&load.colour(placed, 68), &placed.name)
}

/// How many of each type go in.
fn legend(load: &Load, hold: &Hold) -> Markup {
    let mut types: BTreeMap<&str, (&Placement, usize)> = BTreeMap::new();
    for placed in &hold.boxes[hold.given..] {
        types.entry(&placed.name).or_insert((placed, 0)).1 += 1;
    }
    let listed = types.values().filter(|_| types.len() <= MAX_LISTED_TYPES);
    html! { p { @for (placed, count) in listed { span { (name(load, placed)) " × " (count) } " " } } }
}

fn boxes(load: &Load, hold: &Hold, step: Range<usize>) -> Markup {
    let stop = |placed: &Placement| load.row(placed)?.stop.filter(|&stop| stop > 0);
    let has_stops = hold.boxes[step.clone()].iter().any(|it| stop(it).is_some());
    html! {
        table {
            tr { th { "No." } th { "Box" } th { "Position" } th { "Size" } @if has_stops { th { "Stop" } } }
            @for index in step {
                @let placed = &hold.boxes[index];
                @let Placement { x, y, z, length, width, height, .. } = placed;
                tr {
                    td { (hold.step_of(index)) }
                    td { (name(load, placed)) }
                    td { (format!("{x}, {y}, {z}")) }
                    td { (format!("{length} × {width} × {height}")) }
                    @if let Some(stop) = stop(placed) { td { (stop) } }
                }
            }
        }
    }
}
