//! A whole plant on a bad network, with crashes, absences, restores, reboots and a wrong clock.
//! `SCHEDULES` sets how many seeds run, and `SEED` runs one alone and prints its messages.

mod audit;
mod belt;
mod daemon;
mod floor;
mod network;
mod operator;

use std::collections::BTreeMap;

use daemon::Daemon;
use floor::Floor;
use network::{Network, Step};

/// Simulated milliseconds.
type Time = u64;

const GIVE_UP_AT: Time = 20 * 3_600_000;
/// Longer than all the time-outs of one command, with a crash or two among them.
const LONGEST_IDLING: Time = 120_000;

/// Runs one seed to its end, and returns how often each kind of trouble came up.
fn run(seed: u64, item: &'static str) -> BTreeMap<String, u64> {
    let mut network = Network::new(seed, item);
    let (mut daemon, mut floor) = (Daemon::new(&mut network), Floor::new(&mut network));
    network.at(0, Step::Tick);
    while let Some(step) = network.next() {
        let now = network.now;
        assert!(
            now < GIVE_UP_AT,
            "the plant stands still: {:?}",
            daemon.states
        );
        match step {
            Step::ToDaemon(packet) => daemon.receive(packet, &mut network),
            Step::ToFloor(packet) => floor.receive(&packet, &mut network),
            Step::Tick => {
                daemon.tick(!floor.is_finished(), &mut network);
                floor.tick(&daemon, &mut network);
                for (cell, state) in daemon.states.iter().filter(|_| !daemon.is_away()) {
                    let has_work = state["ready"].as_u64() > Some(0)
                        || state["boxes_to_load"].as_u64() > Some(0);
                    let idles = has_work && now > daemon.last_busy[cell] + LONGEST_IDLING;
                    assert!(
                        !idles || state["fault"] != "",
                        "{cell} does nothing, and says {state}"
                    );
                }
                if !(floor.is_finished() && daemon.is_idle() && network.is_quiet()) {
                    network.at(now + 500, Step::Tick);
                }
            }
        }
    }
    audit::assert_records_match(&daemon.disk, &floor, &mut network);
    network.counts
}

#[test]
fn no_fish_is_moved_twice_or_onto_another_and_the_records_match_whatever_goes_wrong() {
    run_all("fish");
}

#[test]
fn no_box_is_moved_twice_or_left_unsupported_and_the_records_match_whatever_goes_wrong() {
    run_all("box");
}

fn run_all(item: &'static str) {
    let number = |name| std::env::var(name).ok().map(|given| given.parse().unwrap());
    let seeds = number("SEED").map_or(0..number("SCHEDULES").unwrap_or(40), |seed| seed..seed + 1);
    let mut totals = BTreeMap::<String, u64>::new();
    for seed in seeds.clone() {
        let counts = std::panic::catch_unwind(|| run(seed, item))
            .unwrap_or_else(|_| panic!("seed {seed} fails"));
        counts
            .into_iter()
            .for_each(|(trouble, count)| *totals.entry(trouble).or_default() += count);
    }
    println!("{seeds:?}: {totals:#?}");
    for trouble in [
        "crash",
        "absence",
        "restore",
        "reboot",
        "done after the answer",
        "contradiction",
        "stale",
        "item missed",
        "container changed",
    ] {
        assert!(
            totals
                .get(trouble)
                .is_some_and(|&count| count * 20 > seeds.end - seeds.start)
                || number("SEED").is_some(),
            "too little {trouble}"
        );
    }
}
