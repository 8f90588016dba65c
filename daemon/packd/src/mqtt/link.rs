//! Staying connected: one connection after another, with back-off between them.

use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::Instant;

use super::connection;
use super::events::{LinkEvent, LinkOptions};

const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(5);
/// A connection that lasted this long was sound, and the back-off starts over.
const STEADY_AFTER: Duration = Duration::from_secs(2);
/// Room for every unacknowledged message, so that a slow reader does not stall the keep-alive.
const EVENT_CAPACITY: usize = 2 * connection::MAX_UNACKNOWLEDGED as usize;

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
