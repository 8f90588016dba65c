//! Keeps a client that reads one register at a time from acting on a row of two commands.
//!
//! It holds a copy of the row, which it renews pass after pass in no set order. Between three reads of
//! the stage lies one whole pass, so only at the third is the rest of its copy sure to be new.

use std::collections::HashMap;
use std::ops::Range;

use crate::map::{ACKNOWLEDGED, Device, NEW};

const READS_AROUND_A_PASS: u8 = 3;
const MAX_READERS: usize = 1024;

/// One device's row, and who has read its stage how often since the row changed.
#[derive(Default)]
pub(crate) struct RowReads {
    /// Without its stage.
    words: Vec<u16>,
    was_new: bool,
    reads: HashMap<u64, u8>,
}

impl RowReads {
    /// Takes the whole block as it is shown now.
    pub(crate) fn follow(&mut self, device: &Device, block: &[u16]) {
        let stage = block[device.stage()];
        let mut words = block[device.first..=device.last].to_vec();
        words[1] = (stage != 0).into();
        if words != self.words {
            *self = Self {
                words,
                ..Self::default()
            };
        }
        self.was_new |= stage == NEW;
    }

    /// Whether the stage is to read as 0 in this request.
    pub(crate) fn hides(
        &mut self,
        device: &Device,
        stage: u16,
        read: &Range<usize>,
        reader: u64,
    ) -> bool {
        let is_whole = read.contains(&device.first) && read.contains(&device.last);
        // Whoever has acknowledged it has read it, and would take a 0 for packd giving it up.
        if is_whole || stage == 0 || (stage == ACKNOWLEDGED && self.was_new) {
            return false;
        }
        if self.reads.len() == MAX_READERS {
            self.reads.clear();
        }
        let reads = self.reads.entry(reader).or_default();
        *reads = READS_AROUND_A_PASS.min(*reads + 1);
        *reads < READS_AROUND_A_PASS
    }
}
