//! What every kind of cell does.

use serde_json::Value;

use crate::effects::Emitter;
use crate::refusal::Refusal;
use crate::{Answer, Search, Ticket};

/// A state machine behind one cell's topics.
pub(crate) trait Cell: Send + Sync {
    /// Takes a message from `in/SOURCE`.
    fn message(&mut self, source: &str, body: &Value, out: &mut Emitter) -> Result<(), Refusal>;
    /// Sends its unfinished commands again.
    fn connected(&mut self, out: &mut Emitter);
    /// Takes the end of a wait. One that it no longer lists changes nothing.
    fn expire(&mut self, key: &str, out: &mut Emitter);
    /// Takes the end of the search that it waits for.
    fn answer(&mut self, answer: &Answer, out: &mut Emitter);
    /// Sends whatever has become due. It follows each of the above.
    fn advance(&mut self, out: &mut Emitter);

    /// The key and length in seconds of every wait.
    fn timers(&self) -> Vec<(String, f64)>;
    /// The key of the search that it waits for.
    fn search_key(&self) -> Option<String>;
    /// That search in full.
    fn search(&self, ticket: Ticket) -> Option<Search>;
    /// The payload of its retained state.
    fn status(&self) -> String;
    /// Its whole state, as JSON.
    fn save(&self) -> String;
}
