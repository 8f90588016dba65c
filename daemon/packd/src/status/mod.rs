//! What the engine shows to the protocols, and what they may hand to it.

mod health;
mod readings;
mod submission;

pub(crate) use health::Health;
pub(crate) use readings::{Readings, SharedReadings};
pub(crate) use submission::{Bookmark, Submission};

use std::collections::BTreeMap;

use tokio::sync::{mpsc, oneshot, watch};

/// All that a protocol has of the engine.
#[derive(Clone)]
pub(crate) struct EngineHandle {
    pub(crate) health: watch::Receiver<Health>,
    pub(crate) readings: SharedReadings,
    pub(crate) submitter: mpsc::Sender<Submission>,
}

impl EngineHandle {
    /// Returns once all is on disk, with what became of the message. Nothing if packd is stopping.
    pub(crate) async fn submit(
        &self,
        message: Option<(String, String)>,
        sender: Option<String>,
        bookmark: Bookmark,
    ) -> Option<Result<(), plant::ErrorReport>> {
        let (verdict, told) = oneshot::channel();
        let submission = Submission {
            message,
            sender,
            bookmark: Some(bookmark),
            verdict,
        };
        self.submitter.send(submission).await.ok()?;
        told.await.ok()
    }
}

/// What the protocols stored before this run, by name.
pub(crate) type Bookmarks = BTreeMap<String, String>;
