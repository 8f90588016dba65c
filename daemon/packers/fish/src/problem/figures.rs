//! The measures of a layer, and the paper's bands for them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Overlap below this share of the floor counts as this much in [`quality`].
const LEAST_OVERLAP: f64 = 0.001;

/// What a layer holds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerFigures {
    /// The number of fish.
    pub count: u32,
    /// Their summed area over the floor.
    pub fill: f64,
    /// That sum less their union, over the floor.
    pub overlap: f64,
    /// The largest share of a fish that lies on earlier fish.
    pub worst_fish_overlap: f64,
    /// The height of the tallest fish.
    pub height: f64,
    /// The kilograms of its weighed fish, if it has any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass: Option<f64>,
}

impl LayerFigures {
    pub(super) const EMPTY: Self = Self {
        count: 0,
        fill: 0.0,
        overlap: 0.0,
        worst_fish_overlap: 0.0,
        height: 0.0,
        mass: None,
    };
}

/// Fill over overlap, the paper's equation 3. Overlap under 0.1% counts as 0.1%, so a layer with
/// none has a quality of 1000 times its fill.
pub fn quality(fill: f64, overlap: f64) -> f64 {
    fill / overlap.max(LEAST_OVERLAP)
}

/// The bands of the paper's Tables I to III. A value on a boundary takes the worse band.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Rating {
    /// Fill over 80%, overlap under 2%, quality over 40.
    Goal,
    /// Fill over 75%, overlap under 4%, quality over 25.
    OverExpectation,
    /// Fill over 70%, overlap under 6%, quality over 14.
    Expectation,
    /// Fill over 60%, overlap under 9%, quality over 8.
    UnderExpectation,
    /// Anything worse.
    Unacceptable,
}

impl Rating {
    /// Table II, for a share from 0 to 1.
    pub fn of_fill(fill: f64) -> Self {
        Self::first_of([0.80, 0.75, 0.70, 0.60].map(|least| fill > least))
    }

    /// Table I, for a share from 0 to 1.
    pub fn of_overlap(overlap: f64) -> Self {
        Self::first_of([0.02, 0.04, 0.06, 0.09].map(|most| overlap < most))
    }

    /// Table III.
    pub fn of_quality(quality: f64) -> Self {
        Self::first_of([40.0, 25.0, 14.0, 8.0].map(|least| quality > least))
    }

    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Goal => "goal",
            Self::OverExpectation => "over_expectation",
            Self::Expectation => "expectation",
            Self::UnderExpectation => "under_expectation",
            Self::Unacceptable => "unacceptable",
        }
    }

    fn first_of(reached: [bool; 4]) -> Self {
        match reached {
            [true, ..] => Self::Goal,
            [_, true, ..] => Self::OverExpectation,
            [_, _, true, _] => Self::Expectation,
            [.., true] => Self::UnderExpectation,
            _ => Self::Unacceptable,
        }
    }
}
