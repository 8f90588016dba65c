//! A finished container seen straight from above and from its door.

use std::fmt::Write;

use super::view::WIDTH;
use super::{Hold, Load, high, low};
use crate::text::markup::svg;

const MARGIN: f64 = 24.0;
const MAX_HEIGHT: f64 = 200.0;

pub(super) fn from_above(load: &Load, hold: &Hold) -> String {
    let caption = if load.job.by_door {
        "From above; the door is on the right"
    } else {
        "From above; x runs to the right"
    };
    draw(load, hold, [0, 1, 2], caption)
}

pub(super) fn from_the_door(load: &Load, hold: &Hold) -> String {
    let caption = if load.job.by_door {
        "From the door"
    } else {
        "From the end; y runs to the right"
    };
    draw(load, hold, [1, 2, 0], caption)
}

/// The axes run to the right, up the page and towards the eye.
fn draw(load: &Load, hold: &Hold, [right, up, near]: [usize; 3], caption: &str) -> String {
    let size = [hold.size.length, hold.size.width, hold.size.height];
    let scale = ((WIDTH - 2.0 * MARGIN) / size[right]).min(MAX_HEIGHT / size[up]);
    let on_page = |point: [f64; 3]| {
        [
            MARGIN + point[right] * scale,
            MARGIN + (size[up] - point[up]) * scale,
        ]
    };
    let rectangle = |from: [f64; 3], to: [f64; 3], fill: &str| {
        let ([left, bottom], [end, top]) = (on_page(from), on_page(to));
        format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"{fill}\"/>\n",
            end - left,
            bottom - top
        )
    };
    let mut body = format!(
        "<text x=\"{MARGIN}\" y=\"14\">{caption}</text><g stroke=\"#52606d\" stroke-width=\"0.6\">"
    );
    body += &rectangle([0.0; 3], size, "#f8f9fa");
    let mut boxes: Vec<_> = hold.boxes.iter().enumerate().collect();
    boxes.sort_by(|(_, a), (_, b)| high(a)[near].total_cmp(&high(b)[near]));
    for (index, placed) in boxes {
        // Nearer boxes are lighter, so that steps in the surface show.
        let lightness = 50 + (30.0 * high(placed)[near] / size[near]).min(30.0) as u32;
        let fill = if index < hold.given {
            format!("hsl(210,8%,{lightness}%)")
        } else {
            load.colour(placed, lightness)
        };
        body += &rectangle(low(placed), high(placed), &fill);
    }
    body += "</g><g font-size=\"11\" text-anchor=\"middle\">";
    let bottom = MARGIN + size[up] * scale;
    for axle in hold
        .size
        .axles
        .iter()
        .filter(|axle| right == 0 && (0.0..=size[0]).contains(&axle.x))
    {
        let _ = write!(
            body,
            "<text x=\"{:.1}\" y=\"{:.1}\">▲ axle</text>",
            MARGIN + axle.x * scale + 12.0,
            bottom + 12.0
        );
    }
    if let Some([x, y]) = load.centre_of_mass(hold).map(on_page) {
        let _ = write!(
            body,
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\" fill=\"#fff\" stroke=\"#000\"/>\
             <path d=\"M{x:.1},{y:.1}h6a6,6 0 0 1 -6,6v-12a6,6 0 0 0 -6,6z\" fill=\"#000\"><title>Centre of mass</title></path>"
        );
    }
    svg(WIDTH, bottom + MARGIN, &(body + "</g>\n"))
}
