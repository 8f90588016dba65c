//! What one kind of live cell adds to the line: its items, its containers and its packer.

use jobs::check_range;
use packers::Invalid;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Line;
use super::bay::Bay;
use super::belt::ItemStatus;
use crate::kernel::command::{Command, Device};
use crate::kernel::effects::Emitter;
use crate::kernel::record::Record;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::revision::Revision;
use crate::kernel::search::Question;
use crate::kernel::timeouts::{Timeouts, check_seconds};

/// Part of a cell's stored state.
pub(crate) trait Stored:
    Clone + Serialize + DeserializeOwned + Send + Sync + 'static
{
}

impl<T: Clone + Serialize + DeserializeOwned + Send + Sync + 'static> Stored for T {}

/// The default `max_level_error`, in millimetres: a little more than one layer of fish.
pub(crate) const MAX_LEVEL_ERROR: f64 = 50.0;

/// The settings that every line has.
pub(crate) struct LineSettings<'a> {
    pub(crate) timeouts: &'a Timeouts,
    pub(crate) bays: usize,
    pub(crate) belt_limit: usize,
    pub(crate) lookahead: usize,
    pub(crate) effort: u64,
    pub(crate) seconds: f64,
    pub(crate) spare_passes: u32,
    pub(crate) max_missed: u32,
    pub(crate) max_level_error: f64,
    pub(crate) require_hold: bool,
    pub(crate) holds_belt: bool,
}

impl LineSettings<'_> {
    /// The packer's own limits on `bays` and `lookahead` are the product's to check.
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        check_seconds("seconds", self.seconds)?;
        check_range("spare_passes", self.spare_passes, 0..=3)?;
        check_range("max_missed", self.max_missed, 0..=1000)?;
        check_range("max_level_error", self.max_level_error, 0.0..=100_000.0)?;
        check_range("belt_limit", self.belt_limit, 1..=100_000)?;
        self.timeouts
            .validate()
            .map_err(|why| why.within("timeouts"))
    }
}

/// How a bay's container stands to an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It may go in.
    Takes,
    /// The container is empty, and better kept for an item that no other takes.
    Spare,
    /// It may go into the next container there.
    AfterChange,
    Never,
}

/// The cover of a product that has none.
#[derive(Clone, Copy, Serialize, serde::Deserialize, JsonSchema)]
pub(crate) enum Absent {}

impl Command for Absent {
    const DEVICE: Device = Device::Salt;

    fn action(&self) -> &'static str {
        match *self {}
    }
}

/// How the pose that a robot reports stands to the commanded one.
pub(crate) enum Reported<Pose> {
    /// It is so near that the next items are planned as if it were the same.
    AsCommanded(Pose),
    At(Pose),
    /// Nothing can be built on it. The words say why, such as "260 mm from its place".
    Astray(String),
}

/// A reported position further than this from the commanded one, in millimetres, is no mere miss.
const FURTHEST_MISS: f64 = 200.0;

impl<Pose> Reported<Pose> {
    pub(crate) fn if_far(reported: [f64; 2], commanded: [f64; 2]) -> Option<Self> {
        let miss = libm::hypot(reported[0] - commanded[0], reported[1] - commanded[1]);
        (miss > FURTHEST_MISS).then(|| Self::Astray(format!("{miss:.0} mm from its place")))
    }
}

/// A packer's answer for one item. `bay` is a place in the list of bays that it was asked about.
#[derive(Clone, Copy, Serialize, serde::Deserialize)]
pub(crate) struct Decision<Pose> {
    pub(crate) bay: usize,
    pub(crate) pose: Pose,
    pub(crate) effort: u64,
    /// The open layer is covered first.
    pub(crate) cover: bool,
    /// And then the container is changed.
    pub(crate) change: bool,
}

/// The open layer of a container, as a command or a record names it.
#[derive(Debug, Clone, Serialize, serde::Deserialize, JsonSchema)]
pub(crate) struct Target {
    pub(crate) container: String,
    pub(crate) bay: usize,
    pub(crate) layer: u32,
}

/// Why a container's record is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ContainerStatus {
    Open,
    Closed,
    /// It left with contents that packd does not fully know.
    Abandoned,
}

/// What a line packs. The value holds the cell's settings, and what it learns from item to item.
pub(crate) trait Product: Stored + Default {
    /// The cell's kind.
    const KIND: &str;
    /// The field that names an item in messages.
    const ITEM: &str;
    const UNKNOWN_ITEM: Code;
    /// Items lie side by side in layers, each of which is covered. Otherwise they carry each other, so
    /// nothing more can go into a container once it is in doubt whether an item is there.
    const HAS_LAYERS: bool;
    /// Its containers' records have a place for their own numbers.
    const HAS_TUB_NUMBERS: bool;
    type Settings;
    /// What the camera sends, and the conveyor.
    type Measurement: JsonSchema;
    type Movement: DeserializeOwned + JsonSchema + Into<super::Movement>;
    /// All that is kept of a measurement.
    type Item: Stored + PartialEq;
    /// What the packer needs to know of an item that is still to come.
    type Size: Stored;
    type Pose: Stored + Copy;
    /// A container and what is in it.
    type Contents: Stored;
    /// What goes on a finished layer.
    type Cover: Stored;
    /// The product's own part of the cell's totals.
    type Totals: Stored + Default;
    type Place: Command + JsonSchema;
    type CoverCommand: Command + JsonSchema;
    type Status: Serialize + JsonSchema;

    fn configure(&mut self, settings: &Self::Settings, revision: Revision);
    fn settings(&self) -> LineSettings<'_>;

    fn read(&self, body: &Value) -> Result<Self::Item, Invalid>;
    /// Refuses an item that the cell does not pack.
    fn admit(&self, item: &Self::Item) -> Result<(), Refusal>;
    /// Whether two items may share a container.
    fn go_together(&self, one: &Self::Item, other: &Self::Item) -> bool;
    fn size(item: &Self::Item) -> Self::Size;

    fn empty_container(&self) -> Self::Contents;
    fn fit(&self, bay: usize, contents: &Self::Contents, item: &Self::Item) -> Fit;
    fn is_empty(contents: &Self::Contents) -> bool;
    /// The height that a level sensor should measure, and the most that it may be.
    fn level(contents: &Self::Contents) -> f64;
    fn rim(contents: &Self::Contents) -> f64;
    /// Whether a change to an empty container would change nothing.
    fn is_as_new(&self, contents: &Self::Contents) -> bool;
    fn add(contents: &mut Self::Contents, item: &Self::Item, pose: Self::Pose);
    fn learn(&mut self, placed: &Self::Item);

    fn question(
        &self,
        item: &Self::Item,
        ahead: &[Self::Size],
        bays: Vec<Self::Contents>,
    ) -> Question;
    fn decision(result: &Value) -> Option<Decision<Self::Pose>>;
    /// Whether a pose that was found under other settings keeps today's.
    fn allows(&self, contents: &Self::Contents, item: &Self::Item, pose: Self::Pose) -> bool;
    /// Reads where the robot says that it really put an item, which `contents` do not have yet.
    fn judge_pose(
        &self,
        contents: &Self::Contents,
        item: &Self::Item,
        commanded: Self::Pose,
        reported: &Value,
    ) -> Result<Reported<Self::Pose>, Invalid>;
    fn place(
        &self,
        id: &str,
        item: &Self::Item,
        into: (Target, &Self::Contents),
        pose: Self::Pose,
        effort: u64,
    ) -> Self::Place;

    // A product without layers leaves these as they are.
    fn open_layer(_: &Self::Contents) -> u32 {
        1
    }
    /// Takes a measured level in place of its own.
    fn set_level(_: &mut Self::Contents, _: f64) {}
    fn cover(&self) -> Option<Self::Cover> {
        None
    }
    /// What a container still needs before its first item.
    fn lining(&self, _: &Self::Contents) -> Option<Self::Cover> {
        None
    }
    /// Whether there is anything to cover.
    fn takes(_: &Self::Contents, _: &Self::Cover) -> bool {
        false
    }
    /// Settles the cover for these contents. No command if no device has anything to do.
    fn cover_command(
        &self,
        _: &mut Self::Cover,
        _: &Self::Contents,
        _: Target,
    ) -> Option<Self::CoverCommand> {
        None
    }
    /// What [`Product::covered`] will do to the contents.
    fn apply_cover(&self, _: &mut Self::Contents, _: &Self::Cover) {}
    /// Closes the open layer of the named container, and records it.
    fn covered(
        &self,
        _: &str,
        _: &mut Self::Contents,
        _: &Self::Cover,
        _: &mut Self::Totals,
        _: &mut Emitter,
    ) {
    }

    /// `item` is missing if it never was measured.
    fn record_seen(
        number: u64,
        id: String,
        item: Option<&Self::Item>,
        status: ItemStatus,
        out: &mut Emitter,
    );
    fn record_status(number: u64, status: ItemStatus) -> Record;
    fn record_placed(number: u64, target: Target, pose: Self::Pose, command: String) -> Record;
    /// Does nothing for a container that has no name yet.
    fn record_container(bay: &Bay<Self::Contents>, status: ContainerStatus, out: &mut Emitter);

    /// Adds a container that the truck has taken to the totals.
    fn count_closed(_: &mut Self::Totals, _: &Self::Contents) {}

    fn status(line: &Line<Self>) -> Self::Status;
}
