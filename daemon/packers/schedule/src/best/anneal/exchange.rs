//! The one move: airings go to a block, and those that they push out take their place or wait.

use common::search::Random;

use super::plan::Plan;
use super::prices::Prices;
use super::side::Side;
use crate::best::timing::Show;
use crate::model::Model;

/// Where the airing that starts a move is.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// Its place among those that wait.
    Waiting(usize),
    /// Its block, and its place in that.
    Placed(usize, usize),
}

/// How a move begins. Chance decides the rest.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub(super) origin: Origin,
    /// A block that the airing fits.
    pub(super) target: usize,
    /// The place in the target's order of a show that must make way.
    pub(super) ousted: Option<usize>,
}

#[derive(Default)]
pub(super) struct Exchange {
    /// The target, and the source unless the airing waits or stays in its block.
    sides: [Side; 2],
    used: usize,
    dropped: Vec<usize>,
    deadlines: Vec<i32>,
}

/// What a move is made in.
pub(super) struct RoundState<'a, 'b> {
    pub(super) model: &'a Model,
    pub(super) plan: Plan<'a>,
    pub(super) prices: Prices,
    pub(super) random: &'b mut Random,
}

impl Exchange {
    /// Sends an airing to a block that it fits, unless the price rises by more than `allowance`.
    pub(super) fn attempt(
        &mut self,
        state: &mut RoundState,
        opening: Opening,
        allowance: f64,
    ) -> Option<()> {
        self.propose(state, opening)?;
        let origin = opening.origin;
        let (model, plan, prices) = (state.model, &state.plan, &state.prices);
        let absences = self.dropped.iter().map(|&kind| prices.of_absence(kind));
        let mut rise: f64 = absences.sum();
        if let Origin::Waiting(at) = origin {
            rise -= prices.of_absence(plan.waiting[at]);
        }
        let mut at_best = [0.0; 2];
        for (side, at_best) in self.sides[..self.used].iter().zip(&mut at_best) {
            *at_best = prices.at_best(model, side.block, side.load, side.anchored);
            rise += *at_best - prices.of_lineup(model, side.block, &plan.lineups[side.block]);
        }
        for (side, at_best) in at_best.into_iter().enumerate().take(self.used) {
            (rise <= allowance).then_some(())?;
            rise += self.draft(state, side)? - at_best;
        }
        (rise <= allowance).then(|| self.commit(&mut state.plan, origin))
    }

    /// Chooses who goes where, by lengths, days and names alone.
    fn propose(&mut self, state: &mut RoundState, opening: Opening) -> Option<()> {
        let (model, plan, random) = (state.model, &state.plan, &mut *state.random);
        let [to, from] = &mut self.sides;
        let hosts = &plan.lineups[opening.target];
        to.begin(opening.target, hosts);
        self.dropped.clear();
        self.used = 1;
        match opening.origin {
            Origin::Waiting(at) => to.receive(model, plan.waiting[at]),
            Origin::Placed(block, at) if block == to.block => {
                let kind = to.release(hosts, at)?;
                to.receive(model, kind);
                return Some(());
            }
            Origin::Placed(block, at) => {
                let guests = &plan.lineups[block];
                self.used = 2;
                from.begin(block, guests);
                to.receive(model, from.release(guests, at)?);
                while opening.ousted.is_none() && random.below(4) == 0 {
                    let companion = from.release(guests, random.below(guests.kinds.len()))?;
                    let fits = model.rules(companion).fits(&model.blocks[to.block]);
                    fits.then(|| to.receive(model, companion))?;
                }
            }
        }
        self.make_way(state, opening.ousted)?;
        self.send_back(state);
        Some(())
    }

    /// Whether this kind's name is on the day of a side, other than by an airing from that day.
    fn is_barred(&self, state: &RoundState, kind: usize, side: usize) -> bool {
        let day = |side: usize| state.model.blocks[self.sides[side].block].day;
        state.plan.airs(kind, day(side)) && (self.used == 1 || day(0) != day(1))
    }

    /// Takes out of the target the namesakes of those that come, enough to make room, and maybe more.
    fn make_way(&mut self, state: &mut RoundState, ousted: Option<usize>) -> Option<()> {
        let (model, hosts) = (state.model, &state.plan.lineups[self.sides[0].block]);
        if let Some(at) = ousted {
            self.sides[0].release(hosts, at);
        }
        for index in 0..self.sides[0].arriving.len() {
            let kind = self.sides[0].arriving[index];
            if self.is_barred(state, kind, 0)
                && !self.sides[0].releases_namesake(model, hosts, kind)
            {
                let is_namesake =
                    |&other: &usize| model.rules(other).series == model.rules(kind).series;
                self.sides[0].release(hosts, hosts.kinds.iter().position(is_namesake)?);
            }
        }
        let (to, random) = (&mut self.sides[0], &mut *state.random);
        let mut at = random.below(hosts.kinds.len());
        loop {
            let odds = if to.leaving.is_empty() { 2 } else { 5 };
            let may_add = ousted.is_none() && to.leaving.len() < hosts.kinds.len();
            if to.load <= model.blocks[to.block].minutes() && !(may_add && random.below(odds) == 0)
            {
                return Some(());
            }
            to.release(hosts, at)?;
            // Neighbours leave a hole in one piece, which matters where the others cannot slide.
            if random.below(2) == 0 {
                at = random.below(hosts.kinds.len());
            }
        }
    }

    /// Those that leave the target go to the source if they can, and else wait.
    fn send_back(&mut self, state: &RoundState) {
        let (model, lineups) = (state.model, &state.plan.lineups);
        for index in 0..self.sides[0].leaving.len() {
            let [to, from] = &self.sides;
            let kind = lineups[to.block].kinds[to.leaving[index]];
            let (rules, source) = (model.rules(kind), &model.blocks[from.block]);
            let goes_back = self.used == 2
                && from.load + rules.minutes <= source.minutes()
                && rules.fits(source)
                && (!self.is_barred(state, kind, 1)
                    || from.releases_namesake(model, &lineups[from.block], kind));
            match goes_back {
                true => self.sides[1].receive(model, kind),
                false => self.dropped.push(kind),
            }
        }
    }

    /// Puts one side's new lineup in order, and gives its price.
    fn draft(&mut self, state: &mut RoundState, side: usize) -> Option<f64> {
        let (model, plan, random) = (state.model, &mut state.plan, &mut *state.random);
        let side = &mut self.sides[side];
        let (block, leaving, draft) = (side.block, &mut side.leaving, &mut side.draft);
        let span = &model.blocks[block];
        draft.copy_from(&plan.lineups[block]);
        plan.work += (draft.kinds.len() + 4) * (2 * side.arriving.len() + 1);
        leaving.sort_unstable();
        leaving.iter().rev().for_each(|&at| draft.remove(at));
        let hole = leaving.first().copied().filter(|_| random.below(2) == 0);
        for &kind in &side.arriving {
            let show = Show::new(model.rules(kind), span);
            let at = draft.place_for(&show, span, hole, &mut self.deadlines, random)?;
            draft.insert(at, kind, show);
        }
        debug_assert!(draft.load == side.load && draft.load <= span.minutes());
        draft.layout = plan.layout(block, draft)?;
        Some(state.prices.of_lineup(model, block, draft))
    }

    fn commit(&mut self, plan: &mut Plan, origin: Origin) {
        let sides = &mut self.sides[..self.used];
        sides.iter().for_each(|side| plan.mark(side.block, false));
        for side in sides {
            plan.swap(side.block, &mut side.draft);
            plan.mark(side.block, true);
        }
        if let Origin::Waiting(at) = origin {
            plan.take_waiting(at);
        }
        self.dropped.iter().for_each(|&kind| plan.leave_out(kind));
    }
}
