//! MQTT: packd's link to a broker, and the embedded broker.

mod claim;
mod connection;
mod embedded;
mod events;
mod link;
mod liveness;
mod logins;
mod ownership;
mod presence;
mod session;
mod socket;
mod too_large;
mod unconfirmed;
mod websocket;
mod wire;

pub(crate) use claim::Claim;
pub(crate) use embedded::EmbeddedBroker;
pub(crate) use events::{LinkEvent, LinkOptions, Subscriber};
pub(crate) use link::connect;
pub(crate) use presence::Presence;
pub(crate) use session::{Inbound, Publication, Session};
pub(crate) use unconfirmed::Sent;

/// Announced to the broker, which then drops a larger packet instead of sending it. It is well
/// above the plant's limit, so that most oversize messages still get an error.
const MAX_PACKET_BYTES: u32 = 4 * plant::MAX_MESSAGE_BYTES as u32;
