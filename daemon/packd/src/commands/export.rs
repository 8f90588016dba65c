//! `packd export`

use std::io::{BufWriter, Write, stdout};

use super::Database;
use crate::store::Reader;
use crate::store::journal::Line;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    database: Database,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let mut out = BufWriter::new(stdout());
        Reader::open(&self.database.db)
            .await?
            .each_entry(|entry| Ok(Line::write(entry, &mut out)?))
            .await?;
        Ok(out.flush()?)
    }
}
