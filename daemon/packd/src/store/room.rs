//! How large the database can grow on its disk, and a reserve for when that is full.
//!
//! SQLite needs room even to delete. So a file beside the database holds some, and goes when nothing else is left.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rustix::fs::{FallocateFlags, fallocate, statvfs};

use super::open::beside;

/// Twice what SQLite's log holds before it starts over.
const LOG_BYTES: u64 = 8 << 20;
const RESERVE_BYTES: u64 = LOG_BYTES;
/// A disk with less than this free counts as full.
const FULL_BYTES: u64 = 1 << 20;

pub(super) struct Room {
    /// The database's file, and what is free beyond the needs of its log.
    pub(super) bytes: u64,
    pub(super) can_grow: bool,
}

pub(crate) fn free_bytes(path: &Path) -> io::Result<u64> {
    let disk = statvfs(path)?;
    // Some file systems have no size to tell.
    Ok(match disk.f_blocks {
        0 => u64::MAX,
        _ => disk.f_bavail.saturating_mul(disk.f_frsize),
    })
}

impl Room {
    /// Also makes the reserve or gives it up. A disk that cannot be measured sets no limit.
    pub(super) async fn measure(db: PathBuf) -> Self {
        let measured = tokio::task::spawn_blocking(move || Self::of(&db).ok()).await;
        measured.ok().flatten().unwrap_or(Self {
            bytes: u64::MAX,
            can_grow: true,
        })
    }

    fn of(db: &Path) -> io::Result<Self> {
        let (free, reserve) = (free_bytes(db)?, beside(db, ".reserve"));
        let size = |file: &Path| file.metadata().map_or(0, |it| it.len());
        if free < FULL_BYTES {
            let _ = fs::remove_file(reserve);
        } else if free > 3 * RESERVE_BYTES && !reserve.exists() {
            // It takes the blocks without writing them. Where that is not possible, there is no reserve.
            let _ = File::create(reserve)
                .map(|file| fallocate(file, FallocateFlags::KEEP_SIZE, 0, RESERVE_BYTES));
        }
        let for_log = LOG_BYTES.saturating_sub(size(&beside(db, "-wal")));
        Ok(Self {
            bytes: size(db).saturating_add(free.saturating_sub(for_log)),
            can_grow: free > for_log.max(FULL_BYTES),
        })
    }
}
