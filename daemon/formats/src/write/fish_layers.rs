//! Layers of fish, seen from above, as SVG.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::str::FromStr;

use jobs::read_fields;
use packers::Invalid;
use packers::fish::{Container, Fish, Pose, Stack};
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
pub type Layers<Name> = BTreeMap<(Name, u32), Vec<(String, Fish, Pose)>>;

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    container: Container,
    fish: Vec<Measured>,
}

#[derive(Deserialize)]
struct Measured {
    id: String,
    length: f64,
    width: f64,
    height: Option<f64>,
}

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
    let Request {
        container: floor,
        fish,
    } = read_fields(request)?;
    let placements: Vec<Placement> = read_fields(&result["placements"])?;
    let mut layers = Layers::new();
    for (
        fish,
        Placement {
            container,
            layer,
            x,
            y,
            z,
            angle,
        },
    ) in fish.into_iter().zip(placements)
    {
        if only.is_none_or(|only| (only.container, only.layer) == (container, layer)) {
            let size = Fish::new(fish.length, fish.width, fish.height)?;
            layers.entry((container, layer)).or_default().push((
                fish.id,
                size,
                Pose { x, y, z, angle },
            ));
        }
    }
    draw(floor, &layers)
}

/// One layer large and with its fish's names, or several side by side.
pub fn draw(floor: Container, layers: &Layers<impl ToString>) -> Result<String, Invalid> {
    if layers.is_empty() {
        return Err(Invalid::new("--layer", "no fish lies there"));
    }
    let single = layers.len() == 1;
    let side = if single { SINGLE_SIDE } else { SHEET_SIDE };
    let scale = side / floor.length.max(floor.width);
    let (width, height) = (floor.length * scale, floor.width * scale);
    let (step_x, step_y) = (width.max(SHEET_SIDE) + MARGIN, height + CAPTION + MARGIN);
    let mut body = String::new();
    for (index, ((container, layer), fish)) in layers.iter().enumerate() {
        let (left, top) = (
            MARGIN + step_x * (index % SHEET_COLUMNS) as f64,
            MARGIN + step_y * (index / SHEET_COLUMNS) as f64,
        );
        let mut stack = Stack::new(floor);
        fish.iter()
            .for_each(|&(_, size, pose)| stack.add(size, pose));
        let figures = stack.figures();
        let _ = writeln!(
            body,
            "<g transform=\"translate({left:.1} {top:.1})\"><text y=\"13\" font-weight=\"bold\">Container {}, layer {layer}</text>\
             <text y=\"31\">{} fish, fill {:.1}%, overlap {:.2}%</text>\
             <rect y=\"{CAPTION}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"#f4f6f8\" stroke=\"#1f2933\"/>",
            escape(&container.to_string()),
            figures.count,
            100.0 * figures.fill,
            100.0 * figures.overlap,
        );
        let on_page = |[x, y]: [f64; 2]| [x * scale, CAPTION + height - y * scale];
        for (number, (id, size, pose)) in fish.iter().enumerate() {
            let fill = colour(number, 74);
            // See-through, so that overlap shows darker.
            let _ = writeln!(
                body,
                "<polygon points=\"{}\" fill=\"{fill}\" fill-opacity=\"0.75\" stroke=\"#1f2933\" stroke-width=\"0.6\">\
                 <title>{}: {} × {} mm</title></polygon>",
                points(size.corners(*pose).map(on_page)),
                escape(id),
                size.length,
                size.width,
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
