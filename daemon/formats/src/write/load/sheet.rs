//! The steps of a load as one sheet of pictures.

use std::fmt::Write;

use packers::Invalid;
use packers::load_order::Placement;

use super::Load;
use super::view::{self, View};
use crate::text::markup::{escape, shorten, svg};

const COLUMNS: usize = 3;
const CAPTION: f64 = 44.0;

pub(in crate::write) fn sheet(load: &Load) -> Result<String, Invalid> {
    let (mut panels, mut row_height) = (Vec::new(), CAPTION);
    for hold in load.holds_to_draw()? {
        let view = View::new(load, &hold);
        row_height = row_height.max(view.height + CAPTION);
        for step in view.steps() {
            panels.push((
                hold.step_title(&step),
                names(&hold.boxes[step.clone()]),
                view.step(step),
            ));
        }
        panels.push((load.heading(&hold), String::new(), view.whole()));
    }
    let mut body = String::new();
    for (number, (heading, names, picture)) in panels.iter().enumerate() {
        let _ = writeln!(
            body,
            "<g transform=\"translate({} {:.1})\"><text x=\"10\" y=\"-22\" font-weight=\"bold\">{}</text>\
             <text x=\"10\" y=\"-5\">{}</text>{picture}</g>",
            view::WIDTH * (number % COLUMNS) as f64,
            row_height * (number / COLUMNS) as f64 + CAPTION,
            escape(heading),
            escape(&shorten(names, 70))
        );
    }
    if panels.is_empty() {
        body += "<text x=\"10\" y=\"26\">No box is loaded.</text>\n";
    }
    let (columns, rows) = (
        panels.len().clamp(1, COLUMNS),
        panels.len().div_ceil(COLUMNS).max(1),
    );
    Ok(svg(
        view::WIDTH * columns as f64,
        row_height * rows as f64,
        &body,
    ))
}

fn names(boxes: &[Placement]) -> String {
    let runs = boxes
        .chunk_by(|a, b| a.name == b.name)
        .map(|run| match run {
            [only] => only.name.clone(),
            _ => format!("{} × {}", run.len(), run[0].name),
        });
    runs.collect::<Vec<_>>().join(", ")
}
