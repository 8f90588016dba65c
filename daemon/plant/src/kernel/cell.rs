//! What every kind of cell does.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use serde_json::Value;

use crate::kernel::effects::Emitter;
use crate::kernel::refusal::Refusal;
use crate::{Answer, ReplyTo, Search, Ticket};

/// Large parts of a cell's state, by key. One never changes, so it is stored only once.
pub(crate) type Attachments = BTreeMap<String, Arc<str>>;

/// A readable message from `in/SOURCE`.
pub(crate) struct Incoming<'a> {
    pub(crate) source: &'a str,
    pub(crate) body: &'a Value,
    pub(crate) reply_to: Option<&'a ReplyTo>,
}

/// A state machine behind one cell's topics.
pub(crate) trait Cell: Send + Sync {
    /// Begins a run of the daemon, whose command ids begin with `id_stem`.
    fn begin_run(&mut self, id_stem: String);
    /// Takes a message.
    fn message(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal>;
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
    /// The key of a wait for the wall clock, and the times for which it lasts.
    fn window(&self) -> Option<(String, Range<i64>)> {
        None
    }
    /// The key of the search that it waits for.
    fn search_key(&self) -> Option<String>;
    /// That search in full.
    fn search(&self, ticket: Ticket) -> Option<Search>;
    /// Whether that search should end now, with its best result so far.
    fn cuts_search_short(&self) -> bool {
        false
    }
    /// The payload of its retained state.
    fn status(&self) -> String;
    /// Its whole state, as JSON.
    fn save(&self) -> (String, Attachments);
}
