//! What the searches have in common.

use common::search::{Budget, Stop, poll};

use super::model::Pose;
use super::tuning::{SHARE, WORK_A_POLL};

/// A search that can be left and taken up again after any small step.
pub(super) trait Worker: Send {
    /// Learns of the shortest layout that any worker has found.
    fn note_shortest(&mut self, poses: &[Pose], length: f64);

    /// Works a little, and says how much in about nanoseconds. A shorter layout goes to `found`.
    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize;

    /// How many of its long attempts on the shortest layout have failed.
    fn failures(&self) -> usize {
        0
    }
}

/// Takes steps until a worker's share of a unit of effort is done.
pub(super) fn do_share(budget: Budget, mut step: impl FnMut() -> usize) -> Result<(), Stop> {
    let (mut done, mut next_poll) = (0, 0);
    while done < SHARE {
        if done >= next_poll {
            poll(budget)?;
            next_poll = done + WORK_A_POLL;
        }
        done += step().max(1);
    }
    Ok(())
}
