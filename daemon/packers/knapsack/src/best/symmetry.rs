//! For an envelope that is little more than the bin's middle: pack one half, and mirror it.

use super::settle;
use crate::model::{Model, Piece, X, Y, fits};

/// A wider envelope is met by sliding pieces, which loses less than a cut down the middle.
const NARROW: f64 = 0.02;

/// The half or quarter of a problem, and the axes along which it was cut.
pub(super) struct Half {
    pub(super) model: Model,
    axes: Vec<usize>,
    /// The whole problem's index of each shape that still fits.
    shapes: Vec<usize>,
}

impl Half {
    pub(super) fn of(whole: &Model) -> Option<Self> {
        let narrow = |&axis: &usize| {
            whole.envelope[axis]
                .is_some_and(|[start, end]| start <= 0.5 && 0.5 <= end && end - start <= NARROW)
        };
        // Upside down, a packing may fall or be crushed.
        let may_flip = |&axis: &usize| axis == X || (whole.support == 0.0 && !whole.fragile);
        let axes: Vec<usize> = [X, Y].into_iter().filter(narrow).filter(may_flip).collect();
        let mut model = whole.clone();
        for &axis in &axes {
            (model.bin[axis], model.envelope[axis]) = (model.bin[axis] / 2, None);
            for stock in &mut model.stocks {
                (stock.least, stock.most) = (stock.least.div_ceil(2), stock.most / 2);
            }
        }
        let is_kept = |&shape: &usize| fits(whole.shapes[shape].size, model.bin);
        let shapes: Vec<usize> = (0..whole.shapes.len()).filter(is_kept).collect();
        model.shapes = shapes.iter().map(|&shape| whole.shapes[shape]).collect();
        (!axes.is_empty() && !shapes.is_empty()).then_some(Self {
            model,
            axes,
            shapes,
        })
    }

    pub(super) fn unfold(&self, whole: &Model, half: &[Piece]) -> Vec<Piece> {
        let in_whole = |piece: &Piece| whole.piece(self.shapes[piece.shape], piece.low);
        let mut pieces: Vec<Piece> = half.iter().map(in_whole).collect();
        for &axis in &self.axes {
            let mut image = pieces.clone();
            settle::mirror(whole, &mut image, axis);
            pieces.extend(image);
        }
        pieces
    }
}
