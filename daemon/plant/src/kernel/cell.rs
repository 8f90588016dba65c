//! What every kind of cell does.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::command::OpenCommand;
use super::effects::Emitter;
use super::message::{Message, ReplyTo};
use super::refusal::Refusal;
use super::search::Search;
use super::wait::Wait;
use crate::kernel::interruption::Interruption;
use crate::kernel::revision::Revision;
use crate::kernel::ticket::{Answer, Ticket};

/// Large parts of a cell's state, by key. One never changes, so it is stored only once.
pub(crate) type Attachments = BTreeMap<String, Arc<str>>;

/// A readable message from `in/SOURCE`.
pub(crate) struct Incoming<'a> {
    pub(crate) source: &'a str,
    pub(crate) body: &'a Value,
    pub(crate) reply_to: Option<&'a ReplyTo>,
    pub(crate) whole: &'a Message,
}

/// A state machine behind one cell's topics.
pub(crate) trait Cell: Send + Sync {
    /// Begins a run of the daemon, whose command ids begin with `id_prefix`. It sends no command.
    fn begin_run(&mut self, id_prefix: &str, out: &mut Emitter);
    /// Takes a message.
    fn message(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal>;
    /// Sends its unfinished commands again.
    fn connected(&mut self, out: &mut Emitter);
    /// Stops trusting what it knew before a time in which it did not follow the plant.
    fn interrupted(&mut self, interruption: &Interruption, out: &mut Emitter);
    /// Takes the end of a wait that it lists.
    fn expire(&mut self, wait: &Wait, out: &mut Emitter);
    /// Takes the end of the search that it waits for.
    fn answer(&mut self, answer: &Answer, out: &mut Emitter);
    /// Sends whatever has become due. It follows each event but a start.
    fn advance(&mut self, out: &mut Emitter);

    /// Every wait, with its length in seconds.
    fn timers(&self) -> Vec<(Wait, f64)>;
    /// A wait for the wall clock, and the times for which it lasts.
    fn window(&self) -> Option<(Wait, Range<i64>)> {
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
    /// Whether it has work with a device or a person, whom it must hear even if it is shared.
    fn drives_devices(&self) -> bool {
        true
    }
    /// The commands that a line's devices have yet to finish.
    fn commands(&self) -> Vec<OpenCommand> {
        Vec::new()
    }
    /// What a state that the broker has kept shows unfinished, if another database wrote it.
    fn compare_state(&self, kept: &Value) -> Option<Option<String>>;
    /// Whether to act on a message that the broker has kept for `in/signals`.
    fn heeds_kept_signals(&self, _: &Value) -> bool {
        false
    }
    /// The payload of its retained state.
    fn status(&self) -> String;
    /// Its whole state, as JSON.
    fn save(&self) -> (String, Attachments);
}

/// A cell as it is read from its stored state.
pub(crate) trait StoredCell: Cell + Default + DeserializeOwned + 'static {
    type Settings;

    /// Adds what the stored JSON leaves out.
    fn prepare(&mut self, settings: &Self::Settings, revision: Revision, attachments: Attachments);

    /// What it has left unfinished, in words such as "the open container line1-3".
    fn unfinished(&self) -> Option<String>;

    /// Carries on with the work of `old`, which it may be under a new name. Says whether it could.
    fn take_over(&mut self, _old: &mut Self, _out: &mut Emitter) -> bool {
        false
    }

    /// Holds until a person has looked.
    fn hold_for(&mut self, cause: String, trusts_records: bool, out: &mut Emitter);
}
