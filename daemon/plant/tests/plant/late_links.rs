//! Commands and replies that come after a person has answered for them.

use plant::{Delivery, Event, Input, Record};
use serde_json::{Value, json};

use crate::handshake::faulted;
use crate::jobs::{rig as job_cell, tower};
use crate::layers::pack;
use crate::rig::Rig;

fn pose(place: &Value) -> [&Value; 3] {
    [&place["x"], &place["y"], &place["angle"]]
}

#[test]
fn the_pose_of_a_silent_command_is_never_given_to_another_fish() {
    let (mut rig, doubted) = faulted();
    rig.operate("not_placed");
    rig.obey("conveyor", "run");
    let mut later = vec![rig.obey("robot", "place")];
    rig.restart(json!({}));
    later.extend(pack(&mut rig, 8));
    assert!(
        later
            .iter()
            .all(|place| place["layer"] == 1 && pose(place) != pose(&doubted))
    );
    assert_eq!(rig.missed(), ["not_placed"]);
}

#[test]
fn the_pose_of_a_failed_command_is_free() {
    let (mut rig, doubted) = faulted();
    rig.reply("robot", &doubted, "failed");
    rig.operate("not_placed");
    rig.obey("conveyor", "run");
    assert_eq!(pose(&rig.take("robot")), pose(&doubted));
}

#[test]
fn a_done_that_contradicts_the_operator_stops_the_cell_and_corrects_the_record() {
    let (mut rig, doubted) = faulted();
    rig.operate("not_placed");
    rig.obey("conveyor", "run");
    let next = rig.take("robot");
    rig.reply("robot", &doubted, "done");
    rig.take_hold("contradiction");
    assert!(rig.records.iter().any(|record| matches!(record, Record::FishPlaced { number: 1, command, .. } if doubted["id"] == *command)));
    rig.reply("robot", &next, "done");
    rig.reply("robot", &doubted, "done");
    rig.assert_quiet();
    let state = rig.state();
    assert_eq!(
        [
            &state["layer_count"],
            &state["fish_packed"],
            &state["fish_missed"]
        ],
        [2, 2, 0]
    );
}

#[test]
fn a_failure_that_contradicts_the_operator_stops_the_cell_and_keeps_the_space() {
    let (mut rig, doubted) = faulted();
    rig.operate("placed");
    rig.obey("conveyor", "run");
    rig.obey("robot", "place");
    rig.reply("robot", &doubted, "failed");
    rig.take_hold("contradiction");
    assert_eq!(rig.state()["layer_count"], 2);
}

#[test]
fn a_silent_command_is_retried_under_its_id_and_a_failed_one_under_a_new_id() {
    let (mut rig, doubted) = faulted();
    let retry = json!({ "action": "not_placed", "retry": true });
    rig.send("operator", retry.clone());
    rig.obey("conveyor", "run");
    assert_eq!(rig.take("robot"), doubted);
    rig.reply("robot", &doubted, "failed");
    rig.take_hold("device_failed");
    rig.send("operator", retry);
    rig.obey("conveyor", "run");
    let again = rig.take("robot");
    assert!(again["fish"] == "a" && again["id"] != doubted["id"]);
}

#[test]
fn a_retry_waits_out_a_pause_in_which_the_old_command_may_be_done() {
    let (mut rig, doubted) = faulted();
    rig.operate("pause");
    rig.send("operator", json!({ "action": "not_placed", "retry": true }));
    rig.assert_quiet();
    rig.reply("robot", &doubted, "done");
    rig.take_error("contradiction");
    rig.operate("resume");
    rig.obey("conveyor", "run");
    assert_eq!(rig.take("robot")["fish"], "b");
}

#[test]
fn no_layer_is_salted_unasked_while_a_place_command_may_still_come() {
    let mut rig = Rig::new(json!({ "timeouts": { "resends": 0 } }));
    pack(&mut rig, 1);
    rig.deliver("late");
    rig.take("robot");
    rig.wait();
    rig.take_hold("device_silent");
    rig.operate("close_layer");
    rig.operate("not_placed");
    assert!(rig.take_error("held").contains("may still carry it out"));
    rig.assert_quiet();
    rig.operate("resume");
    rig.obey("conveyor", "run");
    rig.obey("salt", "salt");
}

#[test]
fn a_late_ack_of_a_withdrawn_command_renews_the_warning() {
    let mut rig = Rig::new(json!({ "timeouts": { "resends": 0 } }));
    pack(&mut rig, 1);
    rig.deliver("late");
    let place = rig.take("robot");
    rig.wait();
    rig.take_hold("device_silent");
    rig.operate("close_layer");
    rig.operate("not_placed");
    rig.take_error("held");
    rig.reply("robot", &place, "ack");
    rig.operate("resume");
    assert!(rig.take_error("held").contains("may still carry it out"));
    rig.assert_quiet();
}

#[test]
fn a_floor_that_holds_only_reserved_poses_is_not_salted() {
    let container = json!({ "length": 620, "width": 320 });
    let mut rig = Rig::new(json!({ "container": container, "timeouts": { "resends": 0 } }));
    rig.deliver("a");
    rig.take("robot");
    rig.wait();
    rig.take_hold("device_silent");
    rig.operate("not_placed");
    rig.obey("conveyor", "run");
    rig.deliver("b");
    rig.take_hold("held");
    rig.operate("resume");
    rig.obey("conveyor", "run");
    let place = rig.take("robot");
    assert_eq!([&place["layer"], &place["z"]], [&json!(1), &json!(0.0)]);
}

#[test]
fn no_copy_of_a_command_outlasts_the_moment_at_which_it_is_given_up() {
    let mut rig = Rig::new(json!({ "timeouts": { "resends": 2 } }));
    rig.deliver("a");
    for seconds in [4, 2] {
        let input = Input::Timer(rig.waits().remove(0).ticket);
        let effects = rig.plant.handle(&Event { at: 0, input }).unwrap();
        let expires = Some(std::time::Duration::from_secs(seconds));
        assert_eq!(effects.outputs[0].1.delivery, Delivery::Command { expires });
    }
}

#[test]
fn an_order_that_names_an_earlier_hold_does_not_clear_a_later_one() {
    let (mut rig, doubted) = faulted();
    let seen = rig.state()["hold"].clone();
    rig.send("operator", json!({ "action": "not_placed", "hold": seen }));
    rig.obey("conveyor", "run");
    rig.obey("robot", "place");
    rig.reply("robot", &doubted, "done");
    rig.take_hold("contradiction");
    rig.send("operator", json!({ "action": "resume", "hold": seen }));
    rig.take_error("wrong_state");
    rig.assert_quiet();
}

#[test]
fn a_box_of_a_cancelled_load_that_may_still_come_holds_the_next_load() {
    let mut rig = job_cell();
    for id in ["a", "b"] {
        rig.send("load-order", tower(id, true));
    }
    rig.take("load-order");
    let silent = rig.take("load");
    rig.take("load-order");
    rig.wait();
    rig.take("load");
    rig.wait();
    rig.take_error("device_silent");
    rig.send("cancel", json!({ "job": "a" }));
    rig.operate("not_done");
    rig.take_error("held");
    rig.reply("load", &silent, "done");
    rig.take_error("contradiction");
    rig.assert_quiet();
    assert!(matches!(
        rig.records.last(),
        Some(Record::JobStatus {
            number: 1,
            loaded: Some(1),
            ..
        })
    ));
    rig.operate("resume");
    assert_eq!(rig.take("load")["job"], "b");
}

#[test]
fn with_require_hold_only_a_resume_that_names_the_hold_starts_the_line() {
    let mut rig = Rig::new(json!({ "require_hold": true }));
    rig.operate("pause");
    rig.obey("conveyor", "stop");
    rig.operate("resume");
    assert!(rig.take_error("invalid").contains("require_hold"));
    rig.assert_quiet();
    let seen = rig.state()["hold"].clone();
    rig.send("operator", json!({ "action": "resume", "hold": seen }));
    rig.obey("conveyor", "run");
}
