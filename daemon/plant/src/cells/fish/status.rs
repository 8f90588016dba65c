//! The retained state of a fish cell.

use std::collections::VecDeque;

use packers::fish::quality;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::FishCell;
use super::agenda::Task;
use super::bay::Tally;
use crate::kernel::effects::to_json;

/// The rate is taken over this many fish: a minute at the paper's pace.
const RATE_WINDOW: usize = 25;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Totals {
    fish_packed: u64,
    pub(super) fish_missed: u64,
    pub(super) layers: Tally,
    pub(super) containers_closed: u64,
    /// When the latest fish were placed, newest first.
    placed_at: VecDeque<i64>,
    #[serde(default)]
    pub(super) search_began_at: i64,
    /// The milliseconds and the effort of the last search.
    #[serde(default)]
    last_search: (u64, u64),
}

impl Totals {
    pub(super) fn count_placement(&mut self, at: i64) {
        self.fish_packed += 1;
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

    fn fish_a_minute(&self) -> f64 {
        match (self.placed_at.front(), self.placed_at.back()) {
            (Some(last), Some(first)) if last > first => {
                (self.placed_at.len() - 1) as f64 * 60_000.0 / last.abs_diff(*first) as f64
            }
            _ => 0.0,
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Status<'a> {
    /// `running`, `changing`, `paused` or `fault`.
    status: &'static str,
    fault: String,
    /// The command that a person has to confirm.
    in_doubt: &'a str,
    conveyor: &'static str,
    fish_packed: u64,
    fish_missed: u64,
    /// Fish a minute, over the last 25.
    rate: f64,
    queue: usize,
    /// How long the last placement's search took.
    decision_ms: u64,
    /// The work that it finished in that time, which falls when searches share the cores.
    effort: u64,
    /// The mean over the salted layers, as a share of 1.
    fill: f64,
    overlap: f64,
    quality: f64,
    layers_closed: u32,
    containers_closed: u64,
    container: &'a str,
    layer: u32,
    layer_count: u32,
    layer_fill: f64,
    layer_overlap: f64,
}

impl FishCell {
    pub(super) fn status_payload(&self) -> Option<String> {
        let bay = self
            .bays
            .iter()
            .find(|bay| bay.container().is_some())
            .or(self.bays.first())?;
        let (open, salted) = (bay.stack.figures(), self.totals.layers.mean(0.0));
        let (fill, overlap) = match self.totals.layers.layers {
            0 => (open.fill, open.overlap),
            _ => (salted.fill, salted.overlap),
        };
        let status = match self.agenda.front() {
            _ if !self.faults.is_empty() => "fault",
            _ if self.paused => "paused",
            Some(Task::Change { .. }) => "changing",
            _ => "running",
        };
        Some(to_json(&Status {
            status,
            fault: self.faults.join("; "),
            in_doubt: self.doubt().map_or("", |work| work.id()),
            conveyor: self.conveyor.name(),
            fish_packed: self.totals.fish_packed,
            fish_missed: self.totals.fish_missed,
            rate: self.totals.fish_a_minute(),
            queue: self.belt.len() + self.agenda.iter().filter_map(Task::fish).count(),
            decision_ms: self.totals.last_search.0,
            effort: self.totals.last_search.1,
            fill,
            overlap,
            quality: quality(fill, overlap),
            layers_closed: self.totals.layers.layers,
            containers_closed: self.totals.containers_closed,
            container: bay.container().unwrap_or_default(),
            layer: bay.stack.layer(),
            layer_count: open.count,
            layer_fill: open.fill,
            layer_overlap: open.overlap,
        }))
    }
}
