//! Packets over one socket. rumqttc encodes and decodes them, but its event loop is not used: that
//! cannot tell a slow link from a dead one, and does not read while it writes.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::{Context, bail};
use bytes::{Buf, BytesMut};
use rumqttc::v5::mqttbytes::Error;
use rumqttc::v5::mqttbytes::v5::{
    ConnAck, Connect, ConnectProperties, ConnectReturnCode, Disconnect, DisconnectReasonCode,
    LastWill, Login, Packet, PacketType, Publish, check,
};
use tokio::io::{AsyncReadExt, AsyncWriteExt, ReadHalf, WriteHalf};
use tokio::time::timeout;

use super::frame::Oversize;
use super::{MAX_PACKET_BYTES, older};
use crate::config::Endpoint;
use crate::net::Socket;

/// The reason code for a packet over the broker's limit.
pub(super) const TOO_LARGE: u8 = 0x95;
/// Reason codes from this one up are failures.
pub(super) const FIRST_FAILURE: u8 = 0x80;

/// The most filters in one packet, which is the limit of AWS IoT.
pub(super) const MAX_FILTERS: usize = 8;

const NO_ANSWER: &str = "it did not answer the connection request";
const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
const CLOSE_PATIENCE: Duration = Duration::from_millis(200);
const READ_BYTES: usize = 64 << 10;
/// A read of this size is part of a backlog, and not a stray message.
const BULK_BYTES: usize = 1024;

pub(crate) enum Incoming {
    /// A PUBACK. rumqttc cannot parse every reason code that Mosquitto gives.
    Answer {
        packet_id: u16,
        reason: u8,
    },
    /// A DISCONNECT, likewise.
    Ended {
        reason: u8,
    },
    /// A message without its payload, which had this many bytes: more than packd holds.
    Oversize(Box<Publish>, u32),
    Packet(Box<Packet>),
}

/// Counts from 1, and starts over after the last.
#[derive(Default)]
pub(super) struct PacketIds(u16);

impl PacketIds {
    pub(super) fn take(&mut self) -> u16 {
        self.0 = self.0 % u16::MAX + 1;
        self.0
    }
}

/// The failure that an [`Incoming::Ended`] is.
pub(super) fn ended(reason: u8) -> anyhow::Error {
    anyhow::anyhow!("it ended the connection with reason code {reason:#04x}")
}

/// What a client asks for as it connects.
#[derive(Clone, Default)]
pub(super) struct Greeting {
    pub(super) client_id: String,
    pub(super) keep_alive: u16,
    pub(super) keep_session: bool,
    pub(super) receive_maximum: Option<u16>,
    pub(super) will: Option<LastWill>,
}

/// The broker answered the connection request, and said no.
#[derive(Debug)]
pub(super) struct Refusal(ConnectReturnCode);

impl Refusal {
    /// Whether it is about who asks, so that asking again will not help.
    pub(super) fn is_lasting(&self) -> bool {
        use ConnectReturnCode::*;
        !matches!(
            self.0,
            ServiceUnavailable | ServerUnavailable | ServerBusy | ConnectionRateExceeded
        )
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "it refused the connection: {:?}", self.0)
    }
}

impl std::error::Error for Refusal {}

pub(crate) struct Wire {
    reader: ReadHalf<Box<dyn Socket>>,
    writer: WriteHalf<Box<dyn Socket>>,
    received: BytesMut,
    oversize: Option<Oversize>,
    unsent: BytesMut,
    flushed: bool,
    busy: bool,
    pub(super) packet_limit: Option<usize>,
    /// It speaks MQTT 3.1.1.
    pub(super) is_old: bool,
    /// The broker keeps retained messages.
    pub(super) retains: bool,
}

impl Wire {
    /// Connects with MQTT 5, or else with 3.1.1.
    pub(super) async fn open(
        broker: &Endpoint,
        mut greeting: Greeting,
    ) -> anyhow::Result<(Self, ConnAck)> {
        // Some old brokers misread a full request and wait for more of it, which costs seconds.
        let mut is_old = broker.was_old.load(Relaxed) && Self::is_old(broker).await?;
        loop {
            let why = match Self::attempt(broker, greeting.clone(), is_old).await? {
                Ok(opened) => return Ok(opened),
                Err(why) => why,
            };
            let retained_will = greeting.will.as_mut().filter(|will| will.retain);
            match (why.downcast_ref::<Refusal>().map(|it| it.0), retained_will) {
                (Some(ConnectReturnCode::RetainNotSupported), Some(will)) => will.retain = false,
                (Some(ConnectReturnCode::UnsupportedProtocolVersion), _) if !is_old => {
                    is_old = true
                }
                (None, _) if !is_old && Self::is_old(broker).await? => is_old = true,
                _ => return Err(why),
            }
        }
    }

    /// Asks with a request so bare that any broker reads it to its end. An old one refuses it or hangs up.
    async fn is_old(broker: &Endpoint) -> anyhow::Result<bool> {
        let request = Connect {
            keep_alive: 10,
            client_id: format!("packd{:08x}", fastrand::u32(..)),
            clean_start: true,
            properties: None,
        };
        let ask = async {
            let mut wire = Self::new(broker, false).await?;
            wire.send(Packet::Connect(request, None, None))?;
            let answer = wire.next().await;
            wire.close().await;
            anyhow::Ok(answer.err())
        };
        let failure = timeout(CONNECT_PATIENCE, ask).await.context(NO_ANSWER)??;
        let has_refused = failure.as_ref().is_some_and(|why| why.is::<Refusal>());
        broker.was_old.store(has_refused, Relaxed);
        Ok(failure.is_some())
    }

    /// Fails outright if the broker cannot be reached at all.
    async fn attempt(
        broker: &Endpoint,
        greeting: Greeting,
        is_old: bool,
    ) -> anyhow::Result<anyhow::Result<(Self, ConnAck)>> {
        let mut wire = timeout(CONNECT_PATIENCE, Self::new(broker, is_old))
            .await
            .context(NO_ANSWER)??;
        let answer = timeout(CONNECT_PATIENCE, wire.greet(broker, greeting)).await;
        Ok(answer
            .context(NO_ANSWER)
            .flatten()
            .map(|accepted| (wire, accepted)))
    }

    async fn new(broker: &Endpoint, is_old: bool) -> anyhow::Result<Self> {
        Ok(Self {
            packet_limit: broker.max_packet_size.map(|bytes| bytes as usize),
            ..Self::over(broker.open().await?, is_old)
        })
    }

    pub(crate) fn over(socket: Box<dyn Socket>, is_old: bool) -> Self {
        let (reader, writer) = tokio::io::split(socket);
        Self {
            reader,
            writer,
            received: BytesMut::new(),
            oversize: None,
            unsent: BytesMut::new(),
            flushed: true,
            busy: false,
            packet_limit: None,
            is_old,
            retains: true,
        }
    }

    async fn greet(&mut self, broker: &Endpoint, greeting: Greeting) -> anyhow::Result<ConnAck> {
        let request = Connect {
            keep_alive: greeting.keep_alive,
            client_id: greeting.client_id,
            clean_start: !greeting.keep_session,
            properties: Some(ConnectProperties {
                session_expiry_interval: greeting.keep_session.then_some(u32::MAX),
                receive_maximum: greeting.receive_maximum,
                max_packet_size: Some(MAX_PACKET_BYTES),
                ..ConnectProperties::new()
            }),
        };
        let login = broker.login.as_ref();
        let login = login.map(|login| Login::new(&login.username, &login.password));
        self.send(Packet::Connect(request, greeting.will, login))?;
        if let Incoming::Packet(packet) = self.next().await?
            && let Packet::ConnAck(answer) = *packet
        {
            if answer.code != ConnectReturnCode::Success {
                return Err(Refusal(answer.code).into());
            }
            let granted = answer.properties.as_ref();
            let limit = granted.and_then(|it| it.max_packet_size);
            let limits = limit.map(|bytes| bytes as usize).into_iter();
            self.packet_limit = limits.chain(self.packet_limit).min();
            self.retains = granted.and_then(|it| it.retain_available) != Some(0);
            return Ok(answer);
        }
        bail!("it did not accept the connection request")
    }

    /// Whether the broker's announced limit allows it. Sending a larger one would end the connection.
    pub(super) fn fits(&self, packet: &Packet) -> bool {
        self.packet_limit.is_none_or(|limit| packet.size() <= limit)
    }

    /// Queues a packet, which goes out while [`next`](Self::next) is awaited.
    pub(super) fn send(&mut self, mut packet: Packet) -> anyhow::Result<()> {
        if let Packet::Publish(message) = &mut packet {
            message.retain &= self.retains;
        }
        match self.is_old {
            true => older::write(packet, &mut self.unsent)?,
            false => _ = packet.write(&mut self.unsent, None)?,
        }
        self.flushed = false;
        Ok(())
    }

    /// Whether part of something large has moved, in either direction, since the last call.
    pub(super) fn take_busy(&mut self) -> bool {
        std::mem::take(&mut self.busy)
    }

    /// Writes and reads until a packet has come. Nothing is lost if it is cancelled.
    pub(crate) async fn next(&mut self) -> anyhow::Result<Incoming> {
        loop {
            if let Some(incoming) = self.decode()? {
                return Ok(incoming);
            }
            self.received.reserve(READ_BYTES);
            let continues_a_packet = !self.received.is_empty() || self.oversize.is_some();
            let writing = !self.flushed;
            let write = async {
                if self.unsent.is_empty() {
                    self.writer.flush().await?;
                    self.flushed = true;
                } else if self.writer.write_buf(&mut self.unsent).await? == 0 {
                    bail!("it closed the connection");
                }
                Ok(())
            };
            tokio::select! {
                count = self.reader.read_buf(&mut self.received) => match count? {
                    0 => bail!("it closed the connection"),
                    count => self.busy |= continues_a_packet || count >= BULK_BYTES,
                },
                written = write, if writing => {
                    written?;
                    self.busy |= !self.unsent.is_empty();
                }
            }
        }
    }

    /// Disconnects cleanly, so that the broker discards the will.
    pub(super) async fn close(&mut self) {
        let goodbye = Disconnect::new(DisconnectReasonCode::NormalDisconnection);
        if self.send(Packet::Disconnect(goodbye)).is_ok() {
            self.hang_up().await;
        }
    }

    /// Disconnects, and asks the broker to publish the will. MQTT 3.1.1 cannot ask that.
    pub(super) async fn close_with_will(&mut self) {
        if self.is_old {
            return self.close().await;
        }
        // rumqttc gives a DISCONNECT with a reason the wrong length.
        let reason = DisconnectReasonCode::DisconnectWithWillMessage as u8;
        self.unsent.extend([0xE0, 2, reason, 0]);
        self.hang_up().await;
    }

    async fn hang_up(&mut self) {
        let _ = timeout(CLOSE_PATIENCE, async {
            self.writer.write_all_buf(&mut self.unsent).await?;
            self.writer.shutdown().await
        })
        .await;
    }

    /// Drops what has come of an oversize message, and gives the message once that is all of it.
    fn drop_oversize(&mut self) -> Option<Incoming> {
        let left = &mut self.oversize.as_mut()?.left;
        let dropped = self.received.len().min(*left);
        self.received.advance(dropped);
        *left -= dropped;
        let whole = self.oversize.take_if(|it| it.left == 0)?;
        Some(Incoming::Oversize(whole.message, whole.bytes))
    }

    fn decode(&mut self) -> anyhow::Result<Option<Incoming>> {
        if self.oversize.is_some() {
            return Ok(self.drop_oversize());
        }
        let header = match check(self.received.iter(), Some(MAX_PACKET_BYTES)) {
            Err(Error::InsufficientBytes(_)) => return Ok(None),
            // Hanging up would not help: the broker sends it again on every connection.
            Err(Error::PayloadSizeLimitExceeded { .. })
                if self.received[0] >> 4 == PacketType::Publish as u8 =>
            {
                self.oversize = Oversize::begin(&self.received);
                return Ok(self.drop_oversize());
            }
            header => header?,
        };
        let mut frame = self.received.split_to(header.frame_length());
        // Each byte of the length but its last has the top bit set.
        let length_bytes = 1 + frame[1..].iter().take_while(|&&byte| byte > 127).count();
        let body = frame.get(1 + length_bytes..).unwrap_or_default();
        let reason = |rest: &[u8]| rest.first().copied().unwrap_or(0);
        Ok(Some(match (header.packet_type()?, body) {
            (PacketType::PubAck, [high, low, rest @ ..]) => Incoming::Answer {
                packet_id: u16::from_be_bytes([*high, *low]),
                reason: reason(rest),
            },
            (PacketType::Disconnect, rest) => Incoming::Ended {
                reason: reason(rest),
            },
            _ if self.is_old => Incoming::Packet(older::read(&mut frame)?.into()),
            // An old broker's answer, whose code may come from misreading the request.
            (PacketType::ConnAck, [_, 0..FIRST_FAILURE]) => {
                return Err(Refusal(ConnectReturnCode::UnsupportedProtocolVersion).into());
            }
            _ => Incoming::Packet(Packet::read(&mut frame, None)?.into()),
        }))
    }
}
