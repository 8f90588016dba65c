//! Giving the lines, texts and points that bound nothing to the parts that they lie on.

use std::collections::BTreeMap;

use packers::Invalid;

use super::clip::{FINE, clip};
use super::part::Part;
use super::shape::{diagonal, length};
use super::{Finder, chains};
use crate::contour::boolean::size_of;
use crate::contour::{
    BoxTree, Point, Region, along, bounds, distance, grown, signed_area, straight,
};
use crate::read::drawing::sketch::{Group, Stroke, refuse};

/// A line with this share of its length on one part and none on another stays whole.
const MOSTLY: f64 = 0.4;
/// So does any line up to this long that touches a part, such as a garment's notch.
const SHORT: f64 = 12.0;
/// Ends this close are taken for a break in one outline.
const WIDEST_BREAK: f64 = 10.0;

struct Owners<'a> {
    parts: &'a mut [Part],
    boxes: BoxTree,
    slack: f64,
}

pub(super) fn share_out(
    group: Group,
    parts: &mut [Part],
    finder: &mut Finder,
) -> Result<(), Invalid> {
    let boxes = parts.iter().map(|part| part.outline.region.bounds);
    let mut owners = Owners {
        boxes: BoxTree::new(boxes, &finder.work),
        slack: finder.tolerance(),
        parts,
    };
    // A fill's rings make one shape. Other strokes are each on their own.
    let mut shapes: BTreeMap<_, Vec<Stroke>> = BTreeMap::new();
    for (index, stroke) in group.strokes.into_iter().enumerate() {
        let alone = finder.pens.all[stroke.pen].fill.is_none().then_some(index);
        shapes
            .entry((stroke.element, alone))
            .or_default()
            .push(stroke);
    }
    let mut stray = Vec::new();
    for strokes in shapes.into_values() {
        stray.extend(owners.give(strokes, finder)?);
    }
    check_stray(&stray, &owners, finder)?;
    for stroke in stray {
        let what = format!(
            "left out {} that lie on no part",
            finder.pens.describe(stroke.pen)
        );
        finder.findings.remark(what, stroke.ends()[0]);
    }
    let only_piece = (group.piece.is_some() && owners.parts.len() == 1).then_some(0);
    for (pen, text) in group.texts {
        let places = [0.5, text.anchor, 0.25, 0.75].map(|share| along(text.midline(), share));
        match places.into_iter().find_map(|at| owners.at(at)) {
            Some(part) => owners.parts[part].texts.push((pen, text)),
            None => finder
                .findings
                .remark("left out text that lies on no part", places[1]),
        }
        finder.check_work()?;
    }
    for (pen, point) in group.points {
        match owners.at(point).or(only_piece) {
            Some(part) => owners.parts[part].points.push((pen, point)),
            None => finder
                .findings
                .remark("left out a point that lies on no part", point),
        }
        finder.check_work()?;
    }
    Ok(())
}

impl Owners<'_> {
    /// The parts near these points, the smallest first, since one may lie in another's hole.
    fn near(&self, points: impl IntoIterator<Item = Point>) -> Vec<usize> {
        let mut near = self.boxes.meeting(grown(bounds(points), self.slack));
        let area = |part: usize| self.parts[part].outline.area;
        near.sort_by(|&a, &b| area(a).total_cmp(&area(b)).then(a.cmp(&b)));
        near
    }

    fn at(&self, point: Point) -> Option<usize> {
        let holds = |&part: &usize| self.parts[part].outline.region.holds(point, self.slack);
        self.near([point]).into_iter().find(holds)
    }

    /// Returns the strokes if they lie on no part.
    fn give(&mut self, strokes: Vec<Stroke>, finder: &mut Finder) -> Result<Vec<Stroke>, Invalid> {
        let lines = strokes
            .iter()
            .map(|stroke| finder.points(stroke, self.slack / 2.0));
        let lines: Vec<_> = lines.collect::<Result<_, _>>()?;
        let whole: f64 = lines.iter().map(|line| length(line)).sum();
        let is_ring = strokes.len() == 1 && strokes[0].is_closed();
        let area = signed_area(&lines[0]).abs();
        let area = if is_ring && area > whole * self.slack {
            area
        } else {
            0.0
        };
        let mut shares = Vec::new();
        for part in self.near(lines.iter().flatten().copied()) {
            let outline = &self.parts[part].outline;
            let held = lines
                .iter()
                .map(|line| outline.region.length_held(line, self.slack));
            let mut share = held.sum::<f64>() / whole;
            // A pocket at a part's end is drawn past its edges, so its area tells more than its line.
            if area > 0.0 && share > 0.0 && share <= 0.999 {
                let shared = finder
                    .boolean()
                    .intersection(&lines, std::slice::from_ref(&outline.corners));
                share = (size_of(&shared) / area).min(0.99);
            }
            finder.check_work()?;
            if share > 0.0 {
                shares.push((part, share));
            }
            if share > 0.999 {
                break;
            }
        }
        let Some(&(best, share)) = shares.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok(strokes);
        };
        // A part in the hole of another has the first claim on what lies on it.
        let is_within = |part: usize| {
            part != best
                && self.parts[best]
                    .outline
                    .region
                    .contains(self.parts[part].outline.centre())
        };
        let (best, share) = *shares
            .iter()
            .find(|&&(part, share)| share > 0.6 && is_within(part))
            .unwrap_or(&(best, share));
        let elsewhere: f64 = shares
            .iter()
            .filter(|other| other.0 != best && other.1 < 0.999)
            .map(|other| other.1)
            .sum();
        let is_pocket = is_ring
            && share > 1.5 * elsewhere
            && (share >= MOSTLY || area < self.parts[best].outline.area);
        let (pen, at) = (strokes[0].pen, strokes[0].ends()[0]);
        let may_cut = finder.pens.may_cut(pen);
        if whole <= SHORT || is_pocket || share >= MOSTLY && elsewhere < 0.05 {
            self.parts[best].carry(strokes, finder.pens);
        } else if may_cut && share + elsewhere < MOSTLY {
            return Ok(strokes);
        } else {
            finder
                .findings
                .remark("trimmed a mark to the parts that it lies on", at);
            for (part, _) in shares {
                let trimmed = self.trimmed(&strokes, part, finder)?;
                self.parts[part].carry(trimmed, finder.pens);
            }
        }
        Ok(Vec::new())
    }

    fn trimmed(
        &self,
        strokes: &[Stroke],
        part: usize,
        finder: &Finder,
    ) -> Result<Vec<Stroke>, Invalid> {
        let (outline, pen) = (&self.parts[part].outline, &finder.pens.all[strokes[0].pen]);
        if !pen.only_fills() {
            let (region, slack) = (&outline.region, outline.slack() + FINE);
            let held = |stroke| clip(stroke, region, slack, |at| region.holds(at, slack));
            return Ok(strokes.iter().flat_map(held).collect());
        }
        let rings = strokes.iter().map(|stroke| finder.points(stroke, FINE));
        let mut rings: Vec<_> = rings.collect::<Result<_, _>>()?;
        if !pen.nonzero {
            rings = finder.boolean().even_odd(&rings).concat();
        }
        let areas = finder
            .boolean()
            .intersection(&rings, std::slice::from_ref(&outline.corners));
        Ok(areas
            .iter()
            .flatten()
            .map(|ring| strokes[0].with(straight(ring)))
            .collect())
    }
}

/// Refuses cutting lines that look like an outline with a break, since its holes would pass for parts.
fn check_stray(stray: &[Stroke], owners: &Owners, finder: &mut Finder) -> Result<(), Invalid> {
    let cuts: Vec<_> = stray
        .iter()
        .filter(|stroke| finder.pens.may_cut(stroke.pen))
        .cloned()
        .collect();
    for chain in chains::follow(&cuts, WIDEST_BREAK, |_| 0) {
        let (line, gaps) = chain.join(&cuts);
        let points = finder.points(&line, finder.tolerance())?;
        let [start, end] = line.ends();
        let region = Region::new(&points, &finder.work);
        let mut near = owners.near(points.iter().copied()).into_iter();
        let surrounds = near.any(|part| {
            owners.parts[part]
                .outline
                .corners
                .iter()
                .all(|&at| region.contains(at))
        });
        let area = signed_area(&points).abs();
        let is_nearly_closed =
            distance(start, end) < 0.4 * length(&points) && area > 0.01 * diagonal(&points).powi(2);
        if !(surrounds || is_nearly_closed && diagonal(&points) > 5.0 || owners.parts.is_empty()) {
            continue;
        }
        let advice = "--join closes gaps, and --ignore or --layers leaves lines out";
        let cause = match gaps.first().filter(|_| chain.is_closed) {
            Some(&gap) => format!(
                "is open: it has a gap at {}; {advice}",
                finder.findings.fault(gap)
            ),
            None if chain.is_closed => continue,
            None => {
                let [start, end] = [start, end].map(|at| finder.findings.fault(at));
                format!("is open: its ends at {start} and {end} do not meet; {advice}")
            }
        };
        return Err(refuse(&line.name, cause));
    }
    Ok(())
}
