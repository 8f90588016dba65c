//! The best packing with full support in which everything stands on one row of equal items.
//!
//! A flat surface holds a row, with a surface on top of it and another beside it. That takes in
//! all side-by-side columns that narrow upwards, and also several items on one and one on several.

use common::search::{Meter, Stop, sort};

use crate::model::{Model, Piece, X, Y};
use crate::points::Points;

/// Longer rows are only tried where there are few shapes.
const USUAL_ROWS: usize = 200;

#[derive(Clone, Copy)]
struct Row {
    shape: usize,
    copies: i32,
    size: [i32; 2],
    value: i64,
}

struct Table<'a> {
    points: [&'a Points; 2],
    /// By the length of a surface, then the height above it.
    values: Vec<i64>,
}

impl Table<'_> {
    #[inline]
    fn value(&self, room: [usize; 2]) -> i64 {
        self.values[room[X] * self.points[Y].len() + room[Y]]
    }

    /// The rooms above and beside a row, and the value of all three.
    #[inline]
    fn around(&self, room: [usize; 2], row: &Row) -> Option<([usize; 2], [usize; 2], i64)> {
        let above = [
            self.points[X].floor(row.size[X]),
            self.points[Y].less(room[Y], row.size[Y])?,
        ];
        let beside = [self.points[X].less(room[X], row.size[X])?, room[Y]];
        let value = row.value + self.value(above) + self.value(beside);
        Some((above, beside, value))
    }
}

pub(super) fn pack(
    model: &Model,
    points: [&Points; 2],
    meter: &mut Meter,
) -> Result<Vec<Piece>, Stop> {
    let most_copies = (USUAL_ROWS / model.shapes.len().max(1)).max(1) as i32;
    let mut rows = Vec::new();
    for (index, shape) in model.shapes.iter().enumerate() {
        let most = most_copies.min(model.bin[X] / shape.size[X]);
        rows.extend((1..=most).filter(|_| shape.value > 0).map(|copies| Row {
            shape: index,
            copies,
            size: [copies * shape.size[X], shape.size[Y]],
            value: i64::from(copies) * shape.value,
        }));
    }
    sort::rising(&mut rows, |row| row.size[X]);

    let [lengths, heights] = points.map(Points::len);
    let mut table = Table {
        points,
        values: vec![0; lengths * heights],
    };
    // For each height, the stacks that no narrower ones side by side equal: their lengths and values.
    let mut stacks: Vec<Vec<(i32, i64)>> = vec![Vec::new(); heights];
    for length in 1..lengths {
        let [fitted, fitting] = [length - 1, length]
            .map(|index| rows.partition_point(|row| row.size[X] <= points[X][index]));
        for (height, stacks) in stacks.iter_mut().enumerate().skip(1) {
            meter.spend(stacks.len() + fitting - fitted + 2)?;
            let with = |&(taken, value): &(i32, i64)| {
                value + table.value([points[X].floor(points[X][length] - taken), height])
            };
            let mut best = stacks.iter().map(with).fold(0, i64::max);
            for row in &rows[fitted..fitting] {
                let Some((above, _, value)) = table.around([length, height], row) else {
                    continue;
                };
                if value > best {
                    stacks.push((row.size[X], row.value + table.value(above)));
                    best = value;
                }
            }
            table.values[length * heights + height] = best;
        }
    }

    let (mut pieces, mut rooms) = (Vec::new(), vec![([lengths - 1, heights - 1], [0, 0])]);
    while let Some((room, [x, y])) = rooms.pop() {
        let best = |row| {
            let (above, beside, value) = table.around(room, row)?;
            (value == table.value(room)).then_some((row, above, beside))
        };
        if let Some((row, above, beside)) = rows.iter().find_map(best) {
            let [length, height] = row.size;
            let copy = |copy| model.piece(row.shape, [x + copy * (length / row.copies), y]);
            pieces.extend((0..row.copies).map(copy));
            rooms.extend([(above, [x, y + height]), (beside, [x + length, y])]);
        }
    }
    Ok(pieces)
}
