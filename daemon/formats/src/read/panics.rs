//! A library's panic on a damaged file, as an ordinary failure.

use std::cell::Cell;
use std::panic::{self, UnwindSafe};
use std::sync::Once;

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Gives nothing, and prints nothing, if `read` panics. Any other panic is still reported.
pub(super) fn contain<T>(read: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !CONTAINING.get() {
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
