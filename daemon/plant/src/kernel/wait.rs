//! Everything that a cell can wait for.

use std::fmt::{self, Display};

use super::record::CommandStatus;

/// One wait. Its text is the key of its [`Ticket`](crate::Ticket), which the journal keeps, so the
/// text of a released variant never changes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Wait {
    /// For a device's next word about a command, after that many sendings.
    Reply {
        command: String,
        status: CommandStatus,
        sends: u32,
    },
    /// For the measurement of the item with this number, which has already arrived.
    Measurement(u64),
    /// For the measurement that shows the arrival with this number to be a new item's, and no repeat.
    ReusedId(u64),
    /// For the arrival of the item with this number, on a line where that comes with its measurement.
    Arrival(u64),
    /// For the programme on air to change.
    Playout(u64),
    /// For the messages that were queued during an interruption to have come in.
    Backlog(u64),
    /// For the next step of the cell's own clock, by which remembered messages and the belt age.
    Tick(u64),
}

impl Display for Wait {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Reply {
                command,
                status,
                sends,
            } => write!(f, "{command}/{}/{sends}", status.name()),
            Self::Measurement(number) => write!(f, "measurement/{number}"),
            Self::ReusedId(number) => write!(f, "reused-id/{number}"),
            Self::Arrival(number) => write!(f, "arrival/{number}"),
            Self::Playout(number) => write!(f, "playout/{number}"),
            Self::Backlog(number) => write!(f, "backlog/{number}"),
            Self::Tick(number) => write!(f, "tick/{number}"),
        }
    }
}
