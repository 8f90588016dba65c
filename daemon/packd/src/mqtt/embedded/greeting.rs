//! A client's CONNECT packet, changed so that the broker takes old devices and keeps accounts apart.

use ring::digest::{SHA256, digest};

use crate::mqtt::frame::{header, split_length, split_text};

const CONNECT: u8 = 0x10;
const HAS_WILL: u8 = 0x04;
const HAS_USER: u8 = 0x80;

pub(crate) struct Greeting {
    /// The whole packet, for the broker.
    pub(crate) packet: Vec<u8>,
    /// The client speaks MQTT 3.1, which after this packet reads like 3.1.1.
    pub(crate) is_oldest: bool,
    /// It speaks MQTT 3.1 or 3.1.1.
    pub(super) is_old: bool,
    /// As the client wrote it.
    pub(super) client_id: String,
}

impl Greeting {
    /// Nothing if it is not a whole CONNECT of MQTT 3.1, 3.1.1 or 5.
    pub(crate) fn read(packet: &[u8]) -> Option<Self> {
        let (length, body) = split_length(packet.strip_prefix(&[CONNECT])?)?;
        let (protocol, rest) = split_text(body).filter(|_| body.len() == length)?;
        let (&level, options) = rest.split_first()?;
        // A bridge sets the top bit, and tries without it once that is refused.
        let (is_oldest, is_old) = match (protocol, level & 127) {
            (b"MQIsdp", 3) => (true, true),
            (b"MQTT", version @ (4 | 5)) => (false, version == 4),
            _ => return None,
        };
        let rest = skip_properties(options.get(3..)?, is_old)?;
        let options = &options[..options.len() - rest.len()];
        let (client_id, rest) = split_text(rest)?;
        let for_broker = match user(options[0], rest, is_old) {
            // The broker makes up an id for a client that has none.
            Some(user) if !client_id.is_empty() => of_user(client_id, user),
            _ => acceptable(client_id),
        };
        let body = [
            b"\0\x04MQTT",
            &[level + u8::from(is_oldest)][..],
            options,
            &u16::try_from(for_broker.len()).ok()?.to_be_bytes(),
            for_broker.as_bytes(),
            rest,
        ]
        .concat();
        Some(Self {
            packet: [header(CONNECT, body.len()), body].concat(),
            is_oldest,
            is_old,
            client_id: String::from_utf8_lossy(client_id).into(),
        })
    }
}

fn skip_properties(bytes: &[u8], is_old: bool) -> Option<&[u8]> {
    if is_old {
        return Some(bytes);
    }
    let (length, properties) = split_length(bytes)?;
    properties.get(length..)
}

/// The user name, from what follows the client id.
fn user(flags: u8, mut rest: &[u8], is_old: bool) -> Option<&[u8]> {
    if flags & HAS_WILL != 0 {
        let (_topic, message) = split_text(skip_properties(rest, is_old)?)?;
        rest = split_text(message)?.1;
    }
    Some(split_text(rest).filter(|_| flags & HAS_USER != 0)?.0)
}

fn hash(bytes: &[u8]) -> String {
    hex::encode(&digest(&SHA256, bytes).as_ref()[..16])
}

/// What every client id of this user ends with in the broker. So no account can reach another's
/// session or connection, whichever id it gives.
pub(super) fn id_ending(user: &[u8]) -> String {
    format!("@{}", hash(user))
}

fn of_user(client_id: &[u8], user: &[u8]) -> String {
    let (id, ending) = (acceptable(client_id), id_ending(user));
    match id.ends_with(&ending) {
        true => id,
        false => hash(client_id) + &ending,
    }
}

/// The broker wants an id that could name a file. Each other id gets one such, always the same.
fn acceptable(client_id: &[u8]) -> String {
    match std::str::from_utf8(client_id) {
        Ok(id) if mqtt5::is_path_safe_client_id(id) && !id.starts_with("cert:") => id.into(),
        _ => hash(client_id),
    }
}
