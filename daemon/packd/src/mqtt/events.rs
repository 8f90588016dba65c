//! What a link is told at its start, and what it tells the engine.

use std::collections::BTreeMap;
use std::time::Duration;

use packers::Invalid;

use super::presence::Presence;
use super::session::{Inbound, Session};
use super::unconfirmed::Sent;
use crate::config::Endpoint;

pub(crate) struct Subscriber {
    pub(crate) client_id: String,
    pub(crate) filters: Vec<String>,
    /// Filters that the client can work without.
    pub(crate) optional_filters: Vec<String>,
    /// Filters that a kept session may still hold from earlier settings.
    pub(crate) stale_filters: Vec<String>,
}

pub(crate) struct LinkOptions {
    pub(crate) broker: Endpoint,
    pub(crate) subscriber: Subscriber,
    pub(crate) keep_alive: u16,
    /// Set for a daemon, whose subscriptions and messages the broker keeps while it is away.
    pub(crate) presence: Option<Presence>,
}

/// What the broker has retained for the served cells that are not shared: payloads, by cell.
#[derive(Default)]
pub(crate) struct Retained {
    pub(crate) states: BTreeMap<String, Vec<u8>>,
    pub(crate) signals: BTreeMap<String, Vec<u8>>,
}

pub(crate) enum LinkEvent {
    /// A daemon of another name served this cell last, and left a container open. It comes before
    /// `Connected`, and again at later connections until the cell's state has been published.
    TakenOver {
        cell: String,
        from: String,
    },
    /// The broker takes messages, and handles them after the subscriptions. What it had retained
    /// is from before this connection published anything.
    Connected(Session, Retained),
    /// The broker granted every subscription.
    Subscribed,
    /// The broker has fallen silent, or answers again, on a connection that still stands.
    Answering(bool),
    /// The end of the [round trip](Session::round_trip) that was asked for at this time.
    Answered(Duration),
    Message(Inbound),
    /// The message with this tag need not be published again.
    Confirmed(i64),
    /// The broker would not take a message, which had this tag.
    Refused(Option<i64>),
    /// The broker will never take this message.
    TooLarge(Sent),
    Disconnected,
    /// A live daemon has this one's name, or one of its cells. The link has ended.
    Excluded(Invalid),
}
