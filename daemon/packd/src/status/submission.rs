//! What a protocol hands to the engine, past the broker.

use plant::ErrorReport;
use tokio::sync::oneshot;

/// A message, a bookmark or both, to be stored in one transaction.
pub(crate) struct Submission {
    /// A topic and its payload.
    pub(crate) message: Option<(String, String)>,
    pub(crate) sender: Option<String>,
    /// It is not stored if the message is refused as `busy`.
    pub(crate) bookmark: Option<Bookmark>,
    /// Told once it is on disk.
    pub(crate) verdict: oneshot::Sender<Result<(), ErrorReport>>,
}

/// What a protocol must remember across a restart.
pub(crate) struct Bookmark {
    pub(crate) name: String,
    /// JSON.
    pub(crate) state: String,
}
