//! What every line counts, and shows in its retained state.

use std::collections::VecDeque;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Line;
use super::hold::HoldStatus;
use super::product::Product;

/// The rate is taken over this many items: a minute at the pace of Mirmotahari, Berg and Høvin.
const RATE_WINDOW: usize = 25;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Totals<T> {
    #[serde(alias = "fish_packed")]
    pub(crate) packed: u64,
    #[serde(alias = "fish_missed")]
    pub(crate) missed: u64,
    pub(super) containers_closed: u64,
    /// When the latest items were placed, newest first.
    placed_at: VecDeque<i64>,
    #[serde(default)]
    pub(super) search_began_at: i64,
    /// The milliseconds and the effort of the last search.
    #[serde(default)]
    last_search: (u64, u64),
    #[serde(flatten)]
    pub(crate) product: T,
}

impl<T> Totals<T> {
    pub(super) fn count_placement(&mut self, at: i64) {
        self.packed += 1;
        // After the clock was set back, the earlier times mean nothing.
        self.placed_at.retain(|&earlier| earlier <= at);
        self.placed_at.push_front(at);
        self.placed_at.truncate(RATE_WINDOW);
    }

    pub(super) fn count_search(&mut self, at: i64, effort: u64) {
        self.last_search = (
            at.saturating_sub(self.search_began_at).max(0) as u64,
            effort,
        );
    }

    fn items_a_minute(&self) -> f64 {
        match (self.placed_at.front(), self.placed_at.back()) {
            (Some(last), Some(first)) if last > first => {
                (self.placed_at.len() - 1) as f64 * 60_000.0 / last.abs_diff(*first) as f64
            }
            _ => 0.0,
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Activity {
    Running,
    Changing,
    Waiting,
    Paused,
    Fault,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Status<'a, T> {
    status: Activity,
    #[serde(flatten)]
    hold: HoldStatus,
    /// The command that a person has to confirm.
    in_doubt: &'a str,
    /// What a person has to look at while `distrusts` is `records`: `records`, `left`, `which_left`,
    /// `pose`, `level` or `tub`. Else empty.
    asks: &'static str,
    /// The bay that it is about; 0 if that is none or several.
    bay_in_doubt: usize,
    /// The container in each bay, or `-` for one not begun, with spaces between.
    open_containers: String,
    /// The `id` of the latest command, by which another database sees that its records are not the latest.
    last_command: String,
    /// `ready`, `tub` or `salt` while a signal holds the cell; else empty.
    waits_for: &'static str,
    conveyor: &'static str,
    /// Items a minute, over the last 25; 0 while the cell stands still.
    rate: f64,
    /// When the last item was placed, in milliseconds since 1970; 0 if none was.
    placed_at: i64,
    /// Items seen and not yet placed.
    queue: usize,
    /// Those of them that have arrived, measured or not.
    ready: usize,
    /// How long the last placement's search took.
    decision_ms: u64,
    /// The work that it finished in that time, which falls when searches share the cores.
    effort: u64,
    containers_closed: u64,
    #[serde(flatten)]
    product: T,
}

impl<P: Product> Line<P> {
    /// The id of the item whose command a person has to confirm, or nothing.
    pub(crate) fn item_in_doubt(&self) -> &str {
        let task = self
            .agenda
            .front()
            .filter(|_| !self.in_hand.in_doubt().is_empty());
        task.and_then(|task| task.item())
            .map_or("", |item| &item.id)
    }

    /// The container that another database left open in the `kept` state. It is empty if there is
    /// none, but the line stood or this database has one.
    pub(super) fn unfinished_by(&self, kept: &Value) -> Option<String> {
        let text = |field: &str| kept[field].as_str().unwrap_or_default();
        let stood = ["status", "conveyor"]
            .map(text)
            .iter()
            .any(|it| !["running", ""].contains(it));
        let needs_a_look =
            stood || !text("container").is_empty() || !self.open_containers().is_empty();
        needs_a_look.then(|| text("container").into())
    }

    pub(super) fn status_payload(&self) -> Status<'_, P::Status> {
        let (ready, conflict) = (self.ready().count(), self.first_conflict());
        let mut hold = self.hold.status();
        if conflict.is_some() {
            hold.distrusts = "records";
        }
        let names = self
            .bays
            .iter()
            .map(|bay| bay.container.as_deref().unwrap_or("-"));
        Status {
            status: match () {
                () if self.hold.has_fault() => Activity::Fault,
                () if self.hold.is_held() => Activity::Paused,
                () if self.stands_still() => Activity::Waiting,
                () if self.is_changing() => Activity::Changing,
                () => Activity::Running,
            },
            hold,
            asks: conflict.map_or("", |(conflict, _)| conflict.name()),
            bay_in_doubt: conflict.and_then(|(_, bay)| bay).map_or(0, |bay| bay + 1),
            open_containers: names.collect::<Vec<_>>().join(" "),
            last_command: self.ids.latest(),
            in_doubt: self.in_hand.in_doubt(),
            waits_for: self.awaited(),
            conveyor: self.conveyor.name(),
            rate: if self.stands_still() {
                0.0
            } else {
                self.totals.items_a_minute()
            },
            placed_at: self.totals.placed_at.front().copied().unwrap_or(0),
            queue: self.belt.len() + ready,
            ready: ready + self.belt.unmeasured().len(),
            decision_ms: self.totals.last_search.0,
            effort: self.totals.last_search.1,
            containers_closed: self.totals.containers_closed,
            product: P::status(self),
        }
    }
}

/// Kilograms as they are shown and recorded.
pub(crate) fn round_to_grams(kilograms: f64) -> f64 {
    (kilograms * 1000.0).round() / 1000.0
}
