//! How long a search may go on.

/// Limits a search in work, not time.
///
/// A search works in whole units and reports how many it finished. Run again with that number as
/// its `effort`, it gives the same result, on any number of threads. It uses the rayon pool it is
/// called in.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    effort: u64,
    interrupt: &'a (dyn Fn() -> bool + Sync),
    listener: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Budget<'a> {
    /// At most `effort` units of work. Zero gives the packer's first answer.
    pub fn new(effort: u64) -> Self {
        Self {
            effort,
            interrupt: &|| false,
            listener: &|_| {},
        }
    }

    /// Also stops once `interrupt` returns true, as at a deadline or a cancellation.
    pub fn until(self, interrupt: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { interrupt, ..self }
    }

    /// Tells `listener` how the search is doing. Listening never changes the result.
    pub fn reporting(self, listener: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { listener, ..self }
    }

    /// Says that `effort` units are finished, and the figure of the best result so far.
    pub fn report(&self, effort: u64, best: f64) {
        (self.listener)(Progress { effort, best });
    }

    /// The most units of work allowed.
    pub fn effort(&self) -> u64 {
        self.effort
    }

    /// Whether to drop the unfinished work and return the last finished unit's result.
    pub fn interrupted(&self) -> bool {
        (self.interrupt)()
    }
}

/// How far a search has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The units of work finished.
    pub effort: u64,
    /// The packer's main figure for its best result so far, such as a load's utilisation.
    pub best: f64,
}
