//! The `stops` table.

use std::collections::BTreeMap;

use sqlx::SqliteConnection;

use super::Store;
use super::journal::format_time;

/// Why a cell stands still.
#[derive(Clone, PartialEq)]
pub(crate) struct Stop {
    pub(crate) kind: String,
    pub(crate) cause: String,
}

/// A cell has stopped, stands for another cause, or runs again.
pub(crate) struct StopChange {
    pub(crate) cell: String,
    pub(crate) at: i64,
    pub(crate) stop: Option<Stop>,
    /// Who brought that about, and with which action.
    pub(crate) by: String,
    pub(crate) with: Option<String>,
}

/// A stop that gathers more causes than this keeps the first.
const MAX_CAUSE_CHARS: u32 = 2000;

impl StopChange {
    /// A stop of another kind is a new row. One of the same kind gathers its causes.
    pub(super) async fn write(&self, db: &mut SqliteConnection) -> sqlx::Result<()> {
        let (kind, cause) = self
            .stop
            .as_ref()
            .map(|stop| (&stop.kind, &stop.cause))
            .unzip();
        for sql in [
            // Only an order, or the device that was waited for, clears a stop. A fault merely takes its place.
            "UPDATE stops SET ended_at = ?2, cleared_by = iif(?3 IS 'fault', NULL, ?5), cleared_with = iif(?3 IS 'fault', NULL, ?6)
             WHERE ended_at IS NULL AND cell = ?1 AND kind IS NOT ?3",
            "UPDATE stops SET cause = iif(instr(?4, cause), ?4, cause || '; ' || ?4)
             WHERE ended_at IS NULL AND cell = ?1 AND NOT instr(cause, ?4) AND length(cause) < ?7",
            "INSERT INTO stops (cell, began_at, kind, cause) SELECT ?1, ?2, ?3, ?4
             WHERE ?3 NOT NULL AND NOT EXISTS (SELECT 1 FROM stops WHERE ended_at IS NULL AND cell = ?1)",
        ] {
            let statement = sqlx::query(sql).bind(&self.cell).bind(format_time(self.at)).bind(kind).bind(cause);
            statement.bind(&self.by).bind(&self.with).bind(MAX_CAUSE_CHARS).execute(&mut *db).await?;
        }
        Ok(())
    }
}

impl Store {
    pub(crate) async fn open_stops(&mut self) -> sqlx::Result<BTreeMap<String, Stop>> {
        let query = sqlx::query_as("SELECT cell, kind, cause FROM stops WHERE ended_at IS NULL");
        let rows = query.fetch_all(&mut self.connection).await?;
        Ok(rows
            .into_iter()
            .map(|(cell, kind, cause)| (cell, Stop { kind, cause }))
            .collect())
    }
}
