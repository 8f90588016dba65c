//! Finds a place across the bin for pieces whose places along it are given.

use super::MOST_PIECES;
use crate::model::Piece;

/// Only where a piece starts can two come to meet, so those are the only columns.
struct Columns<'a> {
    pieces: &'a mut [Piece],
    across: usize,
    wall: i32,
    /// The columns that each piece covers.
    spans: [(usize, usize); MOST_PIECES],
    work: usize,
}

#[derive(Clone, Copy)]
struct Filled {
    tops: [i32; MOST_PIECES],
    /// The sides of the pieces that have no place yet.
    waiting: [i32; MOST_PIECES],
    /// A bit for each of those pieces.
    left: u32,
}

/// `pieces` come in the order of their starts, and lie at 0 across. Says whether they have all been
/// moved clear of each other, and adds to `work`.
pub(super) fn stack(
    pieces: &mut [Piece],
    along: usize,
    wall: i32,
    work: &mut usize,
    most_work: usize,
) -> bool {
    let across = 1 - along;
    let mut spans = [(0, 0); MOST_PIECES];
    let mut filled = Filled {
        tops: [0; MOST_PIECES],
        waiting: [0; MOST_PIECES],
        left: (1 << pieces.len()) - 1,
    };
    for (piece, span) in pieces.iter().zip(&mut spans) {
        let column = |at: i32| pieces.partition_point(|other| other.low[along] < at);
        *span = (column(piece.low[along]), column(piece.high[along]));
        filled.waiting[span.0..span.1]
            .iter_mut()
            .for_each(|sum| *sum += piece.high[across]);
    }
    let mut columns = Columns {
        pieces,
        across,
        wall,
        spans,
        work: *work,
    };
    let is_stacked = columns.drop_next(&filled, (0, 0), most_work);
    *work = columns.work;
    is_stacked
}

impl Columns<'_> {
    /// Pieces drop in the order of their heights and then their indices, from `least` on.
    fn drop_next(&mut self, filled: &Filled, least: (i32, usize), most_work: usize) -> bool {
        if filled.left == 0 {
            return true;
        }
        let count = self.pieces.len();
        self.work += 3 * count;
        let left = (0..count).filter(|index| filled.left >> index & 1 == 1);
        let mut landings = [0; MOST_PIECES];
        // No piece lands so high that another would have fitted under it.
        let mut lowest_top = i32::MAX;
        for index in left.clone() {
            let (from, to) = self.spans[index];
            landings[index] = filled.tops[from..to].iter().copied().fold(0, i32::max);
            lowest_top = lowest_top.min(landings[index] + self.pieces[index].high[self.across]);
        }
        let loads = filled.waiting[..count].iter();
        let highest = loads
            .map(|load| self.wall - load)
            .fold(lowest_top - 1, i32::min);
        for index in left {
            let (landing, (from, to)) = (landings[index], self.spans[index]);
            if (landing, index) < least || landing > highest || self.work > most_work {
                continue;
            }
            let (side, mut after) = (self.pieces[index].high[self.across], *filled);
            after.left ^= 1 << index;
            after.tops[from..to].fill(landing + side);
            after.waiting[from..to]
                .iter_mut()
                .for_each(|sum| *sum -= side);
            if self.drop_next(&after, (landing, index), most_work) {
                self.pieces[index].shift(self.across, landing);
                return true;
            }
        }
        false
    }
}
