//! Marks that lie on no part, and so may be parts: letters, silhouettes, outlines turned into fills.

use std::collections::{BTreeMap, HashSet};

use packers::Invalid;
use packers::plane::encloses;

use super::shape::Shape;
use super::{Finder, outlines};
use crate::contour::{BoxTree, bounds, minus};
use crate::read::drawing::roles::Role;
use crate::read::drawing::sketch::Stroke;

/// A filled ring no wider than this is a line.
const WIDEST_LINE: f64 = 0.6;
/// Several loose marks with less than this share of the parts' area are a caption.
const CAPTION: f64 = 0.1;

/// Adds the shapes of those that are parts, and returns the marks.
pub(super) fn add_parts(
    strokes: Vec<Stroke>,
    shapes: &mut Vec<Shape>,
    finder: &mut Finder,
) -> Result<Vec<Stroke>, Invalid> {
    let pens = finder.pens;
    let (likely, mut marks): (Vec<_>, Vec<_>) =
        (strokes.into_iter()).partition(|stroke| pens.roles[stroke.pen] == Role::LikelyMark);
    let mut elements: BTreeMap<usize, Vec<Stroke>> = BTreeMap::new();
    for stroke in likely {
        elements.entry(stroke.element).or_default().push(stroke);
    }
    let boxes = BoxTree::new(shapes.iter().map(|shape| shape.region.bounds), &finder.work);
    let (mut marking_tools, mut apart) = (HashSet::new(), Vec::new());
    for strokes in elements.into_values() {
        let mut is_on_part = false;
        for stroke in &strokes {
            let points = finder.points(stroke, finder.tolerance())?;
            let near = boxes.meeting(stroke.bounds());
            finder.work.add(near.len() * points.len());
            finder.check_work()?;
            let [low, high] = bounds(
                strokes[0]
                    .bounds()
                    .into_iter()
                    .chain(points.iter().copied()),
            );
            let size = minus(high, low);
            is_on_part |= near.into_iter().any(|index| {
                let shape = &shapes[index];
                let is_within_it = (0..2).all(|axis| shape.size()[axis] < 0.8 * size[axis]);
                let is_touched = || shape.region.length_held(&points, finder.gap()) > 0.0;
                // Only a fill may be a part around cutting lines. A line around them is a border.
                match is_within_it {
                    true => {
                        !pens.all[stroke.pen].only_fills() && encloses(&points, shape.corners[0])
                    }
                    false => is_touched(),
                }
            });
            if is_on_part {
                break;
            }
        }
        if is_on_part {
            marking_tools.insert(pens.tools[strokes[0].pen]);
            marks.extend(strokes);
        } else {
            apart.extend(strokes);
        }
    }

    let mut found = Vec::new();
    marks.extend(outlines::close(apart, &mut found, finder)?);
    let area = |shapes: &[Shape]| shapes.iter().map(|shape| shape.area).sum::<f64>();
    let is_like_marks = |shape: &Shape| marking_tools.contains(&pens.tools[shape.pen()]);
    let cut_colours: HashSet<_> = shapes
        .iter()
        .map(|shape| pens.all[shape.pen()].stroke)
        .collect();
    let is_like_cuts = |shape: &Shape| cut_colours.contains(&pens.all[shape.pen()].stroke);
    if area(&found) < CAPTION * area(shapes)
        && (found.len() > 2 || found.iter().any(is_like_marks))
        && !found.iter().any(is_like_cuts)
    {
        marks.extend(found.into_iter().flat_map(Shape::into_strokes));
        return Ok(marks);
    }
    if let Some(first) = found.first().filter(|_| !shapes.is_empty()) {
        let what = format!(
            "took {} that lie on no part for parts",
            pens.describe(first.pen())
        );
        finder.findings.remark(what, first.corners[0]);
    }
    shapes.extend(found);
    Ok(marks)
}

/// Whether two rings are the sides of one line that a program has turned into a fill.
pub(super) fn is_one_line(outer: &Shape, inner: &Shape, finder: &Finder) -> bool {
    finder.pens.all[outer.pen()].only_fills()
        && outer.edge.element == inner.edge.element
        && outer.area - inner.area <= WIDEST_LINE * outer.perimeter()
        && inner.area > 0.75 * outer.area
}
