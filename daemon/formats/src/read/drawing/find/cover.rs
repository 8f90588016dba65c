//! The polygon that the packer sees: it holds every line of a part, and has only the holes that are empty.

use std::collections::HashMap;
use std::rc::Rc;

use packers::Invalid;

use super::figures::figures;
use super::part::{FoundPart, Part};
use super::shape::Shape;
use super::{Finder, TOUCH, those};
use crate::contour::boolean::{Polygon, band, convex_hull, largest_outline, rectangle, size_of};
use crate::contour::{
    BoxTree, Curve, Fit, Point, Region, along, bounds, distance, grown, polygon, reverse, sides,
    signed_area,
};
use crate::read::drawing::sketch::{Stroke, refuse};

/// A loop up to this size relieves a corner or comes of rounding.
const LARGEST_LOOP: f64 = 2.0;
/// Sides this close may cross once they are rounded.
const HAIR: f64 = 1e-5;
/// The packer's limits for one part.
const MAX_HOLES: usize = 2000;
const MAX_CORNERS: usize = 20_000;

pub(super) fn finish(part: Part, finder: &mut Finder) -> Result<FoundPart, Invalid> {
    let mut polygons = vec![outer(&part, finder)?];
    polygons.extend(free_holes(&part, &polygons[0], finder)?);
    finder.check_work()?;
    Ok(FoundPart {
        name: Rc::clone(&part.outline.edge.name),
        origin: part.outline.region.bounds[0],
        polygons,
        figures: figures(part, finder),
    })
}

fn carried(part: &Part) -> impl Iterator<Item = &Stroke> {
    let drawn = part.outline.drawn.iter().flatten();
    drawn.chain(&part.inner_cuts).chain(&part.marks)
}

fn outer(part: &Part, finder: &mut Finder) -> Result<Polygon, Invalid> {
    let outline = tidied(part.outline.cover(false)?);
    let region = Region::new(&outline, &finder.work);
    let (mut patches, large_loop) = loops(&outline, &region, finder)?;
    if let Some(at) = large_loop {
        let area = size_of(&finder.boolean().union(std::slice::from_ref(&outline), &[]));
        if signed_area(&outline) < 0.9 * area {
            let cause = format!("crosses itself at {}", finder.findings.fault(at));
            return Err(refuse(&part.outline.edge.name, cause));
        }
    }
    // A hole may reach into a notch, and the outline's polygon may have lost the tip of a needle.
    let edges = part
        .holes
        .iter()
        .chain([&part.outline])
        .map(|shape| &shape.edge);
    for stroke in carried(part).chain(edges) {
        patches.extend(overhangs(stroke, &region, part.outline.tolerance, finder)?);
    }
    if patches.is_empty() {
        return Ok(outline);
    }
    let all = || {
        outline
            .iter()
            .chain(patches.iter().flatten())
            .copied()
            .collect()
    };
    let mut areas = finder
        .boolean()
        .union(std::slice::from_ref(&outline), &patches);
    for margin in [TOUCH, 20.0 * TOUCH] {
        let outlines: Vec<_> = areas
            .into_iter()
            .filter_map(|area| area.into_iter().next())
            .collect();
        let tidy = outlines
            .first()
            .filter(|_| outlines.len() == 1)
            .cloned()
            .map(tidied);
        if let Some(tidy) = tidy.filter(|tidy| is_simple(tidy, finder)) {
            return Ok(tidy);
        }
        areas = finder.boolean().widened(&outlines, margin);
    }
    Ok(convex_hull(all()))
}

/// Polygons that hold all of a stroke that lies outside the region.
fn overhangs(
    stroke: &Stroke,
    region: &Region,
    tolerance: f64,
    finder: &Finder,
) -> Result<Vec<Polygon>, Invalid> {
    let is_straight = stroke.curves.iter().all(Curve::is_straight);
    let reach = if is_straight {
        TOUCH
    } else {
        TOUCH + tolerance / 3.0
    };
    let points = finder.points(stroke, tolerance / 3.0)?;
    let is_out = |&line: &[Point; 2]| {
        let mut probes = region
            .stretches(line, 0.0)
            .into_iter()
            .flat_map(|[a, b]| [a, (a + b) / 2.0, b]);
        probes.any(|share| !region.holds(along(line, share), reach))
    };
    let outside: Vec<_> = points
        .windows(2)
        .map(|two| [two[0], two[1]])
        .filter(is_out)
        .collect();
    // A ring's own polygon has fewer corners than bands along it.
    if outside.len() > 2 && stroke.is_closed() && is_simple(&points[1..], finder) {
        let mut ring = stroke.curves.clone();
        if signed_area(&points) < 0.0 {
            reverse(&mut ring);
        }
        let cover = polygon(&ring, tolerance, Fit::Cover, MAX_CORNERS)
            .filter(|cover| is_simple(cover, finder));
        let holds_all = |cover: &Polygon| {
            let cover = Region::new(cover, &finder.work);
            points.iter().all(|&point| cover.holds(point, reach))
        };
        if let Some(cover) = cover.filter(holds_all) {
            return Ok(vec![cover]);
        }
    }
    Ok(outside.into_iter().map(|line| band(line, reach)).collect())
}

fn tidied(mut polygon: Polygon) -> Polygon {
    polygon.dedup_by(|a, b| distance(*a, *b) < 10.0 * HAIR);
    if let [first, .., last] = polygon[..]
        && distance(first, last) < 10.0 * HAIR
    {
        polygon.pop();
    }
    polygon
}

fn is_simple(polygon: &[Point], finder: &Finder) -> bool {
    polygon.len() > 2
        && Region::new(polygon, &finder.work)
            .meeting_sides(HAIR)
            .next()
            .is_none()
}

/// A box around each small loop and each crossing, and the place of a larger loop if there is one.
fn loops(
    polygon: &[Point],
    region: &Region,
    finder: &mut Finder,
) -> Result<(Vec<Polygon>, Option<Point>), Invalid> {
    let (mut boxes, mut large) = (Vec::<Polygon>::new(), None);
    for [first, second] in region.meeting_sides(HAIR) {
        let (between, rest) = (
            &polygon[first + 1..=second],
            polygon[second + 1..].iter().chain(&polygon[..=first]),
        );
        finder.work.add(polygon.len().min(between.len()) + 1000);
        finder.check_work()?;
        let around = match 2 * between.len() <= polygon.len() {
            true => bounds(between.iter().copied()),
            false => bounds(rest.copied()),
        };
        let side = [polygon[first], polygon[first + 1]];
        let patch = if distance(around[0], around[1]) <= LARGEST_LOOP {
            rectangle(grown(around, TOUCH))
        } else {
            let other = Region::new(
                &[polygon[second], polygon[(second + 1) % polygon.len()]],
                &finder.work,
            );
            large.get_or_insert(along(side, other.stretches(side, HAIR)[0][1]));
            band(side, TOUCH)
        };
        if boxes
            .last()
            .is_none_or(|last| distance(last[0], patch[0]) > LARGEST_LOOP / 4.0)
        {
            finder
                .findings
                .remark("kept a loop in an outline, and left room for it", side[1]);
        }
        boxes.push(patch);
    }
    Ok((boxes, large))
}

/// The holes that no other line, text or fill reaches into, the largest ones if there are too many.
fn free_holes(part: &Part, outer: &[Point], finder: &mut Finder) -> Result<Vec<Polygon>, Invalid> {
    let mut holes = Vec::new();
    for shape in &part.holes {
        holes.push(hole(shape, finder)?);
    }
    let regions: Vec<_> = holes
        .iter()
        .map(|hole| Region::new(hole, &finder.work))
        .collect();
    let boxes = BoxTree::new(regions.iter().map(|region| region.bounds), &finder.work);
    let mut is_free: Vec<_> = holes.iter().map(|hole| hole.len() > 2).collect();
    let edges = holes.iter().map(Vec::as_slice).chain([outer]).enumerate();
    for (own, side) in edges.flat_map(|(own, ring)| sides(ring).map(move |side| (own, side))) {
        for other in boxes.meeting(grown(bounds(side), HAIR)) {
            is_free[other] &= other == own
                || !regions[other].touches(side, HAIR) && !regions[other].contains(side[0]);
        }
        finder.check_work()?;
    }
    let mut lines: Vec<_> = part
        .texts
        .iter()
        .map(|(_, text)| text.midline().to_vec())
        .collect();
    let mut fills: HashMap<usize, Vec<Polygon>> = HashMap::new();
    for stroke in carried(part).filter(|_| !holes.is_empty()) {
        lines.push(finder.points(stroke, part.outline.tolerance)?);
        if finder.pens.all[stroke.pen].only_fills() {
            fills
                .entry(stroke.element)
                .or_default()
                .extend(lines.last().cloned());
        }
    }
    let slack = finder.tolerance() + TOUCH;
    for line in lines
        .iter()
        .flat_map(|line| line.windows(2))
        .map(|two| [two[0], two[1]])
    {
        for hole in boxes.meeting(bounds(line)) {
            let region = &regions[hole];
            let is_in = |at: Point| region.contains(at) && !region.borders(at, slack);
            let probes = region
                .stretches(line, 0.0)
                .into_iter()
                .flat_map(|[a, b]| [a, (a + b) / 2.0, b]);
            is_free[hole] &= !probes.map(|share| along(line, share)).any(is_in);
        }
        finder.check_work()?;
    }
    for fill in fills
        .values()
        .map(|rings| Region::of_rings(rings, &finder.work))
    {
        for hole in boxes.meeting(fill.bounds) {
            let mut probes = holes[hole]
                .iter()
                .copied()
                .chain([along(regions[hole].bounds, 0.5)]);
            is_free[hole] &= !probes.any(|at| {
                regions[hole].holds(at, HAIR) && fill.contains(at) && !fill.borders(at, slack)
            });
        }
        finder.check_work()?;
    }

    let mut falling: Vec<_> = (0..holes.len()).filter(|&hole| is_free[hole]).collect();
    falling.sort_by(|&a, &b| part.holes[b].area.total_cmp(&part.holes[a].area));
    let mut corners = outer.len();
    for (rank, hole) in falling.into_iter().enumerate() {
        corners += holes[hole].len();
        is_free[hole] = rank < MAX_HOLES && corners <= MAX_CORNERS;
    }
    Ok(those(holes, is_free))
}

/// The polygon within a hole. If its edge is too tangled to trust, one corner of it.
fn hole(shape: &Shape, finder: &mut Finder) -> Result<Polygon, Invalid> {
    let mut polygon = tidied(shape.cover(true)?);
    let (patches, large_loop) = loops(&polygon, &Region::new(&polygon, &finder.work), finder)?;
    if !patches.is_empty() {
        let areas = finder.boolean().difference(&[polygon], &patches);
        polygon = tidied(largest_outline(areas).unwrap_or_default());
        polygon.reverse();
    }
    let is_sound = large_loop.is_none()
        && is_simple(&polygon, finder)
        && -signed_area(&polygon) > 0.5 * shape.area;
    Ok(if is_sound {
        polygon
    } else {
        vec![shape.corners[0]]
    })
}
