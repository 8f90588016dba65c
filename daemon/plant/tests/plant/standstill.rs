//! The belt stops when it has to, and ordinary stops cost nothing.

use plant::Interruption;
use serde_json::json;

use crate::jobs::{rig as job_cell, tower};
use crate::rig::Rig;

#[test]
fn a_stop_is_sent_until_the_conveyor_answers() {
    let mut rig = Rig::new(json!({ "timeouts": { "resends": 0 } }));
    rig.operate("pause");
    let stop = rig.take("conveyor");
    rig.wait();
    rig.take_error("device_silent");
    for _ in 0..3 {
        rig.wait();
        assert_eq!(rig.take("conveyor"), stop);
        assert_eq!(rig.state()["conveyor"], "unknown");
        assert_eq!(rig.plant.commands("c")[0].id, stop["id"]);
    }
    rig.reply("conveyor", &stop, "done");
    assert_eq!(rig.state()["conveyor"], "stopped");
    assert_eq!(rig.waits(), []);
}

#[test]
fn a_conveyor_that_is_switched_off_is_no_fault_unless_items_keep_coming() {
    for runs_on in [false, true] {
        let mut rig = Rig::new(json!({ "timeouts": { "resends": 0 } }));
        rig.send("signals", json!({ "ready": false }));
        rig.take("conveyor");
        rig.wait();
        rig.assert_quiet();
        assert_eq!(rig.state()["status"], "waiting");
        if runs_on {
            rig.deliver("passing");
            assert!(rig.take_error("held").contains("has not obeyed its stop"));
        } else {
            rig.send("signals", json!({ "ready": true }));
            rig.obey("conveyor", "run");
            assert_eq!(rig.state()["status"], "running");
        }
    }
}

#[test]
fn a_command_that_no_machine_has_acknowledged_waits_while_they_are_not_ready() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    let place = rig.take("robot");
    rig.send("signals", json!({ "ready": false }));
    rig.obey("conveyor", "stop");
    rig.restart(json!({}));
    rig.assert_quiet();
    assert_eq!(rig.waits(), []);
    rig.send("signals", json!({ "ready": true }));
    assert_eq!(rig.take("robot"), place);
}

#[test]
fn fish_on_a_belt_that_was_stopped_by_hand_are_packed_when_it_runs_again() {
    let mut rig = Rig::new(json!({}));
    rig.measure("a", 500);
    rig.measure("b", 500);
    rig.tick(360);
    rig.take_error("missing");
    rig.restart(json!({}));
    rig.measure("c", 500);
    for id in ["a", "b", "c"] {
        rig.belt("arrived", id);
        assert_eq!(rig.obey("robot", "place")["fish"], id);
    }
    let state = rig.state();
    assert_eq!([&state["fish_packed"], &state["fish_missed"]], [3, 0]);
}

#[test]
fn a_resume_keeps_the_fish_that_a_person_has_just_seen_ready() {
    for (resume, is_packed) in [
        (json!({ "action": "resume" }), true),
        (json!({ "action": "resume", "retry": false }), false),
    ] {
        let mut rig = Rig::new(json!({}));
        rig.deliver("a");
        let place = rig.take("robot");
        rig.deliver("b");
        rig.restart_after(Some(Interruption::Away { seconds: Some(90) }), json!({}));
        rig.take_hold("held");
        rig.wait();
        rig.send("operator", json!({ "action": "not_placed", "retry": true }));
        rig.send("operator", resume);
        rig.obey("conveyor", "run");
        if is_packed {
            assert_eq!(rig.obey("robot", "place"), place);
        }
        rig.assert_quiet();
        assert_eq!(rig.missed().len(), 2 - usize::from(is_packed));
    }
}

#[test]
fn no_pause_is_lost_to_an_earlier_resume_or_a_misspelt_field() {
    let mut rig = Rig::new(json!({}));
    rig.send(
        "operator",
        json!({ "action": "pause", "reason": "cleaning" }),
    );
    rig.take_error("invalid");
    rig.obey("conveyor", "stop");
    let hold = rig.state()["hold"].take();
    rig.operate("pause");
    rig.send("operator", json!({ "action": "resume", "hold": hold }));
    rig.take_error("wrong_state");
    assert_eq!(rig.state()["status"], "paused");
}

/// A job cell with these settings that has loaded job `a`, and has solved job `b`.
fn second_load(mut settings: serde_json::Value) -> Rig {
    let mut rig = job_cell();
    settings["kind"] = "jobs".into();
    rig.send("load-order", tower("a", true));
    rig.take("load-order");
    (0..3).for_each(|_| _ = rig.obey("load", "load"));
    rig.restart(settings);
    rig.send("load-order", tower("b", true));
    rig.take("load-order");
    rig
}

#[test]
fn the_next_load_waits_until_the_last_ones_container_has_gone() {
    for action in ["resume", "abandon_container"] {
        let mut rig = second_load(json!({}));
        assert!(rig.take_error("held").contains("container of job `a`"));
        rig.assert_quiet();
        rig.operate(action);
        assert_eq!(rig.take("load")["job"], "b");
    }
    let mut rig = second_load(json!({ "truck": true }));
    assert_eq!(rig.obey("truck", "change")["job"], "a");
    assert_eq!(rig.take("load")["job"], "b");
    second_load(json!({ "loader_changes_containers": true })).take("load");
}

#[test]
fn a_resume_for_a_cancelled_load_says_nothing_of_the_container() {
    let mut rig = second_load(json!({}));
    rig.take_error("held");
    rig.send("cancel", json!({ "job": "b" }));
    rig.operate("resume");
    rig.send("load-order", tower("c", true));
    rig.take("load-order");
    assert!(rig.take_error("held").contains("job `c`"));
}

#[test]
fn a_load_that_was_planned_around_the_last_one_follows_it_at_once() {
    let mut rig = job_cell();
    let mut job = json!({
        "id": "a", "execute": true, "container": { "length": 2, "width": 1, "height": 1 },
        "boxes": [{ "id": "cube", "length": 1, "width": 1, "height": 1 }],
    });
    rig.send("cargo", job.clone());
    (job["id"], job["loaded"]) = (json!("b"), rig.take("cargo")["placements"].take());
    let first = rig.obey("load", "load");
    rig.send("cargo", job);
    rig.take("cargo");
    assert_ne!(rig.take("load")["x"], first["x"]);
}
