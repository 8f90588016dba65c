//! Staying connected: one connection after another, with back-off between them.

use std::time::Duration;

use packers::Invalid;
use tokio::sync::mpsc;
use tokio::time::Instant;

use super::{Endpoint, Inbound, Presence, Sent, Session, connection};

const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(5);
/// A connection that lasted this long was sound, and the back-off starts over.
const STEADY_AFTER: Duration = Duration::from_secs(2);
/// Room for every unacknowledged message, so that a slow reader does not stall the keep-alive.
const EVENT_CAPACITY: usize = 2 * connection::MAX_UNACKNOWLEDGED as usize;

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

pub(crate) enum LinkEvent {
    /// A daemon of another name served this cell last, and left a container open. It comes before
    /// `Connected`, and again at later connections until the cell's state has been published.
    TakenOver {
        cell: String,
        from: String,
    },
    /// The broker takes messages, and handles them after the subscriptions.
    Connected(Session),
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

/// Connects in the background, until a session disconnects or the receiver is dropped.
pub(crate) fn connect(options: LinkOptions) -> mpsc::Receiver<LinkEvent> {
    let (events, receiver) = mpsc::channel(EVENT_CAPACITY);
    tokio::spawn(async move {
        tokio::select! {
            () = stay_connected(&options, &events) => {}
            () = events.closed() => {}
        }
    });
    receiver
}

async fn stay_connected(options: &LinkOptions, events: &mpsc::Sender<LinkEvent>) {
    let mut back_off = FIRST_BACK_OFF;
    loop {
        let started = Instant::now();
        let Err(why) = connection::run(options, events).await else {
            return;
        };
        let why = match why.downcast() {
            Ok(cause) => {
                let _ = events.send(LinkEvent::Excluded(cause)).await;
                return;
            }
            Err(why) => why,
        };
        let _ = events.send(LinkEvent::Disconnected).await;
        if started.elapsed() >= STEADY_AFTER {
            back_off = FIRST_BACK_OFF;
        }
        // Jitter keeps the daemons of one broker from all returning at once.
        let wait = back_off.mul_f64(0.5 + fastrand::f64() / 2.0);
        tracing::warn!(broker = %options.broker.address, retry_ms = wait.as_millis() as u64, "no connection to the broker: {why}");
        tokio::time::sleep(wait).await;
        back_off = LONGEST_BACK_OFF.min(back_off * 2);
    }
}
