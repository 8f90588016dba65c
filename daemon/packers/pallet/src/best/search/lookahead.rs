//! How the search goes on from a plan.

use common::online::{Beam, Candidate, Planner, Race, Round};
use common::search::Random;

use crate::best::item::Item;
use crate::best::learned::TRAINED;
use crate::best::load::Load;
use crate::best::plan::Plan;
use crate::best::tuning::*;

pub(super) struct Lookahead<'a> {
    /// The boxes from which those to come are drawn, smallest first.
    pub mix: Vec<&'a Item>,
    /// An empty pallet, if plans go on past a change. They do when several pallets are open.
    pub fresh: Option<&'a Load<'a>>,
}

impl<'a> Planner for Lookahead<'a> {
    type Item = &'a Item;
    type Plan = Plan<'a>;
    /// A move is valued by the load that it leaves, so its plan is there already.
    type Step = Plan<'a>;

    const BEAM: Beam = BEAM;

    fn score(plan: &Plan) -> f32 {
        plan.gain
    }

    fn steps(&self, plan: &Plan<'a>, item: &&Item, is_known: bool) -> Vec<(f32, Plan<'a>)> {
        let (count, kept) = match is_known {
            true => (BEAM_MOVES, BEAM_MOVES),
            false => (IMAGINED_MOVES, 1),
        };
        let choices = plan.choices(self.fresh, &mut |load, _, _| {
            TRAINED.moves(load, item, count)
        });
        // Without a step the plan would vanish, though its pallet may be the fullest of all.
        let ended = choices.is_empty().then(|| plan.ended());
        let best = choices.into_iter().take(kept);
        let plans = best.map(|choice| plan.after(choice)).chain(ended);
        plans.map(|plan| (plan.gain, plan)).collect()
    }

    fn after(&self, _: &Plan, _: &&Item, step: Plan<'a>) -> Plan<'a> {
        step
    }

    fn width(&self, plans: &[Candidate<Plan>], affordable: usize) -> Option<usize> {
        // Every plan holds whole loads, so a wide beam over small boxes would take all memory.
        let loads = plans.iter().flat_map(|candidate| &candidate.plan.loads);
        let sizes = loads.map(|load| load.boxes() + load.surface.faces.len());
        let room = BEAM_BOXES / (sizes.max().unwrap_or(0) + 1);
        // A beam of one plan would settle on the greedy's move before any race.
        (affordable >= 2).then_some(affordable.min(room).max(2))
    }

    fn race(&self, mut plans: Vec<Candidate<Plan<'a>>>, steps: usize) -> Race<Plan<'a>> {
        // A hopeless plan would take futures from those that may win.
        let least = plans
            .first()
            .map_or(0.0, |best| best.plan.gain - HOPELESS_LOSS);
        plans.retain(|candidate| candidate.plan.gain >= least);
        // The racers and the depth grow only as the root of the work, so that the futures grow too.
        let most = (steps.isqrt() / RACERS_DIVISOR).clamp(2, MOST_RACERS);
        let depth = (steps.isqrt() / DEPTH_DIVISOR).clamp(1, RACE_DEPTH);
        let mut race = Race::among(plans, most, RACERS_A_MOVE.min(most / 2), depth);
        // On a crowded pallet, one future each would already overrun a small pass.
        if steps < race.racers.len() {
            race.rounds = 0;
        }
        race
    }

    /// Each place in the futures is spread evenly over the mix. A few random ones might hold no large box.
    fn futures(&self, round: &Round, random: &Random) -> impl Fn(usize) -> Vec<&'a Item> + Sync {
        let (count, mut random) = (round.futures.len(), random.fork(round.number as u64));
        let mut futures = vec![Vec::new(); count];
        for _ in 0..round.depth {
            for (index, future) in futures.iter_mut().enumerate() {
                let at = (index * self.mix.len() + random.below(self.mix.len())) / count;
                future.push(self.mix[at]);
            }
            // Unshuffled, one future would hold only small boxes and another only large ones.
            random.shuffle(&mut futures);
        }
        move |number| futures[number - round.futures.start].clone()
    }

    /// An outcome is then what the future adds to the plan.
    fn at_start(plan: &Plan<'a>) -> Plan<'a> {
        Plan::new(plan.loads.clone())
    }

    fn standing(plan: &Plan, outcomes: &[Vec<f32>], depth: usize) -> f32 {
        let gains = || outcomes.iter().flatten();
        plan.gain + gains().sum::<f32>() / (gains().count() as f32 + TRUST * depth as f32)
    }
}
