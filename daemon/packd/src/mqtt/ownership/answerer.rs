//! Answers calls on the survey's connection, where they do not wait behind a large message.

use std::time::Duration;

use rumqttc::v5::mqttbytes::v5::{Packet, PingReq};
use tokio::task::AbortHandle;

use crate::mqtt::Publication;
use crate::mqtt::wire::{Incoming, Wire};

/// It stops when dropped. If its connection ends first, the daemon's own still answers.
pub(super) struct Answerer(AbortHandle);

impl Answerer {
    /// `wire` must be subscribed to `call`.
    pub(super) fn start(
        wire: Wire,
        ping_every: Duration,
        call: String,
        answer: Publication,
    ) -> Self {
        Self(tokio::spawn(serve(wire, ping_every, call, answer)).abort_handle())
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
    call: String,
    answer: Publication,
) -> anyhow::Result<()> {
    let mut pings = tokio::time::interval(ping_every);
    loop {
        tokio::select! {
            _ = pings.tick() => wire.send(Packet::PingReq(PingReq))?,
            incoming = wire.next() => {
                if let Incoming::Packet(packet) = incoming?
                    && matches!(*packet, Packet::Publish(heard) if heard.topic == call)
                {
                    wire.send(answer.clone().into_packet(None))?;
                }
            }
        }
    }
}
