//! Whether devices get through: when each was last heard, and the latest messages and refusals.

use std::collections::BTreeMap;

use serde::Serialize;
use sqlx::SqliteConnection;

use super::Reader;
use super::journal::{Entry, format_time};
use super::row::row;

/// A sender may make up any topic, so those past these limits are not listed.
const MAX_SENDERS: u32 = 5000;
const MAX_TOPIC_BYTES: usize = 300;
/// Messages are looked for among so many of the latest events.
const SEARCHED_EVENTS: u32 = 50_000;
const LISTED_MESSAGES: u32 = 50;
const SHOWN_PAYLOAD_BYTES: u32 = 600;

row! {
    #[derive(Serialize)]
    pub(crate) struct RecentMessage {
        at: String,
        topic: String,
        #[serde(serialize_with = "as_text")]
        payload: Vec<u8>,
        sender: Option<String>,
    }
}

fn as_text<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&String::from_utf8_lossy(bytes))
}

pub(super) async fn note_senders(
    messages: impl Iterator<Item = (&str, &Entry)>,
    db: &mut SqliteConnection,
) -> sqlx::Result<()> {
    let listed = messages.filter(|(_, entry)| entry.topic.len() <= MAX_TOPIC_BYTES);
    let latest: BTreeMap<_, _> = listed
        .map(|(cell, entry)| (&entry.topic, (cell, format_time(entry.at), &entry.sender)))
        .collect();
    if latest.is_empty() {
        return Ok(());
    }
    let upsert = sqlx::query(
        "INSERT INTO senders SELECT key, value ->> 0, value ->> 1, value ->> 2 FROM json_each(?1)
         WHERE key IN (SELECT topic FROM senders) OR (SELECT count(*) FROM senders) < ?2
         ON CONFLICT DO UPDATE SET heard_at = excluded.heard_at, sender = excluded.sender",
    );
    let rows = serde_json::json!(latest).to_string();
    upsert
        .bind(rows)
        .bind(MAX_SENDERS)
        .execute(db)
        .await
        .map(drop)
}

impl Reader {
    /// The latest messages, in and out, whose topic holds `text`. Receipts are left out. Newest first.
    pub(crate) async fn recent_messages(&mut self, text: &str) -> sqlx::Result<Vec<RecentMessage>> {
        let query = sqlx::query_as(
            "SELECT at, topic, coalesce(substr(CAST(payload AS BLOB), 1, ?4), x'') AS payload, sender FROM events
             WHERE seq > (SELECT max(seq) FROM events) - ?2 AND kind IN ('in', 'retained', 'repeat', 'out')
               AND instr(topic, ?1) AND topic NOT LIKE '%/receipt'
             ORDER BY seq DESC LIMIT ?3",
        );
        let query = query
            .bind(text)
            .bind(SEARCHED_EVENTS)
            .bind(LISTED_MESSAGES)
            .bind(SHOWN_PAYLOAD_BYTES);
        query.fetch_all(&mut self.connection).await
    }
}
