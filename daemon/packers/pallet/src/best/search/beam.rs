//! Plans through the boxes that the camera has seen.

use common::search::{Stop, parallel, sort};

use super::context::Search;
use crate::best::plan::Plan;
use crate::best::tuning::{BEAM_BOXES, BEAM_MOVES};

impl<'a> Search<'a> {
    /// Takes and returns plans best first. With too few `steps` for two plans, it leaves them alone.
    pub(super) fn beam(
        &self,
        mut plans: Vec<Plan<'a>>,
        mut steps: usize,
    ) -> Result<Vec<Plan<'a>>, Stop> {
        if steps < 2 * self.ahead.len() {
            return Ok(plans);
        }
        for (placed, item) in self.ahead.iter().enumerate() {
            if plans.iter().all(|plan| plan.first == plans[0].first) {
                break;
            }
            let sizes = plans.iter().flat_map(|plan| &plan.loads);
            let largest = sizes
                .map(|load| load.boxes() + load.surface.faces.len())
                .max();
            let room = BEAM_BOXES / (largest.unwrap_or(0) + 1);
            plans.truncate((steps / (self.ahead.len() - placed)).min(room).max(2));
            steps = steps.saturating_sub(plans.len());
            let next = parallel::try_map(plans, |plan| {
                self.follow(&plan, item, BEAM_MOVES, BEAM_MOVES)
            })?;
            plans = next.into_iter().flatten().collect();
            sort::falling(&mut plans, |plan| plan.gain);
            // Mirror images, and equal boxes that swapped places, have equal gains.
            plans.dedup_by(|a, b| a.gain == b.gain);
        }
        Ok(plans)
    }
}
