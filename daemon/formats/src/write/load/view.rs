//! A container in three dimensions, step by step.

use std::fmt::Write;
use std::ops::Range;

use packers::load_order::Placement;

use super::sight::{Sight, corners, extent, project, visible_centre};
use super::{Hold, Load, high, low};
use crate::text::markup::points;

pub(super) const WIDTH: f64 = 520.0;
const MAX_HEIGHT: f64 = 340.0;
const MARGIN: f64 = 8.0;
/// A step is a few boxes: one at a time while that takes few steps.
const USUAL_STEPS: usize = 12;
const USUAL_STEP_BOXES: usize = 10;
/// A container that would need more steps than this gets `FEW_STEPS` large ones, in which boxes may hide each other.
const MAX_STEPS: usize = 250;
const FEW_STEPS: usize = 40;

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
    load: &'a Load,
    hold: &'a Hold,
    sight: Sight<'a>,
    far_to_near: Vec<usize>,
    /// For each box, what lies against each of its three near sides, which then need no drawing.
    covers: Vec<[Option<usize>; 3]>,
    size: [f64; 3],
    scale: f64,
    origin: [f64; 2],
    pub(super) height: f64,
}

impl<'a> View<'a> {
    pub(super) fn new(load: &'a Load, hold: &'a Hold) -> Self {
        let size = [hold.size.length, hold.size.width, hold.size.height];
        let [(left, right), (top, bottom)] =
            [0, 1].map(|page| extent(corners([0.0; 3], size).map(|corner| project(corner)[page])));
        let scale = ((WIDTH - 2.0 * MARGIN) / (right - left)).min(MAX_HEIGHT / (bottom - top));
        let sight = Sight::new(&hold.boxes, size.into_iter().fold(0.0, f64::max));
        Self {
            load,
            hold,
            far_to_near: sight.far_to_near(),
            covers: (0..hold.boxes.len())
                .map(|own| [0, 1, 2].map(|axis| sight.cover(own, axis)))
                .collect(),
            sight,
            size,
            scale,
            origin: [(WIDTH - (left + right) * scale) / 2.0, MARGIN - top * scale],
            height: (bottom - top) * scale + 2.0 * MARGIN,
        }
    }

    /// The boxes of each step. A step ends before a box that would hide one of it.
    pub(super) fn steps(&self) -> Vec<Range<usize>> {
        let (boxes, new) = (&self.hold.boxes, self.hold.given..self.hold.boxes.len());
        let usual = new.len().div_ceil(USUAL_STEPS).min(USUAL_STEP_BOXES);
        let all_show = |step: &[Placement]| {
            step.iter()
                .all(|placed| visible_centre(placed, step).is_some())
        };
        let mut steps: Vec<Range<usize>> = Vec::new();
        for index in new.clone() {
            match steps.last_mut() {
                Some(step) if step.len() < usual && all_show(&boxes[step.start..=index]) => {
                    step.end += 1
                }
                _ => steps.push(index..index + 1),
            }
        }
        if steps.len() <= MAX_STEPS {
            return steps;
        }
        let each = new.len().div_ceil(FEW_STEPS);
        new.clone()
            .step_by(each)
            .map(|first| first..new.end.min(first + each))
            .collect()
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

    /// The finished load.
    pub(super) fn whole(&self) -> String {
        self.draw(self.hold.given..self.hold.boxes.len(), &[]) + &self.axes()
    }

    /// The `new` boxes with their numbers. Earlier ones that would hide them are only outlined.
    pub(super) fn step(&self, new: Range<usize>) -> String {
        let hides = |earlier: usize| new.clone().any(|own| self.sight.hides(earlier, own));
        let outlined: Vec<bool> = (0..new.start).map(hides).collect();
        let mut body =
            self.draw(new.clone(), &outlined) + "<g font-size=\"11\" text-anchor=\"middle\">";
        for index in new.clone() {
            // A number on a hidden side would seem to belong to the box in front.
            if let Some(centre) =
                visible_centre(&self.hold.boxes[index], &self.hold.boxes[new.clone()])
            {
                let [x, y] = self.on_page(centre);
                let _ = write!(
                    body,
                    "<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>",
                    y + 4.0,
                    self.hold.step_of(index)
                );
            }
        }
        body + "</g>" + &self.axes()
    }

    /// The `new` boxes in colour and the earlier ones in grey.
    fn draw(&self, new: Range<usize>, outlined: &[bool]) -> String {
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
        let is_outlined = |index: usize| outlined.get(index) == Some(&true);
        for &index in self.far_to_near.iter().filter(|&&index| index < new.end) {
            let placed = &self.hold.boxes[index];
            for (axis, lightness) in [(0, 58), (1, 68), (2, 80)] {
                let cover = self.covers[index][axis];
                if cover.is_some_and(|cover| {
                    cover < new.end && (is_outlined(index) || !is_outlined(cover))
                }) {
                    continue;
                }
                let paint = match new.contains(&index) {
                    true => format!("fill=\"{}\"", self.load.colour(placed, lightness)),
                    false if is_outlined(index) => "fill=\"none\" opacity=\".4\"".to_owned(),
                    false => format!("fill=\"hsl(210,8%,{}%)\"", 50 + lightness / 2),
                };
                self.polygon(face(low(placed), high(placed), axis), &paint, &mut body);
            }
        }
        if self.load.job.by_door {
            let dashed = "fill=\"none\" stroke-width=\"1.2\" stroke-dasharray=\"5 4\"";
            self.polygon(face([0.0; 3], self.size, 0), dashed, &mut body);
        }
        body + "</g>\n"
    }

    fn axes(&self) -> String {
        let mut body = String::from("<g font-size=\"11\">");
        for (axis, name) in [
            if self.load.job.by_door {
                "x, door"
            } else {
                "x"
            },
            "y",
            "z",
        ]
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
