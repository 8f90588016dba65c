//! A library's panic on a damaged file, as an ordinary failure.

use std::cell::Cell;
use std::panic::{self, Location, UnwindSafe};
use std::path::Path;
use std::sync::Once;

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Gives nothing if `read` panics. Only a panic in a library goes unreported, so that tests see our own.
pub(super) fn contain<T>(read: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            // The compiler names the files of this workspace from its root, and all others in full.
            let is_own = |place: &Location| Path::new(place.file()).is_relative();
            if !CONTAINING.get() || info.location().is_some_and(is_own) {
                report(info);
            }
        }));
    });
    CONTAINING.set(true);
    let outcome = panic::catch_unwind(read);
    CONTAINING.set(false);
    outcome.ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_gives_nothing_and_later_ones_are_reported_again() {
        let cell = |index: usize| contain(move || "7,8".split(',').nth(index).unwrap());
        assert_eq!([cell(2), cell(1)], [None, Some("8")]);
        assert!(!CONTAINING.get());
    }
}
