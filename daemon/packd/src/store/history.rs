//! Looking up stored jobs and containers.

use packers::Invalid;
use packers::fish::{Container, Fish, Pose};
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

    /// A container's size, and its fish with their ids and layers, in the order they were placed.
    pub(crate) async fn container(
        &mut self,
        name: &str,
    ) -> anyhow::Result<(Container, Vec<(String, u32, Fish, Pose)>)> {
        let size = sqlx::query_as(
            "SELECT inner_length, inner_width, inner_height FROM containers WHERE container = ?",
        );
        let size = size.bind(name).fetch_optional(&mut self.connection).await?;
        let (length, width, height) =
            size.ok_or_else(|| Invalid::new("container", format!("the database has no `{name}`")))?;
        let fish = sqlx::query_as(
            "SELECT fish.id, layer, length, width, height, x, y, z, angle
             FROM fish JOIN commands ON commands.id = command WHERE container = ? ORDER BY commands.rowid",
        );
        let fish = fish
            .bind(name)
            .fetch_all(&mut self.connection)
            .await?
            .into_iter();
        let fish = fish.map(|(id, layer, length, width, height, x, y, z, angle)| {
            (
                id,
                layer,
                Fish {
                    length,
                    width,
                    height,
                },
                Pose { x, y, z, angle },
            )
        });
        Ok((
            Container {
                length,
                width,
                height,
            },
            fish.collect(),
        ))
    }
}
