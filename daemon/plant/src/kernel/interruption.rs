//! A time in which the plant went unwatched.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

/// Why the cells cannot simply carry on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "cause", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Interruption {
    /// The daemon heard nothing for a long time.
    Away {
        /// How long, if that is known.
        seconds: Option<u64>,
    },
    /// The stored state is a copy, or was deleted, and the plant may have worked on without it.
    Restored,
    /// Another daemon served this one cell last.
    TakenOver {
        /// The cell.
        cell: String,
        /// That daemon's name.
        from: String,
    },
    /// The daemon could not store its events, so the cells' commands were held back.
    Unrecorded {
        /// What was wrong with the database.
        why: String,
    },
    /// An event or a record of this one cell could not be handled, and was left out.
    Failed {
        /// The cell.
        cell: String,
        /// What was left out, and why.
        why: String,
    },
    /// The state that the broker has kept of this one cell was written from another database.
    /// [`Plant::compare_state`](crate::Plant::compare_state) makes it.
    #[non_exhaustive]
    Replaced {
        /// The cell.
        cell: String,
        /// The container or job that it shows unfinished, which is empty if a person has to look
        /// for another reason. Nothing if it is no more than an absence.
        left: Option<String>,
    },
}

impl Interruption {
    /// Whether things may have been moved that the stored state does not know of.
    pub(crate) fn outdates_records(&self) -> bool {
        matches!(
            self,
            Self::Restored | Self::TakenOver { .. } | Self::Replaced { left: Some(_), .. }
        )
    }

    /// Whether a line holds even if it has never seen an item, since its belt may run all the same.
    pub(crate) fn holds_unused_lines(&self) -> bool {
        !matches!(
            self,
            Self::Away { .. } | Self::Restored | Self::Replaced { left: None, .. }
        )
    }
}

impl Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Away {
                seconds: Some(seconds),
            } => write!(f, "packd was away for {seconds} s"),
            Self::Away { seconds: None } => write!(f, "packd was away for an unknown time"),
            Self::Restored => write!(
                f,
                "the database is a restored copy or a new one, so more may have been packed than it knows"
            ),
            Self::TakenOver { from, .. } => write!(
                f,
                "the daemon `{from}` served this cell last, and left its work unfinished"
            ),
            Self::Unrecorded { why } => write!(f, "the database could not be written: {why}"),
            Self::Failed { why, .. } => f.write_str(why),
            Self::Replaced { left, .. } => {
                write!(f, "this cell was last served from another database")?;
                match left.as_deref() {
                    None | Some("") => Ok(()),
                    Some(left) => write!(f, ", which left `{left}` unfinished"),
                }
            }
        }
    }
}
