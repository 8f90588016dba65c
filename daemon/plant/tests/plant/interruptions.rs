//! Long absences, restored databases, and cells taken over from another daemon.

use plant::{Input, Interruption};
use serde_json::json;

use crate::jobs::{rig as job_cell, tower};
use crate::layers::pack;
use crate::playout::{studio, take_play};
use crate::rig::Rig;

const AWAY: Option<Interruption> = Some(Interruption::Away { seconds: Some(90) });
const RESTORED: Option<Interruption> = Some(Interruption::Restored);

#[test]
fn after_an_absence_nothing_that_was_queued_moves_anything() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("in hand");
    let place = rig.take("robot");
    rig.deliver("ready");
    rig.restart_after(AWAY, json!({}));
    assert_eq!(rig.take_hold("held"), "packd was away for 90 s");
    rig.deliver("long gone");
    for action in ["not_placed", "resume", "close_layer"] {
        rig.send("operator", json!({ "id": action, "action": action }));
        rig.take_error("stale");
    }
    rig.wait();
    rig.send(
        "operator",
        json!({ "id": "not_placed", "action": "not_placed" }),
    );
    rig.take_error("repeat");
    assert_eq!(rig.state()["in_doubt"], place["id"]);
    rig.operate("placed");
    rig.assert_quiet();
    rig.operate("resume");
    rig.obey("conveyor", "run");
    rig.assert_quiet();
    assert_eq!(rig.missed(), ["cleared"; 2]);
    assert_eq!(pack(&mut rig, 1)[0]["container"], "c-1");
}

#[test]
fn fish_that_still_lie_ready_after_an_absence_are_packed_if_a_person_says_so() {
    let mut rig = Rig::new(json!({}));
    rig.operate("pause");
    rig.obey("conveyor", "stop");
    rig.deliver("ready");
    rig.restart_after(AWAY, json!({}));
    rig.take_hold("held");
    rig.wait();
    rig.send("operator", json!({ "action": "resume", "retry": true }));
    rig.obey("conveyor", "run");
    assert_eq!(rig.take("robot")["fish"], "ready");
}

#[test]
fn a_long_backlog_keeps_orders_out_until_it_has_ended() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 1);
    rig.restart_after(AWAY, json!({}));
    rig.take_hold("held");
    let first = rig.waits().remove(0).ticket;
    (0..60).for_each(|number| rig.measure(&format!("queued {number}"), 500));
    rig.handle(Input::Timer(first));
    rig.operate("resume");
    rig.take_error("stale");
}

#[test]
fn a_cell_that_was_never_used_is_held_only_by_what_was_queued() {
    let mut rig = Rig::new(json!({}));
    rig.restart_after(AWAY, json!({}));
    rig.assert_quiet();
    rig.deliver("queued");
    rig.take_hold("held");

    let mut rig = Rig::new(json!({}));
    rig.restart_after(AWAY, json!({}));
    rig.wait();
    rig.deliver("fresh");
    rig.take("robot");
}

#[test]
fn a_restored_cell_moves_nothing_again_and_fills_only_containers_with_new_names() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 2);
    rig.deliver("in hand");
    rig.deliver("ready");
    let backup = rig.saved.clone();
    let place = rig.obey("robot", "place");
    rig.obey("robot", "place");
    rig.saved = backup;
    rig.restart_after(RESTORED, json!({}));
    rig.take_hold("held");
    assert_eq!(rig.state()["in_doubt"], place["id"]);
    rig.wait();
    rig.send("operator", json!({ "action": "not_placed", "retry": true }));
    rig.assert_quiet();
    rig.operate("resume");
    rig.take_error("held");
    rig.operate("resume");
    assert_eq!(rig.obey("truck", "change")["container"], "c-2-run2");
    rig.obey("conveyor", "run");
    rig.restart(json!({}));
    let next = pack(&mut rig, 1).remove(0);
    assert_eq!(
        [&next["container"], &next["z"]],
        [&json!("c-3-run2"), &json!(0.0)]
    );
}

#[test]
fn a_restored_cell_needs_no_truck_if_a_person_vouches_for_its_container() {
    for (order, container) in [
        (json!({ "action": "resume", "unchanged": true }), "c-1"),
        (json!({ "action": "abandon_container" }), "c-2-run2"),
    ] {
        let mut rig = Rig::new(json!({}));
        pack(&mut rig, 2);
        rig.restart_after(RESTORED, json!({}));
        rig.take_hold("held");
        rig.wait();
        rig.send("operator", order);
        rig.operate("resume");
        rig.obey("conveyor", "run");
        assert_eq!(pack(&mut rig, 1)[0]["container"], container);
    }
}

#[test]
fn a_cell_that_another_daemon_left_open_is_held_at_once() {
    let mut rig = Rig::new(json!({}));
    let (cell, from) = ("c".into(), "other".into());
    rig.restart_after(Some(Interruption::TakenOver { cell, from }), json!({}));
    assert!(rig.take_hold("held").contains("`other`"));
    rig.wait();
    rig.operate("resume");
    rig.take("truck");
}

#[test]
fn a_restored_load_goes_on_only_from_a_count_that_a_person_gives() {
    let mut rig = job_cell();
    rig.send("load-order", tower("a", true));
    rig.take("load-order");
    rig.take("load");
    rig.restart_after(RESTORED, json!({ "kind": "jobs" }));
    rig.take_error("held");
    rig.wait();
    rig.operate("done");
    rig.operate("resume");
    assert!(rig.take_error("wrong_state").starts_with("loaded"));
    rig.send("operator", json!({ "action": "resume", "loaded": 4 }));
    rig.take_error("invalid");
    rig.assert_quiet();
    rig.send("operator", json!({ "action": "resume", "loaded": 2 }));
    assert_eq!(rig.take("load")["step"], 3);
}

#[test]
fn a_load_that_was_queued_during_an_absence_waits_for_a_person() {
    let mut rig = job_cell();
    rig.restart_after(AWAY, json!({ "kind": "jobs" }));
    rig.send("load-order", tower("plan", false));
    rig.take("load-order");
    assert_eq!(rig.state()["status"], "idle");
    rig.send("load-order", tower("load", true));
    rig.take_error("held");
    rig.take("load-order");
    rig.assert_quiet();
    rig.wait();
    rig.operate("resume");
    rig.take("load");
}

#[test]
fn playout_goes_on_after_an_absence_and_waits_after_a_restore() {
    let mut rig = studio("2026-01-04T00:30");
    take_play(&mut rig, "Jazz");
    rig.at += 1_800_000;
    rig.restart_after(AWAY, json!({ "kind": "jobs" }));
    take_play(&mut rig, "Owl");
    rig.at += 1_800_000;
    rig.restart_after(RESTORED, json!({ "kind": "jobs" }));
    assert_eq!(rig.state()["playout_fault"], rig.take_error("held"));
    rig.assert_quiet();
    rig.wait();
    rig.operate("resume");
    take_play(&mut rig, "Lark");
    assert_eq!(rig.state()["playout_fault"], "");
}

#[test]
fn a_change_that_was_done_before_a_restore_does_not_vouch_for_the_bay() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 1);
    rig.operate("close_container");
    rig.obey("salt", "salt");
    rig.obey("conveyor", "stop");
    let change = rig.take("truck");
    rig.restart_after(RESTORED, json!({}));
    rig.take_hold("held");
    rig.reply("truck", &change, "done");
    rig.wait();
    rig.operate("resume");
    rig.take("truck");
}
