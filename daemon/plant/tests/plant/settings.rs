//! Restarts under changed settings.

use serde_json::{Value, json};

use crate::jobs::{rig as job_cell, tower};
use crate::layers::pack;
use crate::rig::Rig;

/// Settings whose gripper does not reach the angle of this command.
fn forbidding(place: &Value) -> (Value, [f64; 2]) {
    let range = [20.0, 40.0].map(|turn| (place["angle"].as_f64().unwrap() + turn) % 360.0);
    (json!({ "angle_range": range }), range)
}

#[test]
fn a_pose_that_the_new_settings_forbid_is_neither_sent_again_nor_retried() {
    for failed in [true, false] {
        let mut rig = Rig::new(json!({}));
        rig.deliver("a");
        let place = rig.take("robot");
        if failed {
            rig.reply("robot", &place, "failed");
            rig.take_hold("device_failed");
        }
        let (settings, [low, high]) = forbidding(&place);
        rig.restart(settings);
        if !failed {
            rig.take_hold("held");
        }
        rig.send("operator", json!({ "action": "not_placed", "retry": true }));
        if !failed {
            rig.operate("resume");
            assert!(rig.take_error("held").contains("may still carry it out"));
            rig.operate("resume");
        }
        rig.obey("conveyor", "run");
        let again = rig.take("robot");
        assert!(
            (low..=high).contains(&again["angle"].as_f64().unwrap()),
            "{again}"
        );
    }
}

#[test]
fn a_bay_that_the_settings_drop_takes_no_more_fish() {
    let mut rig = Rig::new(json!({ "containers": 2 }));
    assert!(pack(&mut rig, 25).iter().any(|command| command["bay"] == 2));
    rig.restart(json!({}));
    assert!(rig.take_hold("held").contains("bay 2"));
    rig.operate("resume");
    rig.obey("conveyor", "run");
    rig.restart(json!({}));
    rig.operate("close_container");
    assert!(pack(&mut rig, 40).iter().all(|command| command["bay"] != 2));
    rig.send("operator", json!({ "action": "close_container", "bay": 2 }));
    assert_eq!(rig.obey("salt", "salt")["bay"], 2);
}

#[test]
fn a_renamed_cell_carries_on_in_its_open_container_and_so_does_the_old_name() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 30);
    for name in ["d", "c"] {
        rig.name = name;
        rig.restart(json!({}));
        assert!(rig.take_error("held").contains("c-1 open"));
        while let Some((device, command)) = rig.next() {
            assert!(device == "error" || command["action"] == "stop");
            if device == "conveyor" {
                rig.reply("conveyor", &command, "done");
            }
        }
        if !rig.waits().is_empty() {
            rig.wait();
        }
        rig.operate("resume");
        rig.obey("conveyor", "run");
        let place = pack(&mut rig, 1).pop().unwrap();
        assert!(
            place["container"] == "c-1" && place["z"].as_f64() > Some(0.0),
            "{place}"
        );
    }
}

#[test]
fn a_cell_renamed_in_the_middle_of_a_move_has_its_container_changed_first() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    rig.take("robot");
    rig.name = "d";
    rig.restart(json!({}));
    assert!(rig.take_hold("held").contains("old name"));
    rig.operate("resume");
    rig.take("truck");
}

#[test]
fn a_renamed_job_cell_names_the_load_that_was_left() {
    let mut rig = job_cell();
    rig.send("load-order", tower("a", true));
    rig.take("load-order");
    let load = rig.take("load");
    rig.name = "d";
    rig.restart(json!({ "kind": "jobs" }));
    assert!(
        rig.take_error("held")
            .contains("`c`, which has an unfinished load")
    );
    rig.name = "c";
    rig.restart(json!({ "kind": "jobs" }));
    rig.take_error("held");
    rig.assert_quiet();
    assert_eq!(rig.state()["in_doubt"], load["id"]);
}

#[test]
fn a_cell_that_becomes_shared_hears_its_loader_until_the_load_is_over() {
    let (mut rig, shared) = (job_cell(), json!({ "kind": "jobs", "shared": true }));
    let hears_loader = |rig: &Rig| {
        rig.plant
            .subscriptions()
            .wanted
            .contains(&"packd/c/in/load".into())
    };
    rig.send("load-order", tower("a", true));
    rig.take("load-order");
    rig.take("load");
    rig.restart(shared.clone());
    assert!(hears_loader(&rig));
    (0..3).for_each(|_| _ = rig.obey("load", "load"));
    rig.restart(shared);
    assert!(!hears_loader(&rig));
}
