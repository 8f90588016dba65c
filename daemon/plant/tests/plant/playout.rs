//! Stored schedules and their playout, on a simulated wall clock.

use jiff::Timestamp;
use plant::Input;
use serde_json::{Value, json};

use crate::rig::Rig;

fn at(time: &str) -> i64 {
    format!("{time}Z")
        .parse::<Timestamp>()
        .unwrap()
        .as_millisecond()
}

/// A studio in Oslo whose Saturday runs through the night.
pub(crate) fn studio(now: &str) -> Rig {
    let mut rig = Rig::new(json!({ "kind": "jobs", "timeouts": { "resends": 1 } }));
    let slot = |(name, start, minutes)| json!({ "name": name, "day": "Saturday", "start": start, "minutes": minutes });
    let night = [
        ("Jazz", "23:00", 180),
        ("Owl", "26:00", 30),
        ("Lark", "26:30", 90),
    ]
    .map(slot);
    rig.send("schedule", json!({ "days": ["Saturday"], "open": "20:00", "close": "29:00", "fixed": night, "programmes": [] }));
    rig.take("schedule");
    rig.at = at(now);
    rig.send("activate", json!({ "time_zone": "Europe/Oslo" }));
    rig
}

/// Sets the clock, and rings the alarm if that is due.
fn jump(rig: &mut Rig, to: i64) {
    rig.at = to;
    if let Some(alarm) = rig
        .plant
        .alarms()
        .pop()
        .filter(|alarm| !alarm.quiet.contains(&to))
    {
        rig.handle(Input::Timer(alarm.ticket));
    }
}

/// Lets time pass, and lists each command with the time at which it was sent.
fn play_until(rig: &mut Rig, end: &str) -> Vec<String> {
    let mut played = Vec::new();
    while let Some(due) = rig
        .plant
        .alarms()
        .pop()
        .map(|alarm| alarm.quiet.end)
        .filter(|&due| due <= at(end))
    {
        jump(rig, due);
        while let Some((_, command)) = rig.next() {
            let [name, start, end] =
                ["programme", "start", "end"].map(|field| command[field].as_str().unwrap());
            assert_eq!(at(start.trim_end_matches('Z')), due);
            played.push(format!("{name} {}–{}", &start[5..16], &end[11..16]));
            rig.reply("playout", &command, "ack");
        }
    }
    played
}

pub(crate) fn take_play(rig: &mut Rig, programme: &str) -> Value {
    let command = rig.take("playout");
    assert_eq!(command["programme"], programme);
    rig.assert_quiet();
    command
}

#[test]
fn each_programme_starts_once_across_midnight_and_both_changes_of_the_clocks() {
    // The change to summer time skips 02:00 to 03:00, and with it all of Owl.
    assert_eq!(
        play_until(&mut studio("2026-03-21T12:00"), "2026-03-30T00:00"),
        [
            "Jazz 03-21T22:00–01:00",
            "Owl 03-22T01:00–01:30",
            "Lark 03-22T01:30–03:00",
            "Jazz 03-28T22:00–01:00",
            "Lark 03-29T01:00–02:00",
        ]
    );
    // The change back repeats that hour, and Lark plays on through it.
    assert_eq!(
        play_until(&mut studio("2026-10-24T12:00"), "2026-10-26T00:00"),
        [
            "Jazz 10-24T21:00–00:00",
            "Owl 10-25T00:00–00:30",
            "Lark 10-25T00:30–03:00"
        ]
    );
}

#[test]
fn a_restart_gives_the_current_programme_and_no_other() {
    let mut rig = studio("2026-01-03T23:10");
    let jazz = take_play(&mut rig, "Jazz");
    rig.restart(json!({ "kind": "jobs" }));
    assert_eq!(take_play(&mut rig, "Jazz"), jazz);

    rig.at = at("2026-01-18T02:00");
    rig.restart(json!({ "kind": "jobs" }));
    let lark = take_play(&mut rig, "Lark");
    rig.reply("playout", &lark, "ack");
    rig.restart(json!({ "kind": "jobs" }));
    rig.assert_quiet();
    let state = rig.state();
    assert_eq!(
        ["now", "now_end", "next", "next_start"].map(|field| state[field].as_str().unwrap()),
        [
            "Lark",
            "2026-01-18T03:00:00Z",
            "Jazz",
            "2026-01-24T22:00:00Z"
        ]
    );
}

#[test]
fn a_jump_of_the_clock_is_followed_and_a_correction_is_not() {
    let mut rig = studio("2026-01-04T01:00:01");
    take_play(&mut rig, "Owl");
    jump(&mut rig, at("2026-01-04T00:59:58"));
    jump(&mut rig, at("2026-01-04T01:00:02"));
    rig.assert_quiet();
    jump(&mut rig, at("2026-01-03T23:00"));
    take_play(&mut rig, "Jazz");
    jump(&mut rig, at("2031-01-05T02:00"));
    take_play(&mut rig, "Lark");
    rig.send("deactivate", json!({}));
    assert_eq!(
        (rig.plant.alarms(), rig.waits(), rig.state()["now"].clone()),
        (vec![], vec![], json!(""))
    );
}

#[test]
fn a_silent_studio_is_reported_and_holds_nothing_up() {
    let mut rig = studio("2026-01-04T00:59");
    let jazz = take_play(&mut rig, "Jazz");
    rig.wait();
    assert_eq!(take_play(&mut rig, "Jazz"), jazz);
    rig.wait();
    assert_eq!(
        rig.state()["playout_fault"],
        rig.take_error("device_silent")
    );
    assert_eq!(
        play_until(&mut rig, "2026-01-04T01:00"),
        ["Owl 01-04T01:00–01:30"]
    );
    assert_eq!(rig.state()["playout_fault"], "");
}

#[test]
fn a_silent_studio_is_asked_again_by_itself_by_a_restart_and_by_an_activation() {
    let mut rig = studio("2026-01-04T00:30");
    let jazz = take_play(&mut rig, "Jazz");
    rig.wait();
    rig.take("playout");
    rig.wait();
    rig.take_error("device_silent");
    rig.wait();
    assert_eq!(rig.take("playout"), jazz);
    rig.restart(json!({ "kind": "jobs" }));
    assert_eq!(rig.take("playout"), jazz);
    rig.send("activate", json!({ "time_zone": "Europe/Oslo" }));
    assert_eq!(rig.take("playout"), jazz);
    assert_ne!(rig.state()["playout_fault"], "");
    rig.reply("playout", &jazz, "ack");
    assert_eq!(
        (&rig.state()["playout_fault"], rig.waits()),
        (&json!(""), vec![])
    );

    rig.reply("playout", &jazz, "failed");
    rig.take_error("device_failed");
    rig.send("activate", json!({ "time_zone": "Europe/Oslo" }));
    assert_ne!(take_play(&mut rig, "Jazz")["id"], jazz["id"]);
}

#[test]
fn changes_build_on_each_other_and_move_only_what_they_must() {
    let mut rig = Rig::new(json!({ "kind": "jobs" }));
    rig.searches_at_once = false;
    let programmes = ["A", "B", "C"].map(|name| json!({ "name": name, "minutes": 60 }));
    rig.send("schedule", json!({ "name": "fm", "days": ["Monday"], "open": "06:00", "close": "11:00", "programmes": programmes }));
    rig.finish_search();
    let first = rig.take("schedule");
    let displaced = &first["slots"][0];

    let news =
        json!({ "name": "News", "day": "Monday", "start": displaced["start"], "minutes": 60 });
    rig.send(
        "schedule",
        json!({ "name": "fm", "change": { "fixed": [news] } }),
    );
    rig.send(
        "schedule",
        json!({ "name": "fm", "change": { "remove": ["Nwes"] } }),
    );
    rig.send(
        "schedule",
        json!({ "name": "fm", "change": { "remove": ["News"] } }),
    );
    rig.restart(json!({ "kind": "jobs" }));
    rig.finish_search();
    let second = rig.take("schedule");
    assert_eq!(
        (
            &second["version"],
            second["moved"].as_array().unwrap().len()
        ),
        (&json!(2), 1)
    );
    assert_eq!(second["moved"][0]["name"], displaced["name"]);
    assert_eq!(
        rig.take_error("invalid"),
        "change.remove: `fm` has no programme `Nwes`"
    );
    rig.finish_search();
    let third = rig.take("schedule");
    assert_eq!(
        (&third["version"], &third["moved"]),
        (&json!(3), &json!([]))
    );

    for (activation, expected) in [
        (
            json!({ "name": "fm", "time_zone": "Oslo" }),
            "time_zone: `Oslo` is not a zone",
        ),
        (
            json!({ "name": "fm", "version": 4, "time_zone": "UTC" }),
            "version: `fm` has the versions 1 to 3",
        ),
        (
            json!({ "time_zone": "UTC" }),
            "name: no schedule is called `main`",
        ),
    ] {
        rig.send("activate", activation);
        assert!(
            rig.take_error("invalid").starts_with(expected),
            "{expected}"
        );
    }
}

#[test]
fn a_bulletin_and_a_special_sent_as_a_change_interrupt_a_show_which_then_resumes() {
    let mut rig = studio("2026-01-03T22:10");
    let jazz = take_play(&mut rig, "Jazz");
    rig.reply("playout", &jazz, "ack");
    let special = json!({ "name": "Vote", "day": "2026-01-04", "start": "01:30", "minutes": 45 });
    let news = json!({ "name": "News", "day": "Sat", "start": "24:00", "minutes": 5 });
    rig.send(
        "schedule",
        json!({ "change": { "fixed": [special], "bulletins": [news] } }),
    );
    assert_eq!(rig.take("schedule")["moved"], json!([]));
    rig.send("activate", json!({ "time_zone": "Europe/Oslo" }));
    let shorter = take_play(&mut rig, "Jazz");
    assert_eq!(
        (&shorter["start"], &shorter["end"]),
        (&jazz["start"], &json!("2026-01-03T23:00:00Z"))
    );
    assert_eq!(
        play_until(&mut rig, "2026-01-03T23:01"),
        ["News 01-03T23:00–23:05"]
    );
    jump(&mut rig, at("2026-01-03T23:05"));
    assert_eq!(take_play(&mut rig, "Jazz")["resumes"], jazz["start"]);
    assert_eq!(
        play_until(&mut rig, "2026-01-11T01:00"),
        [
            "Vote 01-04T00:30–01:15",
            "Owl 01-04T01:15–01:30",
            "Lark 01-04T01:30–03:00",
            "Jazz 01-10T22:00–23:00",
            "News 01-10T23:00–23:05",
            "Jazz 01-10T23:05–01:00",
            "Owl 01-11T01:00–01:30",
        ]
    );
}

#[test]
fn shows_that_air_in_some_weeks_only_are_commanded_in_those() {
    let mut rig = Rig::new(json!({ "kind": "jobs" }));
    let slot = |name, day| json!({ "name": name, "day": day, "start": "23:00", "minutes": 120 });
    let fixed = [
        slot("Books", "5th Sun"),
        slot(
            "Garden",
            "Sun every 2 weeks from 2026-01-04 until 2026-01-31",
        ),
    ];
    rig.send(
        "schedule",
        json!({ "days": ["Sun"], "open": "00:00", "close": "24:00", "fixed": fixed }),
    );
    rig.take("schedule");
    rig.at = at("2026-01-01T00:00");
    rig.send("activate", json!({ "time_zone": "UTC" }));
    assert_eq!(
        play_until(&mut rig, "2026-06-01T00:00"),
        [
            "Garden 01-04T23:00–01:00",
            "Garden 01-18T23:00–01:00",
            "Books 03-29T23:00–01:00",
            "Books 05-31T23:00–01:00"
        ]
    );
    assert_eq!(rig.state()["next_start"], "2026-08-30T23:00:00Z");
}
