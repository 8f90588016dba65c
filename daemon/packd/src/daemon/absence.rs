//! Noticing that packd has been away, or that its database is a copy.
//!
//! A small file beside the database says when packd last followed the plant, and how far its journal
//! had come. It is outside the database so that a restored backup does not bring its own.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use plant::Interruption;
use rustix::time::{ClockId, clock_gettime};
use serde::{Deserialize, Serialize};

use crate::store::beside;
use crate::store::journal::now;

/// The file is overwritten in place, which needs no free space.
const FILE_BYTES: usize = 256;
/// The byte of SQLite's header that is 2 in WAL mode. packd's database always is, and no backup is.
const JOURNAL_MODE_OFFSET: usize = 18;

/// One moment by two clocks, in milliseconds. The wall clock may be wrong, and the other restarts with the machine.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Moment {
    wall: i64,
    boot: String,
    uptime: i64,
}

/// What a run could not put in its journal, and the next one must know.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Trouble {
    #[default]
    None,
    /// A conveyor was stopped.
    Stopped,
    /// The database turned out to be damaged too.
    Damage,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Written {
    seq: i64,
    inode: u64,
    present: Moment,
    #[serde(default)]
    trouble: Trouble,
}

/// What the files said before the database was opened.
pub(super) struct LastRun {
    db: PathBuf,
    written: Option<Written>,
    is_copy: bool,
}

pub(super) struct Absence {
    /// To a thread, since a disk that hangs must not keep the engine from stopping the belts.
    writes: mpsc::Sender<Written>,
    writer: JoinHandle<()>,
    written: Written,
    boot: String,
    limit: i64,
    /// The uptime from which the absence counts; none if it is not known how long it has been.
    since: Option<i64>,
}

fn uptime() -> i64 {
    // Unlike the runtime's clock, this one counts a suspension of the machine.
    let time = clock_gettime(ClockId::Boottime);
    time.tv_sec * 1000 + time.tv_nsec / 1_000_000
}

impl LastRun {
    pub(super) fn gather(db: &Path) -> Self {
        let text = fs::read(beside(db, ".alive")).unwrap_or_default();
        let mut written = serde_json::from_slice::<Written>(&text).ok();
        let mut header = [0; JOURNAL_MODE_OFFSET + 1];
        let exists = File::open(db)
            .and_then(|mut file| file.read_exact(&mut header))
            .is_ok();
        // Release 0.1.0 left only its lock file, and the time of its last write.
        if exists && written.is_none() && beside(db, ".lock").exists() {
            let changed = [db.into(), beside(db, "-wal")]
                .map(|path: PathBuf| path.metadata().map_or(0, |file| file.mtime()));
            let present = Moment {
                wall: changed[0].max(changed[1]).saturating_mul(1000),
                ..Moment::default()
            };
            written = Some(Written {
                seq: 0,
                inode: inode(db),
                present,
                trouble: Trouble::None,
            });
        }
        let is_same_file = written
            .as_ref()
            .is_some_and(|written| written.inode == inode(db));
        let is_copy = exists && (header[JOURNAL_MODE_OFFSET] != 2 || !is_same_file);
        Self {
            db: db.into(),
            written,
            is_copy,
        }
    }

    pub(super) fn trouble(&self) -> Trouble {
        let own = self.written.as_ref().filter(|_| !self.is_copy);
        own.map_or(Trouble::None, |written| written.trouble)
    }

    /// Whether the database, whose journal ends at `seq`, is not the one that packd last wrote here.
    pub(super) fn is_restored(&self, seq: i64) -> bool {
        let is_behind = self
            .written
            .as_ref()
            .is_some_and(|written| seq < written.seq);
        is_behind || (seq > 0 && self.is_copy)
    }
}

fn inode(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.ino())
}

impl Absence {
    /// An absence of more than `limit` counts.
    pub(super) fn open(last_run: LastRun, seq: i64, limit: Duration) -> io::Result<Self> {
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
        let today = Moment {
            wall: now(),
            boot: boot.trim().into(),
            uptime: uptime(),
        };
        let restored = last_run.is_restored(seq);
        let mut written = match last_run.written.filter(|_| !restored) {
            Some(written) => written,
            // Until the restore is in the journal, the next start has to find it too.
            None => Written {
                seq: if restored { i64::MAX } else { 0 },
                inode: 0,
                present: today.clone(),
                trouble: Trouble::None,
            },
        };
        written.inode = inode(&last_run.db);
        let path = beside(&last_run.db, ".alive");
        let file = File::options()
            .create(true)
            .write(true)
            .truncate(false)
            .open(path)?;
        written.save(&file)?;
        file.sync_all()?;
        let (writes, wanted) = mpsc::channel::<Written>();
        let writer = thread::Builder::new().name("alive".into()).spawn(move || {
            while let Ok(first) = wanted.recv() {
                let latest = wanted.try_iter().last().unwrap_or(first);
                // A write that is lost makes the next start think that the absence was longer, which is safe.
                if latest.save(&file).is_ok() && latest.trouble != Trouble::None {
                    let _ = file.sync_data();
                }
            }
        })?;
        Ok(Self {
            writes,
            writer,
            since: time_between(&written.present, &today)
                .map(|away| today.uptime.saturating_sub(away)),
            written,
            boot: today.boot,
            limit: i64::try_from(limit.as_millis()).unwrap_or(i64::MAX),
        })
    }

    pub(super) fn is_overdue(&self) -> bool {
        self.since
            .is_none_or(|since| uptime().saturating_sub(since) > self.limit)
    }

    /// A long absence, which is then over.
    pub(super) fn take_absence(&mut self) -> Option<Interruption> {
        self.is_overdue().then(|| {
            let since = self.since.replace(uptime());
            Interruption::Away {
                seconds: since.map(|since| uptime().abs_diff(since) / 1000),
            }
        })
    }

    /// Notes how far the journal is on disk, and whether packd is following the plant.
    pub(super) fn note(&mut self, seq: i64, is_present: bool) {
        self.written.seq = seq;
        if is_present && !self.is_overdue() {
            self.written.present = Moment {
                wall: now(),
                boot: self.boot.clone(),
                uptime: uptime(),
            };
            self.since = Some(self.written.present.uptime);
        }
        let _ = self.writes.send(self.written.clone());
    }

    pub(super) fn note_trouble(&mut self, trouble: Trouble) {
        let trouble = match trouble {
            Trouble::None => trouble,
            _ => trouble.max(self.written.trouble),
        };
        if std::mem::replace(&mut self.written.trouble, trouble) != trouble {
            let _ = self.writes.send(self.written.clone());
        }
    }

    /// Returns once all is written.
    pub(super) fn close(self) {
        drop(self.writes);
        let _ = self.writer.join();
    }
}

impl Written {
    fn save(&self, file: &File) -> io::Result<()> {
        let text = format!("{:FILE_BYTES$}", serde_json::to_string(self)?);
        file.write_all_at(text.as_bytes(), 0)
    }
}

/// The longest that either clock makes it. Nothing if only the wall clock can tell, and it has gone back.
fn time_between(then: &Moment, today: &Moment) -> Option<i64> {
    let by_wall = today.wall.saturating_sub(then.wall);
    match &*then.boot {
        "" => (by_wall >= 0).then_some(by_wall),
        boot if boot == today.boot => Some(by_wall.max(today.uptime.saturating_sub(then.uptime))),
        _ => (by_wall >= 0).then(|| by_wall.max(today.uptime)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_wall_clock_never_shortens_an_absence() {
        let moment = |wall, boot: &str, uptime| Moment {
            wall,
            boot: boot.into(),
            uptime,
        };
        let then = moment(9000, "a", 500);
        for (today, away) in [
            (moment(9040, "a", 540), Some(40)),
            (moment(0, "a", 540), Some(40)),
            (moment(9010, "b", 300), Some(300)),
            (moment(9900, "b", 300), Some(900)),
            (moment(0, "b", 300), None),
        ] {
            assert_eq!(time_between(&then, &today), away);
        }
    }
}
