//! Guided local search for a layout without overlap in a given room.

use common::geometry::{Point, minus, plus};
use common::search::Random;

use super::layout::{Item, Layout};
use super::mover::Mover;
use super::parts::PreparedParts;
use super::room::Room;
use crate::model::Pose;
use crate::orientation::Orientation;
use crate::tuning::{PROGRESS, SLICE, STRIKES};

pub(super) enum Outcome {
    Going,
    Separated,
    /// The layout is back at its least overlap.
    Stuck,
}

pub(super) struct Separator<'a> {
    pub(super) layout: Layout<'a>,
    /// Items that were put somewhere, and whose overlaps are not yet known.
    unmeasured: Vec<usize>,
    /// The items still to move in this sweep.
    queue: Vec<usize>,
    /// Each item's rotation and place when the overlap was least.
    least: Vec<(Orientation, Point)>,
    least_overlap: f32,
    /// The least overlap of all the dead ends so far, and the layout that had it.
    best_dead_end: Option<(f32, Vec<(Orientation, Point)>)>,
    overlap_at_last_strike: f32,
    idle_sweeps: usize,
    strikes: usize,
    /// The sweeps without progress that make a strike.
    patience: usize,
}

impl<'a> Separator<'a> {
    fn new(layout: Layout<'a>, patience: usize) -> Self {
        Self {
            layout,
            unmeasured: Vec::new(),
            queue: Vec::new(),
            least: Vec::new(),
            least_overlap: f32::MAX,
            best_dead_end: None,
            overlap_at_last_strike: f32::MAX,
            idle_sweeps: 0,
            strikes: 0,
            patience,
        }
    }

    /// Squeezes a layout to make it `target` long, unless a part is too long for that.
    pub(super) fn squeezing(
        parts: &'a PreparedParts<'a>,
        poses: &[Pose],
        length: f64,
        target: f64,
        patience: usize,
        random: &mut Random,
    ) -> Option<Self> {
        let room = Room::new(parts.model.stock[0], parts.gap, length);
        let mut separator = Self::new(Layout::new(parts, poses, room), patience);
        separator.shorten(target, random)?;
        Some(separator)
    }

    /// Makes room for the poses from `first_new` on, which may lie anywhere.
    pub(super) fn inserting(
        layout: Layout<'a>,
        first_new: usize,
        patience: usize,
        random: &mut Random,
    ) -> Option<Self> {
        let mut separator = Self::new(layout, patience);
        for index in first_new..separator.layout.items.len() {
            separator.put(index, separator.layout.items[index].clone(), random)?;
        }
        Some(separator)
    }

    /// Takes thin slices out of the last sheet.
    fn shorten(&mut self, target: f64, random: &mut Random) -> Option<()> {
        let parts = self.layout.parts;
        let (old, room) = (
            self.layout.room,
            Room::new(parts.model.stock[0], parts.gap, target),
        );
        let (start, loss) = (room.last_start(), old.end() - room.end());
        let mean_size = (parts.model.area / self.layout.items.len() as f64).sqrt();
        let slices = (loss / (SLICE * mean_size)).ceil().max(1.0);
        let phase = random.unit();
        self.layout.room = room;
        for index in 0..self.layout.items.len() {
            let item = &self.layout.items[index];
            let (shape, bounds) = (item.shape.clone(), item.bounds());
            let passed =
                (slices * (bounds.centre()[0] - start) / (old.end() - start) + phase).floor();
            if passed > 0.0 || bounds.high[0] > room.end() {
                let left = (loss * passed / slices).min(bounds.low[0] - start);
                let at = minus(item.at, [left, 0.0]);
                self.put(index, Item { shape, at }, random)?;
            }
        }
        Some(())
    }

    /// Puts an item near where it is asked for, or else turned or on an earlier sheet.
    fn put(&mut self, index: usize, item: Item<'a>, random: &mut Random) -> Option<()> {
        let Layout { parts, room, .. } = self.layout;
        let admitted = |Item { shape, at }: Item<'a>| {
            let at = room.admit(&shape.bounds, at)?;
            Some(Item { shape, at })
        };
        let (kind, at) = (item.shape.kind, item.at);
        let item = admitted(item).or_else(|| {
            let earlier = [
                random.unit() * room.last_start(),
                random.unit() * room.width,
            ];
            let orientations = &parts.kinds[kind].orientations;
            let turn = |orientation, at| admitted(Item::new(parts.shape(kind, orientation), at));
            let turned = |at| {
                orientations
                    .iter()
                    .find_map(|&orientation| turn(orientation, at))
            };
            turned(at)
                .or_else(|| turned(earlier))
                .or_else(|| turned([0.0, earlier[1]]))
        })?;
        self.layout.put(index, item);
        self.unmeasured.push(index);
        Some(())
    }

    /// Swaps two large items of different kinds in the best dead end so far. Going on from a worse one
    /// would let the overlap drift ever higher.
    pub(super) fn disrupt(&mut self, random: &mut Random) {
        match &self.best_dead_end {
            Some((overlap, places)) if *overlap < self.least_overlap => {
                self.least.clone_from(places);
                self.return_to_least();
            }
            _ => self.best_dead_end = Some((self.least_overlap, self.least.clone())),
        }
        let (items, kinds) = (&self.layout.items, &self.layout.parts.model.kinds);
        let area = |index: usize| kinds[items[index].shape.kind].area;
        let mut large = |unlike: Option<usize>| {
            let drawn = (0..4).map(|_| random.below(items.len()));
            drawn
                .filter(|&index| Some(items[index].shape.kind) != unlike)
                .max_by(|&a, &b| area(a).total_cmp(&area(b)))
        };
        if let Some(first) = large(None)
            && let Some(second) = large(Some(items[first].shape.kind))
        {
            let [a, b] = [first, second].map(|index| items[index].clone());
            let apart = minus(b.bounds().centre(), a.bounds().centre());
            // An item that cannot be put stays where it is.
            self.put(first, Item::new(a.shape, plus(a.at, apart)), random);
            self.put(second, Item::new(b.shape, minus(b.at, apart)), random);
        }
        self.layout.forget_weights();
        self.queue.clear();
        (self.least_overlap, self.overlap_at_last_strike) = (f32::MAX, f32::MAX);
        (self.idle_sweeps, self.strikes) = (0, 0);
    }

    /// The separation loop of Gardeyn, Vanden Berghe and Wauters, a step at a time.
    /// Measures or moves one item, or starts a sweep. Also returns the work done.
    pub(super) fn step(&mut self, mover: &mut Mover, random: &mut Random) -> (Outcome, usize) {
        if let Some(index) = self.unmeasured.pop() {
            mover.measure(&mut self.layout, index);
        } else if let Some(index) = self.queue.pop() {
            if self.layout.overlaps(index) {
                mover.improve(&mut self.layout, index, random);
            }
        } else {
            return (self.next_sweep(random), 10 * self.layout.items.len());
        }
        (Outcome::Going, mover.take_work())
    }

    fn next_sweep(&mut self, random: &mut Random) -> Outcome {
        let count = self.layout.items.len();
        let overlap = self.layout.total_overlap();
        if overlap == 0.0 {
            return Outcome::Separated;
        }
        if self.strikes >= STRIKES {
            return Outcome::Stuck;
        }
        self.idle_sweeps = if overlap < PROGRESS * self.least_overlap {
            0
        } else {
            self.idle_sweeps + 1
        };
        if overlap < self.least_overlap {
            self.least_overlap = overlap;
            self.least.clear();
            let pose = |item: &Item| (item.shape.orientation, item.at);
            self.least.extend(self.layout.items.iter().map(pose));
        }
        if self.idle_sweeps > self.patience {
            self.strike();
        } else {
            self.layout.reweigh();
            self.queue
                .extend((0..count).filter(|&index| self.layout.overlaps(index)));
            random.shuffle(&mut self.queue);
        }
        Outcome::Going
    }

    fn strike(&mut self) {
        let has_gained = self.least_overlap < PROGRESS * self.overlap_at_last_strike;
        self.strikes = if has_gained { 1 } else { self.strikes + 1 };
        (self.overlap_at_last_strike, self.idle_sweeps) = (self.least_overlap, 0);
        self.return_to_least();
    }

    /// The weights earned since then would only drive the items away again.
    fn return_to_least(&mut self) {
        self.layout.forget_weights();
        for (index, &(orientation, at)) in self.least.iter().enumerate() {
            let item = &self.layout.items[index];
            if (item.shape.orientation, item.at) != (orientation, at) {
                let shape = self.layout.parts.shape(item.shape.kind, orientation);
                self.layout.put(index, Item { shape, at });
                self.unmeasured.push(index);
            }
        }
    }
}
