//! A whole plant on a bad network, with crashes, absences, lost databases, reboots, a wrong clock,
//! sensors that glitch and tubs that are swapped by hand.
//! `SCHEDULES` sets how many seeds run, and `SEED` runs one alone and prints its messages.

mod audit;
mod bays;
mod belt;
mod daemon;
mod floor;
mod network;
mod operator;
mod plc;
mod setup;

use std::collections::BTreeMap;

use daemon::Daemon;
use floor::Floor;
use network::{Network, Step};
use plc::Plc;

/// Simulated milliseconds.
type Time = u64;

const GIVE_UP_AT: Time = 20 * 3_600_000;
/// Longer than all the time-outs of one command, with a crash or two among them.
const LONGEST_IDLING: Time = 120_000;

/// Runs one seed to its end, and returns how often each kind of trouble came up.
fn run(seed: u64, item: &'static str) -> BTreeMap<String, u64> {
    let mut network = Network::new(seed, item);
    let (mut daemon, mut floor) = (Daemon::new(&mut network), Floor::new(&mut network));
    let mut plc = network.setup.is_on_modbus.then(Plc::new);
    network.note(&format!("{:?}", network.setup));
    network.at(0, Step::Tick);
    while let Some(step) = network.next() {
        let now = network.now;
        assert!(
            now < GIVE_UP_AT,
            "the plant stands still: {:?}",
            daemon.states
        );
        match step {
            Step::ToDaemon(packet) => {
                floor.bays.note_delivery(&packet, !daemon.is_away());
                daemon.receive(packet, &mut network);
            }
            Step::ToFloor(packet) => floor.receive(&packet, &mut network),
            Step::Tick => {
                daemon.tick(!floor.is_finished(), &mut network);
                for packet in plc
                    .iter_mut()
                    .flat_map(|plc| plc.tick(&mut daemon, &mut network))
                    .collect::<Vec<_>>()
                {
                    network.count("over Modbus");
                    floor.receive(&packet, &mut network);
                }
                floor.tick(
                    &daemon,
                    plc.as_ref().is_some_and(|plc| !plc.is_free()),
                    &mut network,
                );
                for (cell, state) in daemon.states.iter().filter(|_| !daemon.is_away()) {
                    let has_work = state["ready"].as_u64() > Some(0)
                        || state["boxes_to_load"].as_u64() > Some(0);
                    let idles = has_work && now > daemon.last_busy[cell] + LONGEST_IDLING;
                    assert!(
                        !idles || state["fault"] != "" || state["status"] == "waiting",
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
    let seeds = number("SEED").map_or(0..number("SCHEDULES").unwrap_or(60), |seed| seed..seed + 1);
    let mut totals = BTreeMap::<String, u64>::new();
    let mut failed = Vec::new();
    for seed in seeds.clone() {
        let Ok(counts) = std::panic::catch_unwind(|| run(seed, item)) else {
            println!("seed {seed} fails");
            failed.push(seed);
            continue;
        };
        counts
            .into_iter()
            .for_each(|(trouble, count)| *totals.entry(trouble).or_default() += count);
    }
    println!("{seeds:?}: {totals:#?}");
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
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
        "empty database",
        "level glitch",
        "pose astray",
        "swap",
        "over Modbus",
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
