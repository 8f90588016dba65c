//! The few best blocks seen for a space.

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) score: f32,
    pub(super) block: u32,
    /// The pressure that the blocks under it bear.
    pub(super) bearing: f64,
}

#[derive(Default)]
pub(super) struct Shortlist {
    /// The best first.
    pub(super) candidates: Vec<Candidate>,
    /// The score that a newcomer must exceed.
    pub(super) to_beat: f32,
    places: usize,
}

impl Shortlist {
    pub(super) fn restart(&mut self, places: usize) {
        self.candidates.clear();
        (self.to_beat, self.places) = (f32::NEG_INFINITY, places);
    }

    pub(super) fn offer(&mut self, new: Candidate) {
        if new.score > self.to_beat {
            let place = self.candidates.partition_point(|c| c.score >= new.score);
            self.candidates.truncate(self.places - 1);
            self.candidates.insert(place, new);
            if let Some(last) = self.candidates.get(self.places - 1) {
                self.to_beat = last.score;
            }
        }
    }
}
