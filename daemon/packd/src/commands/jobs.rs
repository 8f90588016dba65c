//! `packd jobs`

use std::io::{Write, stdout};

use anyhow::{Context, bail};
use plant::JobKind;

use super::Database;
use crate::store::{JobSummary, Reader};
use formats::write::OutputOptions;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print this job's result, by its id or as CELL-NUMBER [default: list the jobs]
    job: Option<String>,
    #[command(flatten)]
    database: Database,
    /// Print the job's request instead
    #[arg(long, requires = "job", conflicts_with = "format")]
    request: bool,
    /// List this many of the latest jobs
    #[arg(long, value_name = "N", default_value_t = 100, conflicts_with = "job")]
    last: u32,
    /// List them as JSON Lines
    #[arg(long, conflicts_with = "job")]
    json: bool,
    #[command(flatten)]
    output: OutputOptions,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let mut reader = Reader::open(&self.database.db).await?;
        let text = match &self.job {
            Some(id) => return Ok(stdout().write_all(&self.fetch(&mut reader, id).await?)?),
            None if self.json => reader
                .jobs(self.last)
                .await?
                .iter()
                .map(|job| format!("{}\n", serde_json::json!(job)))
                .collect(),
            None => listing(&reader.jobs(self.last).await?),
        };
        Ok(stdout().write_all(text.as_bytes())?)
    }

    async fn fetch(&self, reader: &mut Reader, id: &str) -> anyhow::Result<Vec<u8>> {
        let job = reader.job(id).await?;
        if self.request {
            return Ok((job.request + "\n").into());
        }
        let JobSummary {
            kind,
            status,
            error,
            ..
        } = job.summary;
        let Some(result) = job.result else {
            bail!(
                "job `{id}` has no result: {}",
                error.unwrap_or(format!("it is {status}"))
            )
        };
        let kind = JobKind::named(&kind)
            .with_context(|| format!("job `{id}` is of the unknown kind `{kind}`"))?;
        Ok(self.output.write(
            kind,
            &serde_json::from_str(&job.request)?,
            &serde_json::from_str(&result)?,
        )?)
    }
}

fn listing(jobs: &[JobSummary]) -> String {
    let line = |[received, number, kind, status, id]: [&str; 5]| {
        format!("{received:<24}  {number:<14}  {kind:<10}  {status:<9}  {id}\n")
    };
    let rows = jobs.iter().map(|job| {
        // An id may hold a line break, or a terminal's control codes.
        let id = job.id.replace(char::is_control, "\u{FFFD}");
        line([
            &job.received_at,
            &format!("{}-{}", job.cell, job.number),
            &job.kind,
            &job.status,
            &id,
        ])
    });
    std::iter::once(line(["RECEIVED", "NUMBER", "KIND", "STATUS", "ID"]))
        .chain(rows)
        .collect()
}
