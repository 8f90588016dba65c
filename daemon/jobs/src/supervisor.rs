//! The caller's hold on a running search: the clock, cancellation and progress.

/// Watches a search from outside. Only how far it lets the search get affects the result.
pub trait Supervisor: Sync {
    /// Whether to return the best result so far.
    fn interrupted(&self) -> bool;

    /// Whether the job itself was stopped, so that a batch of fish or boxes ends with those it has packed.
    fn stopped(&self) -> bool {
        false
    }

    /// A batch has reached its next fish or box, which gets the whole deadline again.
    fn restart_deadline(&self) {}

    /// The work finished so far, and the main figure of the best result.
    fn report(&self, _effort: u64, _best: f64) {}
}

/// Lets a search spend all its effort.
#[derive(Debug, Clone, Copy)]
pub struct Unwatched;

impl Supervisor for Unwatched {
    fn interrupted(&self) -> bool {
        false
    }
}
