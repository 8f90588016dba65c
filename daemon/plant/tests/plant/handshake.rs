//! Replies, silence, faults and the operator.

use plant::{Answer, Input, Message};
use serde_json::{Value, json};

use crate::rig::Rig;

/// A cell whose robot never answered about fish `a`, with `b` waiting behind it.
pub(crate) fn faulted() -> (Rig, Value) {
    let mut rig = Rig::new(json!({ "timeouts": { "resends": 2 } }));
    rig.deliver("a");
    rig.deliver("b");
    let place = rig.take("robot");
    for _ in 0..2 {
        rig.wait();
        assert_eq!(rig.take("robot"), place);
    }
    rig.wait();
    rig.take_error("device_silent");
    rig.obey("conveyor", "stop");
    rig.assert_quiet();
    assert_eq!(
        (&rig.state()["status"], &rig.state()["in_doubt"]),
        (&json!("fault"), &place["id"])
    );
    (rig, place)
}

#[test]
fn a_fish_confirmed_placed_keeps_its_space() {
    let (mut rig, doubted) = faulted();
    rig.operate("resume");
    rig.take_error("wrong_state");
    rig.send("operator", json!({ "action": "placed", "fish": "b" }));
    rig.take_error("wrong_state");
    rig.send(
        "operator",
        json!({ "action": "placed", "command": doubted["id"] }),
    );
    rig.obey("conveyor", "run");
    let next = rig.take("robot");
    assert_eq!(
        (&next["fish"], &rig.state()["fish_packed"]),
        (&json!("b"), &json!(1))
    );
    assert_ne!((&next["x"], &next["y"]), (&doubted["x"], &doubted["y"]));
}

#[test]
fn a_late_done_settles_the_doubt_but_only_a_person_restarts_the_line() {
    let (mut rig, doubted) = faulted();
    rig.reply("robot", &doubted, "done");
    rig.assert_quiet();
    assert_eq!(
        (&rig.state()["status"], &rig.state()["fish_packed"]),
        (&json!("fault"), &json!(1))
    );
    rig.operate("not_placed");
    rig.take_error("wrong_state");
    rig.operate("resume");
    rig.obey("conveyor", "run");
    assert_eq!(rig.take("robot")["fish"], "b");
}

#[test]
fn a_fault_outlasts_a_restart_and_its_command_is_not_sent_again() {
    let (mut rig, doubted) = faulted();
    rig.restart(json!({}));
    rig.assert_quiet();
    assert_eq!(rig.state()["in_doubt"], doubted["id"]);
}

#[test]
fn a_failure_faults_at_once_and_says_why() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    let place = rig.take("robot");
    rig.send(
        "robot",
        json!({ "command": place["id"], "status": "failed", "reason": "no grip" }),
    );
    assert!(rig.take_error("device_failed").contains("no grip"));
    rig.obey("conveyor", "stop");
    rig.reply("robot", &place, "failed");
    rig.assert_quiet();
    assert!(rig.state()["fault"].as_str().unwrap().contains("no grip"));
}

#[test]
fn a_device_that_only_ever_acknowledges_still_faults() {
    let mut rig = Rig::new(json!({ "timeouts": { "resends": 1, "robot": 9 } }));
    rig.deliver("a");
    for _ in 0..2 {
        let place = rig.take("robot");
        rig.reply("robot", &place, "ack");
        assert_eq!(rig.waits()[0].after.as_secs(), 9);
        rig.wait();
    }
    assert!(rig.take_error("device_silent").contains("did not finish"));
}

#[test]
fn old_replies_are_harmless_across_restarts_and_unknown_ones_are_errors() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    let first = rig.obey("robot", "place");
    rig.deliver("b");
    let second = rig.take("robot");
    rig.restart(json!({}));
    assert_eq!(rig.take("robot"), second);
    ["ack", "done", "failed"]
        .into_iter()
        .for_each(|status| rig.reply("robot", &first, status));
    rig.assert_quiet();
    for id in ["run1-c-3", "run1-c-0", "run1-c-01", "run2-c-1", "other"] {
        rig.reply("robot", &json!({ "id": id }), "done");
        rig.take_error("unknown_command");
    }
    rig.reply("salt", &second, "done");
    rig.take_error("unknown_command");
    assert_eq!(rig.state()["fish_packed"], 1);
}

#[test]
fn an_ack_with_an_id_of_its_own_counts_again_after_an_outage() {
    let mut rig = Rig::new(json!({ "timeouts": { "robot": 9 } }));
    rig.deliver("a");
    let ack = json!({ "id": "r1", "command": rig.take("robot")["id"], "status": "ack" });
    rig.send("robot", ack.clone());
    rig.handle(Input::Connected);
    let mut again = Message::new("packd/c/in/robot".into(), ack.to_string().as_bytes());
    again.repeat = true;
    rig.handle(Input::Message(again));
    assert_eq!(rig.waits()[0].after.as_secs(), 9);
}

#[test]
fn a_pause_lets_the_robot_finish_and_starts_nothing() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    rig.deliver("b");
    rig.operate("pause");
    rig.obey("robot", "place");
    let stop = rig.take("conveyor");
    rig.assert_quiet();
    rig.operate("resume");
    assert_eq!(rig.take("robot")["fish"], "b");
    rig.assert_quiet();
    rig.reply("conveyor", &stop, "done");
    rig.obey("conveyor", "run");
}

#[test]
fn a_conveyor_that_will_not_stop_is_told_once_more_only_after_a_resume() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    rig.obey("robot", "place");
    rig.operate("close_container");
    rig.obey("salt", "salt");
    let stop = rig.take("conveyor");
    rig.reply("conveyor", &stop, "failed");
    rig.take_error("device_failed");
    rig.assert_quiet();
    rig.operate("resume");
    rig.obey("conveyor", "stop");
    rig.obey("truck", "change");
}

#[test]
fn a_failed_packer_faults_the_cell_and_a_resume_searches_again() {
    let mut rig = Rig::new(json!({}));
    rig.searches_at_once = false;
    rig.deliver("a");
    rig.handle(Input::Answer(Answer::failed(
        rig.plant.searches().remove(0),
        "out of luck".into(),
    )));
    rig.take_error("packer_failed");
    rig.obey("conveyor", "stop");
    rig.operate("resume");
    rig.finish_search();
    rig.obey("conveyor", "run");
    assert_eq!(rig.take("robot")["fish"], "a");
}

#[test]
fn a_person_can_take_back_a_not_placed() {
    let (mut rig, doubted) = faulted();
    rig.operate("pause");
    rig.operate("not_placed");
    rig.send(
        "operator",
        json!({ "action": "placed", "command": doubted["id"] }),
    );
    rig.take_error("contradiction");
    assert_eq!(
        [&rig.state()["fish_packed"], &rig.state()["fish_missed"]],
        [1, 0]
    );
}
