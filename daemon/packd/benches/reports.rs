//! How long each report takes over a million fish, and how long a robot waits meanwhile.

#![allow(clippy::unwrap_used, clippy::panic)]

#[allow(dead_code, unused_imports)]
#[path = "../../../tests/support/mod.rs"]
mod support;

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use support::{Devices, Site, catch, scale};

const MONTH: &str = "from=2026-01-01&to=2026-01-31&zone=UTC";

/// A fish every 2.4 s from the start of 2026, all of one lot, 20 to a layer and 400 to a container.
fn fill(site: &Site, fish: usize) {
    let counted = |most: usize| {
        format!(
            "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {most})"
        )
    };
    let time = |each: f64| {
        format!("strftime('%Y-%m-%dT%H:%M:%fZ', '2026-01-01', (i * {each}) || ' seconds')")
    };
    for sql in [
        format!(
            "{} INSERT INTO containers (container, cell, inner_length, inner_width, inner_height, layers, count, fill, overlap, quality, height,
                                        salt_grams, fill_rating, overlap_rating, quality_rating, opened_at, closed_at)
             SELECT 'old-' || i, 'old', 1200, 1200, 1000, 20, 400, 0.9, 0.01, 90, 900, 0, 'goal', 'goal', 'goal', {1}, {1} FROM n",
            counted(fish / 400 + 1),
            time(960.0)
        ),
        format!(
            "{} INSERT INTO layers SELECT 'old-' || (i / 20), i % 20 + 1, 'old', 20, 0.9, 0.01, 90, 40, 0, 'goal', 'goal', 'goal', {}, 40 FROM n",
            counted(fish / 20),
            time(48.0)
        ),
        format!(
            "{} INSERT INTO fish (cell, number, id, status, length, width, container, layer, seen_at, updated_at, mass, lot)
             SELECT 'old', i, 'f' || i, 'placed', 480, 264, 'old-' || (i / 400), i / 20 % 20 + 1, {1}, {1}, 2.1, 'A' FROM n",
            counted(fish),
            time(2.4)
        ),
    ] {
        site.column::<i64>(&sql);
    }
}

/// The median and the longest wait from a fish's arrival to its command, until `is_over`.
fn waits(devices: &mut Devices, seed: u64, is_over: impl Fn(usize) -> bool) -> [Duration; 2] {
    let mut waits = Vec::new();
    for fish in catch(100_000, seed) {
        let sent = Instant::now();
        devices.pack(&[fish]);
        waits.push(sent.elapsed());
        if is_over(waits.len()) {
            break;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    waits.sort();
    [waits[waits.len() / 2], waits[waits.len() - 1]]
}

fn main() {
    let site = Site::new("[cells.old]\n[cells.line1]\neffort = 0");
    site.start().terminate();
    fill(&site, scale("FISH", 1_000_000));
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    println!(
        "alone, a command waits (median, longest): {:.1?}",
        waits(&mut devices, 1, |count| count == 300)
    );
    let is_over = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let queries = ["shift", "output", "stops"].map(|name| format!("{name}?{MONTH}"));
            for query in queries.iter().map(String::as_str).chain([
                "trace?find=A",
                "trace?find=f77",
                "lines",
            ]) {
                let timed = |_| {
                    let asked = Instant::now();
                    assert_eq!(daemon.get(&format!("/api/reports/{query}")).status, 200);
                    asked.elapsed()
                };
                println!(
                    "{query}: {:.0?} at most, of 5",
                    (0..5).map(timed).max().unwrap()
                );
            }
            is_over.store(true, Ordering::Relaxed);
        });
        println!(
            "meanwhile: {:.1?}",
            waits(&mut devices, 2, |_| is_over.load(Ordering::Relaxed))
        );
    });
}
