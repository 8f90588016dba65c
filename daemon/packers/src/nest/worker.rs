//! What the searches have in common.

use super::model::Pose;

/// A search that can be left and taken up again after any small step.
pub(super) trait Worker: Send {
    /// Learns of the shortest layout that any worker has found.
    fn note_shortest(&mut self, poses: &[Pose], length: f64);

    /// Works a little, and says how much in about nanoseconds. A shorter layout goes to `found`.
    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize;
}
