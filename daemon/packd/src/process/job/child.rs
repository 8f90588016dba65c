//! The process that solves one job.

use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, bail};
use plant::Search;

use super::{Order, Report};
use crate::process::watch::{Watch, guarded};
use crate::process::{child, memory};

/// The daemon passes a cancellation on when it has read a report.
const REPORT_EVERY: Duration = Duration::from_millis(50);

/// Reads one order from standard input, and reports on standard output.
pub(crate) fn serve() -> anyhow::Result<()> {
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line).context("order")?;
    let pool = child::confine(order.threads, order.memory)?;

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

fn report(report: &Report, then: &[u8]) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all((serde_json::to_string(report)? + "\n").as_bytes())?;
    out.write_all(then)?;
    Ok(out.flush()?)
}
