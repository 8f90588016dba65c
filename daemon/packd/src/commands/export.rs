//! `packd export`

use std::io::{BufWriter, Write, stdout};
use std::path::PathBuf;

use crate::journal::Line;
use crate::store::Reader;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The SQLite database; its daemon may be running
    #[arg(long, value_name = "FILE", default_value = "packd.db")]
    db: PathBuf,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let mut out = BufWriter::new(stdout());
        Reader::open(&self.db)
            .await?
            .each_entry(|entry| Ok(Line::write(entry, &mut out)?))
            .await?;
        Ok(out.flush()?)
    }
}
