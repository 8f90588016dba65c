//! How much memory the daemon may use, and how it is shared out.

use std::env;
use std::fs::read_to_string;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use rustix::process::{Resource, getrlimit};

/// The copies of a message's text on its way through the journal, the outbox and the broker.
const TEXT_COPIES: u64 = 12;

/// In bytes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Memory {
    /// The machine's or the cgroup's, which the daemon shares with its jobs.
    shared: u64,
    /// The rlimit, which each process has to itself.
    each: u64,
}

impl Memory {
    pub(crate) fn detect() -> Self {
        let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
        let shared = machine_bytes()
            .into_iter()
            .chain(cgroup_bytes(Path::new("/sys/fs/cgroup"), &groups));
        let each = [Resource::As, Resource::Data]
            .into_iter()
            .filter_map(|limit| getrlimit(limit).current);
        Self {
            shared: shared.min().unwrap_or(u64::MAX),
            each: each.min().unwrap_or(u64::MAX),
        }
    }

    /// For the job of one of `cells` job cells, whose setting is `megabytes`.
    pub(crate) fn for_job(self, megabytes: u32, cells: usize) -> u64 {
        let wanted = match megabytes {
            0 => self.shared / 2 / cells.max(1) as u64,
            _ => u64::from(megabytes) << 20,
        };
        wanted.min(self.each)
    }

    /// For handling one request or result, as [`needed_for`] counts it.
    pub(crate) fn for_message(self) -> u64 {
        self.shared.min(self.each) / 3
    }

    /// Says so if handling one request or result takes more than the daemon can spare.
    pub(crate) fn check(self, needed: u64) -> Result<(), String> {
        match needed <= self.for_message() {
            true => Ok(()),
            false => Err(format!(
                "needs about {} MB of memory, and the daemon can spare {} MB",
                needed >> 20,
                self.for_message() >> 20
            )),
        }
    }

    /// For the text of all unfinished jobs.
    pub(crate) fn for_queues(self) -> u64 {
        self.shared.min(self.each) / 16
    }
}

/// About the most that the daemon needs to parse, store and publish this JSON.
pub(crate) fn needed_for(json: &[u8]) -> u64 {
    // Counting inside strings too errs on the safe side.
    let parsed = json.iter().map(|byte| match byte {
        b'{' => 700,
        b'[' => 150,
        b',' | b':' => 40,
        _ => 0,
    });
    parsed.sum::<u64>() + json.len() as u64 * TEXT_COPIES
}

/// glibc reserves 64 MiB of address space for each thread's allocations, so under a limit on address
/// space a few threads use it all up. Only a variable set before the start turns that off, so the
/// process starts itself again with it. Jobs inherit it.
pub(crate) fn save_address_space() {
    const VARIABLE: &str = "MALLOC_ARENA_MAX";
    if cfg!(target_env = "gnu")
        && getrlimit(Resource::As).current.is_some()
        && env::var_os(VARIABLE).is_none()
        && let Ok(binary) = env::current_exe()
    {
        // It only returns if it fails, and then the daemon runs as it is.
        let _ = Command::new(binary)
            .args(env::args_os().skip(1))
            .env(VARIABLE, "1")
            .exec();
    }
}

fn machine_bytes() -> Option<u64> {
    let info = read_to_string("/proc/meminfo").ok()?;
    let total = info
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?;
    Some(total.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

/// The lowest limit on the process's cgroup or any above it, in either version of cgroups.
fn cgroup_bytes(mount: &Path, groups: &str) -> Option<u64> {
    let lowest = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, files) = match controllers {
            "" => (mount.to_owned(), &["memory.max", "memory.high"][..]),
            "memory" => (mount.join("memory"), &["memory.limit_in_bytes"][..]),
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/'))
            .ancestors()
            .map(|group| root.join(group));
        let files = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        files
            .filter_map(|file| read_to_string(file).ok()?.trim().parse().ok())
            .min()
    };
    groups.lines().filter_map(lowest).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_above_a_cgroup_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("system.slice/packd.service/memory.max", "max\n"),
            ("system.slice/memory.max", "300\n"),
            ("memory/memory.limit_in_bytes", "200\n"),
        ] {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        let limit = |groups| cgroup_bytes(mount.path(), groups);
        assert_eq!(limit("0::/system.slice/packd.service\n"), Some(300));
        assert_eq!(limit("4:memory:/docker/1f\n1:cpu:/\n"), Some(200));
        assert_eq!(limit("0::/user.slice\n"), None);
    }
}
