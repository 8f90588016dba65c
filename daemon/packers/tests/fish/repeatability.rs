//! A decision depends on the situation and the effort alone.

use std::sync::atomic::{AtomicU32, Ordering};

use packers::Budget;
use packers::fish::{Situation, VERSION, decide};

use crate::{cod, pack, rules, situation};

fn half_full(lookahead: usize) -> Situation {
    let stream = cod(9 + lookahead as u32);
    let poses = pack(&rules("{}"), 1, &stream[..8], 0, 0)
        .into_iter()
        .map(|step| step.pose);
    let placed: Vec<_> = stream.iter().copied().zip(poses).collect();
    Situation {
        ahead: stream[9..].to_vec(),
        ..situation(rules("{}"), &placed, stream[8])
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| [0, 3].map(|lookahead| pack(&rules("{}"), 1, &cod(22), lookahead, 400)))
    });
    assert_eq!(one, three);
}

#[test]
fn an_interrupted_search_equals_one_with_the_effort_it_reached() {
    for situation in [half_full(0), half_full(4)] {
        let efforts = [0, 50, 1000].map(|patience| {
            let asked = AtomicU32::new(0);
            let interrupt = || asked.fetch_add(1, Ordering::Relaxed) >= patience;
            let cut = decide(&situation, Budget::new(u64::MAX).until(&interrupt)).unwrap();
            assert_eq!(decide(&situation, Budget::new(cut.effort)), Ok(cut));
            cut.effort
        });
        assert!(
            efforts[0] == 0 && efforts[1] > 0 && efforts[2] > efforts[1],
            "{efforts:?}"
        );
    }
}

/// When this fails on purpose, raise `VERSION` and record the new digest with it.
#[test]
fn decisions_change_only_with_the_version() {
    let best = pack(&rules("{}"), 2, &cod(60), 2, 400);
    let paper = pack(&rules(r#"{"method": "paper"}"#), 1, &cod(30), 0, 0);
    let numbers = best
        .iter()
        .chain(&paper)
        .flat_map(|step| [step.pose.x, step.pose.y, step.pose.z, step.pose.angle]);
    let digest = numbers.fold(0u64, |digest, number| {
        digest.rotate_left(7).wrapping_add(number.to_bits())
    });
    assert_eq!((VERSION, digest), (2, 15_346_119_647_249_343_311));
}
