//! `packd salvage`

use std::io::Write;
use std::path::PathBuf;

use formats::text::terminal::printable;

use crate::store::salvage;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The new database, which must not exist yet
    file: PathBuf,
    /// The damaged database, which is not changed; its daemon must be stopped
    #[arg(long, value_name = "FILE", default_value = "packd.db")]
    db: PathBuf,
    /// Leave out this cell's working state, so that it begins anew
    #[arg(long, value_name = "CELL")]
    forget: Vec<String>,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        for line in salvage(&self.db, &self.file, &self.forget).await? {
            writeln!(std::io::stdout(), "{}", printable(&line))?;
        }
        Ok(())
    }
}
