//! A container in three dimensions, seen from above the corner by its door.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use packers::load_order::{Container, Placement};

use crate::text::markup::{colour, points};

pub(super) const WIDTH: f64 = 520.0;
const MAX_HEIGHT: f64 = 340.0;
const MARGIN: f64 = 8.0;
/// Where one unit along x, y and z goes on the page.
const AXES: [[f64; 2]; 3] = [[-0.9, 0.25], [0.55, 0.4], [0.0, -0.9]];
/// The direction that those axes flatten to a point.
const TO_THE_EYE: [f64; 3] = [0.495, 0.81, 0.4975];
/// Boxes that only touch on the page need no order between them.
const TOUCH: f64 = 1e-6;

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

fn project(point: [f64; 3]) -> [f64; 2] {
    [0, 1].map(|page| (0..3).map(|axis| point[axis] * AXES[axis][page]).sum())
}

fn corners(low: [f64; 3], high: [f64; 3]) -> impl Iterator<Item = [f64; 3]> {
    (0..8).map(move |corner| {
        [0, 1, 2].map(|axis| {
            if corner >> axis & 1 == 0 {
                low[axis]
            } else {
                high[axis]
            }
        })
    })
}

/// The side of a box that lies at its high end along `axis`.
fn face(low: [f64; 3], high: [f64; 3], axis: usize) -> [[f64; 3]; 4] {
    let (across, along) = ((axis + 1) % 3, (axis + 2) % 3);
    [(low, low), (high, low), (high, high), (low, high)].map(|(first, second)| {
        let mut corner = high;
        (corner[across], corner[along]) = (first[across], second[along]);
        corner
    })
}

pub(super) struct View<'a> {
    boxes: &'a [Placement],
    far_to_near: Vec<usize>,
    kinds: HashMap<&'a str, usize>,
    size: [f64; 3],
    door: bool,
    scale: f64,
    origin: [f64; 2],
    pub(super) height: f64,
}

impl<'a> View<'a> {
    pub(super) fn new(size: &Container, door: bool, boxes: &'a [Placement]) -> Self {
        let size = [size.length, size.width, size.height];
        let [(left, right), (top, bottom)] =
            [0, 1].map(|page| extent(corners([0.0; 3], size).map(|corner| project(corner)[page])));
        let scale = ((WIDTH - 2.0 * MARGIN) / (right - left)).min(MAX_HEIGHT / (bottom - top));
        let mut kinds = HashMap::new();
        for placed in boxes {
            let next = kinds.len();
            kinds.entry(&*placed.name).or_insert(next);
        }
        Self {
            boxes,
            far_to_near: far_to_near(boxes, size.into_iter().fold(0.0, f64::max) * TOUCH),
            kinds,
            size,
            door,
            scale,
            origin: [(WIDTH - (left + right) * scale) / 2.0, MARGIN - top * scale],
            height: (bottom - top) * scale + 2.0 * MARGIN,
        }
    }

    pub(super) fn colour(&self, placed: &Placement, lightness: u32) -> String {
        colour(self.kinds[&*placed.name], lightness)
    }

    fn on_page(&self, point: [f64; 3]) -> [f64; 2] {
        let [x, y] = project(point);
        [
            self.origin[0] + x * self.scale,
            self.origin[1] + y * self.scale,
        ]
    }

    fn polygon(&self, corners: [[f64; 3]; 4], paint: &str, body: &mut String) {
        let _ = write!(
            body,
            "<polygon points=\"{}\" {paint}/>",
            points(corners.map(|corner| self.on_page(corner)))
        );
    }

    /// The earlier boxes in grey and the `new` ones in colour, numbered on from `first_number` if it is given.
    pub(super) fn draw(&self, new: Range<usize>, first_number: Option<usize>) -> String {
        let mut body =
            String::from("<g stroke=\"#52606d\" stroke-width=\"0.6\" stroke-linejoin=\"round\">");
        for axis in 0..3 {
            let mut far_side = self.size;
            far_side[axis] = 0.0;
            self.polygon(
                face([0.0; 3], far_side, axis),
                "fill=\"#f8f9fa\"",
                &mut body,
            );
        }
        for &index in self.far_to_near.iter().filter(|&&index| index < new.end) {
            let placed = &self.boxes[index];
            for (axis, lightness) in [(0, 58), (1, 68), (2, 80)] {
                let fill = match new.contains(&index) {
                    true => self.colour(placed, lightness),
                    false => format!("hsl(210,8%,{}%)", 50 + lightness / 2),
                };
                self.polygon(
                    face(low(placed), high(placed), axis),
                    &format!("fill=\"{fill}\""),
                    &mut body,
                );
            }
            body.push('\n');
        }
        if self.door {
            self.polygon(
                face([0.0; 3], self.size, 0),
                "fill=\"none\" stroke-width=\"1.2\" stroke-dasharray=\"5 4\"",
                &mut body,
            );
        }
        body.push_str("</g><g font-size=\"11\" text-anchor=\"middle\">");
        let loaded = &self.boxes[..new.end];
        for (placed, number) in loaded[new.start..]
            .iter()
            .zip(first_number.into_iter().flat_map(|first| first..))
        {
            // A number on a hidden side would seem to belong to the box in front.
            let Some(centre) = visible_centre(placed, loaded) else {
                continue;
            };
            let [x, y] = self.on_page(centre);
            let _ = write!(
                body,
                "<text x=\"{x:.1}\" y=\"{:.1}\">{number}</text>",
                y + 4.0
            );
        }
        for (axis, name) in [if self.door { "x, door" } else { "x" }, "y", "z"]
            .into_iter()
            .enumerate()
        {
            let mut end = [0.0; 3];
            end[axis] = self.size[axis];
            let ([x, y], anchor) = (self.on_page(end), ["start", "end", "start"][axis]);
            let (x, y) = if axis == 2 {
                (x + 14.0, y + 3.0)
            } else {
                (x, y + [44.0, 22.0][axis])
            };
            let _ = write!(
                body,
                "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"#616e7c\">{name}</text>"
            );
        }
        body + "</g>\n"
    }
}

/// The middle of a side that no other box hides.
fn visible_centre(placed: &Placement, loaded: &[Placement]) -> Option<[f64; 3]> {
    let (from, to) = (low(placed), high(placed));
    let centres = [2, 1, 0].map(|side| {
        [0, 1, 2].map(|axis| {
            if axis == side {
                to[axis]
            } else {
                (from[axis] + to[axis]) / 2.0
            }
        })
    });
    let blocks = |other: &Placement, point: [f64; 3]| {
        let reaches = |corner: [f64; 3]| {
            (0..3).map(move |axis| (corner[axis] - point[axis]) / TO_THE_EYE[axis])
        };
        reaches(low(other)).fold(0.0, f64::max) + TOUCH
            < reaches(high(other)).fold(f64::INFINITY, f64::min)
    };
    centres
        .into_iter()
        .find(|&centre| !loaded.iter().any(|other| blocks(other, centre)))
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold(
        (f64::INFINITY, f64::NEG_INFINITY),
        |(least, most), value| (least.min(value), most.max(value)),
    )
}

/// An order to paint in. No sort key gives one, since a long box can be behind one neighbour and before another.
fn far_to_near(boxes: &[Placement], touch: f64) -> Vec<usize> {
    // A box's outline is a hexagon with sides along the three axes, so three extents decide an overlap.
    let outline = |placed: &Placement| {
        AXES.map(|[dx, dy]| {
            extent(
                corners(low(placed), high(placed))
                    .map(project)
                    .map(|[x, y]| x * dy - y * dx),
            )
        })
    };
    let outlines: Vec<_> = boxes.iter().map(outline).collect();
    let hides = |near: usize, far: usize| {
        outlines[near]
            .iter()
            .zip(&outlines[far])
            .all(|(a, b)| a.0 + touch < b.1 && b.0 + touch < a.1)
            && (0..3).any(|axis| high(&boxes[far])[axis] <= low(&boxes[near])[axis] + touch)
    };
    let (mut order, mut met) = (Vec::with_capacity(boxes.len()), vec![false; boxes.len()]);
    for first in 0..boxes.len() {
        let mut waiting = if std::mem::replace(&mut met[first], true) {
            Vec::new()
        } else {
            vec![first]
        };
        while let Some(&near) = waiting.last() {
            match (0..boxes.len()).find(|&far| !met[far] && hides(near, far)) {
                Some(far) => {
                    met[far] = true;
                    waiting.push(far);
                }
                None => order.extend(waiting.pop()),
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_box_is_painted_after_the_one_behind_it_and_before_the_one_in_front() {
        let placed = |x: f64, y: f64, length: f64| {
            let fields = serde_json::json!({ "box": "", "x": x, "y": y, "z": 0, "length": length, "width": 1, "height": 1 });
            jobs::read_fields(&fields).unwrap()
        };
        let (in_front, long, behind) = (
            placed(0.0, 2.0, 1.0),
            placed(0.0, 1.0, 10.0),
            placed(8.0, 0.0, 1.0),
        );
        assert_eq!(far_to_near(&[in_front, long, behind], TOUCH), [2, 1, 0]);
    }
}
