//! Climbs from the best poses to nearby ones that leave more valuable space.

use common::search::{Budget, Random, Stop, parallel, poll};

use super::first_move::{FirstMove, FirstMoves};
use crate::best::lanes::LANES;
use crate::best::poses::settle;
use crate::best::shape::Place;
use crate::best::tuning::{EASING_STEPS, NUDGE_BATCHES, NUDGE_REACH, STEPS_A_BATCH};
use crate::best::vector::vector;

impl FirstMoves<'_> {
    /// Adds improved forms of the leading `moves`, for about `steps` of work.
    pub(super) fn nudge(
        &self,
        moves: &mut Vec<FirstMove>,
        steps: usize,
        random: &Random,
        budget: Budget,
    ) -> Result<(), Stop> {
        let batches = steps / STEPS_A_BATCH;
        let climbers = (batches / NUDGE_BATCHES).min(moves.len());
        let improved = parallel::try_map(moves[..climbers].iter().zip(0..), |(start, label)| {
            self.climb(start, random.fork(label), budget)
        })?;
        // The moves that they started from stay, since the search may yet find the value wrong.
        moves.extend(improved.into_iter().flatten());
        Ok(())
    }

    fn climb(
        &self,
        start: &FirstMove,
        mut random: Random,
        budget: Budget,
    ) -> Result<Option<FirstMove>, Stop> {
        let (setting, stack, shape) = (self.greedy.setting, start.decision.stack, &self.shape);
        let layer = &self.start.layers[stack].layer;
        let limit = layer.overlap_limit(setting, shape);
        let mut best: Option<FirstMove> = None;
        for _ in 0..NUDGE_BATCHES {
            poll(budget)?;
            let from = best.as_ref().unwrap_or(start).place;
            let mut places: [Place; LANES] = std::array::from_fn(|_| shaken(from, &mut random));
            // Eased always to the same overlap, the nudges would never try spending less or more of it.
            let enough = limit * random.unit() as f32;
            settle(setting, layer, shape, &mut places, EASING_STEPS, enough);
            let legal = places.into_iter().filter(|place| place.overlap <= limit);
            for nudged in legal.filter_map(|place| self.at(stack, place)) {
                if nudged.plan.score() > best.as_ref().unwrap_or(start).plan.score() {
                    best = Some(nudged);
                }
            }
        }
        Ok(best)
    }
}

fn shaken(place: Place, random: &mut Random) -> Place {
    let reach = NUDGE_REACH * random.unit() as f32;
    let [x, y, turn] = [(); 3].map(|()| reach * random.normal() as f32);
    Place {
        centre: place.centre + vector(x, y),
        heading: (place.heading + place.heading.left() * turn).unit(),
        overlap: 0.0,
    }
}
