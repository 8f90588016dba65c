//! Messages and the cells' state machines, with no sockets, clock or threads.
//!
//! [`Plant::handle`] takes one [`Event`] and gives its [`Effects`]. Time and search stay outside:
//! [`Plant::timers`] and [`Plant::searches`] say what the plant waits for, and the caller feeds each
//! expiry and answer back as an event. The same events therefore always give the same effects.

mod cell;
mod channels;
mod command;
mod effects;
mod event;
mod fish;
mod intake;
mod job;
mod message;
mod payload;
mod plant;
mod record;
mod refusal;
mod search;
mod settings;
mod snapshot;
mod supervisor;
mod topic;

pub use channels::{Channel, channels};
pub use effects::{Delivery, Effects, Output};
pub use event::{Alarm, Answer, Event, Input, Start, Ticket, Timer};
pub use fish::{FishSettings, SkinUp};
pub use job::{JobKind, JobSettings, Request, loading_steps};
pub use message::{MAX_MESSAGE_BYTES, Message, ReplyTo};
pub use payload::{parse_object, read_fields};
pub use plant::Plant;
pub use record::{ContainerRecord, Figures, LayerRecord, Record};
pub use search::{Background, Search};
pub use settings::{CellSettings, Settings, Timeouts, check_name, check_range};
pub use snapshot::{Checkpoint, Snapshot};
pub use supervisor::{Supervisor, Unwatched};
pub use topic::Subscriptions;
