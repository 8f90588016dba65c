//! The moves for one box: the best-scored spots, each judged by the value of what it leaves.

use common::physics::Z;

use super::item::Item;
use super::learned::{Features, Networks};
use super::load::{Load, Placed};
use super::rect::greater;
use super::spots::Spots;
use super::tuning::*;

pub(super) struct Move<'a> {
    /// Its index among the spots.
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "for the trainer"))]
    pub spot: usize,
    pub placed: Placed,
    /// The pallet afterwards, valued.
    pub load: Load<'a>,
    /// What it adds to the share of the pallet that is expected to be loaded in the end.
    pub gain: f32,
}

impl Networks {
    /// Up to `count` moves that surely stand.
    pub(super) fn moves<'a>(&self, load: &Load<'a>, item: &Item, count: usize) -> Vec<Move<'a>> {
        let spots = Spots::of(load, item, false);
        self.moves_among(load, &spots, self.scores(&spots), count, &mut |_| false)
    }

    /// Takes the spots with the best `scores`. Where one seems not to stand, `stands` is asked.
    pub(super) fn moves_among<'a>(
        &self,
        load: &Load<'a>,
        spots: &Spots,
        mut scores: Vec<f32>,
        count: usize,
        stands: &mut dyn FnMut(&Placed) -> bool,
    ) -> Vec<Move<'a>> {
        let mut moves: Vec<Move> = Vec::with_capacity(count);
        for _ in 0..count + SPARE_TRIES {
            let best = scores
                .iter()
                .fold(f32::MIN, |best, &score| greater(best, score));
            let spot = scores.iter().position(|&score| score == best);
            let Some(spot) = spot.filter(|_| best > f32::MIN && moves.len() < count) else {
                break;
            };
            let placed = spots.places[spot];
            let (after, is_steady) = load.with(&placed);
            let is_taken = is_steady || stands(&placed);
            // The best scores crowd in one space. Without this, all moves valued would be nearly the same.
            let sameness = if is_taken { SAMENESS } else { 0.0 };
            for (other, score) in scores.iter_mut().enumerate() {
                let Placed { rect, z, .. } = spots.places[other];
                if z == placed.z
                    && rect == placed.rect
                    && spots.places[other].pose.size == placed.pose.size
                {
                    *score = f32::MIN;
                } else if spots.groups[other] == spots.groups[spot] {
                    *score -= sameness;
                }
            }
            if is_taken {
                let gain = worth(&placed, &after) - load.value;
                moves.push(Move {
                    spot,
                    placed,
                    load: after,
                    gain,
                });
            }
        }
        // The loads are valued together, since the matrix product is slow on one row at a time.
        let spaces = moves.iter().map(|made| made.load.surface.spaces.len());
        let mut features = Features::with_capacity(moves.len(), spaces.sum());
        moves.iter().for_each(|made| features.add(&made.load));
        for (made, value) in moves.iter_mut().zip(self.values(&features)) {
            made.load.value = within_payload(&made.load, value);
            made.gain += made.load.value;
        }
        moves
    }

    pub(super) fn valued<'a>(&self, mut load: Load<'a>) -> Load<'a> {
        let mut features = Features::default();
        features.add(&load);
        load.value = within_payload(&load, self.values(&features)[0]);
        load
    }
}

/// The networks know nothing of mass, so their value is cut to what the payload leaves room for.
fn within_payload(load: &Load, value: f32) -> f32 {
    let (setting, value) = (load.setting, value.max(0.0));
    let boxes = (setting.payload - load.mass).max(0.0) / setting.mean.mass;
    let allowed = value.min(boxes * (setting.mean.volume / setting.volume()));
    allowed + PAST_PAYLOAD * (value - allowed)
}

/// The box's share of the pallet, with the small preferences between equal places, less the room
/// over it that it is too weak for.
fn worth(placed: &Placed, after: &Load) -> f32 {
    let (setting, pose) = (after.setting, &placed.pose);
    let pressure = pose.max_pressure.min(pose.max_load / pose.footprint());
    let borne = pressure / setting.mean.mass * setting.mean.volume;
    let headroom = setting.height - placed.z - pose.size[Z];
    let unborne = (headroom - borne).max(0.0) * f32::from(pose.stackable) * pose.footprint();
    (pose.volume() - UNBORNE * unborne) / setting.volume()
        + INTERLOCK * f32::from(after.holders_of_last() > 1)
        - HEAVY_HIGH * setting.weight(pose.mass).min(HEAVIEST) * placed.z / setting.height
}
