//! What a reader tells its user: what it assumed, mended, left out or could not read, and where.

use std::collections::BTreeMap;

use crate::contour::{Affine, Point};

/// The most places that are kept of one kind of remark.
const MAX_PLACES: usize = 200;
pub(super) const MAX_REMARKS: usize = 24;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) notes: Vec<String>,
    /// How many of each kind of thing were passed over.
    skipped: BTreeMap<&'static str, usize>,
    /// Each with how often it was made, and where.
    pub(super) remarks: BTreeMap<String, (usize, Vec<Point>)>,
    /// The places that an error names.
    pub(super) faults: Vec<Point>,
    /// From millimetres to the coordinates that the drawing's own program shows, and their unit.
    pub(super) coordinates: Option<(Affine, &'static str)>,
}

impl Findings {
    pub(super) fn skip(&mut self, what: &'static str) {
        *self.skipped.entry(what).or_default() += 1;
    }

    pub(super) fn remark(&mut self, what: impl Into<String>, at: Point) {
        let (count, places) = self.remarks.entry(what.into()).or_default();
        *count += 1;
        if places.len() < MAX_PLACES {
            places.push(at);
        }
    }

    /// A place for an error's message, which a preview then shows.
    pub(super) fn fault(&mut self, at: Point) -> String {
        self.faults.push(at);
        self.spell(at)
    }

    fn spell(&self, at: Point) -> String {
        let (back, unit) = self.coordinates.unwrap_or((Affine::IDENTITY, "mm"));
        let [x, y] = back.apply(at).map(|n| if n.abs() < 5e-4 { 0.0 } else { n });
        let digits = if matches!(unit, "mm" | "px" | "pt") {
            2
        } else {
            3
        };
        format!("({x:.digits$}, {y:.digits$}) {unit}")
    }

    pub(super) fn skipped(&self) -> Option<String> {
        let counted = |(what, count)| format!("{what} ({count})");
        let kinds: Vec<_> = self.skipped.iter().map(counted).collect();
        (!kinds.is_empty()).then(|| format!("skipped {}", kinds.join(", ")))
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let remark = |(what, (count, places)): (&String, &(usize, Vec<Point>))| match count {
            1 => format!("{what}: at {}", self.spell(places[0])),
            _ => format!("{what}: {count} times, first at {}", self.spell(places[0])),
        };
        let mut lines = self.notes.clone();
        lines.extend(self.skipped());
        lines.extend(self.remarks.iter().take(MAX_REMARKS).map(remark));
        if self.remarks.len() > MAX_REMARKS {
            lines.push(format!(
                "and {} more remarks",
                self.remarks.len() - MAX_REMARKS
            ));
        }
        lines
    }
}
