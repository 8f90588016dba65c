//! The best packing of every rectangle by cuts from edge to edge, with any number of copies.

use common::search::{Meter, Stop};

use crate::model::{Model, Piece, Shape, X, Y, fits};
use crate::points::Points;

pub(super) struct Guillotine<'a> {
    pub(super) model: &'a Model,
    pub(super) points: [Points; 2],
    values: Vec<i64>,
}

impl<'a> Guillotine<'a> {
    /// Gilmore and Gomory's dynamic program.
    pub(super) fn new(
        model: &'a Model,
        points: [Points; 2],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let [columns, rows] = points.each_ref().map(Points::len);
        let mut values = vec![0; columns * rows];
        for shape in &model.shapes {
            let [column, row] = [X, Y].map(|axis| points[axis].floor(shape.size[axis] - 1) + 1);
            if column < columns && row < rows {
                values[column * rows + row] = shape.value.max(values[column * rows + row]);
            }
        }
        // Gilmore and Gomory: the first part of a cut need only be one that no parallel cut equals.
        let mut first_lengths: Vec<Vec<(i32, i64)>> = vec![Vec::new(); rows];
        for column in 1..columns {
            let mut first_heights: Vec<(i32, i64)> = Vec::new();
            for (row, first_lengths) in first_lengths.iter_mut().enumerate().skip(1) {
                meter.spend(first_lengths.len() + first_heights.len() + 2)?;
                let (length, height, here) =
                    (points[X][column], points[Y][row], column * rows + row);
                let beside = first_lengths.iter().map(|&(cut, first)| {
                    first + values[points[X].floor(length - cut) * rows + row]
                });
                let above = first_heights.iter().map(|&(cut, first)| {
                    first + values[column * rows + points[Y].floor(height - cut)]
                });
                let (beside, above) = (beside.fold(0, i64::max), above.fold(0, i64::max));
                values[here] = values[here].max(beside).max(above);
                if values[here] > beside {
                    first_lengths.push((length, values[here]));
                }
                if values[here] > above {
                    first_heights.push((height, values[here]));
                }
            }
        }
        Ok(Self {
            model,
            points,
            values,
        })
    }

    pub(super) fn value(&self, size: [usize; 2]) -> i64 {
        self.values[size[X] * self.points[Y].len() + size[Y]]
    }

    pub(super) fn whole(&self) -> [usize; 2] {
        self.points.each_ref().map(|points| points.len() - 1)
    }

    pub(super) fn pack(&self) -> Vec<Piece> {
        self.pack_rectangle(self.whole(), [0, 0])
    }

    pub(super) fn pack_rectangle(&self, size: [usize; 2], low: [i32; 2]) -> Vec<Piece> {
        let (mut pieces, mut parts) = (Vec::new(), vec![(size, low)]);
        while let Some((size, low)) = parts.pop() {
            let value = self.value(size);
            let room = [X, Y].map(|axis| self.points[axis][size[axis]]);
            if value == 0 {
                continue;
            }
            let is_all = |shape: &Shape| shape.value == value && fits(shape.size, room);
            match self.model.shapes.iter().position(is_all) {
                Some(shape) => pieces.push(self.model.piece(shape, low)),
                None => parts.extend(self.cut(size, low).into_iter().flatten()),
            }
        }
        pieces
    }

    /// The two parts, with their corners, that make up a rectangle's value.
    fn cut(&self, size: [usize; 2], low: [i32; 2]) -> Option<[([usize; 2], [i32; 2]); 2]> {
        let mut cuts = (X..=Y).flat_map(|axis| (1..size[axis]).map(move |at| (axis, at)));
        cuts.find_map(|(axis, at)| {
            let (mut first, mut second, mut beyond) = (size, size, low);
            first[axis] = at;
            second[axis] = self.points[axis].less(size[axis], self.points[axis][at])?;
            beyond[axis] += self.points[axis][at];
            (self.value(first) + self.value(second) == self.value(size))
                .then_some([(first, low), (second, beyond)])
        })
    }
}
