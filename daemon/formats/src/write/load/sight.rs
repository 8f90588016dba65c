//! What can be seen from above the corner by the door: where points go on the page, and which box hides which.

use packers::load_order::Placement;

use super::{high, low};

/// Where one unit along x, y and z goes on the page.
const AXES: [[f64; 2]; 3] = [[-0.9, 0.25], [0.55, 0.4], [0.0, -0.9]];
/// The direction that those axes flatten to a point.
const TO_THE_EYE: [f64; 3] = [0.495, 0.81, 0.4975];
/// Boxes that only touch on the page need no order between them.
const TOUCH: f64 = 1e-6;

pub(super) fn project(point: [f64; 3]) -> [f64; 2] {
    [0, 1].map(|page| (0..3).map(|axis| point[axis] * AXES[axis][page]).sum())
}

pub(super) fn corners(low: [f64; 3], high: [f64; 3]) -> impl Iterator<Item = [f64; 3]> {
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

/// The middle of a side that none of the `others` hides.
pub(super) fn visible_centre(placed: &Placement, others: &[Placement]) -> Option<[f64; 3]> {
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
        .find(|&centre| !others.iter().any(|other| blocks(other, centre)))
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold(
        (f64::INFINITY, f64::NEG_INFINITY),
        |(least, most), value| (least.min(value), most.max(value)),
    )
}

pub(super) struct Sight<'a> {
    boxes: &'a [Placement],
    /// A box's outline is a hexagon with sides along the three axes, so three extents decide an overlap.
    outlines: Vec<[(f64, f64); 3]>,
    touch: f64,
}

impl<'a> Sight<'a> {
    /// `longest` is the longest side of their container.
    pub(super) fn new(boxes: &'a [Placement], longest: f64) -> Self {
        let outline = |placed: &Placement| {
            let on_page = || corners(low(placed), high(placed)).map(project);
            AXES.map(|[dx, dy]| extent(on_page().map(|[x, y]| x * dy - y * dx)))
        };
        Self {
            boxes,
            outlines: boxes.iter().map(outline).collect(),
            touch: longest * TOUCH,
        }
    }

    /// Whether the box numbered `near` hides any of `far`.
    pub(super) fn hides(&self, near: usize, far: usize) -> bool {
        let Self {
            boxes,
            outlines,
            touch,
        } = self;
        (outlines[near].iter().zip(&outlines[far]))
            .all(|(a, b)| a.0 + touch < b.1 && b.0 + touch < a.1)
            && (0..3).any(|axis| high(&boxes[far])[axis] <= low(&boxes[near])[axis] + touch)
    }

    /// The box that lies against the whole of this one's near side along `axis`.
    pub(super) fn cover(&self, own: usize, axis: usize) -> Option<usize> {
        let (from, to) = (low(&self.boxes[own]), high(&self.boxes[own]));
        self.boxes.iter().position(|other| {
            let spans = |a: usize| {
                a == axis
                    || low(other)[a] <= from[a] + self.touch && to[a] <= high(other)[a] + self.touch
            };
            (low(other)[axis] - to[axis]).abs() <= self.touch && (0..3).all(spans)
        })
    }

    /// An order to paint in. No sort key gives one, since a long box can be behind one neighbour and before another.
    pub(super) fn far_to_near(&self) -> Vec<usize> {
        let boxes = self.boxes;
        let (mut order, mut met) = (Vec::with_capacity(boxes.len()), vec![false; boxes.len()]);
        for first in 0..boxes.len() {
            let mut waiting = if std::mem::replace(&mut met[first], true) {
                Vec::new()
            } else {
                vec![first]
            };
            while let Some(&near) = waiting.last() {
                match (0..boxes.len()).find(|&far| !met[far] && self.hides(near, far)) {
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
        assert_eq!(
            Sight::new(&[in_front, long, behind], 1.0).far_to_near(),
            [2, 1, 0]
        );
    }
}
