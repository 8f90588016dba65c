//! One worker that makes single sheets more valuable: it adds parts or exchanges them, and then separates.

use common::search::Random;

use super::layout::Layout;
use super::mover::Mover;
use super::parts::PreparedParts;
use super::room::Room;
use super::separator::{Outcome, Separator};
use crate::model::Pose;
use crate::tuning::{ADDING, CHANGES, CROWDING, FILL_PATIENCE, SETBACK};

/// What is wanted of new sheets.
pub(crate) struct Wish<'a> {
    /// What a copy of each kind is worth.
    pub(crate) values: &'a [f64],
    /// The sheets to start from: each one's size, its poses, and the value to beat.
    pub(crate) sheets: Vec<(usize, &'a [Pose], f64)>,
    /// How many times the usual patience an attempt has.
    pub(crate) persistence: usize,
    /// Whether there already is a sheet of this size with these kinds, one for each copy.
    pub(crate) is_known: &'a (dyn Fn(usize, Vec<usize>) -> bool + Sync),
}

pub(crate) struct Filler<'a> {
    parts: &'a PreparedParts<'a>,
    random: Random,
    mover: Mover,
    /// With its size of sheet.
    attempt: Option<(usize, Separator<'a>)>,
}

/// Copies that go from a sheet, by their places, and the kinds that come.
struct Change {
    removed: Vec<usize>,
    added: Vec<usize>,
}

impl<'a> Filler<'a> {
    pub(crate) fn new(parts: &'a PreparedParts<'a>, random: Random) -> Self {
        Self {
            parts,
            random,
            mover: Mover::new(parts),
            attempt: None,
        }
    }

    /// Works a little, and says how much. A new sheet goes to `found`, with its size.
    pub(crate) fn step(&mut self, wish: &Wish, found: &mut Vec<(usize, Vec<Pose>)>) -> usize {
        let Some((stock, separator)) = &mut self.attempt else {
            let sheet = wish.sheets[self.random.below(wish.sheets.len())];
            self.attempt = self.begin(sheet, wish);
            return 200 * CHANGES + 100 * sheet.1.len() + 10 * wish.values.len();
        };
        let (outcome, work) = separator.step(&mut self.mover, &mut self.random);
        if matches!(outcome, Outcome::Separated) {
            found.push((*stock, separator.layout.poses()));
        }
        if !matches!(outcome, Outcome::Going) {
            self.attempt = None;
        }
        work
    }

    fn begin(
        &mut self,
        (stock, poses, to_beat): (usize, &[Pose], f64),
        wish: &Wish,
    ) -> Option<(usize, Separator<'a>)> {
        let (model, material) = (self.parts.model, self.parts.model.stock[stock]);
        let to_beat = to_beat * (1.0 - SETBACK * self.random.unit());
        let change = self.choose(poses, to_beat, stock, wish)?;
        let length = material.sheet_length?;
        let kept = (0..poses.len()).filter(|place| !change.removed.contains(place));
        let mut changed: Vec<Pose> = kept.map(|place| poses[place]).collect();
        let first_new = changed.len();
        for (index, &kind) in change.added.iter().enumerate() {
            let anywhere = [
                self.random.unit() * length,
                self.random.unit() * material.width,
            ];
            let orientations = &model.kinds[kind].orientations;
            changed.push(Pose {
                kind,
                orientation: orientations[self.random.below(orientations.len())],
                centre: change
                    .removed
                    .get(index)
                    .map_or(anywhere, |&place| poses[place].centre),
                sheet: 0,
            });
        }
        let layout = Layout::new(
            self.parts,
            &changed,
            Room::new(material, self.parts.gap, length),
        );
        let patience = FILL_PATIENCE * wish.persistence;
        Some((
            stock,
            Separator::inserting(layout, first_new, patience, &mut self.random)?,
        ))
    }

    /// Of some random changes that gain enough, the one that gains most for the area that it adds.
    fn choose(
        &mut self,
        poses: &[Pose],
        to_beat: f64,
        stock: usize,
        wish: &Wish,
    ) -> Option<Change> {
        let (kinds, values) = (&self.parts.model.kinds, wish.values);
        let room = self.parts.model.stock[stock].area();
        let mut left: Vec<usize> = self.parts.model.counts();
        poses.iter().for_each(|pose| left[pose.kind] -= 1);
        let worth = |kind: usize| [values[kind], kinds[kind].area];
        let sum = |kinds: &mut dyn Iterator<Item = usize>| {
            kinds.map(worth).fold([0.0; 2], |[value, area], own| {
                [value + own[0], area + own[1]]
            })
        };
        let [value, area] = sum(&mut poses.iter().map(|pose| pose.kind));
        let mut best: Option<(f64, Change)> = None;
        for _ in 0..CHANGES {
            let mut removed: Vec<_> = (0..self.random.below(4).min(poses.len()))
                .map(|_| self.random.below(poses.len()))
                .collect();
            removed.sort_unstable();
            removed.dedup();
            let [lost_value, lost_area] = sum(&mut removed.iter().map(|&place| poses[place].kind));
            let (mut added, mut gain, mut growth) =
                (Vec::new(), value - lost_value - to_beat, -lost_area);
            for _ in 0..12 {
                let kind = self.random.below(kinds.len());
                let is_left = added.iter().filter(|&&other| other == kind).count() < left[kind];
                if gain <= 1e-6 * to_beat && added.len() < 4 && is_left && values[kind] > 0.0 {
                    added.push(kind);
                    (gain, growth) = (gain + values[kind], growth + kinds[kind].area);
                }
            }
            // Each further part to place, and each bit of area, makes success less likely.
            let odds = libm::exp(
                -CROWDING * growth / (room - area).max(0.02 * room) - ADDING * added.len() as f64,
            );
            let promise = gain * odds;
            let is_possible = gain > 1e-6 * to_beat && area + growth <= room * (1.0 + 1e-9);
            let is_best = best.as_ref().is_none_or(|best| promise > best.0);
            let kept = (0..poses.len()).filter(|place| !removed.contains(place));
            let all = kept
                .map(|place| poses[place].kind)
                .chain(added.iter().copied());
            if is_possible && is_best && !added.is_empty() && !(wish.is_known)(stock, all.collect())
            {
                best = Some((promise, Change { removed, added }));
            }
        }
        best.map(|best| best.1)
    }
}
