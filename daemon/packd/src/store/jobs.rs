//! Looking up stored jobs.

use packers::Invalid;
use serde::Serialize;
use sqlx::FromRow;

use super::Reader;

#[derive(Serialize, FromRow)]
pub(crate) struct JobSummary {
    pub(crate) id: String,
    pub(crate) cell: String,
    pub(crate) number: i64,
    pub(crate) kind: String,
    pub(crate) status: String,
    pub(crate) received_at: String,
    pub(crate) boxes_loaded: Option<i64>,
    pub(crate) error: Option<String>,
}

#[derive(FromRow)]
pub(crate) struct StoredJob {
    #[sqlx(flatten)]
    pub(crate) summary: JobSummary,
    pub(crate) request: String,
    pub(crate) result: Option<String>,
}

impl Reader {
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
