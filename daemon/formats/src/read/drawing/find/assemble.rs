//! Which shapes are parts, and which are their holes, notches and marks.

use std::collections::HashSet;

use packers::Invalid;

use super::clip::{FINE, clip};
use super::part::Part;
use super::shape::Shape;
use super::tree::Tree;
use super::{Finder, TOUCH, chains};
use crate::contour::{Region, distance};
use crate::read::drawing::roles::Role;

/// A shape across a part's edge is a notch if it has less than this share of the part's area.
const LARGEST_NOTCH: f64 = 0.25;
/// What is drawn in a narrower hole than this is the inside of a letter or a symbol, and no part.
const NARROWEST_HOLE_FOR_PARTS: f64 = 20.0;

/// The nodes that make one part.
#[derive(Default)]
struct Members {
    outline: usize,
    holes: Vec<usize>,
    notches: Vec<usize>,
    inner_cuts: Vec<usize>,
    marks: Vec<usize>,
}

pub(super) fn parts(tree: Tree, finder: &mut Finder) -> Result<Vec<Part>, Invalid> {
    let tool = |&root: &usize| finder.pens.tools[tree.nodes[root].shape.pen()];
    let sorter = Sorter {
        tree: &tree,
        outline_tools: tree.roots.iter().map(tool).collect(),
    };
    let (mut waiting, mut sorted) = (tree.roots.clone(), Vec::new());
    while let Some(outline) = waiting.pop() {
        sorted.push(sorter.members(outline, &mut waiting, finder));
    }
    sorted.sort_by_key(|members| members.outline);

    let mut nodes: Vec<_> = tree.nodes.into_iter().map(Some).collect();
    let mut parts = Vec::new();
    for members in sorted {
        let mut thin_fills = Vec::new();
        let mut take = |indices: &[usize]| -> Vec<Shape> {
            let taken: Vec<_> = indices
                .iter()
                .filter_map(|&index| nodes[index].take())
                .collect();
            thin_fills.extend(
                taken
                    .iter()
                    .filter(|node| node.is_line)
                    .map(|node| node.shape.edge.element),
            );
            taken.into_iter().map(|node| node.shape).collect()
        };
        let Some(mut part) = take(&[members.outline]).pop().map(Part::new) else {
            continue;
        };
        let strokes =
            |shapes: Vec<Shape>| shapes.into_iter().flat_map(Shape::into_strokes).collect();
        part.holes = take(&members.holes);
        part.inner_cuts = strokes(take(&members.inner_cuts));
        part.marks = strokes(take(&members.marks));
        for notch in take(&members.notches) {
            if let Some(outline) = notched(&part.outline, &notch, finder)? {
                finder.findings.remark(
                    "cut a notch out of the edge that it lies across",
                    notch.centre(),
                );
                part.outline = outline;
            } else {
                finder.findings.remark(KEPT_ACROSS, notch.centre());
                part.inner_cuts.extend(notch.into_strokes());
            }
        }
        part.thin_fills = thin_fills;
        parts.push(part);
    }
    Ok(parts)
}

const KEPT_ACROSS: &str = "kept an outline that crosses a part's edge with that part, as drawn";

struct Sorter<'a> {
    tree: &'a Tree,
    /// The tools that go round a part.
    outline_tools: HashSet<usize>,
}

impl Sorter<'_> {
    /// Further parts that lie in this one go to `waiting`.
    fn members(&self, outline: usize, waiting: &mut Vec<usize>, finder: &mut Finder) -> Members {
        let (part, pens) = (&self.tree.nodes[outline].shape, finder.pens);
        let mut members = Members {
            outline,
            ..Members::default()
        };
        for &index in &self.tree.nodes[outline].children {
            let node = &self.tree.nodes[index];
            let (shape, is_small) = (&node.shape, node.shape.area < LARGEST_NOTCH * part.area);
            let mut kept = Vec::new();
            match (Self::cuts_through(shape, part, finder), node.overlap) {
                (false, _) => {
                    let what = format!(
                        "took closed {} for marks, and nested nothing in them; --cut names all that cuts through",
                        pens.describe(shape.pen())
                    );
                    finder.findings.remark(what, shape.corners[0]);
                    members.marks.push(index);
                    kept.extend(self.tree.with_descendants(index).split_off(1));
                }
                (true, Some(share)) if share < 0.5 && (!is_small || !node.children.is_empty()) => {
                    finder.findings.remark(
                        "took outlines that overlap for separate parts",
                        shape.centre(),
                    );
                    waiting.push(index);
                }
                (true, Some(_))
                    if is_small
                        && node.children.is_empty()
                        && !pens.all[shape.pen()].only_fills() =>
                {
                    members.notches.push(index);
                }
                (true, Some(_)) => {
                    finder.findings.remark(KEPT_ACROSS, shape.centre());
                    kept = self.tree.with_descendants(index);
                }
                (true, None) if self.holds_only_parts(index, finder) => {
                    members.holes.push(index);
                    waiting.extend(&node.children);
                }
                (true, None) => {
                    finder
                        .findings
                        .remark("kept what may be a part, a letter or a counterbore in the hole that it is drawn in", shape.centre());
                    kept = self.tree.with_descendants(index);
                }
            }
            for index in kept {
                match Self::cuts_through(&self.tree.nodes[index].shape, part, finder) {
                    true => members.inner_cuts.push(index),
                    false => members.marks.push(index),
                }
            }
        }
        members
    }

    fn cuts_through(shape: &Shape, part: &Shape, finder: &Finder) -> bool {
        let pens = finder.pens;
        let [own, parts] = [shape, part].map(|shape| &pens.all[shape.pen()]);
        let is_painted = own.fill.is_some_and(|fill| !fill.is_white()) && own.fill != parts.fill;
        let is_blank = own.fill.is_some_and(|fill| fill.is_white())
            || own.fill.is_none() && own.colour() == parts.colour();
        pens.roles[shape.pen()] == Role::Cut
            || parts.only_fills() && is_blank
            || !is_painted && pens.tools[shape.pen()] == pens.tools[part.pen()]
    }

    /// A hole may instead be a counterbore, a letter, or the outline of a part with holes of its own.
    fn holds_only_parts(&self, hole: usize, finder: &Finder) -> bool {
        let hole = &self.tree.nodes[hole];
        let islands = || hole.children.iter().map(|&island| &self.tree.nodes[island]);
        let narrowest = hole.shape.size()[0].min(hole.shape.size()[1]);
        let is_plain_circle =
            |node: &super::tree::Node| node.children.is_empty() && node.shape.is_circle();
        let area: f64 = islands().map(|island| island.shape.area).sum();
        let is_drilled = hole.children.len() > 1
            && area < 0.15 * hole.shape.area
            && islands().all(is_plain_circle);
        let may_be_part = |island: &super::tree::Node| {
            let is_centred =
                distance(island.shape.centre(), hole.shape.centre()) < 0.02 * narrowest;
            narrowest >= NARROWEST_HOLE_FOR_PARTS
                && island.overlap.is_none()
                && self
                    .outline_tools
                    .contains(&finder.pens.tools[island.shape.pen()])
                && !(is_centred && is_plain_circle(island))
        };
        !is_drilled && !finder.pens.only_goes_round(hole.shape.pen()) && islands().all(may_be_part)
    }
}

/// The outline that goes round the notch, unless that would cut the part in two.
fn notched(part: &Shape, notch: &Shape, finder: &mut Finder) -> Result<Option<Shape>, Invalid> {
    let pens = [part, notch].map(|shape| &finder.pens.all[shape.pen()]);
    let is_alike = pens[0].layer == pens[1].layer && pens[0].colour() == pens[1].colour();
    if !is_alike || part.drawn.is_some() || notch.drawn.is_some() {
        return Ok(None);
    }
    let whole = Region::new(&finder.points(&part.edge, FINE)?, &finder.work);
    let gone = Region::new(&finder.points(&notch.edge, FINE)?, &finder.work);
    let mut lines = clip(&part.edge, &gone, TOUCH, |at| !gone.holds(at, TOUCH));
    lines.extend(clip(&notch.edge, &whole, TOUCH, |at| {
        whole.contains(at) && !whole.borders(at, TOUCH)
    }));
    let [chain] = &chains::follow(&lines, 10.0 * TOUCH, |_| 0)[..] else {
        return Ok(None);
    };
    if !chain.is_closed {
        return Ok(None);
    }
    // It takes the place of both.
    finder.measured[1] -= part.corners.len();
    let outline = Shape::new(chain.join(&lines).0, finder)?;
    let lost = part.area - outline.area;
    let is_sound = lost <= notch.area + part.slack() * part.perimeter() + 1e-6
        && lost > -part.slack() * part.perimeter();
    if !is_sound {
        finder.measured[1] += part.corners.len();
    }
    Ok(is_sound.then_some(outline))
}
