//! One daemon under load. Give one of `cells`, `flood` or `million`, and `mosquitto` for that broker.

#![allow(clippy::unwrap_used, clippy::panic)]

#[allow(dead_code, unused_imports)]
#[path = "../../../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use serde_json::json;
use support::{Client, Daemon, Mosquitto, PATIENCE, Site, catch, scale};

/// The paper's 25 fish a minute.
const CYCLE: Duration = Duration::from_millis(2400);

struct Bench {
    site: Site,
    broker: Option<Mosquitto>,
}

impl Bench {
    fn new(top: &str, cells: usize, each: &str) -> Self {
        let cells: String = (0..cells)
            .map(|cell| format!("[cells.{cell}]\n{each}\n"))
            .collect();
        let site = Site::new(&format!(
            "{top}\n{cells}[cells.flooded]\n[cells.planning]\nkind = 'jobs'"
        ));
        Self {
            site,
            broker: std::env::args()
                .any(|word| word == "mosquitto")
                .then(Mosquitto::start),
        }
    }

    fn start(&self) -> (Daemon, u16) {
        let daemon = self.broker.as_ref().map_or_else(
            || self.site.start(),
            |broker| self.site.join(broker.port).ready(),
        );
        let port = daemon.port("broker");
        (daemon, port)
    }
}

/// The devices of many cells. Each cell has one fish at its robot, and eight behind it.
struct Fleet {
    client: Client,
    /// For each cell, how many fish have arrived and when the one at the robot did.
    lines: Vec<(usize, Option<Instant>)>,
    sizes: Vec<serde_json::Value>,
    waits: Vec<Duration>,
    efforts: Vec<u64>,
}

impl Fleet {
    const AHEAD: usize = 8;

    fn new(port: u16, cells: usize) -> Self {
        let client = Client::connect(port, "packd/+/out/#");
        let fleet = Self {
            client,
            lines: vec![(0, None); cells],
            sizes: catch(9973, 1),
            waits: Vec::new(),
            efforts: Vec::new(),
        };
        (0..cells).for_each(|cell| (0..Self::AHEAD).for_each(|number| fleet.measure(cell, number)));
        fleet
    }

    fn measure(&self, cell: usize, number: usize) {
        let mut fish = self.sizes[(cell * 199 + number) % self.sizes.len()].clone();
        fish["id"] = number.into();
        self.client.send(&format!("packd/{cell}/in/camera"), &fish);
    }

    fn deliver(&mut self, cell: usize) {
        let (number, waiting) = self.lines[cell];
        assert!(waiting.is_none(), "cell {cell} missed its cycle");
        self.measure(cell, number + Self::AHEAD);
        self.client.send(
            &format!("packd/{cell}/in/conveyor"),
            &json!({ "id": number, "event": "arrived", "fish": number }),
        );
        self.lines[cell] = (number + 1, Some(Instant::now()));
    }

    /// Obeys one command, and returns its cell if that placed a fish.
    fn obey(&mut self, wait: Duration) -> Option<usize> {
        let heard = self.client.next_within(wait)?;
        let (cell, command) = (
            heard.topic.split('/').nth(1)?.parse::<usize>().ok()?,
            heard.json(),
        );
        assert!(command["action"].is_string(), "{heard:?}");
        for status in ["ack", "done"] {
            self.client.send(
                &heard.topic.replace("/out/", "/in/"),
                &json!({ "command": command["id"], "status": status }),
            );
        }
        let (arrived, since) = &mut self.lines[cell];
        (command["fish"].as_str()?.parse() == Ok(*arrived - 1)).then_some(())?;
        self.waits.push(since.take()?.elapsed());
        self.efforts.extend(command["effort"].as_u64());
        Some(cell)
    }

    /// Every cell at the paper's pace. The cells are out of step with each other, or all in step.
    fn pace(&mut self, cycles: u32, in_step: bool) {
        let (started, cells) = (Instant::now(), self.lines.len() as u32);
        for turn in 0..=cycles * cells {
            let due = started
                + if in_step {
                    CYCLE * (turn / cells)
                } else {
                    CYCLE * turn / cells
                };
            while Instant::now() < due {
                self.obey(due - Instant::now());
            }
            if turn < cycles * cells {
                self.deliver((turn % cells) as usize);
            }
        }
        while self.lines.iter().any(|line| line.1.is_some()) {
            assert!(started.elapsed() < CYCLE * cycles + PATIENCE);
            self.obey(CYCLE);
        }
    }

    fn report(&mut self, name: &str, daemon: &Daemon) {
        let (mut waits, efforts) = (
            std::mem::take(&mut self.waits),
            std::mem::take(&mut self.efforts),
        );
        waits.sort();
        let [median, p99, worst] =
            [50, 99, 100].map(|percent| waits[(waits.len() - 1) * percent / 100].as_millis());
        let effort = efforts.iter().sum::<u64>() / efforts.len() as u64;
        println!(
            "{name:<22} median {median:4} ms  p99 {p99:4} ms  worst {worst:4} ms  mean effort {effort:5}  {} MB resident",
            daemon.resident_megabytes("VmRSS")
        );
    }
}

fn cells() {
    let bench = Bench::new("", 50, "");
    let (daemon, port) = bench.start();
    let mut fleet = Fleet::new(port, 50);
    let boxes: Vec<_> = (0..30).map(|n| json!({ "id": n, "length": 40 + n * 7 % 53, "width": 30 + n * 11 % 41, "height": 25 + n * 13 % 37, "count": 9 })).collect();
    for _ in 0..30 {
        fleet.client.send(
            "packd/planning/in/cargo",
            &json!({ "container": { "length": 587, "width": 233, "height": 220 }, "boxes": boxes }),
        );
    }
    for (name, in_step) in [
        ("50 cells, out of step", false),
        ("50 cells, in step", true),
    ] {
        fleet.pace(scale("CYCLES", 20) as u32, in_step);
        fleet.report(name, &daemon);
    }
    let placed = (0..150_000).map(|n| json!({ "box": n, "x": n % 500, "y": n / 500, "z": 0, "length": 1, "width": 1, "height": 1 }));
    let huge = json!({ "id": "huge", "container": { "length": 500, "width": 300, "height": 1 }, "placements": placed.collect::<Vec<_>>() });
    fleet.client.send("packd/planning/in/load-order", &huge);
    fleet.pace(2, false);
    fleet.report("with a 10 MB request", &daemon);
    let fill = bench.site.column::<f64>("SELECT avg(fill) FROM layers")[0];
    let (hurried, jobs) = (
        daemon.metric("packd_hurried_searches_total"),
        bench.site.count("jobs WHERE status = 'done'"),
    );
    println!(
        "fill {:.1}%, {hurried} hurried searches, {jobs} jobs done",
        fill * 100.0
    );
}

fn flood() {
    const CYCLES: u32 = 8;
    let bench = Bench::new("", 5, "");
    let (daemon, port) = bench.start();
    let mut fleet = Fleet::new(port, 5);
    fleet.pace(3, false);
    fleet.report("5 cells", &daemon);
    let rate = scale("RATE", 10_000) as u32;
    let messages = rate * (CYCLE * CYCLES).as_secs() as u32;
    let (camera, started) = (Client::connect(port, "none"), Instant::now());
    let flooder = std::thread::spawn(move || {
        for number in 0..messages {
            std::thread::sleep(
                (Duration::from_secs(1) * number / rate).saturating_sub(started.elapsed()),
            );
            camera.send(
                "packd/flooded/in/camera",
                &json!({ "id": number, "length": 480, "width": 264 }),
            );
        }
        camera
    });
    fleet.pace(CYCLES, false);
    let _camera = flooder.join().unwrap();
    fleet.report("5 cells and a flood", &daemon);
    let recorded = bench
        .site
        .count("events WHERE kind = 'in' AND cell = 'flooded'");
    println!(
        "{messages} sent at {rate} a second: {recorded} recorded, {} refused for their rate",
        daemon.metric("packd_throttled_total")
    );
}

fn million() {
    const CELLS: usize = 50;
    let events = scale("EVENTS", 1_000_000);
    let bench = Bench::new(
        &format!("retention.megabytes = {}", scale("MEGABYTES", 8192)),
        CELLS,
        "effort = 0",
    );
    let restart = || {
        let times = (0..5).map(|_| (Instant::now(), bench.start()).0.elapsed());
        println!("start to ready {:.0?}", times.min().unwrap());
    };
    restart();
    let (daemon, port) = bench.start();
    let mut fleet = Fleet::new(port, CELLS);
    (0..CELLS).for_each(|cell| fleet.deliver(cell));
    let mut handled = 0.0;
    for _ in 0..5 {
        let (started, mut heard) = (Instant::now(), Instant::now());
        // A fish is five events: its measurement, arrival and search, and the robot's two answers.
        while fleet.waits.len() < events / 25 {
            assert!(heard.elapsed() < PATIENCE, "the cells stand still");
            if let Some(cell) = fleet.obey(CYCLE) {
                fleet.deliver(cell);
                heard = Instant::now();
            }
        }
        let before = std::mem::replace(&mut handled, daemon.metric("packd_events_total"));
        fleet.report(
            &format!(
                "{handled:7} at {:5.0}/s",
                (handled - before) / started.elapsed().as_secs_f64()
            ),
            &daemon,
        );
        println!(
            "{:<22} database {} MB",
            "",
            std::fs::metadata(bench.site.path("packd.db"))
                .unwrap()
                .len()
                >> 20
        );
    }
    drop((fleet, daemon));
    restart();
    assert_eq!(
        bench.site.column::<String>("PRAGMA integrity_check"),
        ["ok"]
    );
}

fn main() {
    let runs = [
        ("cells", cells as fn()),
        ("flood", flood),
        ("million", million),
    ];
    let asked = |name: &str| std::env::args().any(|word| word == name);
    let all = !runs.iter().any(|(name, _)| asked(name));
    runs.iter()
        .filter(|(name, _)| all || asked(name))
        .for_each(|(_, run)| run());
}
