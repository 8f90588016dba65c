//! What one kind of live cell adds to the line: its items, its containers and its packer.

use packers::Invalid;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Line;
use super::belt::ItemStatus;
use crate::kernel::command::Command;
use crate::kernel::effects::Emitter;
use crate::kernel::record::Record;
use crate::kernel::refusal::Refusal;
use crate::kernel::revision::Revision;
use crate::kernel::search::Question;
use crate::kernel::timeouts::Timeouts;

/// Part of a cell's stored state.
pub(crate) trait Stored:
    Clone + Serialize + DeserializeOwned + Send + Sync + 'static
{
}

impl<T: Clone + Serialize + DeserializeOwned + Send + Sync + 'static> Stored for T {}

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
    pub(crate) holds_belt: bool,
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

/// A sensor that a product adds to the line, on `in/NAME`.
pub(crate) trait Sensor: Copy + 'static {
    const ALL: &[Self];

    fn name(self) -> &'static str;
    /// What it reports, and the schema of that.
    fn describe(self) -> (&'static str, Value);
}

/// What a bay is doing as a sensor reports on it.
#[derive(Clone, Copy)]
pub(crate) struct BayActivity {
    /// The line has items to place.
    pub(crate) is_busy: bool,
    /// The truck has been called, so what the sensor sees may be the next container.
    pub(crate) is_changing: bool,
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
    /// The cell's kind, which also names an item in messages.
    const KIND: &str;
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
    type Sensor: Sensor;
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
    /// The one that takes the place of `old`, with what was already known of it.
    fn next_container(&self, old: &Self::Contents) -> Self::Contents;
    /// Gives a container that no command has named yet the size that the settings now have.
    fn refit(&self, contents: &mut Self::Contents);
    fn fit(&self, bay: usize, contents: &Self::Contents, item: &Self::Item) -> Fit;
    /// Says whether the reading changes where items can go.
    fn sense(
        sensor: Self::Sensor,
        body: &Value,
        contents: &mut Self::Contents,
        activity: BayActivity,
    ) -> Result<bool, Refusal>;
    /// Whether a change to an empty container would change nothing.
    fn is_as_new(&self, contents: &Self::Contents) -> bool;
    fn open_layer(contents: &Self::Contents) -> u32;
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
    /// Where the robot says that it really put an item, which it was to put at `commanded`.
    fn reported_pose(&self, pose: &Value, commanded: Self::Pose) -> Result<Self::Pose, Invalid>;
    fn place(
        &self,
        id: &str,
        item: &Self::Item,
        target: Target,
        pose: Self::Pose,
        effort: u64,
    ) -> Self::Place;

    fn cover(&self) -> Self::Cover;
    /// What a container still needs before its first item.
    fn lining(&self, contents: &Self::Contents) -> Option<Self::Cover>;
    /// Whether there is anything to cover.
    fn takes(contents: &Self::Contents, cover: &Self::Cover) -> bool;
    /// Settles the cover for these contents. No command if no device has anything to do.
    fn cover_command(
        &self,
        cover: &mut Self::Cover,
        contents: &Self::Contents,
        target: Target,
    ) -> Option<Self::CoverCommand>;
    /// What [`Product::covered`] will do to the contents.
    fn apply_cover(&self, contents: &mut Self::Contents, cover: &Self::Cover);
    /// Closes the open layer, and records it.
    fn covered(
        &self,
        container: &str,
        contents: &mut Self::Contents,
        cover: &Self::Cover,
        totals: &mut Self::Totals,
        out: &mut Emitter,
    );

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
    fn record_container(
        container: &str,
        contents: &Self::Contents,
        status: ContainerStatus,
        out: &mut Emitter,
    );

    fn status(line: &Line<Self>) -> Self::Status;
}
