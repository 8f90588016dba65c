//! Layers of fish, seen from above, as SVG.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::str::FromStr;

use jobs::internal::FishJob;
use jobs::{JobKind, Request, read_fields};
use packers::Invalid;
use packers::fish::{Container, Piece, Pose, Stack, Tub};
use serde::Deserialize;
use serde_json::Value;

use crate::text::markup::{colour, escape, points, shorten, svg};

const SINGLE_SIDE: f64 = 720.0;
const SHEET_SIDE: f64 = 320.0;
const SHEET_COLUMNS: usize = 4;
const MARGIN: f64 = 16.0;
const CAPTION: f64 = 40.0;

/// One layer of one of a job's containers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    container: u64,
    layer: u32,
}

impl FromStr for Choice {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (container, layer) = text.split_once(':').unwrap_or(("1", text));
        Ok(Self {
            container: container.parse()?,
            layer: layer.parse()?,
        })
    }
}

/// Each layer's fish in the order they were placed, by container and layer.
pub type Layers<Name> = BTreeMap<(Name, u32), Vec<(String, Piece, Pose)>>;

#[derive(Deserialize)]
struct Placement {
    container: u64,
    layer: u32,
    x: f64,
    y: f64,
    z: f64,
    angle: f64,
}

pub(super) fn of_job(
    request: &Value,
    result: &Value,
    only: Option<Choice>,
) -> Result<String, Invalid> {
    let job = FishJob::of(&Request::problem_fields(JobKind::Fish, request.clone())?)?;
    let placements: Vec<Placement> = read_fields(&result["placements"])?;
    let mut layers = Layers::new();
    for ((id, piece), placed) in job.ids.into_iter().zip(job.pieces).zip(placements) {
        let Placement {
            container,
            layer,
            x,
            y,
            z,
            angle,
        } = placed;
        if only.is_none_or(|only| (only.container, only.layer) == (container, layer)) {
            layers.entry((container, layer)).or_default().push((
                id,
                piece,
                Pose { x, y, z, angle },
            ));
        }
    }
    draw(job.rules.container, job.rules.tub, &layers)
}

/// One layer large and with its fish's names, or several side by side.
pub fn draw(floor: Container, tub: Tub, layers: &Layers<impl ToString>) -> Result<String, Invalid> {
    if layers.is_empty() {
        return Err(Invalid::new("--layer", "no fish lies there"));
    }
    let single = layers.len() == 1;
    let side = if single { SINGLE_SIDE } else { SHEET_SIDE };
    let [rim_length, rim_width] = [floor.length, floor.width].map(|wall| wall + 2.0 * tub.taper);
    let scale = side / rim_length.max(rim_width);
    let (width, height) = (rim_length * scale, rim_width * scale);
    let (step_x, step_y) = (width.max(SHEET_SIDE) + MARGIN, height + CAPTION + MARGIN);
    let mut body = String::new();
    for (index, ((container, layer), fish)) in layers.iter().enumerate() {
        let (left, top) = (
            MARGIN + step_x * (index % SHEET_COLUMNS) as f64,
            MARGIN + step_y * (index / SHEET_COLUMNS) as f64,
        );
        let lowest = fish
            .iter()
            .map(|(.., pose)| pose.z)
            .fold(f64::INFINITY, f64::min);
        let mut stack = Stack::filled_to(floor, tub, lowest);
        fish.iter()
            .for_each(|(_, piece, pose)| stack.add_piece(piece.clone(), *pose));
        let figures = stack.figures();
        let on_page = |[x, y]: [f64; 2]| {
            [
                (x + tub.taper) * scale,
                CAPTION + height - (y + tub.taper) * scale,
            ]
        };
        let _ = writeln!(
            body,
            "<g transform=\"translate({left:.1} {top:.1})\"><text y=\"13\" font-weight=\"bold\">Container {}, layer {layer}</text>\
             <text y=\"31\">{} fish, fill {:.1}%, overlap {:.2}%</text>\
             <path d=\"M{}Z\" fill=\"#f4f6f8\" stroke=\"#1f2933\"/>",
            escape(&container.to_string()),
            figures.count,
            100.0 * figures.fill,
            100.0 * figures.overlap,
            points(stack.walls().into_iter().map(on_page)),
        );
        for (number, (id, piece, pose)) in fish.iter().enumerate() {
            let fill = colour(number, 74);
            // See-through, so that overlap shows darker.
            let _ = writeln!(
                body,
                "<polygon points=\"{}\" fill=\"{fill}\" fill-opacity=\"0.75\" stroke=\"#1f2933\" stroke-width=\"0.6\">\
                 <title>{}: {} × {} mm</title></polygon>",
                points(piece.at(*pose).into_iter().map(on_page)),
                escape(id),
                piece.size().length,
                piece.size().width,
            );
            if single {
                let [x, y] = on_page([pose.x, pose.y]);
                let _ = writeln!(
                    body,
                    "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"middle\">{}</text>",
                    y + 4.0,
                    escape(&shorten(id, 12))
                );
            }
        }
        body.push_str("</g>\n");
    }
    let (columns, rows) = (
        layers.len().min(SHEET_COLUMNS),
        layers.len().div_ceil(SHEET_COLUMNS),
    );
    Ok(svg(
        MARGIN + step_x * columns as f64,
        MARGIN + step_y * rows as f64,
        &body,
    ))
}
