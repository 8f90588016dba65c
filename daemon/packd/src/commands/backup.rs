//! `packd backup`

use std::fs::File;
use std::path::{self, PathBuf};

use anyhow::Context;
use packers::Invalid;

use super::Database;
use crate::store::Reader;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The copy to write, which must not exist yet
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let mut reader = Reader::open_as_stored(&self.database.db).await?;
        let refuse = |cause: String| Invalid::new(self.file.display().to_string(), cause);
        let target = path::absolute(&self.file).map_err(|why| refuse(why.to_string()))?;
        let folder = target
            .parent()
            .filter(|_| !target.exists())
            .ok_or_else(|| refuse("exists already".into()))?;
        // It gets its name only once it is whole and on disk.
        let draft = tempfile::NamedTempFile::with_prefix_in(".packd-backup-", folder)
            .map_err(|why| refuse(format!("cannot be written: {why}")))?;
        reader.copy_to(draft.path()).await.context("backup")?;
        draft.as_file().sync_all()?;
        draft.persist_noclobber(&target)?;
        Ok(File::open(folder)?.sync_all()?)
    }
}
