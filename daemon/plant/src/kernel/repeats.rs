//! A short memory of messages, which tells a sender's repeat from a new event that looks the same.
//!
//! A sender repeats a message until it has the receipt, so a repeat follows within seconds, or is
//! among the first messages after a broken link. A device whose counter has restarted sends equal
//! messages too, but only after it has moved on to others. Age is counted in the cell's ticks,
//! which stand still while packd is away and do not follow the wall clock.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

const MAX_REMEMBERED: usize = 256;
/// After two ticks, at least one whole interval has passed.
const TICKS_UNTIL_OLD: u8 = 2;
/// An old message ages only in ticks in which its sender is heard with others, and not with it.
const TICKS_UNTIL_FORGOTTEN: u8 = 5;

/// Stands for what a message means. It is stored, so it is kept short.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    /// Hashed as it is written, since a request may be megabytes long.
    pub(crate) fn of(meaning: &impl Serialize) -> Self {
        let mut hash = Sha256::new();
        serde_json::to_writer(&mut hash, meaning).expect("the plant's types have only string keys");
        let first_bytes = hash.finalize().into_iter().take(6);
        Self(first_bytes.fold(0, |number, byte| number << 8 | u64::from(byte)))
    }
}

/// How a message stands to those that are remembered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heard<T> {
    Never,
    /// So lately that this is a repeat. It comes with what was noted about it.
    Lately(T),
    /// This is a late repeat, or a new event that looks the same.
    LongAgo(T),
}

/// A fingerprint, its note and its age.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Entry<T>(Fingerprint, T, u8);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Memory<T> {
    /// Oldest first.
    entries: VecDeque<Entry<T>>,
    /// Whether the sender has been heard with something new since the last tick.
    moved_on: bool,
}

impl<T: Copy> Memory<T> {
    pub(crate) fn find(&self, fingerprint: Fingerprint) -> Heard<T> {
        match self.entries.iter().find(|entry| entry.0 == fingerprint) {
            None => Heard::Never,
            Some(&Entry(_, note, age)) if age < TICKS_UNTIL_OLD => Heard::Lately(note),
            Some(&Entry(_, note, _)) => Heard::LongAgo(note),
        }
    }

    /// Makes it the latest.
    pub(crate) fn remember(&mut self, fingerprint: Fingerprint, note: T) {
        self.entries.retain(|entry| entry.0 != fingerprint);
        if self.entries.len() == MAX_REMEMBERED {
            self.entries.pop_front();
        }
        self.entries.push_back(Entry(fingerprint, note, 0));
    }

    /// How many were remembered after this one.
    pub(crate) fn count_after(&self, fingerprint: Fingerprint) -> Option<usize> {
        self.entries
            .iter()
            .rev()
            .position(|entry| entry.0 == fingerprint)
    }

    pub(crate) fn forget_latest(&mut self) {
        self.entries.pop_back();
    }

    pub(crate) fn forget_old(&mut self) {
        self.entries
            .retain(|&Entry(_, _, age)| age < TICKS_UNTIL_OLD);
    }

    pub(crate) fn sender_moved_on(&mut self) {
        self.moved_on = !self.entries.is_empty();
    }

    pub(crate) fn notes_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut().map(|entry| &mut entry.1)
    }

    /// Ages every message but those whose note says that it is still being worked on.
    pub(crate) fn tick(&mut self, in_progress: impl Fn(T) -> bool) {
        let moved_on = std::mem::take(&mut self.moved_on);
        self.entries.retain_mut(|Entry(_, note, age)| {
            if in_progress(*note) {
                *age = 0;
            } else if moved_on || *age < TICKS_UNTIL_OLD {
                *age = age.saturating_add(1);
            }
            *age < TICKS_UNTIL_FORGOTTEN
        });
    }

    /// Whether a tick would change anything.
    pub(crate) fn is_ageing(&self) -> bool {
        self.moved_on
            || self
                .entries
                .iter()
                .any(|&Entry(_, _, age)| age < TICKS_UNTIL_OLD)
    }
}
