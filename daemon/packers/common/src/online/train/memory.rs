//! The samples of many games. A batch from the last game alone would teach that game's cell.

use std::collections::VecDeque;

use crate::search::Random;

/// Holds up to `MOST` samples.
pub struct Memory<T, const MOST: usize>(VecDeque<T>);

impl<T, const MOST: usize> Memory<T, MOST> {
    pub const EMPTY: Self = Self(VecDeque::new());

    /// Forgets the oldest to make room.
    pub fn add(&mut self, samples: Vec<T>) {
        self.0.extend(samples);
        self.0.drain(..self.0.len().saturating_sub(MOST));
    }

    /// Forgets any to make room, so that a few samples of much earlier rounds remain.
    pub fn add_anywhere(&mut self, samples: Vec<T>, random: &mut Random) {
        for sample in samples {
            match self.0.len() < MOST {
                true => self.0.push_back(sample),
                false => self.0[random.below(MOST)] = sample,
            }
        }
    }

    pub fn draw(&self, count: usize, random: &mut Random) -> Vec<&T> {
        let any = |_| self.0.get(random.below(self.0.len()));
        (0..count).filter_map(any).collect()
    }
}
