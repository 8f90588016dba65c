//! A decision depends on the situation and the effort alone.

use std::sync::atomic::{AtomicU32, Ordering};

use packers::pallet::{Rules, VERSION, decide};
use packers::{Budget, Method};

use crate::{grocery_rules, pack, situation, stream};

#[test]
fn one_thread_and_three_stack_alike() {
    let stack_on = |threads| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let both = || {
            [(1, 0), (2, 3)]
                .map(|(open, ahead)| pack(&grocery_rules(), open, &stream(16, 1), ahead, 273))
        };
        builder.build().unwrap().install(both)
    };
    assert_eq!(stack_on(1), stack_on(3));
}

#[test]
fn a_search_that_is_cut_short_is_repeated_by_the_effort_it_reports() {
    let (rules, boxes) = (grocery_rules(), stream(15, 2));
    let places = pack(&rules, 1, &boxes[..10], 0, 0)
        .into_iter()
        .map(|step| step.place);
    let placed: Vec<_> = boxes.iter().cloned().zip(places).collect();
    let mut situation = situation(&rules, &placed, &boxes[10]);
    for ahead in [&[], &boxes[11..]] {
        situation.ahead = ahead.to_vec();
        let mut reached = Vec::new();
        for polls in [0, 1, 40, 150, 600] {
            let left = AtomicU32::new(0);
            let interrupt = || left.fetch_add(1, Ordering::Relaxed) >= polls;
            let cut = decide(&situation, Budget::new(u64::MAX).until(&interrupt)).unwrap();
            assert_eq!(Ok(cut), decide(&situation, Budget::new(cut.effort)));
            reached.push(cut.effort);
        }
        reached.dedup();
        assert!(reached.len() >= 3, "{reached:?}");
        assert!(
            reached
                .iter()
                .all(|effort| [0, 13, 65, 273, 1105, 4433].contains(effort))
        );
    }
}

/// When this fails on purpose, raise `VERSION` and record the new digest with it.
#[test]
fn decisions_change_only_with_the_version() {
    let lowest = Rules {
        method: Method::Paper,
        ..grocery_rules()
    };
    let mut digest = 0u64;
    for (rules, open, ahead) in [
        (grocery_rules(), 1, 0),
        (grocery_rules(), 2, 2),
        (lowest, 1, 0),
    ] {
        for step in pack(&rules, open, &stream(40, 3), ahead, 65) {
            let place = [step.place.x, step.place.y, step.place.z, step.place.length];
            digest = (place.iter()).fold(digest, |sum, &mm| (31 * sum + mm as u64) % 1_000_000_007);
        }
    }
    assert_eq!((VERSION, digest), (1, 213_746_531));
}
