//! What a real robot needs to be told, and what it reports.

use plant::Record;
use serde_json::{Value, json};

use crate::rig::Rig;

fn miss(rig: &mut Rig, id: &str) -> Value {
    rig.deliver(id);
    let place = rig.take("robot");
    rig.reply("robot", &place, "missed");
    place
}

fn recorded_poses(rig: &Rig) -> Vec<[f64; 3]> {
    let poses = rig.records.iter().filter_map(|record| match record {
        Record::FishPlaced { pose, .. } => Some([pose.x, pose.y, pose.angle]),
        _ => None,
    });
    poses.collect()
}

#[test]
fn a_missed_fish_is_written_off_and_its_pose_is_free() {
    let mut rig = Rig::new(json!({}));
    let missed = miss(&mut rig, "a");
    rig.reply("robot", &missed, "missed");
    rig.assert_quiet();
    rig.deliver("b");
    let next = rig.obey("robot", "place");
    assert_eq!((&next["x"], &next["y"]), (&missed["x"], &missed["y"]));
    assert_eq!(rig.missed(), ["missed"]);
    let state = rig.state();
    assert_eq!(
        json!([state["status"], state["fish_packed"], state["fish_missed"]]),
        json!(["running", 1, 1])
    );
}

#[test]
fn only_too_many_misses_in_a_row_are_a_fault() {
    let mut rig = Rig::new(json!({ "max_missed": 2 }));
    miss(&mut rig, "a");
    miss(&mut rig, "b");
    rig.deliver("c");
    rig.obey("robot", "place");
    miss(&mut rig, "d");
    rig.restart(json!({ "max_missed": 2 }));
    miss(&mut rig, "e");
    miss(&mut rig, "f");
    assert!(rig.take_hold("device_failed").contains("3 in a row"));
    rig.operate("resume");
    rig.obey("conveyor", "run");
    miss(&mut rig, "g");
    rig.assert_quiet();
}

#[test]
fn a_salter_that_says_missed_has_failed() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    rig.obey("robot", "place");
    rig.operate("close_layer");
    let salt = rig.take("salt");
    rig.reply("salt", &salt, "missed");
    rig.take_hold("device_failed");
    assert_eq!(rig.state()["layers_closed"], 0);
}

#[test]
fn the_belt_can_be_held_while_the_robot_cannot_pick() {
    let mut rig = Rig::new(json!({ "hold_belt": true }));
    rig.deliver("a");
    let first = rig.take("robot");
    rig.deliver("b");
    rig.obey("conveyor", "stop");
    rig.reply("robot", &first, "done");
    rig.obey("conveyor", "run");
    rig.obey("robot", "place");

    rig.operate("close_layer");
    rig.obey("conveyor", "stop");
    rig.obey("salt", "salt");
    rig.obey("conveyor", "run");
    rig.assert_quiet();
}

#[test]
fn a_command_has_the_size_the_encoder_count_and_the_pose_in_its_bays_frame() {
    let frames = json!([{ "x": 2000, "y": -500, "z": 150, "angle": 90 }]);
    let mut rig = Rig::new(json!({ "frames": frames }));
    let fish = json!({ "id": "a", "length": 480, "width": 264, "encoder": 4_294_967_295_u64 });
    rig.send("camera", fish.clone());
    rig.belt("arrived", "a");
    let place = rig.take("robot");
    let number = |value: &Value| value.as_f64().unwrap();
    assert_eq!(
        ["length", "width", "height"].map(|field| number(&place[field])),
        [480.0, 264.0, 40.0]
    );
    assert_eq!(place["encoder"], fish["encoder"]);
    let robot = &place["robot"];
    let turned = (number(&robot["angle"]) - number(&place["angle"])).rem_euclid(360.0);
    for (sent, meant) in [
        (number(&robot["x"]), 2000.0 - number(&place["y"])),
        (number(&robot["y"]), number(&place["x"]) - 500.0),
        (number(&robot["z"]), 150.0),
        (turned, 90.0),
    ] {
        assert!((sent - meant).abs() < 0.002, "{place}");
    }
}

#[test]
fn a_reported_pose_is_recorded_unless_it_is_in_other_coordinates() {
    let mut rig = Rig::new(json!({}));
    let mut lay = |id: &str, shift: f64| {
        rig.deliver(id);
        let place = rig.take("robot");
        let [x, y, angle] = ["x", "y", "angle"].map(|field| place[field].as_f64().unwrap());
        let pose = json!({ "x": x + shift, "y": y, "angle": angle + 2.0 });
        let done = json!({ "command": place["id"], "status": "done", "pose": pose });
        rig.send("robot", done);
        [x, y, angle]
    };
    let ([x, y, angle], commanded) = (lay("a", -6.0), lay("b", 2000.0));
    assert!(rig.take_hold("held").contains("2000 mm from its place"));
    assert_eq!(recorded_poses(&rig), [[x - 6.0, y, angle + 2.0], commanded]);
    rig.operate("resume");
    rig.obey("conveyor", "run");
    assert_eq!(rig.obey("salt", "salt")["container"], "c-1");
}
