//! A whole plant on a bad network, with crashes and a wrong clock. `SCHEDULES` sets how many seeds run.

mod daemon;
mod floor;

use std::collections::BTreeMap;

use fastrand::Rng;

use daemon::Daemon;
use floor::Floor;

/// Simulated milliseconds.
type Time = u64;

const LONGEST_DELAY: Time = 9000;
const GIVE_UP_AT: Time = 20 * 3_600_000;

#[derive(Clone)]
struct Packet {
    topic: String,
    payload: String,
    /// When the broker no longer delivers it.
    expires: Time,
}

enum Step {
    ToDaemon(Packet),
    ToFloor(Packet),
    /// The daemon's timers and searches, and the devices' own work, move on.
    Tick,
}

/// Drops, repeats, delays and reorders.
struct Network {
    random: Rng,
    now: Time,
    loss: f64,
    steps: BTreeMap<(Time, u64), Step>,
    sent: u64,
    /// MQTT keeps one topic's order, and a conveyor's `run` and `stop` rely on that.
    conveyor_free_at: Time,
}

impl Network {
    fn chance(&mut self, share: f64) -> bool {
        self.random.f64() < share
    }

    fn at(&mut self, time: Time, step: Step) {
        self.sent += 1;
        self.steps.insert((time, self.sent), step);
    }

    fn send(&mut self, packet: Packet, step: fn(Packet) -> Step) {
        let copies = if self.chance(self.loss) {
            0
        } else {
            1 + usize::from(self.chance(0.15))
        };
        for _ in 0..copies {
            let longest = if self.chance(0.1) { LONGEST_DELAY } else { 50 };
            let mut arrival = self.now + self.random.u64(..longest);
            if packet.topic.ends_with("out/conveyor") {
                self.conveyor_free_at = self.conveyor_free_at.max(arrival);
                arrival = self.conveyor_free_at;
            }
            if arrival <= packet.expires {
                self.at(arrival, step(packet.clone()));
            }
        }
    }
}

/// Runs one seed to its end, and returns how many crashes and operators' answers it took.
fn run(seed: u64) -> [u32; 2] {
    let mut random = Rng::with_seed(seed);
    let (loss, crashes) = (random.f64() * 0.35, random.f64() * 0.1);
    let mut network = Network {
        random,
        now: 0,
        loss,
        steps: BTreeMap::new(),
        sent: 0,
        conveyor_free_at: 0,
    };
    let (mut daemon, mut floor) = (Daemon::new(crashes, &mut network), Floor::new(&mut network));
    network.at(0, Step::Tick);
    while let Some(((now, _), step)) = network.steps.pop_first() {
        assert!(
            now < GIVE_UP_AT,
            "the plant stands still: {:?}",
            daemon.states()
        );
        network.now = now;
        match step {
            Step::ToDaemon(packet) => daemon.receive(packet, &mut network),
            Step::ToFloor(packet) => floor.receive(&packet, &mut network),
            Step::Tick => {
                daemon.tick(&mut network);
                floor.tick(daemon.states(), &mut network);
                if !(floor.is_finished() && daemon.is_idle()) {
                    network.at(now + 500, Step::Tick);
                }
            }
        }
    }
    floor.assert_agrees_with(&daemon.records);
    [daemon.runs - 1, floor.answers]
}

#[test]
fn every_fish_and_box_is_moved_exactly_once_whatever_goes_wrong() {
    let schedules = std::env::var("SCHEDULES").map_or(150, |given| given.parse().unwrap());
    let [mut crashes, mut answers] = [0; 2];
    for seed in 0..schedules {
        let counts =
            std::panic::catch_unwind(|| run(seed)).unwrap_or_else(|_| panic!("seed {seed} fails"));
        (crashes, answers) = (crashes + counts[0], answers + counts[1]);
    }
    println!("{schedules} schedules, {crashes} crashes, {answers} answers by the operator");
    assert!(u64::from(crashes) > schedules && u64::from(answers) > schedules);
}
