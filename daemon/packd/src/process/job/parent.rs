//! The daemon's side of a job's process: starting it, following it, and starting it again if it dies.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Child, ExitStatus};
use std::sync::Weak;
use std::time::Duration;

use plant::{Answer, Search, Supervisor};

use super::{Order, Report, SUBCOMMAND};
use crate::process::child::{Death, OUT_OF_MEMORY, command};
use crate::process::memory::Memory;
use crate::process::watch::Watch;

const MAX_DEATHS: u32 = 2;
/// So that a job's process and the daemon, when killed together, count as no death.
const PAUSE_AFTER_DEATH: Duration = Duration::from_millis(500);
/// A result that needs less memory than this cannot be what ends a daemon.
const LARGE_RESULT_MEMORY: u64 = 16 << 20;
const MAX_LINE_BYTES: u64 = 1024;

/// What the database counts for each job, so that a restart does not forget it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Setback {
    /// Its process has died.
    Death,
    /// The daemon is about to read and store its large result, and may not survive that.
    AttemptToStore,
}

/// Counts one more, and returns the count once it is on disk. Nothing if the daemon is stopping.
pub(crate) type Tally = Box<dyn Fn(Setback) -> Option<u32> + Send>;

pub(crate) struct Job {
    pub(crate) search: Search,
    /// Gone once the job is no longer wanted.
    pub(crate) watch: Weak<Watch>,
    /// The bytes that its process may use.
    pub(crate) memory: u64,
    pub(crate) daemon_memory: Memory,
    pub(crate) tally: Tally,
}

enum End {
    Answered(Answer),
    /// With the cause.
    Died(String),
    Unwanted,
}

impl Job {
    /// Blocks until the job has its answer, or is no longer wanted.
    pub(crate) fn run(self) -> Option<Answer> {
        loop {
            let cause = match self.attempt() {
                Ok(End::Answered(answer)) => return Some(answer),
                Ok(End::Unwanted) => return None,
                Ok(End::Died(cause)) => cause,
                Err(why) => format!("it could not be started: {why}"),
            };
            std::thread::sleep(PAUSE_AFTER_DEATH);
            let deaths = (self.tally)(Setback::Death)?;
            let ticket = &self.search.ticket;
            tracing::warn!(
                cell = ticket.cell,
                job = ticket.key,
                deaths,
                "a job's process died: {cause}"
            );
            if deaths >= MAX_DEATHS {
                return Some(self.failed(format!("job: its process died twice: {cause}")));
            }
        }
    }

    fn failed(&self, cause: String) -> Answer {
        Answer::failed(self.search.ticket.clone(), cause)
    }

    fn attempt(&self) -> io::Result<End> {
        let (output, writer) = io::pipe()?;
        let mut child = command(SUBCOMMAND)?
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let mut remark = String::new();
        let end = self.follow(&mut child, BufReader::new(output), &mut remark);
        // One that has closed its output is already dying, and keeps its own exit status.
        let _ = child.kill();
        let status = child.wait()?;
        Ok(end.unwrap_or_else(|_| End::Died(self.cause_of_death(status, remark.trim()))))
    }

    /// Fails if the child ends without an answer. `remark` keeps its last line that was no report.
    fn follow(
        &self,
        child: &mut Child,
        mut output: BufReader<PipeReader>,
        remark: &mut String,
    ) -> io::Result<End> {
        let (Some(input), Some((kind, request)), Some(job)) =
            (&mut child.stdin, self.search.job(), &self.search.background)
        else {
            return Err(io::ErrorKind::InvalidInput.into());
        };
        let order = serde_json::to_string(&Order {
            ticket: self.search.ticket.clone(),
            kind,
            effort: self.search.effort,
            deadline: self.search.deadline,
            threads: job.threads,
            memory: self.memory,
            request_bytes: request.len(),
        })?;
        // If a write fails the child has died, and its output says why.
        let _ = write!(input, "{order}\n{request}");
        let mut told_to_stop = false;
        loop {
            let mut line = Vec::new();
            if output
                .by_ref()
                .take(MAX_LINE_BYTES)
                .read_until(b'\n', &mut line)?
                == 0
            {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            let Some(watch) = self.watch.upgrade() else {
                return Ok(End::Unwanted);
            };
            match serde_json::from_slice(&line) {
                Ok(Report::Progress { effort, best }) => {
                    watch.report(effort, best.unwrap_or(f64::NAN))
                }
                Ok(Report::Answer { bytes, memory }) => {
                    return self.read_answer(output, bytes, memory);
                }
                Err(_) if line.starts_with(b"note: ") || line.trim_ascii().is_empty() => {}
                // Two threads may run out at once, and then the runtime has more to say.
                Err(_) if remark.contains(OUT_OF_MEMORY) => {}
                Err(_) => *remark = String::from_utf8_lossy(&line).into(),
            }
            if watch.stopped() && !std::mem::replace(&mut told_to_stop, true) {
                let _ = input.write_all(b"\n");
            }
        }
    }

    fn read_answer(&self, mut output: impl Read, bytes: usize, memory: u64) -> io::Result<End> {
        let refuse = |cause| Ok(End::Answered(self.failed(cause)));
        if let Err(why) = self.daemon_memory.check(memory) {
            return refuse(format!("result: has {bytes} bytes, {why}"));
        }
        if memory >= LARGE_RESULT_MEMORY {
            match (self.tally)(Setback::AttemptToStore) {
                None => return Ok(End::Unwanted),
                Some(attempts) if attempts > MAX_DEATHS => {
                    return refuse(format!(
                        "result: the daemon died twice while it stored these {bytes} bytes, probably for lack of memory"
                    ));
                }
                Some(_) => {}
            }
        }
        let mut json = vec![0; bytes];
        output.read_exact(&mut json)?;
        Ok(End::Answered(serde_json::from_slice(&json)?))
    }

    fn cause_of_death(&self, status: ExitStatus, remark: &str) -> String {
        match Death::of(status, remark) {
            Death::TooLarge => format!(
                "it ran out of memory at its limit of {} MB (memory_megabytes)",
                self.memory >> 20
            ),
            Death::TooSlow => "it reached its limit of processor time (SIGXCPU)".into(),
            Death::Other(cause) => cause,
        }
    }
}
