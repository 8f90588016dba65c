//! Publications that the broker has not answered, in the order in which they were sent.

use std::collections::VecDeque;

use super::wire::PacketIds;

/// What is remembered of a publication.
#[derive(Debug)]
pub(crate) struct Sent {
    pub(crate) topic: String,
    pub(crate) tag: Option<i64>,
    /// The size of its payload.
    pub(crate) bytes: usize,
}

struct Waiting {
    /// How many were sent before it.
    serial: u64,
    packet_id: u16,
    sent: Sent,
}

#[derive(Default)]
pub(super) struct Unconfirmed {
    waiting: VecDeque<Waiting>,
    published: u64,
    packet_ids: PacketIds,
}

impl Unconfirmed {
    /// An id that no unanswered publication has.
    pub(super) fn next_packet_id(&mut self) -> u16 {
        loop {
            let id = self.packet_ids.take();
            if self.waiting.iter().all(|waiting| waiting.packet_id != id) {
                return id;
            }
        }
    }

    pub(super) fn insert(&mut self, packet_id: u16, sent: Sent) {
        self.waiting.push_back(Waiting {
            serial: self.published,
            packet_id,
            sent,
        });
        self.published += 1;
    }

    pub(super) fn remove(&mut self, packet_id: u16) -> Option<Sent> {
        let mut ids = self.waiting.iter().map(|waiting| waiting.packet_id);
        let index = ids.position(|id| id == packet_id)?;
        Some(self.waiting.remove(index)?.sent)
    }

    pub(super) fn remove_largest(&mut self) -> Option<Sent> {
        let largest = self.waiting.iter().max_by_key(|it| it.sent.bytes)?;
        self.remove(largest.packet_id)
    }

    pub(super) fn count(&self) -> usize {
        self.waiting.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.waiting.iter().map(|waiting| waiting.sent.bytes).sum()
    }

    /// How many were sent in all.
    pub(super) fn published(&self) -> u64 {
        self.published
    }

    /// How many were sent before the oldest that is unanswered.
    pub(super) fn confirmed(&self) -> u64 {
        self.waiting.front().map_or(self.published, |it| it.serial)
    }
}
