//! Why SQLite refused, as far as that decides what to do next.

use std::fmt;

const ERROR: i32 = 1;
const CORRUPT: i32 = 11;
const TOO_BIG: i32 = 18;
const CONSTRAINT: i32 = 19;
const MISMATCH: i32 = 20;
const NOT_A_DATABASE: i32 = 26;
/// The disk fails to read, as at a bad sector: `IOERR_READ`, `IOERR_SHORT_READ` and `IOERR_CORRUPTFS`.
const READ_ERRORS: [i32; 3] = [266, 522, 8458];

/// A write that left the database as it was.
#[derive(Debug)]
pub(crate) enum Failure {
    /// It may work later, as after a full disk or a lock.
    Passing(sqlx::Error),
    Damage(sqlx::Error),
    /// The tables will never take it. With the cell, if it is one cell's record.
    Rejected(Option<String>, sqlx::Error),
}

/// SQLite's extended result code.
pub(super) fn code(error: &sqlx::Error) -> Option<i32> {
    error.as_database_error()?.code()?.parse().ok()
}

/// The low byte is the kind of error, and the rest its detail.
fn kind(error: &sqlx::Error) -> Option<i32> {
    code(error).map(|code| code & 0xFF)
}

pub(super) fn is_damage(error: &sqlx::Error) -> bool {
    matches!(kind(error), Some(CORRUPT | NOT_A_DATABASE))
}

pub(super) fn is_unreadable(error: &sqlx::Error) -> bool {
    code(error).is_some_and(|code| READ_ERRORS.contains(&code))
}

impl From<sqlx::Error> for Failure {
    fn from(why: sqlx::Error) -> Self {
        match kind(&why) {
            _ if is_damage(&why) => Self::Damage(why),
            Some(ERROR | TOO_BIG | CONSTRAINT | MISMATCH) => Self::Rejected(None, why),
            _ => Self::Passing(why),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Passing(why) | Self::Damage(why) | Self::Rejected(_, why)) = self;
        match why.as_database_error() {
            Some(refusal) => out.write_str(refusal.message()),
            None => why.fmt(out),
        }
    }
}
