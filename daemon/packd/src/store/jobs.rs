//! Looking up stored jobs, and counting their setbacks.

use packers::Invalid;
use serde::Serialize;
use sqlx::sqlite::SqliteRow;
use sqlx::{FromRow, Row};

use super::row::row;
use super::{Reader, Store, transaction};
use crate::process::job::Setback;

row! {
    #[derive(Serialize)]
    pub(crate) struct JobSummary {
        pub(crate) id: String,
        pub(crate) cell: String,
        pub(crate) number: i64,
        pub(crate) kind: String,
        pub(crate) status: String,
        pub(crate) received_at: String,
        pub(crate) boxes_loaded: Option<i64>,
        pub(crate) error: Option<String>,
        /// `empty` or `partial`, for a result that leaves all or something out.
        pub(crate) outcome: Option<String>,
    }
}

pub(crate) struct StoredJob {
    pub(crate) summary: JobSummary,
    pub(crate) request: String,
    pub(crate) result: Option<String>,
}

impl FromRow<'_, SqliteRow> for StoredJob {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            summary: JobSummary::from_row(row)?,
            request: row.try_get("request")?,
            result: row.try_get("result")?,
        })
    }
}

row! {
    /// How a job stands, without its documents.
    pub(crate) struct JobOutcome {
        pub(crate) id: String,
        pub(crate) number: i64,
        pub(crate) kind: String,
        pub(crate) status: String,
        pub(crate) error: Option<String>,
        pub(crate) result_bytes: Option<i64>,
    }
}

impl Store {
    /// Counts one more, and returns how many of that kind the job has had.
    pub(crate) async fn count_setback(
        &mut self,
        cell: &str,
        number: u64,
        setback: Setback,
    ) -> sqlx::Result<u32> {
        let update = match setback {
            Setback::Death => {
                "UPDATE jobs SET deaths = deaths + 1 WHERE cell = ? AND number = ? RETURNING deaths"
            }
            Setback::AttemptToStore => {
                "UPDATE jobs SET attempts_to_store = attempts_to_store + 1
                 WHERE cell = ? AND number = ? RETURNING attempts_to_store"
            }
        };
        let update = sqlx::query_scalar(update).bind(cell).bind(number as i64);
        let count = transaction(&mut self.connection, async |db| {
            update.fetch_optional(db).await
        })
        .await?;
        // A job whose row someone has deleted must not be tried for ever.
        Ok(count.unwrap_or(u32::MAX))
    }
}

impl Reader {
    /// The cell's latest job with this id, or the one that is `CELL-NUMBER`.
    pub(crate) async fn job_outcome(
        &mut self,
        cell: &str,
        id: &str,
        number: Option<i64>,
    ) -> sqlx::Result<Option<JobOutcome>> {
        let numbered = id
            .strip_prefix(cell)
            .and_then(|rest| rest.strip_prefix('-')?.parse::<i64>().ok());
        let query = sqlx::query_as(
            "SELECT id, number, kind, status, error, octet_length(result) AS result_bytes
             FROM jobs JOIN job_documents USING (cell, number) WHERE cell = ?1 AND number = coalesce(
                (SELECT max(number) FROM jobs INDEXED BY jobs_by_id WHERE id = ?2 AND cell = ?1 AND number = coalesce(?3, number)), ?4)",
        );
        let numbered = numbered.filter(|&named| number.is_none_or(|number| number == named));
        query
            .bind(cell)
            .bind(id)
            .bind(number)
            .bind(numbered)
            .fetch_optional(&mut self.connection)
            .await
    }

    pub(crate) async fn job_result(&mut self, cell: &str, number: i64) -> sqlx::Result<String> {
        let query =
            sqlx::query_scalar("SELECT result FROM job_documents WHERE cell = ? AND number = ?");
        query
            .bind(cell)
            .bind(number)
            .fetch_one(&mut self.connection)
            .await
    }

    /// The latest jobs, oldest first.
    pub(crate) async fn jobs(&mut self, limit: u32) -> sqlx::Result<Vec<JobSummary>> {
        let query = sqlx::query_as(
            "SELECT * FROM (SELECT rowid AS seq, * FROM jobs ORDER BY rowid DESC LIMIT ?) ORDER BY seq",
        );
        query.bind(limit).fetch_all(&mut self.connection).await
    }

    /// The latest job with this id, or the one that is `CELL-NUMBER`.
    pub(crate) async fn job(&mut self, id: &str) -> anyhow::Result<StoredJob> {
        let query = sqlx::query_as(
            "SELECT * FROM jobs JOIN job_documents USING (cell, number) WHERE jobs.rowid =
             (SELECT rowid FROM jobs WHERE ?1 IN (id, cell || '-' || number) ORDER BY id = ?1 DESC, rowid DESC)",
        );
        let job = query.bind(id).fetch_optional(&mut self.connection).await?;
        Ok(job.ok_or_else(|| Invalid::new("job", format!("the database has no job `{id}`")))?)
    }

    pub(crate) async fn numbered_job(
        &mut self,
        cell: &str,
        number: i64,
    ) -> sqlx::Result<Option<StoredJob>> {
        let query = sqlx::query_as(
            "SELECT * FROM jobs JOIN job_documents USING (cell, number) WHERE cell = ? AND number = ?",
        );
        query
            .bind(cell)
            .bind(number)
            .fetch_optional(&mut self.connection)
            .await
    }
}
