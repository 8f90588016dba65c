//! Parts whose lines branch, overlap or are shared with their neighbours.
//!
//! Every line is given a little width. The holes in the union of those bands are the *faces*: the
//! pieces into which the sheet would fall.

use std::collections::{BTreeMap, BTreeSet};

use packers::Invalid;

use super::clip::{FINE, clip};
use super::shape::{Shape, length};
use super::{Finder, TOUCH, chains, those};
use crate::contour::boolean::{Area, Polygon, band, largest_outline};
use crate::contour::{
    BoxTree, Point, Region, along, distance, grown, sides, signed_area, straight,
};
use crate::read::drawing::sketch::Stroke;

/// A face below this share of its neighbour may be scrap, a notch or a flap, so it stays with it.
const SMALL_FACE: f64 = 0.25;
/// More faces than this are a pattern, and stay together.
const MAX_FACES: usize = 400;

/// Lines of one tool that hang together.
struct Network<'a> {
    faces: Vec<Polygon>,
    loose: Vec<&'a Stroke>,
    /// The closed shapes among them.
    rings: Vec<&'a Shape>,
    /// Half the width of a band.
    reach: f64,
}

/// Adds the shapes that loose strokes enclose, in place of any ring that helps to. Returns the other strokes.
pub(super) fn add(
    loose: Vec<Stroke>,
    shapes: &mut Vec<Shape>,
    finder: &mut Finder,
) -> Result<Vec<Stroke>, Invalid> {
    let reach = finder.options.join.unwrap_or(0.1).max(TOUCH) / 2.0;
    let boxes = BoxTree::new(shapes.iter().map(|shape| shape.region.bounds), &finder.work);
    let mut by_tool: BTreeMap<usize, (Vec<usize>, BTreeSet<usize>)> = BTreeMap::new();
    for (index, stroke) in loose.iter().enumerate() {
        let (tool, points) = (finder.pens.tools[stroke.pen], finder.points(stroke, FINE)?);
        let mut touched = boxes.meeting(grown(stroke.bounds(), 2.0 * reach));
        touched.retain(|&ring| {
            let (shape, slack) = (&shapes[ring], 2.0 * reach + shapes[ring].slack());
            finder.pens.tools[shape.pen()] == tool
                && stroke
                    .ends()
                    .iter()
                    .any(|&end| shape.region.borders(end, slack))
        });
        // A slit or a fold within a closed outline divides nothing.
        let is_within = |&ring: &usize| {
            let slack = 2.0 * reach + shapes[ring].slack();
            !shapes[ring].is_joined
                && shapes[ring].region.length_held(&points, slack) >= 0.999 * length(&points)
        };
        if !touched.iter().any(is_within) {
            let (strokes, rings) = by_tool.entry(tool).or_default();
            strokes.push(index);
            rings.extend(touched);
        }
    }

    let (mut is_loose, mut stands) = (vec![true; loose.len()], vec![true; shapes.len()]);
    let mut found = Vec::new();
    for (strokes, rings) in by_tool.into_values() {
        let edges = rings.iter().map(|&ring| &shapes[ring].edge);
        let lines: Vec<&Stroke> = strokes
            .iter()
            .map(|&index| &loose[index])
            .chain(edges)
            .collect();
        let starts = BoxTree::new(lines.iter().map(|line| [line.ends()[0]; 2]), &finder.work);
        let rings: Vec<_> = rings.into_iter().collect();
        for area in bands(&lines, reach, finder)?
            .into_iter()
            .filter(|area| area.len() > 1)
        {
            let region = Region::of_rings(&area, &finder.work);
            let mut members = starts.meeting(region.bounds);
            members.retain(|&member| region.contains(lines[member].ends()[0]));
            members.sort_unstable();
            let (open, closed) = members.split_at(members.partition_point(|&n| n < strokes.len()));
            let closed = closed.iter().map(|member| rings[member - strokes.len()]);
            let network = Network {
                faces: area.into_iter().skip(1).collect(),
                loose: open.iter().map(|&member| lines[member]).collect(),
                rings: closed.clone().map(|ring| &shapes[ring]).collect(),
                reach,
            };
            let has_hole = |face: &Region| {
                let near = boxes.meeting(face.bounds);
                near.into_iter()
                    .any(|shape| face.contains(shapes[shape].corners[0]))
            };
            let parts = network.shapes(&has_hole, finder)?;
            if !parts.is_empty() {
                open.iter()
                    .for_each(|&member| is_loose[strokes[member]] = false);
                closed.for_each(|ring| stands[ring] = false);
                found.extend(parts);
            }
        }
    }
    *shapes = those(std::mem::take(shapes), stands);
    shapes.extend(found);
    Ok(those(loose, is_loose))
}

fn bands(lines: &[&Stroke], reach: f64, finder: &Finder) -> Result<Vec<Area>, Invalid> {
    let mut bands = Vec::new();
    for line in lines {
        let points = finder.points(line, reach / 2.0)?;
        bands.extend(points.windows(2).map(|two| band([two[0], two[1]], reach)));
    }
    let areas = finder.boolean().union(&bands, &[]);
    finder.check_work().map(|()| areas)
}

impl Network<'_> {
    /// None, if it encloses nothing but what its rings already do.
    fn shapes(
        &self,
        has_hole: &dyn Fn(&Region) -> bool,
        finder: &mut Finder,
    ) -> Result<Vec<Shape>, Invalid> {
        let area = |face: usize| signed_area(&self.faces[face]).abs();
        let ring_around = |face: &Polygon| {
            let inside = along([face[0], face[1]], 0.5);
            let around = (0..self.rings.len()).filter(|&ring| {
                self.rings[ring]
                    .region
                    .holds(inside, self.rings[ring].slack())
                    && self.rings[ring].area >= 0.99 * signed_area(face).abs()
                    && face
                        .iter()
                        .all(|&at| self.rings[ring].region.holds(at, self.reach))
            });
            around.max_by(|&a, &b| self.rings[a].area.total_cmp(&self.rings[b].area))
        };
        finder.work.add(self.faces.len() * self.rings.len() * 100);
        finder.check_work()?;
        let rings: Vec<_> = self.faces.iter().map(ring_around).collect();
        let has_new = (0..rings.len()).any(|face| rings[face].is_none() && area(face) > 1.0);
        let whole = |ring: &Option<usize>| ring.filter(|&ring| !self.rings[ring].is_joined);
        let groups = match self.faces.len() <= MAX_FACES {
            true => self.groups(
                &rings.iter().map(whole).collect::<Vec<_>>(),
                has_hole,
                finder,
            ),
            false => vec![(0..rings.len()).collect()],
        };
        let outermost: BTreeSet<_> = rings.iter().flatten().collect();
        if self.loose.is_empty() || !has_new && groups.len() <= outermost.len().max(1) {
            return Ok(Vec::new());
        }
        let remark = match (&groups[..], self.faces.len()) {
            (_, 1) => "made one outline of lines that overlap or branch",
            ([_], _) => "kept pieces together that share lines",
            _ => {
                "gave each of several parts the lines that they share; --mark names lines that only fold or score"
            }
        };
        finder.findings.remark(remark, self.faces[0][0]);
        let mut shapes = Vec::new();
        for group in &groups {
            shapes.extend(self.shape(group, groups.len() == 1, finder)?);
        }
        Ok(shapes)
    }

    /// The faces that make one part: those in one ring, and a small one with its neighbour.
    fn groups(
        &self,
        rings: &[Option<usize>],
        has_hole: &dyn Fn(&Region) -> bool,
        finder: &Finder,
    ) -> Vec<Vec<usize>> {
        let regions: Vec<_> = self
            .faces
            .iter()
            .map(|face| Region::new(face, &finder.work))
            .collect();
        let boxes = BoxTree::new(regions.iter().map(|region| region.bounds), &finder.work);
        let first_in_ring = |face: usize| {
            let first = rings
                .iter()
                .position(|ring| ring.is_some() && *ring == rings[face]);
            first.unwrap_or(face)
        };
        let mut leaders: Vec<_> = (0..rings.len()).map(first_in_ring).collect();
        let mut areas = vec![0.0; rings.len()];
        for (face, &leader) in self.faces.iter().zip(&leaders) {
            areas[leader] += signed_area(face).abs();
        }
        let mut rising: Vec<_> = (0..rings.len())
            .filter(|&face| leaders[face] == face)
            .collect();
        rising.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        let apart = 5.0 * self.reach;
        for group in rising.into_iter().filter(|&face| !has_hole(&regions[face])) {
            let mut shared: BTreeMap<usize, f64> = BTreeMap::new();
            for face in (0..rings.len()).filter(|&face| leaders[face] == group) {
                for other in boxes.meeting(grown(regions[face].bounds, apart)) {
                    if leaders[other] != group && areas[group] < SMALL_FACE * areas[leaders[other]]
                    {
                        let held = |side: [Point; 2]| regions[other].length_held(&side, apart);
                        *shared.entry(leaders[other]).or_default() +=
                            sides(&self.faces[face]).map(held).sum::<f64>();
                    }
                }
            }
            let neighbour = shared.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((neighbour, _)) = neighbour.filter(|shared| shared.1 > 0.0) {
                (leaders.iter_mut().filter(|leader| **leader == group))
                    .for_each(|leader| *leader = neighbour);
                areas[neighbour] += areas[group];
            }
        }
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (face, leader) in leaders.into_iter().enumerate() {
            groups.entry(leader).or_default().push(face);
        }
        groups.into_values().collect()
    }

    fn shape(
        &self,
        group: &[usize],
        is_all: bool,
        finder: &mut Finder,
    ) -> Result<Option<Shape>, Invalid> {
        let faces: Vec<_> = group.iter().map(|&face| self.faces[face].clone()).collect();
        let edges = self.rings.iter().map(|ring| &ring.edge);
        let lines: Vec<&Stroke> = self.loose.iter().copied().chain(edges).collect();
        let own: Vec<Stroke> = match is_all {
            true => lines.iter().copied().cloned().collect(),
            false => {
                let exact = finder.boolean().widened(&faces, self.reach).concat();
                let (region, slack) = (Region::of_rings(&exact, &finder.work), 1.5 * self.reach);
                let held =
                    |line: &&Stroke| clip(line, &region, slack, |at| region.holds(at, slack));
                lines.iter().flat_map(held).collect()
            }
        };
        let outline = largest_outline(finder.boolean().widened(&faces, 2.0 * self.reach));
        finder.check_work()?;
        let (Some(outline), Some(first)) = (outline, own.first()) else {
            return Ok(None);
        };
        if let [chain] = &chains::follow(&own, 4.0 * self.reach, |_| 0)[..]
            && chain.is_closed
        {
            return Shape::new(chain.join(&own).0, finder).map(Some);
        }
        let mut shape = Shape::new(
            first.with(straight(&without_jags(outline, self.reach / 4.0))),
            finder,
        )?;
        shape.drawn = Some(own);
        Ok(Some(shape))
    }
}

/// The bands' square ends leave many corners close together.
fn without_jags(mut outline: Polygon, least: f64) -> Polygon {
    outline.dedup_by(|a, b| distance(*a, *b) < least);
    outline
}
