//! Answers calls on the survey's connection, where they do not wait behind a large message.

use std::time::Duration;

use rumqttc::v5::mqttbytes::v5::{Packet, PingReq};
use tokio::task::AbortHandle;

use crate::mqtt::Publication;
use crate::mqtt::wire::{Incoming, Wire};

/// It stops when dropped. If its connection ends first, the daemon's own still answers.
pub(super) struct Answerer(AbortHandle);

impl Answerer {
    /// It answers every call that `wire` is subscribed to, whichever daemon is called.
    pub(super) fn start(wire: Wire, ping_every: Duration, answers: [Publication; 2]) -> Self {
        Self(tokio::spawn(serve(wire, ping_every, answers)).abort_handle())
    }
}

impl Drop for Answerer {
    fn drop(&mut self) {
        self.0.abort();
    }
}

async fn serve(
    mut wire: Wire,
    ping_every: Duration,
    answers: [Publication; 2],
) -> anyhow::Result<()> {
    let mut pings = tokio::time::interval(ping_every);
    loop {
        tokio::select! {
            _ = pings.tick() => wire.send(Packet::PingReq(PingReq))?,
            incoming = wire.next() => {
                if let Incoming::Packet(packet) = incoming?
                    && let Packet::Publish(heard) = *packet
                    && heard.topic.ends_with(b"/call")
                {
                    for answer in &answers {
                        wire.send(answer.clone().into_packet(None))?;
                    }
                }
            }
        }
    }
}
