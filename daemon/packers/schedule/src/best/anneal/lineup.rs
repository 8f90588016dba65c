//! The programmes of one block, in order but without times.

use common::search::Random;

use crate::best::timing::Show;
use crate::cost::Layout;
use crate::model::Block;

#[derive(Default)]
pub(super) struct Lineup {
    pub(super) kinds: Vec<usize>,
    pub(super) shows: Vec<Show>,
    pub(super) load: i32,
    /// How many shows had their previous start in this block.
    pub(super) anchored: i32,
    /// What its best timing costs.
    pub(super) layout: Layout,
}

impl Lineup {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.kinds.clone_from(&other.kinds);
        self.shows.clone_from(&other.shows);
        (self.load, self.anchored) = (other.load, other.anchored);
    }

    pub(super) fn insert(&mut self, at: usize, kind: usize, show: Show) {
        self.kinds.insert(at, kind);
        self.shows.insert(at, show);
        self.load += show.minutes;
        self.anchored += i32::from(show.anchor.is_some());
    }

    pub(super) fn remove(&mut self, at: usize) {
        self.kinds.remove(at);
        let show = self.shows.remove(at);
        self.load -= show.minutes;
        self.anchored -= i32::from(show.anchor.is_some());
    }

    /// The starts if the first shows follow on from the block's start, and the others run up to its
    /// end. That is the best timing there is, unless a show is anchored or gets None.
    pub(super) fn starts_around_one_break(
        &self,
        block: &Block,
    ) -> impl Iterator<Item = Option<i32>> {
        let mut free = block.minutes() - self.load;
        let mut time = block.start;
        self.shows.iter().map(move |show| {
            if time < show.earliest {
                time += std::mem::take(&mut free);
            }
            let start = time;
            time += show.minutes;
            (show.earliest <= start && time <= show.latest && show.anchor.is_none())
                .then_some(start)
        })
    }

    /// A random place in the order at which every show keeps to its hours, if there is one.
    ///
    /// Places that keep the previous schedule's order come first, and then `favourite`.
    pub(super) fn place_for(
        &self,
        show: &Show,
        block: &Block,
        favourite: Option<usize>,
        deadlines: &mut Vec<i32>,
        random: &mut Random,
    ) -> Option<usize> {
        deadlines.clear();
        deadlines.resize(self.shows.len() + 1, block.end);
        for (at, later) in self.shows.iter().enumerate().rev() {
            deadlines[at] = deadlines[at + 1].min(later.latest) - later.minutes;
        }
        let is_earlier = |other: &Show| Some(other.anchor? < show.anchor?);
        let mut out_of_order = (self.shows.iter())
            .filter(|other| is_earlier(other) == Some(true))
            .count();
        let mut time = block.start;
        let mut best = None;
        for (at, &deadline) in deadlines.iter().enumerate() {
            if time.max(show.earliest) + show.minutes <= deadline.min(show.latest) {
                let rank = (out_of_order, favourite != Some(at), random.bits(), at);
                best = Some(best.map_or(rank, |best| rank.min(best)));
            }
            if let Some(next) = self.shows.get(at) {
                time = time.max(next.earliest) + next.minutes;
                match is_earlier(next) {
                    Some(true) => out_of_order -= 1,
                    Some(false) => out_of_order += 1,
                    None => {}
                }
            }
        }
        best.map(|(.., at)| at)
    }
}
