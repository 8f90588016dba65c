//! Recorded logs, replayed with no broker.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::fish_cell::QUICK;
use crate::support::{Devices, Finished, Mosquitto, Site, catch, packd};

const CONTAINER: &str = include_str!("logs/container.jsonl");
const ROBOT_FAULT: &str = include_str!("logs/robot-fault.jsonl");
const RESTART: &str = include_str!("logs/restart.jsonl");

fn parse(log: &str) -> Vec<Value> {
    log.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn check(lines: &[Value]) -> Finished {
    packd(
        &["replay", "-", "--check"],
        lines
            .iter()
            .map(|line| format!("{line}\n"))
            .collect::<String>(),
    )
}

fn nth_place(lines: &[Value], nth: usize) -> usize {
    (0..lines.len())
        .filter(|&index| lines[index]["payload"]["action"] == "place")
        .nth(nth)
        .unwrap()
}

fn outputs(lines: &[Value]) -> Vec<(&Value, &Value)> {
    lines
        .iter()
        .filter(|line| line["kind"] == "out")
        .map(|line| (&line["topic"], &line["payload"]))
        .collect()
}

/// A site that has packed through a restart under today's packer.
fn recorded_today() -> (Site, Vec<Value>) {
    let (site, fish) = (Site::new(QUICK), catch(30, 11));
    for (run, half) in fish.chunks(15).enumerate() {
        let daemon = site.start();
        let mut devices = Devices::connect(daemon.port("broker"), "line1");
        devices.pack(half);
        devices.await_packed(15 * (run + 1));
    }
    let log = parse(&site.export());
    (site, log)
}

#[test]
fn recorded_logs_replay_to_their_recorded_outputs() {
    for (log, shows) in [
        (CONTAINER, "\"change\""),
        (ROBOT_FAULT, "device_silent"),
        (RESTART, "\"place\""),
    ] {
        let replay = packd(&["replay", "-", "--check"], log);
        assert_eq!(replay.code, 0, "{}", replay.err);
        assert_eq!(outputs(&parse(&replay.out)), outputs(&parse(log)));
        assert!(replay.out.contains(shows));
    }
    assert_eq!(RESTART.matches("\"kind\":\"start\"").count(), 2);
}

#[test]
fn an_altered_missing_or_doubled_placement_fails_at_its_line() {
    let log = parse(CONTAINER);
    let place = nth_place(&log, 5);
    let (mut altered, mut missing, mut doubled) = (log.clone(), log.clone(), log.clone());
    altered[place]["payload"]["x"] = json!(log[place]["payload"]["x"].as_f64().unwrap() + 0.5);
    missing.remove(place);
    doubled.insert(place, log[place].clone());
    for (lines, line) in [
        (altered, place + 1),
        (missing, place + 1),
        (doubled, place + 2),
    ] {
        let replay = check(&lines);
        assert_eq!(replay.code, 1);
        assert!(
            replay.err.contains(&format!("line {line} differs")),
            "{}",
            replay.err
        );
    }
}

#[test]
fn another_packer_versions_placements_are_checked_and_todays_recomputed() {
    let (_site, mut log) = recorded_today();
    let place = nth_place(&log, 0);
    let lay_first_fish_at = |log: &mut Vec<Value>, x: f64| {
        log.truncate(place + 1);
        log[place]["payload"]["x"] = json!(x);
        log[place]["payload"]["y"] = json!(600.0);
        log[place - 1]["payload"]["result"]["pose"]["x"] = json!(x);
        log[place - 1]["payload"]["result"]["pose"]["y"] = json!(600.0);
    };
    lay_first_fish_at(&mut log, 600.0);
    assert_eq!(check(&log).code, 1);

    log[0]["payload"]["packers"]["fish"] = json!(0);
    let replay = check(&log);
    assert_eq!(
        (
            replay.code,
            replay.err.contains("checked instead of recomputed")
        ),
        (0, true),
        "{}",
        replay.err
    );
    lay_first_fish_at(&mut log, 5.0);
    let replay = check(&log);
    assert_eq!(
        (replay.code, replay.err.contains("breaks a rule")),
        (1, true),
        "{}",
        replay.err
    );
}

#[test]
fn a_capture_replays_across_a_restart_with_or_without_its_outputs() {
    let (site, log) = recorded_today();
    let capture = |kinds: &[&str]| -> String {
        let messages = log
            .iter()
            .filter(|line| kinds.contains(&line["kind"].as_str().unwrap()));
        messages
            .map(|line| {
                format!(
                    "{} {:#}\r\n",
                    line["topic"].as_str().unwrap(),
                    line["payload"]
                )
            })
            .collect()
    };
    let settings = site.path("packd.toml");
    let whole = packd(
        &["replay", "-", "--check", "--config", &settings],
        capture(&["in", "out"]),
    );
    assert_eq!(whole.code, 0, "{}", whole.err);

    let places = |lines: &[Value]| -> Vec<Value> {
        let mut places: Vec<_> = lines
            .iter()
            .map(|line| line["payload"].clone())
            .filter(|body| body["action"] == "place")
            .collect();
        places.dedup();
        places
    };
    let inputs_alone = packd(&["replay", "-", "--config", &settings], capture(&["in"]));
    assert_eq!(places(&parse(&inputs_alone.out)), places(&log));
    assert_eq!(
        packd(
            &["replay", "-", "--check", "--config", &settings],
            capture(&["in"])
        )
        .code,
        2
    );
}

#[test]
fn timestamps_drive_the_timers_of_a_log_of_inputs() {
    let log = [
        json!({ "at": 0, "topic": "packd/line1/in/conveyor", "payload": { "event": "arrived", "fish": "a" } }),
        json!({ "at": 60, "topic": "packd/line1/in/operator", "payload": { "action": "resume" } }),
    ];
    let replay = packd(&["replay", "-"], format!("{}\n{}", log[0], log[1]));
    let [error] = &parse(&replay.out)[..] else {
        panic!("{}", replay.out)
    };
    assert_eq!(
        (&error["at"], &error["payload"]["code"]),
        (&json!("1970-01-01T00:00:02.000Z"), &json!("unmeasured"))
    );
}

#[test]
fn a_log_saved_on_windows_replays_and_a_broken_one_names_its_line() {
    let utf16 = format!("\u{FEFF}{}", RESTART.replace('\n', "\r\n"));
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(packd(&["replay", "-", "--check"], utf16).code, 0);
    let old_mac = packd(&["replay", "-"], RESTART.replace('\n', "\r"));
    assert_eq!(old_mac.out, packd(&["replay", "-"], RESTART).out);

    let broken = packd(
        &["replay", "-"],
        format!("{}\n{{\"topic\":", RESTART.lines().next().unwrap()),
    );
    assert_eq!(
        (broken.code, broken.err.contains("line 2")),
        (2, true),
        "{}",
        broken.err
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn captures_from_mosquitto_sub_pass_and_fail_the_check() {
    for format in [&["-v"][..], &["-F", "%j"]] {
        let (site, broker) = (Site::new(QUICK), Mosquitto::start());
        let _daemon = site.join(broker.port).ready();
        let port = broker.port.to_string();
        let mut sub = Command::new("mosquitto_sub")
            .args(["-h", "127.0.0.1", "-p", &port, "-q", "1", "-t", "packd/#"])
            .args(format)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(sub.stdout.take().unwrap())
            .lines()
            .map(Result::unwrap);
        // The retained state shows that it has subscribed.
        let first = lines.next().unwrap();
        let reader = std::thread::spawn(move || {
            lines
                .take_while(|line| !line.contains("packd/line1/end"))
                .collect::<Vec<_>>()
        });
        let mut devices = Devices::connect(broker.port, "line1");
        devices.pack(&catch(30, 12));
        devices.await_packed(30);
        devices.client.publish("packd/line1/end", "{}", false);
        let capture = format!("{first}\n{}", reader.join().unwrap().join("\n"));
        sub.kill().unwrap();
        sub.wait().unwrap();

        let args = [
            "replay",
            "-",
            "--check",
            "--config",
            &site.path("packd.toml"),
        ];
        let replay = packd(&args, &capture);
        assert_eq!(replay.code, 0, "{}", replay.err);
        let x = devices.commands("place")[20]["x"].to_string();
        assert_eq!(packd(&args, capture.replace(&x, "1.5")).code, 1);
    }
}
