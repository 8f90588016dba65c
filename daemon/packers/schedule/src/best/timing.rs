//! The best start times for the programmes of one block, in a given order.
//!
//! Before each programme comes no break, a short one or a sellable one. After a choice of these,
//! the programmes so far may still slide, so a dynamic program needs only a few endings a step.

use std::ops::Range;

use crate::cost::Layout;
use crate::model::{Block, Rules};

const NEVER: i32 = i32::MAX / 2;

/// An airing's rules within one block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Show {
    /// The latest end.
    pub(super) latest: i32,
    pub(super) earliest: i32,
    pub(super) minutes: i32,
    pub(super) anchor: Option<i32>,
}

impl Show {
    pub(super) fn new(rules: &Rules, block: &Block) -> Self {
        Self {
            latest: rules.latest.min(block.end),
            earliest: rules.earliest.max(block.start),
            minutes: rules.minutes,
            anchor: rules.anchor_in(block),
        }
    }
}

#[derive(Clone, Copy)]
enum Break {
    None,
    Short,
    Sellable,
}

/// The shows so far can end at any time from `first` to `last`. Each minute past `knee` is wasted.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub(super) cost: Layout,
    pub(super) first: i32,
    knee: i32,
    pub(super) last: i32,
    /// The ending before the last show, the break after that, and the show's length.
    origin: (usize, Break, i32),
}

impl Ending {
    fn cost_at(&self, time: i32) -> Layout {
        let wasted = self.cost.wasted + (time - self.knee).max(0);
        Layout {
            wasted,
            ..self.cost
        }
    }

    fn beats(&self, other: &Self) -> bool {
        let as_cheap_at = |time| self.cost_at(time) <= other.cost_at(time);
        self.first <= other.first
            && (self.cost.change < other.cost.change
                || self.last >= other.last && as_cheap_at(other.first) && as_cheap_at(other.last))
    }

    fn after(mut self, pause: Break, min_free: i32) -> Self {
        match pause {
            Break::None => return self,
            Break::Short => {
                self.cost.wasted += 1;
                (self.first, self.knee) = (self.first + 1, self.knee + 1);
                self.last += min_free - 1;
            }
            Break::Sellable => {
                (self.first, self.knee, self.last) = (self.first + min_free.max(1), NEVER, NEVER);
            }
        }
        self.cost.stretches += 1;
        self
    }

    /// Followed by `minutes` that start from `earliest` to `latest`.
    fn then(self, earliest: i32, latest: i32, minutes: i32) -> Option<Self> {
        let (first, last) = (self.first.max(earliest), self.last.min(latest));
        (first <= last).then(|| Self {
            cost: self.cost_at(first),
            first: first + minutes,
            knee: self.knee.clamp(first, last) + minutes,
            last: last + minutes,
            ..self
        })
    }
}

/// A stack of steps, each a range of endings of which none beats another.
pub(super) struct Timing {
    endings: Vec<Ending>,
    min_free: i32,
    /// The most endings that a step keeps.
    width: usize,
}

impl Timing {
    pub(super) fn new(min_free: i32, width: usize) -> Self {
        let endings = Vec::new();
        Self {
            endings,
            min_free,
            width,
        }
    }

    pub(super) fn endings(&self, step: &Range<usize>) -> &[Ending] {
        &self.endings[step.clone()]
    }

    pub(super) fn begin(&mut self, block: &Block) -> Range<usize> {
        self.endings.clear();
        self.endings.push(Ending {
            cost: Layout::default(),
            first: block.start,
            knee: block.start,
            last: block.start,
            origin: (0, Break::None, 0),
        });
        0..1
    }

    /// Forgets the steps after `step`, and adds one in which `show` ends by `deadline`.
    pub(super) fn extend(
        &mut self,
        step: &Range<usize>,
        show: &Show,
        deadline: i32,
    ) -> Range<usize> {
        self.endings.truncate(step.end);
        let latest = deadline.min(show.latest) - show.minutes;
        for before in step.clone() {
            for pause in [Break::None, Break::Short, Break::Sellable] {
                let mut ready = self.endings[before].after(pause, self.min_free);
                ready.origin = (before, pause, show.minutes);
                self.offer(step.end, ready.then(show.earliest, latest, show.minutes));
                if let Some(anchor) = show.anchor {
                    ready.cost.change -= 1;
                    let on_time = ready.then(anchor, anchor.min(latest), show.minutes);
                    self.offer(step.end, on_time);
                }
            }
        }
        let added = &mut self.endings[step.end..];
        if added.len() > self.width {
            // The soonest ending stays, since it can go on whenever any can.
            added.sort_by_key(|ending| ending.first);
            added[1..].sort_by_key(|ending| ending.cost);
            self.endings.truncate(step.end + self.width);
        }
        step.end..self.endings.len()
    }

    fn offer(&mut self, step_start: usize, ending: Option<Ending>) {
        let Some(ending) = ending else { return };
        let known = &self.endings[step_start..];
        if known.iter().any(|known| known.beats(&ending)) {
            return;
        }
        for at in (step_start..self.endings.len()).rev() {
            if ending.beats(&self.endings[at]) {
                self.endings.swap_remove(at);
            }
        }
        self.endings.push(ending);
    }

    /// The cheapest way from `step` to the end of the block.
    pub(super) fn finish(&mut self, step: &Range<usize>, block: &Block) -> Option<Ending> {
        let close = Show {
            latest: block.end,
            earliest: block.end,
            minutes: 0,
            anchor: None,
        };
        let closed = self.extend(step, &close, block.end);
        self.endings[closed]
            .iter()
            .min_by_key(|ending| ending.cost)
            .copied()
    }

    /// The starts of the shows that lead to what `finish` gave.
    pub(super) fn starts(&self, mut ending: Ending) -> Vec<i32> {
        let (mut starts, mut end) = (Vec::new(), ending.first);
        loop {
            let (before, pause, minutes) = ending.origin;
            let start = end - minutes;
            starts.extend((minutes > 0).then_some(start));
            ending = self.endings[before];
            end = match pause {
                Break::None => start,
                Break::Short => ending.knee.min(start - 1),
                Break::Sellable => ending.first,
            };
            if before == 0 {
                starts.reverse();
                return starts;
            }
        }
    }

    /// The best timing of shows in this order, and the steps of work that it took.
    pub(super) fn of_order(&mut self, block: &Block, shows: &[Show]) -> (Option<Ending>, usize) {
        let mut step = self.begin(block);
        let mut to_come: i32 = shows.iter().map(|show| show.minutes).sum();
        let mut work = 0;
        for show in shows {
            to_come -= show.minutes;
            step = self.extend(&step, show, block.end - to_come);
            work += work_of(&step);
        }
        (self.finish(&step, block), work)
    }
}

/// The meter's steps for making and comparing these endings.
pub(super) fn work_of(step: &Range<usize>) -> usize {
    (step.len() + 2) * (step.len() + 4)
}
