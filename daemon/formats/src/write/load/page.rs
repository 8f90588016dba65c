//! The steps of a load as a page to print, or as one sheet of pictures.

use std::fmt::Write;
use std::ops::Range;

use packers::Invalid;
use packers::load_order::{Container, Placement};
use serde_json::Value;

use super::view::{self, View};
use super::{Load, steps};
use crate::text::markup::{escape, shorten, svg};
use crate::write::list;

const STYLE: &str = include_str!("page.css");
const SHEET_COLUMNS: usize = 3;
const CAPTION: f64 = 44.0;

fn title(before: usize, step: &Range<usize>) -> String {
    match (before + step.start + 1, before + step.end) {
        (first, last) if first == last => format!("Box {first}"),
        (first, last) => format!("Boxes {first} to {last}"),
    }
}

fn summary(size: &Container, boxes: &[Placement]) -> String {
    let volume: f64 = boxes
        .iter()
        .map(|placed| placed.length * placed.width * placed.height)
        .sum();
    let number = boxes
        .first()
        .and_then(|placed| placed.container)
        .unwrap_or(1);
    format!(
        "Container {number}: {} boxes, {:.1}% full",
        boxes.len(),
        100.0 * volume / (size.length * size.width * size.height)
    )
}

fn text(value: &Value) -> String {
    escape(&value.as_str().map_or_else(|| value.to_string(), Into::into))
}

pub(in crate::write) fn html(load: &Load) -> Result<String, Invalid> {
    let name = load.result.get("id").map_or("Loading plan".into(), |id| {
        format!("Loading plan {}", text(id))
    });
    let Container {
        length,
        width,
        height,
        ..
    } = load.size;
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <title>{name}</title><style>\n{STYLE}</style>\n<h1>{name}</h1>\n\
         <p>Inside {length} × {width} × {height}, loaded {}. A position is the box's corner nearest the far \
         bottom corner of the picture. A size is along x, y and z, as the box stands.</p>\n",
        if load.door {
            "through the door"
        } else {
            "from the top"
        }
    );
    let left = list(&load.result["left"]);
    if !left.is_empty() {
        page += "<h2>Left behind</h2>\n<table><tr><th>Box<th>Count<th>Reason\n";
        for row in left {
            let _ = writeln!(
                page,
                "<tr><td>{}<td>{}<td>{}",
                text(&row["box"]),
                text(&row["count"]),
                text(&row["reason"])
            );
        }
        page += "</table>\n";
    }
    for (before, boxes) in load.containers()? {
        let view = View::new(&load.size, load.door, boxes);
        let picture =
            |new, first_number| svg(view::WIDTH, view.height, &view.draw(new, first_number));
        let _ = writeln!(
            page,
            "<article><h2>{}</h2>\n{}</article>",
            summary(&load.size, boxes),
            picture(0..boxes.len(), None)
        );
        for step in steps(boxes.len()) {
            let first = before + step.start + 1;
            let _ = writeln!(
                page,
                "<section><h3>{}</h3>\n{}<table><tr><th>No.<th>Box<th>Position<th>Size",
                title(before, &step),
                picture(step.clone(), Some(first))
            );
            for (placed, number) in boxes[step].iter().zip(first..) {
                let Placement {
                    x,
                    y,
                    z,
                    length,
                    width,
                    height,
                    ..
                } = placed;
                let _ = writeln!(
                    page,
                    "<tr><td>{number}<td><i style=\"background:{}\"></i>{}<td>{x}, {y}, {z}<td>{length} × {width} × {height}",
                    view.colour(placed, 68),
                    escape(&placed.name)
                );
            }
            page += "</table></section>\n";
        }
    }
    Ok(page + "</html>\n")
}

pub(in crate::write) fn sheet(load: &Load) -> Result<String, Invalid> {
    let (mut body, mut panels, mut row_height) = (String::new(), 0, CAPTION);
    for (before, boxes) in load.containers()? {
        let view = View::new(&load.size, load.door, boxes);
        row_height = view.height + CAPTION;
        let mut panel = |heading: String, names: String, picture: String| {
            let (x, y) = (
                view::WIDTH * (panels % SHEET_COLUMNS) as f64,
                row_height * (panels / SHEET_COLUMNS) as f64,
            );
            let _ = writeln!(
                body,
                "<g transform=\"translate({x} {:.1})\"><text x=\"10\" y=\"-22\" font-weight=\"bold\">{heading}</text>\
                 <text x=\"10\" y=\"-5\">{}</text>{picture}</g>",
                y + CAPTION,
                escape(&shorten(&names, 70))
            );
            panels += 1;
        };
        for step in steps(boxes.len()) {
            let runs = boxes[step.clone()].chunk_by(|a, b| a.name == b.name);
            let names: Vec<_> = runs
                .map(|run| {
                    if run.len() == 1 {
                        run[0].name.clone()
                    } else {
                        format!("{} × {}", run.len(), run[0].name)
                    }
                })
                .collect();
            panel(
                title(before, &step),
                names.join(", "),
                view.draw(step.clone(), Some(before + step.start + 1)),
            );
        }
        panel(
            summary(&load.size, boxes),
            String::new(),
            view.draw(0..boxes.len(), None),
        );
    }
    if panels == 0 {
        body += "<text x=\"10\" y=\"26\">No box is loaded.</text>\n";
    }
    let (columns, rows) = (
        panels.clamp(1, SHEET_COLUMNS),
        panels.div_ceil(SHEET_COLUMNS).max(1),
    );
    Ok(svg(
        view::WIDTH * columns as f64,
        row_height * rows as f64,
        &body,
    ))
}
