//! What one kind of live cell adds to the line: its items, its containers and its packer.

use jobs::check_range;
use packers::Invalid;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Line;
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
    pub(crate) require_hold: bool,
    pub(crate) holds_belt: bool,
}

impl LineSettings<'_> {
    /// The packer's own limits on `bays` and `lookahead` are the product's to check.
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        check_seconds("seconds", self.seconds)?;
        check_range("spare_passes", self.spare_passes, 0..=3)?;
        check_range("max_missed", self.max_missed, 0..=1000)?;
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

/// A sensor that a product adds to the line, on `in/NAME`.
pub(crate) trait Sensor: Copy + 'static {
    const ALL: &[Self];

    fn name(self) -> &'static str;
    /// What it reports, and the schema of that.
    fn describe(self) -> (&'static str, Value);
}

/// The cover, or the sensor, of a product that has none.
#[derive(Clone, Copy, Serialize, serde::Deserialize, JsonSchema)]
pub(crate) enum Absent {}

impl Sensor for Absent {
    const ALL: &[Self] = &[];

    fn name(self) -> &'static str {
        match self {}
    }

    fn describe(self) -> (&'static str, Value) {
        match self {}
    }
}

impl Command for Absent {
    const DEVICE: Device = Device::Salt;

    fn action(&self) -> &'static str {
        match *self {}
    }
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
    /// The cell's kind.
    const KIND: &str;
    /// The field that names an item in messages.
    const ITEM: &str;
    const UNKNOWN_ITEM: Code;
    /// Items lie side by side in layers, each of which is covered. Otherwise they carry each other, so
    /// nothing more can go into a container once it is in doubt whether an item is there.
    const HAS_LAYERS: bool;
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
        into: (Target, &Self::Contents),
        pose: Self::Pose,
        effort: u64,
    ) -> Self::Place;

    // A product without layers leaves these as they are.
    fn open_layer(_: &Self::Contents) -> u32 {
        1
    }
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
    fn record_container(
        container: &str,
        contents: &Self::Contents,
        status: ContainerStatus,
        out: &mut Emitter,
    );

    /// Adds a container that the truck has taken to the totals.
    fn count_closed(_: &mut Self::Totals, _: &Self::Contents) {}

    fn status(line: &Line<Self>) -> Self::Status;
}
