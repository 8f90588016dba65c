//! Tells when a row that is written in parts holds one event, and no longer pieces of two.
//!
//! A robot may write its registers one by one, pass after pass, in no set order. Both numbers can
//! then be new while a field is still old, so each register that it is known to repeat must have been
//! written since the numbers agreed. A PLC that writes only what changes is given a moment to finish.

use std::ops::Range;
use std::time::Duration;

/// After a change to a row that is not repeated, more may follow for this long.
const QUIET: Duration = Duration::from_millis(250);
/// The longest pass. A register that a client has not written in this much of its activity is not repeated.
pub(crate) const LONGEST_PASS: Duration = Duration::from_secs(2);

/// One bit for each register of a row, from its first.
pub(crate) type Mask = u32;

pub(crate) struct RowWrites {
    start: usize,
    /// The places of its two numbers, which may be the same.
    numbers: [usize; 2],
    fields: Mask,
    /// The registers that have been written twice while the numbers stood.
    pub(crate) repeated: Mask,
    /// Those written since a number last changed, and since the first of the two did.
    since_numbers: Mask,
    since_first: Mask,
    /// Those written since a number last changed, by the connection that wrote last.
    confirmed: Mask,
    /// When a register that is not repeated last changed.
    changed_at: Duration,
    /// The connection that wrote last, when it last made a request, and its activity since a number changed.
    pub(crate) writer: Option<u64>,
    heard_at: Duration,
    active_for: Duration,
    /// The connection that wrote the last number, unless a field has changed since.
    pub(crate) signed_by: Option<u64>,
}

fn mask(start: usize, places: impl IntoIterator<Item = usize>) -> Mask {
    let bit = |place: usize| 1u32.checked_shl(place.checked_sub(start)?.try_into().ok()?);
    places
        .into_iter()
        .filter_map(bit)
        .fold(0, |mask, bit| mask | bit)
}

impl RowWrites {
    pub(crate) fn new(numbers: [usize; 2], fields: impl IntoIterator<Item = usize>) -> Self {
        Self {
            start: numbers[0],
            numbers,
            fields: mask(numbers[0], fields),
            repeated: 0,
            since_numbers: 0,
            since_first: 0,
            confirmed: 0,
            changed_at: Duration::ZERO,
            writer: None,
            heard_at: Duration::ZERO,
            active_for: Duration::ZERO,
            signed_by: None,
        }
    }

    /// Takes any request. Time in which the writer is silent does not count: its link may be cut in mid-pass.
    pub(crate) fn hear(&mut self, connection: u64, now: Duration) {
        if self.writer == Some(connection) {
            self.active_for += now.saturating_sub(self.heard_at).min(QUIET);
            self.heard_at = now;
        }
    }

    /// Takes a write that makes the block `after` of `before`. Says whether there is something to
    /// store, since no client will write it again after a restart.
    pub(crate) fn note(
        &mut self,
        written: &Range<usize>,
        [before, after]: [&[u16]; 2],
        connection: u64,
        now: Duration,
    ) -> bool {
        let numbers = mask(self.start, self.numbers);
        let row = numbers | self.fields;
        let changed = row
            & mask(
                self.start,
                written.clone().filter(|&at| before[at] != after[at]),
            );
        let has_last = written.contains(&self.numbers[1]);
        let written = row & mask(self.start, written.clone());
        if written == 0 {
            return false;
        }
        if self.writer.replace(connection) != Some(connection) {
            self.confirmed = 0;
        }
        if changed & numbers != 0 {
            (self.since_numbers, self.confirmed, self.active_for) = (0, 0, Duration::ZERO);
            if before[self.numbers[0]] == before[self.numbers[1]] {
                self.since_first = 0;
            }
        }
        let was_repeated = self.repeated;
        self.repeated = match written == row {
            true => 0,
            false => self.repeated | (written & self.since_numbers),
        };
        self.since_numbers |= written;
        self.since_first |= written;
        self.confirmed |= written;
        if has_last || changed & self.fields != 0 {
            self.signed_by = has_last.then_some(connection);
        }
        let is_written_once = written != row && changed & !self.repeated != 0;
        if is_written_once {
            self.changed_at = now;
        }
        is_written_once || self.repeated != was_repeated
    }

    pub(crate) fn has_repeated_fields(&self) -> bool {
        self.repeated & self.fields != 0
    }

    /// Whether every field that is repeated has been written since the numbers last changed.
    pub(crate) fn is_renewed(&mut self) -> bool {
        if self.active_for >= LONGEST_PASS && self.repeated & self.fields & !self.confirmed != 0 {
            self.repeated &= self.confirmed;
        }
        self.repeated & self.fields & !self.confirmed == 0
    }

    /// Whether the fields belong to the numbers. Until `is_known`, any field may turn out to be repeated.
    pub(crate) fn is_complete(&mut self, is_known: bool, now: Duration) -> bool {
        let has_all = self.since_first & self.fields == self.fields;
        self.is_renewed() && (has_all || (is_known && now >= self.changed_at + QUIET))
    }
}
