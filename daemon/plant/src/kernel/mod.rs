//! What every cell builds on: messages, effects, topics, timers and the command handshake.

pub(crate) mod cell;
pub(crate) mod channel;
pub(crate) mod command;
pub(crate) mod description;
pub(crate) mod effects;
pub(crate) mod intake;
pub(crate) mod interruption;
pub(crate) mod message;
pub(crate) mod record;
pub(crate) mod refusal;
pub(crate) mod repeats;
pub(crate) mod revision;
pub(crate) mod search;
pub(crate) mod snapshot;
pub(crate) mod spelling;
pub(crate) mod ticket;
pub(crate) mod timeouts;
pub(crate) mod topic;
pub(crate) mod wait;
