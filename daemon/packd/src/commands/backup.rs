//! `packd backup`

use std::path::PathBuf;

use super::Database;
use crate::store::back_up;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The copy to write, which must not exist yet
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        back_up(&self.database.db, &self.file).await
    }
}
