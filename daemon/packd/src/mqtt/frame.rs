//! The parts of an MQTT packet that packd reads by itself.

use rumqttc::v5::mqttbytes::v5::Publish;
use rumqttc::v5::mqttbytes::{QoS, qos};

/// Splits off a length that is written in one to four bytes. Nothing if it is incomplete or longer.
pub(super) fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) = bytes.split_at(1 + bytes.iter().take(4).position(|&byte| byte < 128)?);
    let add = |length, &digit: &u8| length << 7 | usize::from(digit & 127);
    Some((digits.iter().rev().fold(0, add), rest))
}

/// Splits off bytes that follow their count.
pub(super) fn split_text(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(u16::from_be_bytes(*length).into())
}

/// A packet's first byte and the length of its body, as they are sent.
pub(super) fn header(first: u8, mut length: usize) -> Vec<u8> {
    let mut header = vec![first];
    while length > 127 {
        header.push(length as u8 | 128);
        length >>= 7;
    }
    header.push(length as u8);
    header
}

/// A message that is too large to hold, which is read to its end and dropped.
pub(super) struct Oversize {
    /// Without its payload.
    pub(super) message: Box<Publish>,
    /// Its payload's size, with its properties if it has any.
    pub(super) bytes: u32,
    /// How much of the packet has yet to be dropped.
    pub(super) left: usize,
}

impl Oversize {
    /// Reads the start of a PUBLISH. Nothing until its topic and packet id have come.
    pub(super) fn begin(start: &[u8]) -> Option<Self> {
        let (first, rest) = start.split_first()?;
        let (length, body) = split_length(rest)?;
        let (topic, mut rest) = split_text(body)?;
        let mut message = Publish {
            dup: first & 8 != 0,
            qos: qos(first >> 1 & 3).unwrap_or(QoS::ExactlyOnce),
            retain: first & 1 != 0,
            topic: topic.to_vec().into(),
            ..Publish::default()
        };
        if message.qos != QoS::AtMostOnce {
            let (packet_id, payload) = rest.split_first_chunk()?;
            (message.pkid, rest) = (u16::from_be_bytes(*packet_id), payload);
        }
        Some(Self {
            message: message.into(),
            bytes: length.saturating_sub(body.len() - rest.len()) as u32,
            left: start.len() - body.len() + length,
        })
    }
}
