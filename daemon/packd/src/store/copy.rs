//! A new database file, which gets its name only once it is whole, checked and on disk.

use std::fs::File;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, ensure};
use packers::Invalid;
use sqlx::Connection;
use tempfile::NamedTempFile;

use super::open;

pub(super) struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

/// Begins the name of an unfinished copy, which a crash may leave behind.
pub(crate) fn draft_prefix(name: &str) -> String {
    format!(".draft-{name}")
}

impl Draft {
    /// An empty file beside `target`, which must not exist.
    pub(super) fn new(target: &Path) -> Result<Self, Invalid> {
        let refuse = |cause: String| Invalid::new(target.display().to_string(), cause);
        let target = path::absolute(target).map_err(|why| refuse(why.to_string()))?;
        let (folder, name) = (target.parent().zip(target.file_name()))
            .filter(|_| !target.exists())
            .ok_or_else(|| refuse("exists already".into()))?;
        let prefix = draft_prefix(&format!("{:.100}", name.to_string_lossy()));
        let file = NamedTempFile::with_prefix_in(prefix, folder)
            .map_err(|why| refuse(format!("cannot be written: {why}")))?;
        Ok(Self { file, target })
    }

    pub(super) fn path(&self) -> &Path {
        self.file.path()
    }

    pub(super) async fn finish(self) -> anyhow::Result<()> {
        let mut copy = open::for_reading(self.path()).await?;
        let verdict: String = sqlx::query_scalar("PRAGMA integrity_check(1)")
            .fetch_one(&mut copy)
            .await?;
        copy.close().await?;
        ensure!(verdict == "ok", "the database is corrupt: {verdict}");
        self.file.as_file().sync_all()?;
        self.file.persist_noclobber(&self.target)?;
        let folder = self.target.parent().unwrap_or(&self.target);
        Ok(File::open(folder)?.sync_all()?)
    }
}

/// Writes a compact copy of the database as it stands now, also while its daemon runs.
pub(crate) async fn back_up(db: &Path, target: &Path) -> anyhow::Result<()> {
    let mut source = open::for_reading(db).await?;
    let draft = Draft::new(target)?;
    let copied = async {
        let name = draft.path().to_str().context("the name is not UTF-8")?;
        let copy = sqlx::query("VACUUM INTO ?").bind(name);
        copy.execute(&mut source).await?;
        source.close().await?;
        draft.finish().await
    };
    copied.await.context("backup")
}
