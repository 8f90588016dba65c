//! Whether some pieces fit the bin together.
//!
//! After Clautiaux, Carlier and Moukrim, "A new exact method for the two-dimensional orthogonal packing
//! problem": first each piece gets a start along one axis, such that the pieces at any point are
//! together no wider than the bin. Most selections that do not fit already fail there.

use common::search::{Meter, Stop, sort};

use super::{MOST_PIECES, heights};
use crate::model::{Model, Piece, X, Y};

const FIRST_WORK: usize = 2000;
/// The meter's steps for a unit of `work`.
const STEPS_A_WORK: usize = 2;
/// Sums of sides are kept as the bits of a `u128`.
const SUM_BITS: i64 = 127;

#[derive(Clone)]
pub(super) enum Verdict {
    Fits(Vec<Piece>),
    Never,
    /// Not known after this much work.
    Open(usize),
}

/// Puts one more copy of an item into a gap of a packing.
pub(super) fn insert(model: &Model, pieces: &[Piece], item: usize) -> Option<Vec<Piece>> {
    let starts = |axis: usize| {
        [0].into_iter()
            .chain(pieces.iter().map(move |piece| piece.high[axis]))
    };
    let shapes = (0..model.shapes.len()).filter(|&shape| model.shapes[shape].item == item);
    let mut places = shapes.flat_map(|shape| {
        let inside = move |axis: usize| {
            starts(axis).filter(move |at| at + model.shapes[shape].size[axis] <= model.bin[axis])
        };
        inside(X).flat_map(move |x| inside(Y).map(move |y| model.piece(shape, [x, y])))
    });
    let is_clear = |new: &Piece| {
        pieces
            .iter()
            .all(|old| old.shared(new, X) <= 0 || old.shared(new, Y) <= 0)
    };
    Some([pieces, &[places.find(is_clear)?]].concat())
}

/// `items` has an entry for each copy, the largest first. Work up to `done` is known to be too little.
pub(super) fn decide(
    model: &Model,
    items: &[usize],
    [done, most]: [usize; 2],
    meter: &mut Meter,
) -> Result<Verdict, Stop> {
    let mut limit = (4 * done).max(FIRST_WORK);
    let mut searches = [X, Y].map(|along| Starts::new(model, items, along));
    while limit <= most {
        for search in &mut searches {
            let verdict = search.run(limit);
            meter.spend(STEPS_A_WORK * search.work)?;
            if let Some(verdict) = verdict {
                return Ok(verdict);
            }
        }
        limit *= 4;
    }
    Ok(Verdict::Open(limit / 4))
}

#[derive(Clone, Copy)]
struct Orientation {
    shape: usize,
    /// The place of its item's first copy among the copies.
    kind: usize,
    length: i32,
    width: i32,
    /// Its width in the units of the sums, rounded down.
    bits: u32,
}

/// The pieces that reach past a point, by their ends, each with its width.
#[derive(Clone, Copy)]
struct Front {
    at: i32,
    free: i32,
    /// A piece that is no wider than this could have started earlier.
    free_before: i32,
    ends: [(i32, i32); MOST_PIECES],
    count: usize,
    /// The area that may still stay empty.
    spare: i64,
}

struct Starts<'a> {
    model: &'a Model,
    along: usize,
    /// The widest first.
    orientations: Vec<Orientation>,
    left: [u32; MOST_PIECES],
    copies: usize,
    /// Of the first kind, the copies and the last start of one that lies in the first half.
    first_half: (u32, i32),
    spare: i64,
    placed: Vec<Piece>,
    /// Until starts are found, only those are tried in which no piece could start earlier. That
    /// is enough to show that there are none, but not to find every packing.
    has_starts: bool,
    tries_all: bool,
    work: usize,
    limit: usize,
    packing: Option<Vec<Piece>>,
}

impl<'a> Starts<'a> {
    fn new(model: &'a Model, items: &[usize], along: usize) -> Self {
        let (mut orientations, mut left) = (Vec::new(), [0; MOST_PIECES]);
        let mut kind = 0;
        for copies in items.chunk_by(|a, b| a == b) {
            let shapes = model
                .shapes
                .iter()
                .enumerate()
                .filter(|(_, shape)| shape.item == copies[0]);
            orientations.extend(shapes.map(|(shape, it)| {
                let (length, width) = (it.size[along], it.size[1 - along]);
                Orientation {
                    shape,
                    kind,
                    length,
                    width,
                    bits: in_bits(width, model.bin[1 - along]),
                }
            }));
            left[kind] = copies.len() as u32;
            kind += copies.len();
        }
        sort::falling(&mut orientations, |it| it.width);
        let largest = orientations.iter().filter(|it| it.kind == 0);
        let last_start = largest.map(|it| (model.bin[along] - it.length) / 2).max();
        Self {
            model,
            along,
            orientations,
            left,
            copies: items.len(),
            first_half: (left[0], last_start.unwrap_or(0)),
            spare: model.area()
                - items
                    .iter()
                    .map(|&item| model.stocks[item].area)
                    .sum::<i64>(),
            placed: Vec::new(),
            has_starts: false,
            tries_all: false,
            work: 0,
            limit: 0,
            packing: None,
        }
    }

    fn run(&mut self, limit: usize) -> Option<Verdict> {
        (self.work, self.limit) = (0, limit);
        let free = self.model.bin[1 - self.along];
        let empty = Front {
            at: 0,
            free,
            free_before: 0,
            ends: [(0, 0); MOST_PIECES],
            count: 0,
            spare: self.spare,
        };
        self.start_pieces(&empty, 0);
        if self.has_starts && !self.tries_all && self.packing.is_none() {
            self.tries_all = true;
            self.start_pieces(&empty, 0);
        }
        match self.packing.take() {
            Some(pieces) => Some(Verdict::Fits(pieces)),
            None => (self.work <= limit).then_some(Verdict::Never),
        }
    }

    fn is_over(&self) -> bool {
        self.work > self.limit || self.packing.is_some() || self.has_starts && !self.tries_all
    }

    /// Starts any pieces at the front, from the orientation `first` on, and then moves it on.
    fn start_pieces(&mut self, front: &Front, first: usize) {
        let [length, width] = [self.along, 1 - self.along].map(|axis| self.model.bin[axis]);
        self.work += 4 + self.orientations.len() - first;
        if self.placed.len() == self.copies {
            self.has_starts = true;
            let mut pieces = self.placed.clone();
            let is_stacked =
                heights::stack(&mut pieces, self.along, width, &mut self.work, self.limit);
            self.packing = is_stacked.then_some(pieces);
            return;
        }
        for index in first..self.orientations.len() {
            let next = self.orientations[index];
            let end = front.at + next.length;
            let is_new = self.tries_all || next.width > front.free_before;
            if self.left[next.kind] == 0 || next.width > front.free || end > length || !is_new {
                continue;
            }
            let mut after = *front;
            let place = after.ends[..after.count].partition_point(|other| other.0 > end);
            after.ends.copy_within(place..after.count, place + 1);
            after.ends[place] = (end, next.width);
            (after.count, after.free) = (after.count + 1, after.free - next.width);
            let mut low = [0; 2];
            low[self.along] = front.at;
            self.placed.push(self.model.piece(next.shape, low));
            self.left[next.kind] -= 1;
            self.start_pieces(&after, index);
            self.left[next.kind] += 1;
            self.placed.pop();
            if self.is_over() {
                return;
            }
        }
        if let Some(after) = front.moved_on().filter(|after| self.may_fit(after)) {
            self.start_pieces(&after, 0);
        }
    }

    /// False if the pieces that are left cannot fit behind the front.
    fn may_fit(&mut self, front: &Front) -> bool {
        // Of a packing and its mirror image, one is enough.
        if self.left[0] == self.first_half.0 && front.at > self.first_half.1 {
            return false;
        }
        self.work += 3 * self.orientations.len();
        let [length, width] = [self.along, 1 - self.along].map(|axis| self.model.bin[axis]);
        // The stretches behind the front, from the last to the first, each with its start and its free width.
        let mut stretches = [(0, 0); MOST_PIECES + 1];
        let mut free = width;
        for (stretch, &(end, taken)) in stretches.iter_mut().zip(&front.ends[..front.count]) {
            (*stretch, free) = ((end, free), free - taken);
        }
        stretches[front.count] = (front.at, free);
        let stretches = &stretches[..=front.count];

        let mut least = [(i64::MAX, i32::MAX, 0u32, 0u32); MOST_PIECES];
        let (mut stretch, mut in_a_row) = (0, 0);
        for it in self.orientations.iter().filter(|it| self.left[it.kind] > 0) {
            while stretches
                .get(stretch + 1)
                .is_some_and(|earlier| earlier.1 >= it.width)
            {
                stretch += 1;
            }
            if stretches[stretch].0 + it.length <= length {
                let (area, row, first, second) = &mut least[it.kind];
                *first = if *area == i64::MAX { it.bits } else { *first };
                *second = it.bits;
                *area = (*area).min(i64::from(it.bits) * i64::from(it.length));
                *row = (*row).min(if 2 * it.width > width { it.length } else { 0 });
            }
        }
        let (mut sums, mut needed) = (1u128, 0);
        for (&(area, row, first, second), &copies) in least.iter().zip(&self.left).take(self.copies)
        {
            if copies > 0 && area == i64::MAX {
                return false;
            }
            for _ in 0..copies {
                (needed, in_a_row) = (needed + area, in_a_row + i64::from(row));
                sums |= sums << first | sums << second;
            }
        }
        let (mut end, mut room, mut wide_room) = (length, 0, 0);
        for &(start, free) in stretches {
            let reached = sums & (u128::MAX >> (SUM_BITS as u32 - in_bits(free, width)));
            room += i64::from(end - start) * i64::from(reached.ilog2());
            wide_room += if 2 * free > width {
                i64::from(end - start)
            } else {
                0
            };
            end = start;
        }
        needed <= room && in_a_row <= wide_room
    }
}

fn in_bits(width: i32, wall: i32) -> u32 {
    match i64::from(wall) <= SUM_BITS {
        true => width as u32,
        false => (i64::from(width) * SUM_BITS / i64::from(wall)) as u32,
    }
}

impl Front {
    /// At the next end of a piece, unless that leaves too much empty.
    fn moved_on(&self) -> Option<Self> {
        let at = self.ends[..self.count].last()?.0;
        let spare = self.spare - i64::from(self.free) * i64::from(at - self.at);
        if spare < 0 {
            return None;
        }
        let mut after = Self {
            at,
            spare,
            free_before: self.free,
            ..*self
        };
        while let Some(&(_, width)) = after.ends[..after.count].last().filter(|last| last.0 == at) {
            (after.count, after.free) = (after.count - 1, after.free + width);
        }
        Some(after)
    }
}
