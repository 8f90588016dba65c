//! Packings that no cut from edge to edge can make: five-block pinwheels, and spirals of them.
//!
//! A rectangle is a corner rectangle and an L. An L is a rectangle and a smaller L. For equal items,
//! either may also be two Ls, which completes the L-approach of Birgin, Lobato and Morabito.

use common::search::{Meter, Stop};

use super::guillotine::Guillotine;
use crate::model::{Piece, Stock, X, Y};
use crate::points::Points;

const MAX_ELLS: usize = 4_000_000;
/// The Ls times the points of the bin, up to which splits into two Ls are tried.
const MAX_STEPPED_WORK: usize = 1_500_000_000;

/// The rectangle up to the points `outer`, less all beyond `inner` on both axes. With `inner` equal
/// to `outer` it is the whole rectangle.
#[derive(Clone, Copy)]
struct Ell {
    outer: [usize; 2],
    inner: [usize; 2],
}

impl Ell {
    fn rectangle(size: [usize; 2]) -> Self {
        Self {
            outer: size,
            inner: size,
        }
    }

    fn is_rectangle(self) -> bool {
        self.inner[X] == self.outer[X] || self.inner[Y] == self.outer[Y]
    }
}

/// Where a part's own corner lies in its whole, and which way its axes run.
#[derive(Clone, Copy)]
struct Frame {
    corner: [i32; 2],
    sign: [i32; 2],
}

const IN_PLACE: Frame = Frame {
    corner: [0, 0],
    sign: [1, 1],
};

impl Frame {
    fn apply(self, point: [i32; 2]) -> [i32; 2] {
        [X, Y].map(|axis| self.corner[axis] + self.sign[axis] * point[axis])
    }

    fn then(self, inside: Self) -> Self {
        Self {
            corner: self.apply(inside.corner),
            sign: [X, Y].map(|axis| self.sign[axis] * inside.sign[axis]),
        }
    }
}

type Part = (Ell, Frame);

struct Table<'a> {
    points: &'a [Points; 2],
    /// How many pairs of an outer and an inner point the y axis has.
    y_pairs: usize,
    values: Vec<i64>,
    /// The only item, if splits into two Ls are tried.
    only: Option<Stock>,
}

fn pair(outer: usize, inner: usize) -> usize {
    outer * (outer + 1) / 2 + inner
}

/// The x and y of what is `first` on the axis `along`, and `second` on the other.
fn oriented<T>(along: usize, first: T, second: T) -> [T; 2] {
    match along {
        X => [first, second],
        _ => [second, first],
    }
}

/// The L-approach of Birgin, Lobato and Morabito. Nothing if the bin has too many points.
pub(super) fn pack(guillotine: &Guillotine, meter: &mut Meter) -> Result<Option<Vec<Piece>>, Stop> {
    let [x_pairs, y_pairs] = guillotine.whole().map(|last| pair(last + 1, 0));
    if x_pairs * y_pairs > MAX_ELLS {
        return Ok(None);
    }
    let [columns, rows] = guillotine.whole();
    let is_small = x_pairs * y_pairs * columns * rows <= MAX_STEPPED_WORK;
    let mut table = Table {
        only: match guillotine.model.stocks[..] {
            [only] if is_small => Some(only),
            _ => None,
        },
        points: &guillotine.points,
        y_pairs,
        values: vec![0; x_pairs * y_pairs],
    };
    let below = |end: [usize; 2]| {
        (1..end[X]).flat_map(move |column| (1..end[Y]).map(move |row| [column, row]))
    };
    for outer in below(guillotine.whole().map(|last| last + 1)) {
        let notched = below(outer).map(|inner| Ell { outer, inner });
        for ell in notched.chain([Ell::rectangle(outer)]) {
            let by_cuts = ell.is_rectangle().then(|| guillotine.value(outer));
            let (mut best, mut ways) = (by_cuts.unwrap_or(0), 0);
            table.each_split(ell, |first, second| {
                best = best.max(table.value(first.0) + table.value(second.0));
                ways += 1;
            });
            if table.has_room_for_more(ell, best) {
                table.each_stepped_split(ell, |first, second| {
                    best = best.max(table.value(first.0) + table.value(second.0));
                    ways += 1;
                });
            }
            meter.spend(2 * ways)?;
            let index = table.index(ell);
            table.values[index] = best;
        }
    }
    Ok(Some(table.unfold(guillotine)))
}

impl Table<'_> {
    #[inline]
    fn index(&self, ell: Ell) -> usize {
        pair(ell.outer[X], ell.inner[X]) * self.y_pairs + pair(ell.outer[Y], ell.inner[Y])
    }

    #[inline]
    fn value(&self, ell: Ell) -> i64 {
        self.values[self.index(ell)]
    }

    /// An L that has lost an arm or its notch is a rectangle.
    #[inline]
    fn shape(outer: [usize; 2], inner: [usize; 2]) -> Ell {
        match inner {
            _ if inner[X] >= outer[X] || inner[Y] >= outer[Y] => Ell::rectangle(outer),
            [0, height] => Ell::rectangle([outer[X], height]),
            [length, 0] => Ell::rectangle([length, outer[Y]]),
            _ => Ell { outer, inner },
        }
    }

    #[inline]
    fn each_split(&self, ell: Ell, mut visit: impl FnMut(Part, Part)) {
        let Ell { outer, inner } = ell;
        for (along, across) in [(X, Y), (Y, X)] {
            let (points, other) = (&self.points[along], &self.points[across]);
            let pair = |first: usize, second| oriented(along, first, second);
            let at = |first, second| Frame {
                corner: oriented(along, first, second),
                ..IN_PLACE
            };
            let less = |index: usize, cut: usize| points.floor(points[index] - points[cut]);
            let shape = |long, tall, neck, arm| Self::shape(pair(long, tall), pair(neck, arm));
            let rectangle = |first, second| Ell::rectangle(pair(first, second));
            let ([long, tall], [neck, arm]) =
                ([outer[along], outer[across]], [inner[along], inner[across]]);
            let above_arm = other.floor(other[tall] - other[arm]);
            // A strip off the back.
            for cut in 1..(neck + 1).min(long) {
                let rest = shape(less(long, cut), tall, less(neck, cut), arm);
                visit((rectangle(cut, tall), IN_PLACE), (rest, at(points[cut], 0)));
            }
            if ell.is_rectangle() {
                // A corner off a rectangle, which needs doing along one axis only.
                let cuts = (1..long).filter(|_| along == X);
                for (cut, row) in cuts.flat_map(|cut| (1..tall).map(move |row| (cut, row))) {
                    let corner = rectangle(less(long, cut), other.floor(other[tall] - other[row]));
                    let rest = (shape(long, tall, cut, row), IN_PLACE);
                    visit(rest, (corner, at(points[cut], other[row])));
                }
                continue;
            }
            // The end of an arm.
            let end = |cut| (rectangle(less(long, cut), arm), at(points[cut], 0));
            for cut in neck..long {
                visit((shape(cut, tall, neck, arm), IN_PLACE), end(cut));
            }
            for cut in 0..neck {
                // A strip off the inside of the other arm.
                let strip = rectangle(less(neck, cut), above_arm);
                let rest = (shape(long, tall, cut, arm), IN_PLACE);
                visit(rest, (strip, at(points[cut], other[arm])));
                // An arm and part of the corner, which leaves an L upside down.
                let mut flipped = at(0, other[tall]);
                flipped.sign[across] = -1;
                visit((shape(neck, tall, cut, above_arm), flipped), end(cut));
            }
        }
    }

    fn has_room_for_more(&self, ell: Ell, value: i64) -> bool {
        let [[long, tall], [neck, arm]] = [ell.outer, ell.inner]
            .map(|point| [X, Y].map(|axis| i64::from(self.points[axis][point[axis]])));
        let area = long * tall - (long - neck) * (tall - arm);
        self.only
            .is_some_and(|item| area / item.area * item.value > value)
    }

    /// The splits into two Ls, by a line that turns at the point (`cut`, `row`).
    #[inline]
    fn each_stepped_split(&self, ell: Ell, mut visit: impl FnMut(Part, Part)) {
        for (along, across) in [(X, Y), (Y, X)] {
            let (points, other) = (&self.points[along], &self.points[across]);
            let part = |[long, tall, neck, arm]: [usize; 4],
                        [first, second]: [usize; 2],
                        [forth, up]: [i32; 2]| {
                let frame = Frame {
                    corner: oriented(along, points[first], other[second]),
                    sign: oriented(along, forth, up),
                };
                (
                    Self::shape(oriented(along, long, tall), oriented(along, neck, arm)),
                    frame,
                )
            };
            let less = |index: usize, cut: usize| points.floor(points[index] - points[cut]);
            let lower = |index: usize, row: usize| other.floor(other[index] - other[row]);
            let [long, tall, neck, arm] = [
                ell.outer[along],
                ell.outer[across],
                ell.inner[along],
                ell.inner[across],
            ];
            for row in 1..tall {
                let over = lower(tall, row);
                if ell.is_rectangle() {
                    for (cut, end) in (1..long).flat_map(|end| (1..end).map(move |cut| (cut, end)))
                    {
                        let rest = [less(long, cut), tall, less(long, end), over];
                        visit(
                            part([end, tall, cut, row], [0, 0], [1, 1]),
                            part(rest, [long, tall], [-1, -1]),
                        );
                    }
                    continue;
                }
                let (below_arm, beyond_neck) = (lower(arm, row.min(arm)), less(long, neck));
                for cut in 1..neck {
                    let (back, rest) = (
                        part([neck, tall, cut, over], [0, tall], [1, -1]),
                        less(long, cut),
                    );
                    if row >= arm {
                        visit(
                            back,
                            part([rest, row, less(neck, cut), arm], [cut, 0], [1, 1]),
                        );
                        continue;
                    }
                    visit(
                        back,
                        part([rest, arm, beyond_neck, row], [long, 0], [-1, 1]),
                    );
                    if along == X {
                        let inside =
                            part([rest, over, less(neck, cut), below_arm], [cut, row], [1, 1]);
                        visit(part([long, tall, cut, row], [0, 0], [1, 1]), inside);
                    }
                }
                for cut in (neck + 1..long).filter(|_| row < arm) {
                    let end = part(
                        [beyond_neck, arm, less(long, cut), below_arm],
                        [long, arm],
                        [-1, -1],
                    );
                    visit(part([cut, tall, neck, row], [0, 0], [1, 1]), end);
                }
            }
        }
    }

    fn unfold(&self, guillotine: &Guillotine) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut parts = vec![(Ell::rectangle(guillotine.whole()), IN_PLACE)];
        while let Some((ell, frame)) = parts.pop() {
            if ell.is_rectangle() && self.value(ell) == guillotine.value(ell.outer) {
                let far = frame.apply([X, Y].map(|axis| self.points[axis][ell.outer[axis]]));
                let low = [X, Y].map(|axis| frame.corner[axis].min(far[axis]));
                pieces.extend(guillotine.pack_rectangle(ell.outer, low));
                continue;
            }
            let mut found = None;
            let mut note = |first: Part, second: Part| {
                if self.value(first.0) + self.value(second.0) == self.value(ell) {
                    found.get_or_insert([first, second]);
                }
            };
            self.each_split(ell, &mut note);
            if self.only.is_some() {
                self.each_stepped_split(ell, &mut note);
            }
            for (part, inside) in found.into_iter().flatten() {
                parts.push((part, frame.then(inside)));
            }
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::model::Model;
    use common::search::Budget;

    /// Pallet loading, where the optimum is known and needs pinwheels, or in the last case two Ls.
    #[test]
    fn pallets_hold_more_boxes_than_cuts_from_edge_to_edge_give() {
        for (bin, size, boxes) in [
            ([5, 5], [3, 2], 4),
            ([22, 16], [5, 3], 23),
            ([43, 26], [7, 3], 53),
        ] {
            let request = json!({ "bin": { "length": bin[X], "height": bin[Y] },
                                  "items": [{ "id": "a", "length": size[X], "height": size[Y], "rotate": true }] });
            let model = Model::new(&serde_json::from_value(request).unwrap()).unwrap();
            let meter = &mut Meter::new(Budget::new(u64::MAX));
            let points = [X, Y].map(|axis| Points::sums(&model, axis).unwrap().raster());
            let guillotine = Guillotine::new(&model, points, meter).ok().unwrap();
            let pieces = pack(&guillotine, meter).ok().flatten().unwrap();
            assert!(
                guillotine.pack().len() < boxes && pieces.len() == boxes,
                "{bin:?}: {}",
                pieces.len()
            );
            for (index, piece) in pieces.iter().enumerate() {
                assert!(
                    [X, Y]
                        .into_iter()
                        .all(|axis| piece.low[axis] >= 0 && piece.high[axis] <= bin[axis])
                );
                assert!(
                    pieces[..index]
                        .iter()
                        .all(|other| other.shared(piece, X).min(other.shared(piece, Y)) <= 0)
                );
            }
        }
    }
}
