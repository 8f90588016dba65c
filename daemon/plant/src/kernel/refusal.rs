//! What goes on `out/error`.

use packers::Invalid;
use schemars::JsonSchema;
use serde::Serialize;

/// The `code` of an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the manual's table of errors describes each")]
pub enum Code {
    Malformed,
    TooLarge,
    Invalid,
    UnknownTopic,
    UnknownCommand,
    UnknownFish,
    UnknownJob,
    Unmeasured,
    NoFit,
    SkinUp,
    Busy,
    WrongState,
    DeviceFailed,
    DeviceSilent,
    PackerFailed,
    JobFailed,
    Cancelled,
    Missing,
    Repeat,
    Stale,
    Contradiction,
    Held,
    UnknownBox,
}

/// Why an input had no effect, or why a cell stopped.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Refusal {
    pub(crate) code: Code,
    pub(crate) message: String,
}

/// Messages quote what was sent, which may be megabytes long.
const MAX_MESSAGE_CHARS: usize = 1000;

impl Refusal {
    pub(crate) fn new(code: Code, message: impl ToString) -> Self {
        let mut message = message.to_string();
        if let Some((cut, _)) = message.char_indices().nth(MAX_MESSAGE_CHARS) {
            message.replace_range(cut.., "…");
        }
        Self { code, message }
    }
}

impl From<Invalid> for Refusal {
    fn from(invalid: Invalid) -> Self {
        Self::new(Code::Invalid, invalid)
    }
}
