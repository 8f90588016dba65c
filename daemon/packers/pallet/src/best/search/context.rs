//! What every part of a search shares.

use common::Budget;
use common::search::{Stop, poll};

use crate::best::item::Item;
use crate::best::learned::TRAINED;
use crate::best::load::Load;
use crate::best::plan::Plan;

pub(super) struct Search<'a> {
    pub budget: Budget<'a>,
    pub ahead: &'a [Item],
    /// The boxes from which those to come are drawn, smallest first.
    pub mix: Vec<&'a Item>,
    /// An empty pallet, if plans go on past a change. They do when several pallets are open.
    pub fresh: Option<&'a Load<'a>>,
}

impl<'a> Search<'a> {
    /// The ways to go on with `item`, from `count` moves a pallet: at least one, and the best first.
    pub(super) fn follow(
        &self,
        plan: &Plan<'a>,
        item: &Item,
        count: usize,
        kept: usize,
    ) -> Result<Vec<Plan<'a>>, Stop> {
        poll(self.budget)?;
        let choices = plan.choices(self.fresh, &mut |load, _, _| {
            TRAINED.moves(load, item, count)
        });
        if choices.is_empty() {
            return Ok(vec![plan.ended()]);
        }
        let best = choices.into_iter().take(kept);
        Ok(best.map(|choice| plan.after(choice)).collect())
    }
}
