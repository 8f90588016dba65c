//! Reading a database, also while a daemon writes it.

use std::path::Path;

use anyhow::{Context, ensure};
use packers::Invalid;
use sqlx::SqliteConnection;

use super::row::row;
use super::{older, open};
use crate::store::journal::{Entry, parse_time};

const PAGE_ROWS: u32 = 256;

row! {
    struct EventRow {
        seq: i64,
        at: String,
        kind: String,
        topic: String,
        payload: Vec<u8>,
        oversize: Option<u32>,
        response_topic: Option<String>,
        correlation: Option<Vec<u8>>,
        sender: Option<String>,
    }
}

pub(crate) struct Reader {
    pub(super) connection: SqliteConnection,
}

impl Reader {
    pub(crate) async fn open(path: &Path) -> anyhow::Result<Self> {
        let mut connection = open::for_reading(path).await?;
        older::show_as_todays(&mut connection).await?;
        Ok(Self { connection })
    }

    /// Visits the journal as it stands now, which ends with a whole transaction. It reads a page
    /// at a time, so that a slow consumer never holds up the writer's checkpoints.
    pub(crate) async fn each_entry(
        &mut self,
        mut visit: impl FnMut(&Entry) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        // Once retention has cut the journal, it is whole from its first checkpoint on.
        let (mut done, last): (i64, i64) = sqlx::query_as(
            "SELECT coalesce((SELECT 1 FROM events WHERE seq = 1), (SELECT min(seq) FROM events WHERE kind = 'checkpoint'), 1) - 1,
                    (SELECT coalesce(max(seq), 0) FROM events)")
            .fetch_one(&mut self.connection)
            .await
            .map_err(|why| Invalid::new("db", format!("holds no journal: {why}")))?;
        loop {
            let page: Vec<EventRow> = sqlx::query_as(
                "SELECT seq, at, kind, topic, CAST(payload AS BLOB) AS payload,
                        oversize, response_topic, correlation, sender
                 FROM events WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?",
            )
            .bind(done)
            .bind(last)
            .bind(PAGE_ROWS)
            .fetch_all(&mut self.connection)
            .await?;
            if page.is_empty() {
                return Ok(());
            }
            for EventRow {
                seq,
                at,
                kind,
                topic,
                payload,
                oversize,
                response_topic,
                correlation,
                sender,
            } in page
            {
                ensure!(
                    seq == done + 1,
                    "db: retention deleted events while they were read; export a backup instead"
                );
                let at =
                    parse_time(&at).with_context(|| format!("event {seq} has the time `{at}`"))?;
                visit(&Entry {
                    at,
                    kind: plant::read_fields(&kind.into())
                        .with_context(|| format!("event {seq}"))?,
                    topic,
                    payload,
                    oversize,
                    response_topic,
                    correlation,
                    sender,
                })?;
                done = seq;
            }
        }
    }
}
