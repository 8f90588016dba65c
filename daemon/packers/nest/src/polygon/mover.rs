//! Moves one item to where its weighted overlap is least.

use std::borrow::Cow;

use common::geometry::{Bounds, distance, minus, plus};
use common::search::Random;

use super::field::{Field, Proposal};
use super::layout::{Item, Layout};
use super::line::{LineSearch, Segment};
use super::obstacles::{Obstacles, Vector};
use super::parts::PreparedParts;
use super::shape::{Shape, single};
use crate::orientation::Orientation;
use crate::tuning::work;
use crate::tuning::{GIVE_UP, LINES, LOCAL_REACH, REACH, SLIGHT_TURN, TRIES, TURNS};

/// The most rotations that one move rates.
const ROTATIONS_A_MOVE: usize = 4;
/// A slide must bring the cost below this share.
const GAIN: f32 = 0.999;
/// The sine up to which two directions are the same.
const PARALLEL: f32 = 1e-3;

#[derive(Default)]
pub(super) struct Mover {
    obstacles: Obstacles,
    line: LineSearch,
    field: Field,
    /// Of each item against the one that moves.
    weights: Vec<f32>,
    overlaps: Vec<(usize, f32)>,
    directions: Vec<Vector>,
    tried: Vec<Vector>,
    proposals: Vec<Proposal>,
}

struct Choice<'a> {
    item: Item<'a>,
    cost: f32,
}

impl Mover {
    pub(super) fn new(parts: &PreparedParts) -> Self {
        Self {
            weights: vec![1.0; parts.model.copies()],
            ..Self::default()
        }
    }

    /// The work done since this was last asked.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.obstacles.work) + std::mem::take(&mut self.field.work)
    }

    /// Brings the layout's record of what an item overlaps up to date.
    pub(super) fn measure(&mut self, layout: &mut Layout, index: usize) {
        let (item, in_place) = (&layout.items[index], Bounds::around([[0.0; 2]]));
        self.obstacles.gather(layout, index, item, &in_place);
        self.survey([0.0; 2]);
        layout.set_overlaps(index, &self.overlaps);
    }

    fn survey(&mut self, shift: Vector) {
        self.obstacles
            .survey(shift, &mut self.overlaps, &mut self.directions);
    }

    pub(super) fn improve(&mut self, layout: &mut Layout, index: usize, random: &mut Random) {
        let mut cost = 0.0;
        for link in &layout.links[index] {
            self.weights[link.other] = link.weight;
            cost += link.weight * link.overlap;
        }
        let item = layout.items[index].clone();
        let mut best = Choice {
            item: item.clone(),
            cost,
        };
        self.settle(layout, index, item, LOCAL_REACH, &mut best);
        if best.cost > 0.0 {
            self.look_elsewhere(layout, index, &mut best, random);
        }
        if layout.parts.model.kinds[best.item.shape.kind].turns_freely {
            self.turn_a_little(layout, index, &mut best, random);
        }
        for link in &layout.links[index] {
            self.weights[link.other] = 1.0;
        }
        if best.cost < cost {
            layout.put(index, best.item);
            self.measure(layout, index);
        }
    }

    fn look_elsewhere<'a>(
        &mut self,
        layout: &Layout<'a>,
        index: usize,
        best: &mut Choice<'a>,
        random: &mut Random,
    ) {
        let shapes = rotations_to_rate(layout.parts, &best.item.shape, random);
        self.field.paint(layout, index, &self.weights, random);
        let mut proposals = std::mem::take(&mut self.proposals);
        proposals.clear();
        for (number, shape) in shapes.iter().enumerate() {
            self.field.propose(layout, shape, number, &mut proposals);
        }
        let same_place = REACH * layout.parts.kinds[best.item.shape.kind].cell;
        let mut last = (best.item.shape.orientation, best.item.at);
        for _ in 0..TRIES {
            proposals.retain(|next| {
                shapes[next.shape].orientation != last.0 || distance(next.at, last.1) > same_place
            });
            let next = proposals.iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
            let Some(&Proposal { shape, at, .. }) = next.filter(|_| best.cost > 0.0) else {
                break;
            };
            last = (shapes[shape].orientation, at);
            let item = Item::new(shapes[shape].clone(), at);
            self.settle(layout, index, item, REACH, best);
        }
        self.proposals = proposals;
    }

    fn turn_a_little<'a>(
        &mut self,
        layout: &Layout<'a>,
        index: usize,
        best: &mut Choice<'a>,
        random: &mut Random,
    ) {
        let mut step = SLIGHT_TURN * (2.0 * random.unit() - 1.0) * random.unit();
        for _ in 0..TURNS {
            let before = best.cost;
            if before > 0.0 {
                let orientation = best.item.shape.orientation.further(step);
                let shape = layout.parts.shape(best.item.shape.kind, orientation);
                self.obstacles.work += work::TURN + work::TURNED_PIECE * shape.pieces.len();
                self.settle(layout, index, Item::new(shape, best.item.at), REACH, best);
                // Go on further while it helps, and else try less the other way.
                step *= if best.cost < before { 1.5 } else { -0.6 };
            }
        }
    }

    /// Slides `item` from line to line, by up to `reach` cells, and keeps it if it beats `best`.
    fn settle<'a>(
        &mut self,
        layout: &Layout,
        index: usize,
        mut item: Item<'a>,
        reach: f64,
        best: &mut Choice<'a>,
    ) {
        let Some(range) = layout.room.range(&item.shape.bounds, item.at[0]) else {
            return;
        };
        item.at = range.nearest(item.at);
        let reach = reach * layout.parts.kinds[item.shape.kind].cell;
        let shifts = Bounds::around(
            [-reach, reach].map(|by| minus(range.nearest(plus(item.at, [by; 2])), item.at)),
        );
        self.obstacles.gather(layout, index, &item, &shifts);
        let limits = [single(shifts.low), single(shifts.high)];
        let mut shift = [0.0; 2];
        self.survey(shift);
        let weighted = |&(other, overlap): &(usize, f32)| overlap * self.weights[other];
        let mut cost: f32 = self.overlaps.iter().map(weighted).sum();
        self.tried.clear();
        for line in 0..LINES {
            let differ = |[x, y]: &Vector, old: &Vector| (x * old[1] - y * old[0]).abs() > PARALLEL;
            let mut directions = self.directions.iter().chain(&[[1.0, 0.0], [0.0, 1.0]]);
            let next = directions.find(|new| self.tried.iter().all(|old| differ(new, old)));
            let is_hopeless = line >= 2 && cost > GIVE_UP * best.cost;
            let Some(&direction) = next.filter(|_| cost > 0.0 && !is_hopeless) else {
                break;
            };
            let segment = segment_within(limits, shift, direction);
            if segment.limits[0] < segment.limits[1] {
                let (least, distance) =
                    self.line.least(&mut self.obstacles, &self.weights, segment);
                if least < cost * GAIN {
                    (cost, shift) = (
                        least,
                        [0, 1].map(|axis| shift[axis] + distance * direction[axis]),
                    );
                    self.tried.clear();
                    self.survey(shift);
                }
            }
            self.tried.push(direction);
        }
        if cost < best.cost {
            item.at = range.nearest(plus(item.at, shift.map(f64::from)));
            *best = Choice { item, cost };
        }
    }
}

fn segment_within([low, high]: [Vector; 2], from: Vector, direction: Vector) -> Segment {
    let mut limits = [f32::MIN, f32::MAX];
    for axis in (0..2).filter(|&axis| direction[axis].abs() > 1e-7) {
        let [a, b] = [low, high].map(|wall| (wall[axis] - from[axis]) / direction[axis]);
        limits = [limits[0].max(a.min(b)), limits[1].min(a.max(b))];
    }
    Segment {
        from,
        direction,
        limits,
    }
}

fn rotations_to_rate<'a>(
    parts: &'a PreparedParts,
    now: &Shape,
    random: &mut Random,
) -> Vec<Cow<'a, Shape>> {
    let orientations = &parts.kinds[now.kind].orientations;
    let turns_freely = parts.model.kinds[now.kind].turns_freely;
    let shape = |orientation: Orientation| parts.shape(now.kind, orientation);
    if !turns_freely && orientations.len() <= ROTATIONS_A_MOVE {
        return orientations.iter().copied().map(shape).collect();
    }
    let draw = |turn: usize| match turn {
        0 if turns_freely => now.orientation.further(90.0 * random.below(4) as f64),
        1 if turns_freely => Orientation {
            degrees: 360.0 * random.unit(),
            ..now.orientation
        },
        _ => orientations[random.below(orientations.len())],
    };
    (0..ROTATIONS_A_MOVE).map(draw).map(shape).collect()
}
