//! The retained state of a job cell.

use schemars::JsonSchema;
use serde::Serialize;

use super::JobCell;
use super::schedule::OnAir;

#[derive(Serialize, JsonSchema)]
pub(super) struct Status<'a> {
    /// `idle`, `running`, `loading`, `paused` or `fault`.
    status: &'static str,
    fault: &'a str,
    /// The command that a person has to confirm.
    in_doubt: &'a str,
    /// The job that runs.
    job: &'a str,
    queue: usize,
    jobs_done: u64,
    jobs_failed: u64,
    /// The job whose boxes are being loaded.
    loading: &'a str,
    boxes_loaded: usize,
    boxes_to_load: usize,
    #[serde(flatten)]
    on_air: OnAir<'a>,
}

impl JobCell {
    pub(super) fn status_payload(&self) -> Status<'_> {
        let running = self.queue.front();
        let (loading, step, steps) = self.loader.position().unwrap_or_default();
        Status {
            status: match self.loader.hold() {
                Some(hold) => hold,
                None if running.is_some() => "running",
                None if steps > 0 => "loading",
                None => "idle",
            },
            fault: self.loader.fault(),
            in_doubt: self.loader.in_doubt(),
            job: running.map_or("", |job| &job.name),
            queue: self.queue.len(),
            jobs_done: self.jobs_done,
            jobs_failed: self.jobs_failed,
            loading,
            boxes_loaded: step,
            boxes_to_load: steps - step,
            on_air: self.playout.on_air(),
        }
    }
}
