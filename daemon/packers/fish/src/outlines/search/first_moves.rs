//! The legal poses of the fish to place: found on the grid, eased, and nudged to more valuable ones.

use common::geometry::{minus, plus, times};
use common::search::{Budget, Random, Stop, parallel, poll, sort};

use super::Search;
use crate::outlines::exact::{Judged, Placing};
use crate::outlines::rough::{Move, Pose};
use crate::outlines::tuning::*;

#[derive(Clone, Copy)]
pub(super) struct FirstMove {
    /// Among the open layers.
    pub(super) layer: usize,
    pub(super) judged: Judged,
    pub(super) on_grid: Move,
}

impl Search<'_> {
    /// Distinct moves, the most valuable first, for the work of about `steps` imagined fish.
    pub(super) fn first_moves(
        &self,
        steps: usize,
        earlier: Option<FirstMove>,
        random: &Random,
        budget: Budget,
    ) -> Result<Vec<FirstMove>, Stop> {
        let wanted = ((steps as f32).sqrt() * FIRST_MOVES_A_ROOT) as usize;
        let wanted = wanted.clamp(FIRST_MOVES[0], FIRST_MOVES[1]);
        let starts = (FIRST.starts + steps / STEPS_A_START).min(MOST_STARTS);
        let breadth = Breadth {
            starts,
            valued: starts / 2,
            ..FIRST
        };
        let mut rough = Vec::new();
        for (index, layer) in self.layers.iter().enumerate() {
            poll(budget)?;
            let moves = self.greedy.moves(&layer.grid, self.fish, breadth);
            rough.extend(moves.into_iter().map(|found| (index, found)));
        }
        // By the value alone, the emptiest layer would always come first.
        sort::falling(&mut rough, |(layer, found)| self.gain(*layer, found));

        let nudges = (steps * NUDGES_A_STEP / wanted).clamp(LEAST_NUDGES, MOST_NUDGES);
        let tries = (LEAST_EASINGS + steps / STEPS_AN_EASING).min(MOST_EASINGS);
        // Easing is random, so a larger pass might not find the last one's winner again.
        let mut moves = Vec::from_iter(earlier);
        // Poses that cannot be made legal are made up for by the next best.
        for (round, rough) in rough.chunks(wanted).take(EASING_ROUNDS).enumerate() {
            let legal = parallel::try_map(
                rough.iter().zip(round * wanted..),
                |(&(layer, found), index)| {
                    poll(budget)?;
                    let random = &mut random.fork(index as u64);
                    let eased = self.layers[layer].quick.ease(
                        self.placing(layer, found.pose),
                        tries,
                        random,
                    );
                    Ok(eased.map(|judged| self.nudged(self.valued(layer, judged), nudges, random)))
                },
            )?;
            moves.extend(legal.into_iter().flatten());
            if moves.len() > wanted / 2 {
                break;
            }
        }
        sort::falling(&mut moves, |first| self.gain(first.layer, &first.on_grid));
        // Nudging leads many starts to the same place, and the race would compare it with itself.
        let mut distinct: Vec<FirstMove> = Vec::new();
        for first in moves {
            let pose = first.on_grid.pose;
            let is_near = |kept: &FirstMove| {
                kept.layer == first.layer
                    && pose.is_near(&kept.on_grid.pose, self.fish.radius, FIRST_MOVES_APART)
            };
            if !distinct.iter().any(is_near) {
                distinct.push(first);
            }
        }
        Ok(distinct)
    }

    /// The first of `moves` that is legal on the true outlines, or can be made so.
    pub(super) fn confirmed<'m>(
        &self,
        moves: impl Iterator<Item = &'m FirstMove>,
        random: &Random,
    ) -> Option<FirstMove> {
        moves.take(FIRST_MOVES[0]).find_map(|first| {
            let exact = &self.layers[first.layer].exact;
            let judged = exact.ease(first.judged.placing, LEAST_EASINGS, &mut random.clone())?;
            Some(FirstMove { judged, ..*first })
        })
    }

    fn gain(&self, layer: usize, found: &Move) -> f32 {
        found.value - self.layers[layer].grid.value
    }

    fn nudged(&self, mut best: FirstMove, nudges: usize, random: &mut Random) -> FirstMove {
        let [least, most] = [LEAST_NUDGE, MOST_NUDGE];
        for _ in 0..nudges {
            // The product makes most steps short, since a long one seldom stays legal.
            let step = least + (most - least) * random.unit() * random.unit();
            let judged = self.layers[best.layer]
                .quick
                .vary(&best.judged, step, random);
            if judged.is_legal() {
                let next = self.valued(best.layer, judged);
                if next.on_grid.value > best.on_grid.value {
                    best = next;
                }
            }
        }
        best
    }

    fn placing(&self, layer: usize, pose: Pose) -> Placing {
        let from_origin = times([pose.x.into(), pose.y.into()], self.greedy.setting.cell);
        let target = plus(self.layers[layer].grid.field.origin, from_origin);
        Placing::bringing(self.centre, target, f64::from(pose.angle).to_degrees())
    }

    fn valued(&self, layer: usize, judged: Judged) -> FirstMove {
        let (grid, cell) = (&self.layers[layer].grid, self.greedy.setting.cell);
        let [x, y] = minus(judged.placing.point(self.centre), grid.field.origin)
            .map(|part| (part / cell) as f32);
        let pose = Pose {
            x,
            y,
            angle: judged.placing.angle.to_radians() as f32,
        };
        let overlap = (judged.overlap / (cell * cell)) as f32;
        FirstMove {
            layer,
            judged,
            on_grid: self.greedy.move_to(grid, self.fish, pose, overlap),
        }
    }
}
