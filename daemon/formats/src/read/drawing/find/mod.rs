//! From loose strokes to parts, each with all that is drawn on it.
//!
//! 1. [`outlines`] joins the strokes that may cut into closed shapes, and [`fills`] adds those that are only painted.
//! 2. [`tree`] finds which shape lies in which, and [`frames`] takes out those that stand for the sheet.
//! 3. [`assemble`] decides what is a part, a hole, a notch or a mark.
//! 4. [`carry`] gives each remaining line, text and point to the part that it lies on.
//! 5. [`cover`] makes the polygon that the packer sees.
//!
//! In doubt, lines stay together as they were drawn and nothing is nested among them. That may cost
//! material, but the cutter then makes exactly what it would have made of the drawing.

mod assemble;
mod carry;
mod chains;
mod clip;
mod cover;
mod doubles;
mod faces;
mod figures;
mod fills;
mod frames;
mod outlines;
mod part;
mod shape;
mod tree;

use packers::Invalid;

pub(super) use part::FoundPart;

use super::findings::Findings;
use super::options::DrawingOptions;
use super::roles::{Pens, Role};
use super::sketch::Group;
use crate::contour::boolean::Boolean;
use crate::contour::{Point, Work};

/// The most boxes and sides that are compared, which is a few seconds' work.
const MAX_COMPARISONS: usize = 500_000_000;
/// In millimetres, as all lengths here: lines this close touch.
const TOUCH: f64 = 0.01;

/// What every step needs.
pub(super) struct Finder<'a> {
    pub(super) pens: &'a Pens,
    pub(super) options: &'a DrawingOptions,
    pub(super) findings: &'a mut Findings,
    pub(super) page: Option<Point>,
    pub(super) work: Work,
    /// How many outlines and corners there are so far.
    pub(super) measured: [usize; 2],
}

impl Finder<'_> {
    pub(super) fn parts(&mut self, mut group: Group) -> Result<Vec<FoundPart>, Invalid> {
        let pens = self.pens;
        let is_made = |pen: usize| !matches!(pens.roles[pen], Role::Aid | Role::Ignored);
        for stroke in group.strokes.extract_if(.., |stroke| !is_made(stroke.pen)) {
            let what = format!("left out {}", pens.describe(stroke.pen));
            self.findings.remark(what, stroke.ends()[0]);
        }
        group.texts.retain(|(pen, _)| is_made(*pen));
        group.points.retain(|(pen, _)| is_made(*pen));

        let (cuts, marks) =
            (group.strokes.into_iter()).partition(|stroke| pens.may_cut(stroke.pen));
        let (mut shapes, mut loose) = outlines::find(cuts, self)?;
        loose.extend(fills::add_parts(marks, &mut shapes, self)?);
        let mut tree = tree::Tree::new(shapes, self)?;
        if group.piece.is_none() {
            let sheet_tools = frames::remove(&mut tree, self)?;
            let is_kept = |pen: usize| !sheet_tools.contains(&pens.tools[pen]);
            loose.retain(|stroke| is_kept(stroke.pen));
        }
        let mut parts = assemble::parts(tree, self)?;
        group.strokes = loose;
        carry::share_out(group, &mut parts, self)?;
        let covered = |part| cover::finish(part, self);
        parts.into_iter().map(covered).collect()
    }

    fn gap(&self) -> f64 {
        self.options.join.unwrap_or(0.25)
    }

    fn tolerance(&self) -> f64 {
        self.options.tolerance.unwrap_or(0.1)
    }

    fn boolean(&self) -> Boolean<'_> {
        Boolean {
            work: &self.work,
            limit: MAX_COMPARISONS,
        }
    }

    fn check_work(&self) -> Result<(), Invalid> {
        let cause =
            "has too many lines within each other's bounds to tell parts from holes and marks";
        match self.work.done() <= MAX_COMPARISONS {
            true => Ok(()),
            false => Err(Invalid::new("drawing", cause)),
        }
    }
}

/// The items whose flag is set.
fn those<T>(items: Vec<T>, is_kept: Vec<bool>) -> Vec<T> {
    let flagged = items.into_iter().zip(is_kept);
    flagged
        .filter_map(|(item, is_kept)| is_kept.then_some(item))
        .collect()
}
