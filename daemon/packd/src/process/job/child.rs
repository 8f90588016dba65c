//! The process that solves one job.

use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, bail};
use plant::Search;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::{Order, Report};
use crate::process::watch::{Watch, guarded};
use crate::process::{memory, priority};

/// The daemon passes a cancellation on when it has read a report.
const REPORT_EVERY: Duration = Duration::from_millis(50);
/// A thread's stack counts against the limit in full, though little of it is ever used.
const STACK_BYTES: u64 = 2 << 20;

/// Reads one order from standard input, and reports on standard output.
pub(crate) fn serve() -> anyhow::Result<()> {
    // Only Linux has these files. The second makes this process the first to be killed for memory.
    let _ = std::fs::write("/proc/self/comm", "packd-job");
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line).context("order")?;
    let pool = priority::pool("job", order.threads, priority::JOBS).context("threads")?;
    let stacks = (pool.current_num_threads() as u64 + 1) * STACK_BYTES;
    lower(Resource::Data, order.memory.saturating_add(stacks))?;
    lower(Resource::Core, 0)?;

    let request = io::read_to_string(io::stdin().take(order.request_bytes as u64))?;
    let search = Search::of_job(order.ticket, order.kind, request.into(), order.effort);
    let watch = Arc::new(Watch::start(order.deadline));
    let (stopper, watched) = (Arc::clone(&watch), Arc::clone(&watch));
    std::thread::Builder::new().spawn(move || {
        while io::stdin().read_exact(&mut [0]).is_ok() {
            stopper.stop();
        }
        // The daemon is gone, however it ended.
        std::process::exit(1)
    })?;
    let (sender, answers) = mpsc::channel();
    pool.spawn(move || {
        let answer = serde_json::to_vec(&guarded(&search, || search.run(&*watched)));
        let _ = sender.send(answer.map(|json| (memory::needed_for(&json), json)));
    });
    loop {
        match answers.recv_timeout(REPORT_EVERY) {
            Ok(answer) => {
                let (memory, json) = answer?;
                let bytes = json.len();
                return report(&Report::Answer { bytes, memory }, &json);
            }
            Err(RecvTimeoutError::Timeout) => {
                let (effort, best) = watch.progress();
                report(
                    &Report::Progress {
                        effort,
                        best: Some(best),
                    },
                    &[],
                )?;
            }
            Err(RecvTimeoutError::Disconnected) => bail!("the search ended without an answer"),
        }
    }
}

fn lower(resource: Resource, to: u64) -> anyhow::Result<()> {
    let limit = getrlimit(resource);
    let current = Some(limit.current.map_or(to, |current| current.min(to)));
    setrlimit(resource, Rlimit { current, ..limit }).context("its limits cannot be set")
}

fn report(report: &Report, then: &[u8]) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all((serde_json::to_string(report)? + "\n").as_bytes())?;
    out.write_all(then)?;
    Ok(out.flush()?)
}
