//! The front of a layout of rectangles as a list of steps, so that sides may be of any size.

use std::hash::{Hash, Hasher};

use super::front::{Figure, GridRoom, Move, Offer, Surface};
use crate::lattice::Lattice;
use crate::model::Model;
use crate::tuning::{COST_OF_RISE, COST_OF_STEP, PRICE_OF_BOX};

pub(super) struct Skyline {
    rows: u32,
    boxes: Vec<Rectangle>,
    /// The waste to expect for a unit of height between steps, and for each step.
    cost_of_rise: f32,
    cost_of_step: f32,
}

struct Rectangle {
    kind: usize,
    columns: usize,
    rows: u32,
}

/// The rows from `start` up to `end` are filled up to `column`.
#[derive(Clone, Copy)]
struct Step {
    start: u32,
    end: u32,
    column: usize,
}

#[derive(Clone)]
pub(super) struct Front {
    steps: Vec<Step>,
    sheet_end: usize,
    waste: f64,
}

impl Hash for Front {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for step in &self.steps {
            (u64::from(step.end) << 40 ^ step.column as u64).hash(state);
        }
    }
}

impl Skyline {
    /// If every part is a rectangle.
    pub(super) fn new(model: &Model, lattice: Lattice) -> Option<(Vec<Figure>, Self)> {
        let side = ((model.area / model.copies() as f64).sqrt() + model.spacing) / lattice.step;
        let (mut figures, mut boxes) = (Vec::new(), Vec::<Rectangle>::new());
        for (index, kind) in model.kinds.iter().enumerate() {
            if kind.rings.iter().map(Vec::len).ne([4]) {
                return None;
            }
            let first = boxes.len();
            for &orientation in &kind.orientations {
                let [columns, rows] = (kind.hull.bounds(orientation).size())
                    .map(|side| ((side + model.spacing) / lattice.step).round());
                if boxes[first..].iter().all(|other| other.rows != rows as u32) {
                    let price = PRICE_OF_BOX * (columns * rows) as f32;
                    figures.push(Figure {
                        kind: index,
                        orientation,
                        cells: columns * rows,
                        price,
                    });
                    boxes.push(Rectangle {
                        kind: index,
                        columns: columns as usize,
                        rows: rows as u32,
                    });
                }
            }
        }
        let skyline = Self {
            rows: lattice.rows as u32,
            boxes,
            cost_of_rise: COST_OF_RISE * side as f32,
            cost_of_step: COST_OF_STEP * (side * side) as f32,
        };
        Some((figures, skyline))
    }

    /// Offers each rectangle that fits the gap, against either of its sides. Returns how many.
    fn fill_gap(&self, front: &Front, gap: usize, left: &[u16], offer: Offer) -> usize {
        let Step { start, end, column } = front.steps[gap];
        let depth = |side: Option<usize>| side.map(|side| (side - column) as f32);
        let [lower, upper] = front.sides(gap).map(depth);
        let room = front.sheet_end - column;
        let is_left = |(_, next): &(u32, &Rectangle)| left[next.kind] > 0 && next.columns <= room;
        let remaining = || (0..).zip(&self.boxes).filter(is_left);
        let slimmest = remaining().map(|(_, next)| next.rows).min().unwrap_or(0);
        // Against the edge of the material there is no step, whatever the height.
        let joint = |side: Option<f32>, height: f32| match side {
            Some(side) if side != height => {
                self.cost_of_step + self.cost_of_rise * (side - height).abs()
            }
            _ => 0.0,
        };
        let rise = |pair: &[Step]| pair[0].column.abs_diff(pair[1].column) as f32;
        let joints = (front.steps.windows(2)).map(|pair| joint(Some(0.0), rise(pair)));
        let elsewhere =
            front.waste as f32 + joints.sum::<f32>() - joint(lower, 0.0) - joint(upper, 0.0);
        let mut offered = 0;
        for (figure, next) in remaining().filter(|(_, next)| next.rows <= end - start) {
            let (rest, height) = (end - start - next.rows, next.columns as f32);
            let beside = |near: Option<f32>, far: Option<f32>| {
                joint(near, height)
                    + match rest {
                        0 => joint(far, height),
                        _ if rest < slimmest => {
                            rest as f32 * far.unwrap_or(height).min(height) + joint(far, height)
                        }
                        _ => joint(Some(0.0), height) + joint(far, 0.0),
                    }
            };
            let (low, high) = (beside(lower, upper), beside(upper, lower));
            let prefers_low =
                (low, -lower.unwrap_or(f32::MAX)) <= (high, -upper.unwrap_or(f32::MAX));
            let row = if prefers_low { start } else { start + rest };
            let chosen = Move {
                figure,
                row,
                column,
            };
            offer(chosen, elsewhere + low.min(high));
            offered += 1;
        }
        offered
    }
}

impl Front {
    /// The columns that the steps below and above this one reach.
    fn sides(&self, step: usize) -> [Option<usize>; 2] {
        [step.wrapping_sub(1), step + 1].map(|side| Some(self.steps.get(side)?.column))
    }

    /// The step between two higher ones that has the fewest rows, and so the fewest ways to fill it.
    fn narrowest_gap(&self) -> usize {
        let is_gap = |&step: &usize| {
            let mut sides = self.sides(step).into_iter().flatten();
            sides.all(|side| side > self.steps[step].column)
        };
        let gaps = (0..self.steps.len()).filter(is_gap);
        gaps.min_by_key(|&step| self.steps[step].end - self.steps[step].start)
            .unwrap_or_default()
    }

    fn join_level_steps(&mut self, room: &GridRoom) {
        self.steps.retain(|step| step.start < step.end);
        self.steps.dedup_by(|next, step| {
            if step.column == next.column {
                step.end = next.end;
            }
            step.column == next.column
        });
        if let [only] = self.steps[..] {
            self.sheet_end = room.end_after(only.column);
        }
    }
}

impl Surface for Skyline {
    type Front = Front;
    /// Small rectangles are best kept for the end.
    const LATE: f32 = 0.0;

    fn empty(&self, room: &GridRoom) -> Front {
        Front {
            steps: vec![Step {
                start: 0,
                end: self.rows,
                column: 0,
            }],
            sheet_end: room.end_after(0),
            waste: 0.0,
        }
    }

    fn front_size(&self) -> usize {
        let slimmest = self.boxes.iter().map(|next| next.rows).min().unwrap_or(1);
        size_of::<Step>() * (self.rows / slimmest).min(1000) as usize
    }

    fn moves(&self, front: &mut Front, left: &[u16], room: &GridRoom, offer: Offer) -> usize {
        let mut work = 0;
        while front.waste <= room.spare_cells {
            let gap = front.narrowest_gap();
            let offered = self.fill_gap(front, gap, left, offer);
            work += 30 + 8 * front.steps.len() + 3 * self.boxes.len() + 10 * offered;
            let Step { start, end, column } = front.steps[gap];
            if offered > 0 || column == room.columns {
                break;
            }
            let sides = front.sides(gap).into_iter().flatten();
            let level = sides.min().unwrap_or(front.sheet_end);
            front.waste += (level - column) as f64 * f64::from(end - start);
            front.steps[gap].column = level;
            front.join_level_steps(room);
        }
        work
    }

    fn apply(&self, front: &Front, chosen: Move, room: &GridRoom) -> Front {
        let Rectangle { columns, rows, .. } = self.boxes[chosen.figure as usize];
        let gap = front.steps.partition_point(|step| step.end <= chosen.row);
        let placed = Step {
            start: chosen.row,
            end: chosen.row + rows,
            column: chosen.column + columns,
        };
        let (mut below, mut above) = (front.steps[gap], front.steps[gap]);
        (below.end, above.start) = (placed.start, placed.end);
        let split = [below, placed, above];
        let mut front = Front {
            steps: [&front.steps[..gap], &split, &front.steps[gap + 1..]].concat(),
            ..*front
        };
        front.join_level_steps(room);
        front
    }
}
