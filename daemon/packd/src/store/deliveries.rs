//! The latest messages' packets, by which the broker's second delivery of one is known.

use std::collections::VecDeque;

use super::Store;

/// How many of the latest messages are kept. The broker only delivers again what was not
/// acknowledged, which is far fewer.
const WINDOW: u16 = 2048;

/// Tells the broker's second delivery of a packet from a new message.
pub(crate) type Delivered = [u8; 16];

/// Newest first. They are kept in memory, so that taking a message never waits for the disk.
pub(crate) struct Deliveries(VecDeque<Delivered>);

impl Deliveries {
    pub(crate) fn note(&mut self, delivered: Delivered) {
        self.0.push_front(delivered);
        self.0.truncate(WINDOW.into());
    }

    pub(crate) fn has_seen(&self, delivered: Delivered) -> bool {
        self.0.contains(&delivered)
    }
}

impl Store {
    pub(crate) async fn deliveries(&mut self) -> sqlx::Result<Deliveries> {
        let query = sqlx::query_scalar(
            "SELECT delivery FROM events WHERE kind IN ('in', 'retained', 'repeat') ORDER BY seq DESC LIMIT ?",
        );
        let rows: Vec<Option<Vec<u8>>> = query.bind(WINDOW).fetch_all(&mut self.connection).await?;
        let known = rows.into_iter().filter_map(|row| row?.try_into().ok());
        Ok(Deliveries(known.collect()))
    }
}
