//! The filled cells of the few columns at the front, as machine words. Rows past the width are filled.

use std::hash::{Hash, Hasher};

/// Every cell before the first open one, in column-major order, is a figure's or waste.
#[derive(Clone)]
pub(super) struct Cells {
    pub(super) first_column: usize,
    pub(super) waste: u32,
    rows: u32,
    /// Column by column, from the lowest rows up.
    words: Box<[u64]>,
}

impl Hash for Cells {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.first_column as u64).hash(state);
        u64::hash_slice(&self.words, state);
    }
}

/// The words of a column. The last has at least one filled row.
pub(super) fn words_a_column(rows: u32) -> usize {
    rows as usize / 64 + 1
}

impl Cells {
    pub(super) fn new(rows: u32, columns: usize) -> Self {
        let height = words_a_column(rows);
        let top = u64::MAX << (rows % 64);
        let word = |at| if at % height == height - 1 { top } else { 0 };
        Self {
            first_column: 0,
            waste: 0,
            rows,
            words: (0..columns * height).map(word).collect(),
        }
    }

    fn height(&self) -> usize {
        words_a_column(self.rows)
    }

    /// The first open row of the first column.
    pub(super) fn gap(&self) -> u32 {
        let is_full = |word: &&u64| **word == u64::MAX;
        let full = self.words.iter().take_while(is_full).count();
        64 * full as u32 + self.words[full].trailing_ones()
    }

    /// Writes a word for each column: the 32 rows from `row` up, and in the high half the 32 below.
    /// A column of one word is merely turned, so all its rows are there.
    #[inline(always)]
    pub(super) fn view(&self, row: u32, views: &mut [u64]) {
        if self.height() == 1 {
            for (view, word) in views.iter_mut().zip(&self.words) {
                *view = word.rotate_right(row);
            }
            return;
        }
        let (upper, shift) = ((row as usize + 32) / 64, (row + 32) % 64);
        for (view, column) in views.iter_mut().zip(self.words.chunks_exact(self.height())) {
            let word = |at: usize| u128::from(*column.get(at).unwrap_or(&u64::MAX));
            *view = (((word(upper) << 64 | word(upper.wrapping_sub(1))) >> shift) as u64)
                .rotate_right(32);
        }
    }

    /// Fills the cells that `views`, as written by [`Self::view`], has set.
    pub(super) fn fill(&mut self, row: u32, views: &[u64]) {
        let height = self.height();
        for (view, column) in views.iter().zip(self.words.chunks_exact_mut(height)) {
            if let [only] = column {
                *only |= view.rotate_left(row);
                continue;
            }
            let upper = (row as usize + 32) / 64;
            let bits = u128::from(view.rotate_left(32)) << ((row + 32) % 64);
            for (at, bits) in [
                (upper.wrapping_sub(1), bits as u64),
                (upper, (bits >> 64) as u64),
            ] {
                if let Some(word) = column.get_mut(at) {
                    *word |= bits;
                }
            }
        }
        self.drop_full_columns();
    }

    /// Gives up the first open cell.
    pub(super) fn waste_gap(&mut self) {
        let row = self.gap();
        self.words[row as usize / 64] |= 1 << (row % 64);
        self.waste += 1;
        self.drop_full_columns();
    }

    fn drop_full_columns(&mut self) {
        let (height, end) = (self.height(), self.words.len());
        while self.words[..height].iter().all(|&word| word == u64::MAX) {
            self.words.copy_within(height.., 0);
            self.words[end - height..].fill(0);
            self.words[end - 1] = u64::MAX << (self.rows % 64);
            self.first_column += 1;
        }
    }
}
