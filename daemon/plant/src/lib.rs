//! Messages and the cells' state machines, with no sockets, clock or threads.
//!
//! [`Plant::handle`] takes one [`Event`] and gives its [`Effects`]. Time and search stay outside:
//! [`Plant::timers`] and [`Plant::searches`] say what the plant waits for, and the caller feeds each
//! expiry and answer back as an event. The same events therefore always give the same effects.

#![warn(missing_docs)]

mod cells;
mod channels;
mod event;
mod kernel;
mod line;
mod plant;
mod settings;
mod unserved;

pub use cells::fish::{FishSettings, Separation, SkinUp};
pub use cells::jobs::JobSettings;
pub use cells::pallet::PalletSettings;
pub use channels::channels;
pub use event::Checkpoint;
pub use event::{Event, Input, Start};
pub use jobs::{
    JobKind, Request, Supervisor, Unwatched, check_range, loading_steps, parse_object, read_fields,
};
pub use kernel::channel::Channel;
pub use kernel::command::OpenCommand;
pub use kernel::effects::{Delivery, Effects, ErrorReport, Output, error_payload};
pub use kernel::interruption::Interruption;
pub use kernel::message::{MAX_MESSAGE_BYTES, Message, ReplyTo};
pub use kernel::record::{ContainerRecord, Figures, LayerRecord, PalletRecord, Record};
pub use kernel::refusal::Code as ErrorCode;
pub use kernel::search::{Background, Search};
pub use kernel::snapshot::Snapshot;
pub use kernel::ticket::{Alarm, Answer, Ticket, Timer};
pub use kernel::timeouts::Timeouts;
pub use kernel::topic::Subscriptions;
pub use line::Frame;
pub use plant::Plant;
pub use settings::{CellSettings, Settings, check_name};

/// What the daemon's protocols need besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::kernel::description::{Description, Items, Measure, Reading};
    pub use crate::settings::DESCRIPTIONS;
}
