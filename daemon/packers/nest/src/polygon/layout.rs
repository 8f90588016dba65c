//! Parts that may overlap, and the weight that each overlapping pair has earned.

use std::borrow::Cow;

use common::geometry::{Bounds, Point, plus};

use super::bins::BoxBins;
use super::parts::PreparedParts;
use super::room::Room;
use super::shape::Shape;
use crate::model::Pose;
use crate::tuning::{DECAY, GROW_LEAST, GROW_MOST};

/// Keeps sums of weighted overlaps finite.
const MAX_WEIGHT: f32 = 1e12;

/// A copy, at a point of the whole row of sheets.
#[derive(Clone)]
pub(super) struct Item<'a> {
    pub(super) shape: Cow<'a, Shape>,
    pub(super) at: Point,
}

/// Another item that this one overlaps, or lately did.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) other: usize,
    pub(super) overlap: f32,
    pub(super) weight: f32,
}

pub(super) struct Layout<'a> {
    pub(super) parts: &'a PreparedParts<'a>,
    pub(super) room: Room,
    pub(super) items: Vec<Item<'a>>,
    boxes: BoxBins,
    /// Each link is held at both its ends.
    pub(super) links: Vec<Vec<Link>>,
}

impl<'a> Item<'a> {
    pub(super) fn new(shape: Cow<'a, Shape>, at: Point) -> Self {
        Self { shape, at }
    }

    pub(super) fn bounds(&self) -> Bounds {
        self.shape.bounds.moved(self.at)
    }
}

impl<'a> Layout<'a> {
    /// From poses that do not overlap.
    pub(super) fn new(parts: &'a PreparedParts<'a>, poses: &[Pose], room: Room) -> Self {
        let item = |pose: &Pose| Item {
            shape: parts.shape(pose.kind, pose.orientation),
            at: plus(pose.centre, [room.start_of(pose.sheet), 0.0]),
        };
        let items: Vec<Item> = poses.iter().map(item).collect();
        let boxes = BoxBins::new(items.iter().map(Item::bounds), room.end());
        let links = vec![Vec::new(); items.len()];
        Self {
            parts,
            room,
            items,
            boxes,
            links,
        }
    }

    pub(super) fn poses(&self) -> Vec<Pose> {
        let pose = |Item { shape, at }: &Item| {
            let sheet = self.room.sheet_at(at[0] + shape.bounds.centre()[0]);
            Pose {
                kind: shape.kind,
                orientation: shape.orientation,
                centre: plus(*at, [-self.room.start_of(sheet), 0.0]),
                sheet,
            }
        };
        self.items.iter().map(pose).collect()
    }

    /// Lists the items other than `index` that come within the spacing of `area`. Returns the work.
    pub(super) fn near(&self, index: usize, area: &Bounds, found: &mut Vec<usize>) -> usize {
        let reach = self.parts.gap - self.parts.tolerance / 2.0;
        self.boxes.find(&area.grown(reach), index, found)
    }

    pub(super) fn overlaps(&self, index: usize) -> bool {
        self.links[index].iter().any(|link| link.overlap > 0.0)
    }

    pub(super) fn total_overlap(&self) -> f32 {
        self.links.iter().flatten().map(|link| link.overlap).sum()
    }

    /// Moves an item without looking at what it overlaps.
    pub(super) fn put(&mut self, index: usize, item: Item<'a>) {
        self.boxes.replace(index, item.bounds());
        self.items[index] = item;
    }

    /// Replaces all of an item's overlaps.
    pub(super) fn set_overlaps(&mut self, index: usize, overlaps: &[(usize, f32)]) {
        for link in 0..self.links[index].len() {
            let Link { other, overlap, .. } = self.links[index][link];
            if overlap > 0.0 {
                self.set_overlap(index, other, 0.0);
            }
        }
        for &(other, overlap) in overlaps {
            self.set_overlap(index, other, overlap);
        }
    }

    fn set_overlap(&mut self, first: usize, second: usize, overlap: f32) {
        for (index, other) in [(first, second), (second, first)] {
            let links = &mut self.links[index];
            match links.iter_mut().find(|link| link.other == other) {
                Some(link) => link.overlap = overlap,
                None => links.push(Link {
                    other,
                    overlap,
                    weight: 1.0,
                }),
            }
        }
    }

    /// Guided local search: pairs that overlap weigh more, the worst most, and the others less.
    pub(super) fn reweigh(&mut self) {
        let overlaps = self.links.iter().flatten().map(|link| link.overlap);
        let worst = overlaps.fold(0.0, f32::max);
        for links in self.links.iter_mut().filter(|links| !links.is_empty()) {
            links.retain_mut(|link| {
                let growth = GROW_LEAST + (GROW_MOST - GROW_LEAST) * link.overlap / worst;
                link.weight *= if link.overlap > 0.0 { growth } else { DECAY };
                link.weight = link.weight.min(MAX_WEIGHT);
                link.weight > 1.0
            });
        }
    }

    pub(super) fn forget_weights(&mut self) {
        for links in &mut self.links {
            links.retain(|link| link.overlap > 0.0);
            links.iter_mut().for_each(|link| link.weight = 1.0);
        }
    }
}
