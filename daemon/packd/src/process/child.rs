//! What packd's child processes have in common: how they start, their limits, and how they die.

use std::io::{self, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::Context;
use rayon::ThreadPool;
use rustix::process::{Resource, Rlimit, Signal, getrlimit, setrlimit};

use super::priority;

/// In what Rust's runtime writes as it aborts for lack of memory.
pub(super) const OUT_OF_MEMORY: &str = "memory allocation";
/// A thread's stack counts against the limit in full, though little of it is ever used.
const STACK_BYTES: u64 = 2 << 20;
const MAX_REMARK_BYTES: u64 = 1024;

/// Why a child gave no answer.
pub(crate) enum Death {
    /// It ran out of memory, or its answer is too long.
    TooLarge,
    TooSlow,
    Other(String),
}

/// A hidden subcommand of the running binary, even if its file has been replaced or deleted since.
pub(super) fn command(subcommand: &str) -> io::Result<Command> {
    let mut command = match cfg!(target_os = "linux") {
        true => Command::new("/proc/self/exe"),
        false => Command::new(std::env::current_exe()?),
    };
    command
        .arg0("packd")
        .arg(subcommand)
        .env("RUST_BACKTRACE", "0")
        // Ctrl-C is for the daemon alone.
        .process_group(0)
        .stdin(Stdio::piped());
    Ok(command)
}

/// Limits this process, and gives the threads for its work.
pub(crate) fn confine(threads: usize, memory: u64) -> anyhow::Result<ThreadPool> {
    // Only Linux has these files. The second makes this process the first to be killed for memory.
    let _ = std::fs::write("/proc/self/comm", "packd-job");
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    let pool = priority::pool("job", threads, priority::JOBS).context("threads")?;
    let stacks = (pool.current_num_threads() as u64 + 1) * STACK_BYTES;
    lower(Resource::Data, memory.saturating_add(stacks))?;
    lower(Resource::Core, 0).map(|()| pool)
}

pub(crate) fn lower(resource: Resource, to: u64) -> anyhow::Result<()> {
    let limit = getrlimit(resource);
    let current = Some(limit.current.map_or(to, |current| current.min(to)));
    setrlimit(resource, Rlimit { current, ..limit }).context("its limits cannot be set")
}

/// Runs a child that reads all of its `input` and then answers. Blocks until it has ended.
pub(crate) fn ask(
    subcommand: &str,
    input: &[&[u8]],
    max_bytes: u64,
) -> io::Result<Result<Vec<u8>, Death>> {
    let mut child = command(subcommand)?
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let (mut answer, mut remark) = (Vec::new(), Vec::new());
    if let (Some(mut stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    {
        // If a write or a read fails the child has died, and its status says why.
        let _ = input.iter().try_for_each(|part| stdin.write_all(part));
        drop(stdin);
        std::thread::scope(|threads| {
            let listen = || stderr.take(MAX_REMARK_BYTES).read_to_end(&mut remark);
            let _ = std::thread::Builder::new().spawn_scoped(threads, listen);
            let _ = stdout.take(max_bytes + 1).read_to_end(&mut answer);
        });
    }
    let status = child.wait()?;
    Ok(match () {
        () if answer.len() as u64 > max_bytes => Err(Death::TooLarge),
        () if status.success() => Ok(answer),
        () => Err(Death::of(status, String::from_utf8_lossy(&remark).trim())),
    })
}

impl Death {
    /// `remark` is what the child wrote as it died.
    pub(super) fn of(status: ExitStatus, remark: &str) -> Self {
        let signal = status.signal().and_then(Signal::from_named_raw);
        match signal {
            _ if remark.contains(OUT_OF_MEMORY) => Self::TooLarge,
            Some(Signal::XCPU) => Self::TooSlow,
            Some(Signal::KILL) => Self::Other(
                "it was killed (SIGKILL), as the kernel does when memory runs out".into(),
            ),
            _ => Self::Other(format!("it ended with {status} {remark}").trim_end().into()),
        }
    }
}
