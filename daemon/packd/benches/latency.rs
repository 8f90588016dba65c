//! Event to command with the search left out, beside its floor: a bare MQTT echo and one SQLite commit.

#![allow(clippy::unwrap_used, clippy::panic)]

#[allow(dead_code, unused_imports)]
#[path = "../../../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use serde_json::json;
use support::{Client, Devices, PATIENCE, Site, catch};

const FISH: usize = 2000;
const STARTS: usize = 10;

fn main() {
    let site = Site::new("[cells.line1]\neffort = 0");
    let daemon = site.start();
    let port = daemon.port("broker");
    let mut devices = Devices::connect(port, "line1");
    let mut caller = Client::connect(port, "echo/back");
    std::thread::spawn(move || {
        let mut echo = Client::connect(port, "echo/there");
        echo.publish("echo/back", "ready", false);
        while let Some(heard) = echo.next_within(PATIENCE) {
            echo.publish("echo/back", heard.text, false);
        }
    });
    caller.expect("back");

    let (mut commands, mut echoes, mut commits) = (Vec::new(), Vec::new(), Vec::new());
    Site::new("").with_database(async |db| {
        sqlx::raw_sql(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE floor (payload)",
        )
        .execute(&mut *db)
        .await
        .unwrap();
        // Interleaved, so that all three meet the same noise.
        for (number, fish) in catch(FISH, 1).into_iter().enumerate() {
            let arrival = json!({ "event": "arrived", "fish": fish["id"] });
            devices.send("camera", fish);
            devices.obey_until("receipt", |_| true);

            let started = Instant::now();
            caller.send("echo/there", &arrival);
            caller.expect("back");
            echoes.push(started.elapsed());

            let started = Instant::now();
            sqlx::query("INSERT INTO floor VALUES (?)")
                .bind(arrival.to_string())
                .execute(&mut *db)
                .await
                .unwrap();
            commits.push(started.elapsed());

            let (started, before) = (Instant::now(), devices.obeyed.len());
            devices.send("conveyor", arrival);
            devices.obey_until("out/robot", |_| true);
            // A fish that opens a layer also waits for the salter.
            commands.extend((devices.obeyed.len() == before + 1).then(|| started.elapsed()));
            devices.await_packed(number + 1);
        }
    });
    let resident = daemon.resident_megabytes("VmHWM");
    drop(daemon);

    let ready = |_| {
        let started = Instant::now();
        let _daemon = site.start();
        started.elapsed()
    };
    report("start to ready", (0..STARTS).map(ready).collect());
    let floor = report("MQTT echo", echoes) + report("SQLite commit", commits);
    let command = report("arrival to command", commands);
    println!("{:<20} {:.2} times the floor", "", command / floor);
    println!("{:<20} {resident} MB", "peak resident");
}

/// Prints the median and the 99th percentile, and returns the median in milliseconds.
fn report(name: &str, mut times: Vec<Duration>) -> f64 {
    times.sort();
    let [median, p99] =
        [50, 99].map(|percent| times[times.len() * percent / 100].as_secs_f64() * 1000.0);
    println!("{name:<20} median {median:7.3} ms   p99 {p99:7.3} ms");
    median
}
