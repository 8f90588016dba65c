//! A knapsack's bin as SVG, with its centre of mass and the envelope for it.

use std::collections::HashMap;
use std::fmt::Write;

use jobs::read_fields;
use packers::Invalid;
use packers::knapsack::{Balance, Bin, Placement};
use serde::Deserialize;
use serde_json::Value;

use crate::text::markup::{colour, escape, shorten, svg};

const SIDE: f64 = 680.0;
const MARGIN: f64 = 16.0;
const CAPTION: f64 = 62.0;
const LEAST_WIDTH: f64 = 460.0;
const MARK: &str = "#c0182b";
/// About the width of a character.
const CHARACTER: f64 = 8.0;

#[derive(Deserialize)]
struct Request {
    bin: Bin,
    #[serde(default)]
    balance: Balance,
}

#[derive(Deserialize)]
struct Packing {
    status: String,
    value: f64,
    bound: f64,
    placements: Vec<Placement>,
    centre_of_mass: Option<[f64; 2]>,
}

pub(super) fn draw(request: &Value, result: &Value) -> Result<String, Invalid> {
    let Request { bin, balance } = read_fields(request)?;
    let Packing {
        status,
        value,
        bound,
        placements,
        centre_of_mass,
    } = read_fields(result)?;
    let scale = SIDE / bin.length.max(bin.height);
    let (width, height) = (bin.length * scale, bin.height * scale);
    // From a lower left corner and a size on the page, where y points down.
    let rectangle = |[x, y, length, tall]: [f64; 4]| {
        format!(
            "<rect x=\"{:.2}\" y=\"{:.2}\" width=\"{length:.2}\" height=\"{tall:.2}\"",
            MARGIN + x,
            CAPTION + height - y - tall
        )
    };

    let mut body = format!(
        "<text x=\"{MARGIN}\" y=\"28\" font-weight=\"bold\">Value {value}, bound {bound}: {}</text>\n{} fill=\"#f4f6f8\" stroke=\"#1f2933\"/>\n",
        escape(&status),
        rectangle([0.0, 0.0, width, height])
    );
    let mut kinds = HashMap::new();
    for Placement {
        item,
        x,
        y,
        length,
        height: tall,
        ..
    } in &placements
    {
        let next = kinds.len();
        let (fill, on_page) = (
            colour(*kinds.entry(item).or_insert(next), 80),
            [x, y, length, tall].map(|length| length * scale),
        );
        let _ = writeln!(
            body,
            "{} fill=\"{fill}\" stroke=\"#1f2933\" stroke-width=\"0.6\"><title>{}: {length} × {tall} at {x}, {y}</title></rect>",
            rectangle(on_page),
            escape(item)
        );
        let [x, y, length, tall] = on_page;
        if length >= 3.0 * CHARACTER && tall >= 2.0 * CHARACTER {
            let name = escape(&shorten(item, (length / CHARACTER) as usize));
            let (x, y) = (
                MARGIN + x + length / 2.0,
                CAPTION + height - y - tall / 2.0 + 4.0,
            );
            let _ = writeln!(
                body,
                "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"middle\">{name}</text>"
            );
        }
    }

    let mut legend = Vec::new();
    if let Some([x, y]) = centre_of_mass {
        legend.push(format!("Dot: centre of mass, at {x:.3}, {y:.3}."));
        let (x, y) = (MARGIN + x * width, CAPTION + (1.0 - y) * height);
        let _ = writeln!(
            body,
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\" fill=\"{MARK}\" stroke=\"#fff\" stroke-width=\"2\"/>"
        );
    }
    if balance.x.or(balance.y).is_some() {
        legend.push("Dashes: its envelope.".into());
        let [[left, right], [low, high]] =
            [balance.x, balance.y].map(|interval| interval.unwrap_or([0.0, 1.0]));
        // A rectangle with a side of 0 is not drawn at all.
        let envelope = rectangle([
            left * width,
            low * height,
            ((right - left) * width).max(0.1),
            ((high - low) * height).max(0.1),
        ]);
        let _ = writeln!(
            body,
            "{envelope} fill=\"none\" stroke=\"{MARK}\" stroke-width=\"2\" stroke-dasharray=\"7 5\"/>"
        );
    }
    let _ = writeln!(
        body,
        "<text x=\"{MARGIN}\" y=\"48\" fill=\"{MARK}\">{}</text>",
        legend.join(" ")
    );
    Ok(svg(
        width.max(LEAST_WIDTH) + 2.0 * MARGIN,
        CAPTION + height + MARGIN,
        &body,
    ))
}
