//! Which messages are repeats, and which only look like earlier ones.

use plant::{Input, Message, Record};
use serde_json::{Value, json};

use crate::jobs::{rig as job_cell, tower};
use crate::playout::{studio, take_play};
use crate::rig::Rig;

/// As a PLC does, which numbers its fish and its events from 1.
fn report(rig: &mut Rig, number: u32, length: u32) {
    let (id, sent) = (format!("f{number}"), rig.records.len() + rig.at as usize);
    rig.at += 1;
    rig.send(
        "camera",
        json!({ "id": id, "length": length, "width": 200, "sent": sent }),
    );
    rig.send(
        "conveyor",
        json!({ "id": number, "event": "arrived", "fish": id, "sent": sent }),
    );
}

fn send_retained(rig: &mut Rig, source: &str, payload: &Value) {
    let mut message = Message::new(
        format!("packd/c/in/{source}"),
        payload.to_string().as_bytes(),
    );
    message.retained = true;
    rig.handle(Input::Message(message));
}

fn press(rig: &mut Rig, action: &str) {
    rig.send("operator", json!({ "id": action, "action": action }));
}

#[test]
fn a_sender_that_never_gets_its_receipts_doubles_nothing() {
    let mut rig = Rig::new(json!({}));
    report(&mut rig, 1, 400);
    report(&mut rig, 1, 400);
    rig.obey("robot", "place");
    for _ in 0..20 {
        report(&mut rig, 1, 400);
        rig.tick(1);
        rig.restart(json!({}));
    }
    rig.assert_quiet();
    assert_eq!(rig.state()["queue"], 0);
}

#[test]
fn a_restarted_counter_has_every_fish_placed_by_its_own_size() {
    let mut rig = Rig::new(json!({}));
    for length in [400, 300, 700] {
        for number in 1..=3 {
            report(&mut rig, number, length);
            rig.obey("robot", "place");
        }
    }
    rig.measure("f1", 310);
    rig.measure("f1", 690);
    rig.measure("f1", 310);
    rig.belt("arrived", "f1");
    rig.obey("robot", "place");
    let Some(Record::FishPlaced { number: placed, .. }) = rig.records.last() else {
        panic!()
    };
    assert!(rig.records.iter().any(|record| matches!(record, Record::Fish { number, size: Some(size), .. } if number == placed && size.length == 690.0)));
    assert_eq!(
        [&rig.state()["fish_packed"], &rig.state()["queue"]],
        [10, 0]
    );
}

#[test]
fn a_fish_that_the_camera_missed_does_not_get_the_size_of_one_from_before_a_reboot() {
    let mut rig = Rig::new(json!({}));
    for length in [400, 300] {
        for number in 1..=3 {
            report(&mut rig, number, length);
            rig.obey("robot", "place");
        }
        if length == 400 {
            rig.measure("f4", 400);
        }
    }
    rig.belt("arrived", "f4");
    rig.wait();
    rig.take_error("unmeasured");
}

#[test]
fn equal_messages_are_new_once_their_sender_has_moved_on() {
    let mut rig = Rig::new(json!({}));
    for number in (1..=6).chain(1..=6) {
        report(&mut rig, number, 400);
        rig.obey("robot", "place");
        rig.tick(1);
    }
    rig.assert_quiet();
}

#[test]
fn equal_messages_that_could_be_either_are_never_passed_over_in_silence() {
    let mut rig = Rig::new(json!({}));
    for number in 1..=3 {
        report(&mut rig, number, 400);
        rig.obey("robot", "place");
    }
    report(&mut rig, 1, 400);
    rig.take_error("repeat");
    rig.tick(2);
    report(&mut rig, 1, 400);
    assert!(rig.take_hold("held").contains("restarted its count"));
    rig.send("operator", json!({ "action": "resume", "retry": true }));
    rig.obey("conveyor", "run");
    rig.obey("robot", "place");
    report(&mut rig, 2, 400);
    rig.obey("robot", "place");
}

#[test]
fn buttons_that_always_send_one_id_work_every_time() {
    let mut rig = Rig::new(json!({}));
    for ticks in [0, 0, 2] {
        press(&mut rig, "pause");
        rig.obey("conveyor", "stop");
        rig.tick(ticks);
        press(&mut rig, "resume");
        rig.obey("conveyor", "run");
    }
}

#[test]
fn the_repeat_of_a_resume_does_not_undo_a_later_pause() {
    let mut rig = Rig::new(json!({}));
    press(&mut rig, "resume");
    press(&mut rig, "resume");
    rig.operate("pause");
    rig.obey("conveyor", "stop");
    press(&mut rig, "resume");
    rig.take_error("repeat");
    rig.assert_quiet();
}

#[test]
fn a_retained_message_may_stop_the_line_or_bring_a_fish_but_never_twice_and_never_start_it() {
    let mut rig = Rig::new(json!({}));
    for placed in [true, false] {
        send_retained(
            &mut rig,
            "camera",
            &json!({ "id": "a", "length": 400, "width": 200 }),
        );
        send_retained(
            &mut rig,
            "conveyor",
            &json!({ "event": "arrived", "fish": "a" }),
        );
        if placed {
            rig.obey("robot", "place");
        }
        rig.tick(9);
    }
    send_retained(&mut rig, "operator", &json!({ "action": "pause" }));
    rig.obey("conveyor", "stop");
    send_retained(&mut rig, "operator", &json!({ "action": "resume" }));
    rig.take_error("stale");
    rig.assert_quiet();
}

#[test]
fn a_request_is_a_repeat_while_it_is_worked_on_and_later_a_load_needs_a_person() {
    let mut rig = job_cell();
    rig.send("load-order", tower("plan", false));
    rig.take("load-order");
    rig.send("load-order", tower("load", true));
    rig.take("load-order");
    for _ in 0..3 {
        rig.tick(5);
        rig.send("load-order", tower("load", true));
        rig.obey("load", "load");
    }
    rig.tick(2);
    send_retained(&mut rig, "load-order", &tower("load", true));
    rig.assert_quiet();
    rig.tick(2);
    rig.send("load-order", tower("plan", false));
    rig.take("load-order");
    for retry in [false, true] {
        rig.send("load-order", tower("load", true));
        rig.take_error("held");
        rig.take("load-order");
        assert!(
            rig.take_error("held")
                .contains("may still be at the loader")
        );
        rig.assert_quiet();
        rig.send("operator", json!({ "action": "resume", "retry": retry }));
        if !retry {
            rig.assert_quiet();
            assert_eq!(rig.state()["loading"], "");
            rig.tick(2);
        }
    }
    rig.take("load");
}

#[test]
fn the_repeat_of_a_deactivation_does_not_end_a_later_playout() {
    let mut rig = studio("2026-01-04T00:30");
    take_play(&mut rig, "Jazz");
    let (off, on) = (
        json!({ "id": "off" }),
        json!({ "id": "on", "time_zone": "Europe/Oslo" }),
    );
    rig.send("deactivate", off.clone());
    rig.send("activate", on);
    take_play(&mut rig, "Jazz");
    rig.send("deactivate", off.clone());
    rig.take_error("repeat");
    assert_eq!(rig.state()["now"], "Jazz");
    rig.tick(2);
    rig.send("deactivate", off);
    assert_eq!(rig.state()["now"], "");
}

#[test]
fn a_restarted_count_does_not_lend_a_lost_fishs_size_to_a_new_one() {
    let mut rig = Rig::new(json!({}));
    for id in ["1", "2", "3", "4"] {
        rig.deliver(id);
        rig.obey("robot", "place");
    }
    rig.measure("5", 400);
    rig.tick(2);
    // The PLC has restarted, and the conveyor's messages get through before the camera's.
    for id in ["1", "2", "3", "4", "5"] {
        rig.belt("arrived", id);
    }
    assert!(rig.take_hold("held").contains("restarted its count"));
}
