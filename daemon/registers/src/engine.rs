//! What a block needs of the daemon.

use std::sync::Arc;

use plant::{ErrorCode, OpenCommand};
use serde_json::Value;

/// A cell as it stands.
#[derive(Clone, PartialEq)]
pub struct Reading {
    /// The payload of its retained state.
    pub state: Arc<str>,
    /// Its unfinished commands.
    pub commands: Vec<OpenCommand>,
}

/// The way to one cell.
pub trait Engine {
    /// Nothing if packd cannot command devices now.
    fn reading(&self) -> Option<Reading>;

    /// Stores the block's `progress` together with a message on `in/SOURCE`. Gives the code of the
    /// message's error if it was refused, and nothing if all has to be tried again.
    fn submit(
        &mut self,
        message: Option<(&str, Value)>,
        progress: String,
    ) -> impl Future<Output = Option<Result<(), ErrorCode>>>;
}
