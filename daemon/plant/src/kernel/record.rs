//! Changes to the tables that people query. Each belongs to the time of its event.

use std::sync::Arc;

use packers::fish::{self, Container, Fish, Outline, Pose, Rating, Tub};
use packers::pallet::Place;
use packers::schedule::Slot;
use schemars::JsonSchema;
use serde::Serialize;

/// One change to a table.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
#[allow(
    missing_docs,
    reason = "the fields are the columns that the migrations describe"
)]
pub enum Record {
    /// A command was sent for the first time.
    Command {
        id: String,
        device: String,
        action: &'static str,
        payload: String,
    },
    /// A command moved on, or was sent again.
    CommandStatus {
        id: String,
        status: &'static str,
        sends: u32,
    },
    /// A fish was seen; `size` is missing if it never was measured.
    Fish {
        number: u64,
        id: String,
        size: Option<Fish>,
        status: &'static str,
    },
    /// What the camera said of a fish besides its size. It follows the fish's [`Record::Fish`].
    FishDetails {
        number: u64,
        outline: Option<Outline>,
        mass: Option<f64>,
        lot: Option<String>,
        grade: Option<String>,
    },
    /// A fish left the line without being placed.
    FishStatus { number: u64, status: &'static str },
    /// A fish lies in a container.
    FishPlaced {
        number: u64,
        container: String,
        layer: u32,
        pose: Pose,
        command: String,
    },
    /// A job joined the queue.
    Job {
        number: u64,
        name: String,
        kind: &'static str,
        request: Arc<str>,
    },
    /// A job began to run, or its loading moved on.
    JobStatus {
        number: u64,
        status: &'static str,
        loaded: Option<u64>,
    },
    /// A job's search ended.
    JobEnd {
        number: u64,
        status: &'static str,
        result: Option<String>,
        error: Option<String>,
    },
    /// A re-planning job's request was filled in from the stored schedule.
    JobRequest { number: u64, request: Arc<str> },
    /// A job's result became a version of a schedule.
    Schedule {
        name: String,
        version: u32,
        job: u64,
        slots: Vec<Slot>,
    },
    /// A schedule's name, version and time zone as it became active, or none as playout stopped.
    Activation {
        schedule: Option<(String, u32, String)>,
    },
    /// A layer was salted.
    Layer(LayerRecord),
    /// A container was begun, gained a layer or was taken away.
    Container(ContainerRecord),
    /// A box was seen; `size` is missing if it never was measured.
    Box {
        number: u64,
        id: String,
        size: Option<[f64; 3]>,
        mass: Option<f64>,
        status: &'static str,
    },
    /// A box left the line without being placed.
    BoxStatus { number: u64, status: &'static str },
    /// A box stands on a pallet.
    BoxPlaced {
        number: u64,
        container: String,
        place: Place,
        command: String,
    },
    /// A pallet was begun or taken away.
    Pallet(PalletRecord),
    /// A result is `empty` or `partial`. It follows the job's [`Record::JobEnd`].
    JobOutcome { number: u64, outcome: &'static str },
}

/// A pallet and its load.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct PalletRecord {
    /// Its name.
    pub container: String,
    /// Its deck, and the height that its load may have.
    #[serde(skip)]
    pub size: [f64; 3],
    /// Whether it has been taken away.
    #[serde(skip)]
    pub closed: bool,
    /// It left with boxes that the figures may not cover.
    pub abandoned: bool,
    /// How many boxes it holds.
    pub count: usize,
    /// Their share of the volume that may be loaded.
    pub utilisation: f64,
    /// The top of the highest.
    pub height: f64,
    /// The kilograms of those that were weighed.
    pub mass: f64,
}

/// A salted layer.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the manual's page on the database describes the fields"
)]
pub struct LayerRecord {
    pub container: String,
    pub layer: u32,
    #[serde(flatten)]
    pub figures: Figures,
}

/// A container, with the figures of its salted layers.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the manual's page on the database describes the fields"
)]
pub struct ContainerRecord {
    pub container: String,
    #[serde(skip)]
    pub size: Container,
    #[serde(skip)]
    pub shape: Tub,
    /// The container's own number, if a reader gave it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tub: Option<String>,
    pub layers: u32,
    #[serde(skip)]
    pub closed: bool,
    /// It left with contents that the figures may not cover.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schemars(default)]
    pub abandoned: bool,
    #[serde(flatten)]
    pub figures: Figures,
}

/// The measures of Mirmotahari, Berg and Høvin, for a layer or as the mean over a container.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the manual's page on the database describes the fields"
)]
pub struct Figures {
    pub count: u32,
    pub fill: f64,
    pub overlap: f64,
    pub quality: f64,
    /// A layer's thickest fish, or the top of a container's load.
    pub height: f64,
    pub salt_grams: u64,
    /// Of the fish in kilograms, if any was weighed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mass: Option<f64>,
    pub fill_rating: Rating,
    pub overlap_rating: Rating,
    pub quality_rating: Rating,
}

impl Figures {
    pub(crate) fn new(
        count: u32,
        fill: f64,
        overlap: f64,
        height: f64,
        salt_grams: u64,
        mass: Option<f64>,
    ) -> Self {
        let quality = fish::quality(fill, overlap);
        Self {
            count,
            fill,
            overlap,
            quality,
            height,
            salt_grams,
            mass,
            fill_rating: Rating::of_fill(fill),
            overlap_rating: Rating::of_overlap(overlap),
            quality_rating: Rating::of_quality(quality),
        }
    }
}

/// Where a command stands in the records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CommandStatus {
    Sent,
    Acknowledged,
    Done,
    Failed,
    TimedOut,
    Missed,
    Superseded,
    ConfirmedDone,
    ConfirmedNotDone,
}

impl CommandStatus {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sent => "sent",
            Self::Acknowledged => "acknowledged",
            Self::Done => "done",
            Self::Failed => "failed",
            Self::TimedOut => "timed_out",
            Self::Missed => "missed",
            Self::Superseded => "superseded",
            Self::ConfirmedDone => "confirmed_done",
            Self::ConfirmedNotDone => "confirmed_not_done",
        }
    }
}
