//! The retained state of a job cell.

use schemars::JsonSchema;
use serde::Serialize;

use super::JobCell;
use super::schedule::OnAir;
use crate::kernel::description::Measure::{Instant, Level, Text, Total};
use crate::kernel::description::{Description, Reading};
use crate::line::HoldStatus;

#[rustfmt::skip]
pub(crate) const DESCRIPTION: Description = Description {
    kind: "jobs",
    items: None,
    readings: &[
        Reading::STATUS, Reading::FAULT, Reading::QUEUE,
        Text.of("job").shown("Job"),
        Total.of("jobs_done").shown("Jobs done").exported("jobs_done_total", "Jobs that gave a result."),
        Total.of("jobs_failed").shown("Jobs failed").exported("jobs_failed_total", "Jobs that failed."),
        Level.of("boxes_to_load").shown("Boxes to load").exported("boxes_to_load", "Boxes left in the load in hand."),
        Level.of("schedule_version").exported("schedule_version", "The active schedule's version, or 0."),
        Text.of("now").shown("On air"),
        Text.of("playout_fault").shown("Playout fault"),
        Text.of("next").shown("Next"),
        Instant.of("next_start").shown("Next start"),
    ],
};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Activity {
    Idle,
    Running,
    Loading,
    Paused,
    Fault,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Status<'a> {
    status: Activity,
    #[serde(flatten)]
    hold: HoldStatus,
    /// The command that a person has to confirm.
    in_doubt: &'a str,
    /// The job that runs.
    job: &'a str,
    queue: usize,
    jobs_done: u64,
    jobs_failed: u64,
    /// The job whose boxes are being loaded.
    loading: &'a str,
    /// The job whose container has not been reported taken away; else empty.
    container_of: &'a str,
    /// The `id` of the latest command, by which another database sees that its records are not the latest.
    last_command: String,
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
            status: match () {
                () if self.loader.hold.has_fault() => Activity::Fault,
                () if self.loader.hold.is_held() => Activity::Paused,
                () if running.is_some() => Activity::Running,
                () if steps > 0 => Activity::Loading,
                () => Activity::Idle,
            },
            hold: self.loader.hold.status(),
            in_doubt: self.loader.in_hand.in_doubt(),
            job: running.map_or("", |job| &job.name),
            queue: self.queue.len(),
            jobs_done: self.jobs_done,
            jobs_failed: self.jobs_failed,
            loading,
            container_of: self.loader.container_of(),
            last_command: self.loader.ids.latest(),
            boxes_loaded: step,
            boxes_to_load: steps - step,
            on_air: self.playout.on_air(),
        }
    }
}
