//! MQTT: packd's link to a broker, and the embedded broker.

mod check;
mod claim;
mod client;
mod connection;
mod embedded;
mod events;
mod frame;
mod link;
mod liveness;
mod older;
mod ownership;
mod presence;
mod session;
mod socket;
mod strays;
mod too_large;
mod unconfirmed;
mod wire;

pub(crate) use check::check_broker;
pub(crate) use claim::Claim;
pub(crate) use client::Client;
pub(crate) use embedded::EmbeddedBroker;
pub(crate) use events::{LinkEvent, LinkOptions, Retained, Subscriber};
pub(crate) use link::connect;
pub(crate) use presence::Presence;
pub(crate) use session::{Inbound, Publication, Session};
pub(crate) use strays::Strays;
pub(crate) use unconfirmed::Sent;
#[cfg(any(test, feature = "fuzz"))]
pub(crate) use {embedded::Greeting as ClientGreeting, embedded::admitted_head, wire::Wire};

/// Announced to the broker, which then drops a larger packet instead of sending it. It is well
/// above the plant's limit, so that most oversize messages still get an error. MQTT 3.1.1 cannot announce it.
const MAX_PACKET_BYTES: u32 = 4 * plant::MAX_MESSAGE_BYTES as u32;
