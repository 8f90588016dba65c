//! Where a job stands, in its progress messages and in the records.

use schemars::JsonSchema;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum JobStatus {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
    Loading,
    Loaded,
}

impl JobStatus {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Done => "done",
            Self::Failed => "failed",
            Self::Cancelled => "cancelled",
            Self::Loading => "loading",
            Self::Loaded => "loaded",
        }
    }
}
