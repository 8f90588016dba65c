//! Backups at intervals, on a thread of their own so that the line never waits for them.
//!
//! Each is `NAME-NUMBER-TIME.db`. The number says which is the latest, since the clock may be wrong.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, ensure};
use tokio::runtime::Runtime;
use tokio::sync::watch;

use crate::config::Config;
use crate::process::priority;
use crate::status::{Health, SharedReadings};
use crate::store::{back_up, beside, draft_prefix, free_bytes};

const RETRY_AFTER: Duration = Duration::from_secs(300);

struct Backups {
    db: PathBuf,
    folder: PathBuf,
    /// `NAME-`
    stem: String,
    every: Duration,
    keep: usize,
    runtime: Runtime,
}

/// Makes backups in the background, if the settings name a folder.
pub(super) fn start(
    config: &Config,
    health: watch::Sender<Health>,
    readings: SharedReadings,
) -> std::io::Result<()> {
    let Some(folder) = config.backup.folder.clone() else {
        return Ok(());
    };
    let backups = Backups {
        db: config.db.clone(),
        folder,
        stem: format!("{}-", config.name),
        every: Duration::from_secs_f64(config.backup.hours * 3600.0),
        keep: config.backup.keep as usize,
        runtime: tokio::runtime::Builder::new_current_thread().build()?,
    };
    let thread = std::thread::Builder::new().name("backups".into());
    thread.spawn(move || backups.run(&health, &readings))?;
    Ok(())
}

impl Backups {
    fn run(&self, health: &watch::Sender<Health>, readings: &SharedReadings) {
        priority::give_way(priority::JOBS);
        let latest = self.list().unwrap_or_default().pop();
        let made = latest.and_then(|(_, file)| file.metadata().ok()?.modified().ok());
        readings.write().backed_up = made;
        // One that is dated in the future says nothing of its age.
        let age = made.and_then(|made| made.elapsed().ok());
        let mut pause = self.every.saturating_sub(age.unwrap_or(self.every));
        loop {
            std::thread::sleep(pause);
            let outcome = self.make_one();
            let fault = match &outcome {
                Ok(file) => {
                    tracing::info!(file = %file.display(), "made a backup");
                    readings.write().backed_up = Some(SystemTime::now());
                    pause = self.every;
                    String::new()
                }
                Err(why) => {
                    tracing::error!("the backup failed: {why:#}");
                    pause = self.every.min(RETRY_AFTER);
                    format!("{why:#}")
                }
            };
            health.send_if_modified(|health| {
                std::mem::replace(&mut health.backup_fault, fault) != health.backup_fault
            });
        }
    }

    /// This daemon's backups with their numbers, oldest first.
    fn list(&self) -> std::io::Result<Vec<(u64, PathBuf)>> {
        self.files(&self.stem, |rest| rest.is_empty())
    }

    /// The files that are named `START`, a number, a time, and a rest that `fits`.
    fn files(&self, start: &str, fits: fn(&str) -> bool) -> std::io::Result<Vec<(u64, PathBuf)>> {
        let number_of = |file: &Path| {
            let (number, rest) = file
                .file_name()?
                .to_str()?
                .strip_prefix(start)?
                .split_once('-')?;
            let (time, rest) = rest.split_once("Z.db")?;
            // Another daemon's name may begin with this one's.
            number
                .parse()
                .ok()
                .filter(|_| !time.contains('-') && fits(rest))
        };
        let mut files = Vec::new();
        for entry in fs::read_dir(&self.folder)? {
            let file = entry?.path();
            files.extend(number_of(&file).map(|number| (number, file)));
        }
        files.sort();
        Ok(files)
    }

    fn make_one(&self) -> anyhow::Result<PathBuf> {
        let in_folder = || format!("backup.folder: {} cannot be used", self.folder.display());
        // The folder is not created: if its disk is not mounted, the backups would land on this one.
        let earlier = self.list().with_context(in_folder)?;
        for (_, draft) in self.files(&draft_prefix(&self.stem), |_| true)? {
            fs::remove_file(draft).with_context(in_folder)?;
        }
        let size = |file: &Path| file.metadata().map_or(0, |it| it.len());
        // Twice its size, so that on a shared disk a backup never takes the database's own room.
        let needed = 2 * (size(&self.db) + size(&beside(&self.db, "-wal")));
        ensure!(
            free_bytes(&self.folder).with_context(in_folder)? >= needed,
            "backup.folder: needs {} MB free",
            needed.div_ceil(1 << 20)
        );
        let number = earlier
            .last()
            .map_or(0, |(number, _)| *number)
            .saturating_add(1);
        let time = jiff::Timestamp::now().strftime("%Y%m%dT%H%M%SZ");
        let file = self
            .folder
            .join(format!("{}{number:06}-{time}.db", self.stem));
        self.runtime.block_on(back_up(&self.db, &file))?;
        for (_, old) in earlier.iter().rev().skip(self.keep - 1) {
            fs::remove_file(old).with_context(in_folder)?;
        }
        Ok(file)
    }
}
