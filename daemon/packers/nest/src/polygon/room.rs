//! The material that parts must stay on. Sheets lie in a row, the spacing apart.

use common::geometry::{Bounds, Point, minus};

use crate::material::Material;
use crate::model::FIT;

#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) width: f64,
    sheet_length: f64,
    /// From the start of one sheet to that of the next.
    pitch: f64,
    last_sheet: u32,
    last_length: f64,
}

impl Room {
    /// The room of a layout of this `length`.
    pub(super) fn new(material: Material, gap: f64, length: f64) -> Self {
        let sheet_length = material.sheet_length.unwrap_or(length);
        let last_sheet = (length / sheet_length * (1.0 - FIT)).floor();
        Self {
            width: material.width,
            sheet_length,
            pitch: sheet_length + gap,
            last_sheet: last_sheet as u32,
            last_length: (length - last_sheet * sheet_length).min(sheet_length),
        }
    }

    pub(super) fn start_of(&self, sheet: u32) -> f64 {
        f64::from(sheet) * self.pitch
    }

    pub(super) fn last_start(&self) -> f64 {
        self.start_of(self.last_sheet)
    }

    pub(super) fn end(&self) -> f64 {
        self.last_start() + self.last_length
    }

    pub(super) fn sheet_at(&self, x: f64) -> u32 {
        ((x / self.pitch) as u32).min(self.last_sheet)
    }

    /// Where a part with these `bounds` may have its centre on the sheet that it is now nearest to.
    pub(super) fn range(&self, bounds: &Bounds, x: f64) -> Option<Bounds> {
        let sheet = self.sheet_at(x + bounds.centre()[0]);
        let length = if sheet == self.last_sheet {
            self.last_length
        } else {
            self.sheet_length
        };
        let size = bounds.size();
        let spare = minus([length, self.width], size);
        let low = minus([self.start_of(sheet), 0.0], bounds.low);
        (0..2)
            .all(|axis| spare[axis] >= -FIT * size[axis])
            .then(|| Bounds {
                low,
                high: [0, 1].map(|axis| low[axis] + spare[axis].max(0.0)),
            })
    }

    /// The nearest centre to `at` that keeps the part on that sheet.
    pub(super) fn admit(&self, bounds: &Bounds, at: Point) -> Option<Point> {
        Some(self.range(bounds, at[0])?.nearest(at))
    }
}
