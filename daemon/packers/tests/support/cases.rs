//! Random cases that are the same in every run, and shrink when one fails.

use std::cell::RefCell;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub(crate) fn runner(cases: u32, seed: u64) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Config::default()
    })
}

/// Runs `test` on so many values. If it panics, this fails with the smallest value that makes it panic.
pub(crate) fn for_all<S: Strategy>(cases: u32, values: S, test: impl FnMut(S::Value)) {
    let test = RefCell::new(test);
    let verdict = runner(cases, 1).run(&values, |value| {
        test.borrow_mut()(value);
        Ok(())
    });
    assert_eq!(verdict.map_err(|failure| failure.to_string()), Ok(()));
}
