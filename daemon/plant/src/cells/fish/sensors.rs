//! The sensors at a bay: one for the height of the load, and a reader of the container's own number.

use jobs::internal::{as_read, check_id};
use jobs::{check_range, read_fields};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::load::Load;
use crate::kernel::refusal::Refusal;
use crate::line::{BayActivity, Sensor};

/// A level within this many millimetres of the one that packd has is the sensor's noise.
const LEVEL_NOISE: f64 = 5.0;

#[derive(Clone, Copy)]
pub(crate) enum BaySensor {
    Level,
    Tub,
}

/// `in/level`.
#[derive(Deserialize, JsonSchema)]
struct Level {
    /// The mean height of the load above the container's floor.
    height: f64,
    /// Needed if the cell has several.
    #[serde(rename = "bay")]
    _bay: Option<usize>,
}

/// `in/tub`.
#[derive(Deserialize, JsonSchema)]
struct TubNumber {
    tub: String,
    /// Needed if the cell has several.
    #[serde(rename = "bay")]
    _bay: Option<usize>,
}

impl Sensor for BaySensor {
    const ALL: &[Self] = &[Self::Level, Self::Tub];

    fn name(self) -> &'static str {
        match self {
            Self::Level => "level",
            Self::Tub => "tub",
        }
    }

    fn describe(self) -> (&'static str, Value) {
        match self {
            Self::Level => (
                "The measured height of a container's load.",
                as_read::<Level>(),
            ),
            Self::Tub => ("A container's own number.", as_read::<TubNumber>()),
        }
    }
}

impl BaySensor {
    /// Says whether the heights have changed.
    pub(super) fn apply(
        self,
        body: &Value,
        load: &mut Load,
        activity: BayActivity,
    ) -> Result<bool, Refusal> {
        match self {
            Self::Tub => {
                let TubNumber { tub, .. } = read_fields(body)?;
                check_id("tub", &tub)?;
                // A reader may see the old container once more as it leaves.
                match activity.is_changing {
                    true if load.tub.as_ref() == Some(&tub) => {}
                    true => load.next_tub = Some(tub),
                    false => load.tub = Some(tub),
                }
                Ok(false)
            }
            Self::Level => {
                let Level { height, .. } = read_fields(body)?;
                check_range(
                    "height",
                    height,
                    -LEVEL_NOISE..=load.stack.container().height,
                )?;
                // Once for each fish, or a restless sensor would begin the search again for ever.
                let is_heeded = !(load.is_empty()
                    || activity.is_changing
                    || (activity.is_busy && load.is_levelled));
                let corrects = is_heeded && (height - load.stack.level()).abs() > LEVEL_NOISE;
                if corrects {
                    load.stack.set_level(height);
                    load.is_levelled = true;
                }
                Ok(corrects)
            }
        }
    }
}
