//! Finds the grid that block figures lie on.

use common::geometry::{edges, minus};

use super::kind::{FIT, Kind};
use super::material::Material;

/// The most steps that the largest part, or the width, may have.
const MAX_STEPS: f64 = 1e6;
/// Lengths this close, as a share of the largest part's size, are the same.
const NOISE: f64 = 1e-10;

/// A square grid. The spacing is whole steps too, and counts as part of each figure and sheet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lattice {
    pub(super) step: f64,
    pub(super) rows: usize,
    /// The columns of a sheet; for a strip, more than any layout takes.
    pub(super) sheet_columns: usize,
    /// Whether some shortest layout lies on the grid. Slanted parts or corners that keep their
    /// spacing diagonally might do better off it.
    pub(super) loses_nothing: bool,
    spacing: f64,
    /// Of a sheet; 0 for a strip.
    sheet_length: f64,
}

pub(super) const ENDLESS: usize = 1 << 40;

impl Lattice {
    pub(super) fn find(
        material: Material,
        spacing: f64,
        kinds: &[Kind],
        largest: f64,
    ) -> Option<Self> {
        let noise = NOISE * largest;
        let mut lengths = vec![spacing];
        for kind in kinds {
            if kind
                .orientations
                .iter()
                .any(|own| own.degrees % 90.0 != 0.0)
            {
                return None;
            }
            for [a, b] in kind.rings.iter().flat_map(|ring| edges(ring)) {
                if minus(a, b).iter().all(|side| side.abs() > noise) {
                    return None;
                }
                lengths.extend(minus(a, kind.rings[0][0]).map(f64::abs));
            }
        }
        let step = common_step(&lengths, noise, largest.max(spacing) / MAX_STEPS)?;
        let steps = |length: f64| ((length + spacing) / step * (1.0 + 2.0 * FIT)).floor();
        (steps(material.width) <= MAX_STEPS).then(|| Self {
            step,
            rows: steps(material.width) as usize,
            sheet_columns: material
                .sheet_length
                .map_or(ENDLESS, |length| (steps(length) as usize).min(ENDLESS)),
            loses_nothing: spacing == 0.0 && !kinds.iter().any(|kind| kind.turns_freely),
            spacing,
            sheet_length: material.sheet_length.unwrap_or_default(),
        })
    }

    /// The length of the columns that the parts' area fills, without spacing.
    pub(super) fn least_length(&self, area: f64) -> f64 {
        let cells = area / (self.step * self.step);
        self.length((cells / self.rows as f64 * (1.0 - FIT)).ceil() as usize)
    }

    /// The length of a layout that takes this many columns, at least one, over all its sheets.
    pub(super) fn length(&self, columns: usize) -> f64 {
        let full_sheets = columns.saturating_sub(1) / self.sheet_columns;
        let last = (columns - full_sheets * self.sheet_columns) as f64 * self.step - self.spacing;
        full_sheets as f64 * self.sheet_length + last
    }

    /// The most columns that a layout may take to be shorter than `length`.
    pub(super) fn columns_below(&self, length: f64) -> usize {
        let shorter = length - 1e-3 * self.step;
        let has_sheets = self.sheet_length > 0.0;
        let full_sheets = if has_sheets {
            (shorter / self.sheet_length).floor()
        } else {
            0.0
        };
        let last = shorter - full_sheets * self.sheet_length;
        let columns = ((last + self.spacing) / self.step) as usize;
        full_sheets as usize * self.sheet_columns + columns.min(self.sheet_columns)
    }
}

/// The greatest step, of at least `finest`, of which all `lengths` are multiples within `noise`.
fn common_step(lengths: &[f64], noise: f64, finest: f64) -> Option<f64> {
    let longest = lengths.iter().copied().fold(0.0, f64::max);
    let is_multiple =
        |length: f64, step: f64| (length - (length / step).round() * step).abs() <= noise;
    // Kept as a whole fraction of the longest length, so that rounding does not add up.
    let mut parts = 1.0;
    for &length in lengths {
        let divided = (1..).map(|times| parts * f64::from(times));
        parts = (divided.take_while(|parts| longest / parts >= finest))
            .find(|parts| is_multiple(length, longest / parts))?;
    }
    Some(longest / parts)
}
