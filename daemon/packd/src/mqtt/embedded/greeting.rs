//! A client's CONNECT packet, changed so that the broker takes old devices.

use ring::digest::{SHA256, digest};

const CONNECT: u8 = 0x10;
/// How much of an id that the broker would refuse is kept, to show in logs.
const KEPT_ID_CHARS: usize = 20;

pub(crate) struct Greeting {
    /// The whole packet, for the broker.
    pub(crate) packet: Vec<u8>,
    /// The client speaks MQTT 3.1, which after this packet reads like 3.1.1.
    pub(crate) is_oldest: bool,
}

/// Splits off a length that is written in one to four bytes. Nothing if it is incomplete or longer.
pub(super) fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) = bytes.split_at(1 + bytes.iter().take(4).position(|&byte| byte < 128)?);
    let add = |length, &digit: &u8| length << 7 | usize::from(digit & 127);
    Some((digits.iter().rev().fold(0, add), rest))
}

fn split_text(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(u16::from_be_bytes(*length).into())
}

impl Greeting {
    /// Nothing if it is not a whole CONNECT of MQTT 3.1, 3.1.1 or 5.
    pub(crate) fn read(packet: &[u8]) -> Option<Self> {
        let (length, body) = split_length(packet.strip_prefix(&[CONNECT])?)?;
        let (protocol, rest) = split_text(body).filter(|_| body.len() == length)?;
        let (&level, options) = rest.split_first()?;
        // A bridge sets the top bit, and tries without it once that is refused.
        let is_oldest = match (protocol, level & 127) {
            (b"MQIsdp", 3) => true,
            (b"MQTT", 4 | 5) => false,
            _ => return None,
        };
        let mut rest = options.get(3..)?;
        if level & 127 == 5 {
            let (length, properties) = split_length(rest)?;
            rest = properties.get(length..)?;
        }
        let options = &options[..options.len() - rest.len()];
        let (client_id, rest) = split_text(rest)?;
        let client_id = acceptable(client_id);
        let body = [
            b"\0\x04MQTT",
            &[level + u8::from(is_oldest)][..],
            options,
            &u16::try_from(client_id.len()).ok()?.to_be_bytes(),
            client_id.as_bytes(),
            rest,
        ]
        .concat();
        let (mut packet, mut length) = (vec![CONNECT], body.len());
        while length > 127 {
            packet.push(length as u8 | 128);
            length >>= 7;
        }
        packet.push(length as u8);
        packet.extend(body);
        Some(Self { packet, is_oldest })
    }
}

/// The broker wants an id that could name a file. Each other id gets one such, always the same.
fn acceptable(client_id: &[u8]) -> String {
    match std::str::from_utf8(client_id) {
        Ok(id) if mqtt5::is_path_safe_client_id(id) && !id.starts_with("cert:") => id.into(),
        _ => {
            let plain = |&byte: &u8| {
                if byte.is_ascii_alphanumeric() {
                    byte.into()
                } else {
                    '_'
                }
            };
            let start: String = client_id.iter().take(KEPT_ID_CHARS).map(plain).collect();
            let hash = digest(&SHA256, client_id);
            format!("{start}~{}", hex::encode(&hash.as_ref()[..8]))
        }
    }
}
