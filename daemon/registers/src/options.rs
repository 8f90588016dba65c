//! How a PLC uses its blocks.

use serde::Deserialize;

/// Which half of a 32-bit number comes first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "the names say it")]
pub enum WordOrder {
    #[default]
    HighFirst,
    LowFirst,
}

/// A signal that a PLC may write.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "they are the fields of `in/signals`")]
pub enum Signal {
    Ready,
    TubPresent,
    SaltLow,
}

/// The settings that all blocks share.
#[derive(Debug, Clone)]
pub struct Options {
    /// That of every 32-bit number.
    pub word_order: WordOrder,
    /// Those that the PLC writes.
    pub signals: Vec<Signal>,
    /// The seconds for which a PLC's heartbeat may stand still.
    pub heartbeat: f64,
}
