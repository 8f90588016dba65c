//! A pallet cell, and the same fields and truck for a job's load.

use serde_json::{Value, json};

use crate::rig::Rig;

fn cell(mut settings: Value) -> Value {
    settings["kind"] = "pallet".into();
    settings["container"] = json!({ "length": 400, "width": 300, "height": 400 });
    settings
}

fn deliver(rig: &mut Rig, id: &str, more: Value) {
    let mut measured = json!({ "id": id, "length": 300, "width": 400, "height": 200 });
    more.as_object()
        .unwrap()
        .iter()
        .for_each(|(name, value)| measured[name] = value.clone());
    rig.send("camera", measured);
    rig.send("conveyor", json!({ "event": "arrived", "box": id }));
}

fn change(rig: &mut Rig) -> Value {
    rig.obey("conveyor", "stop");
    let change = rig.obey("truck", "change");
    rig.obey("conveyor", "run");
    change
}

#[test]
fn boxes_are_stacked_until_the_pallet_is_changed() {
    let settings = cell(json!({ "frames": [{ "x": 1000, "angle": 90 }] }));
    let mut rig = Rig::new(settings.clone());
    deliver(
        &mut rig,
        "a",
        json!({ "mass": 6.3, "encoder": 7, "time": "now" }),
    );
    let mut first = rig.obey("robot", "place");
    first["id"].take();
    let expected = json!({
        "id": null, "action": "place", "box": "a", "container": "c-1", "bay": 1, "effort": 0, "mass": 6.3, "encoder": 7,
        "x": 0, "y": 0, "z": 0, "length": 400, "width": 300, "height": 200,
        "top": [200.0, 150.0, 200.0], "turn": 90, "up": "height", "approach": "x_high",
        "robot": { "x": 850.0, "y": 200.0, "z": 200.0, "angle": 180.0 },
    });
    assert_eq!(first, expected);
    rig.restart(settings);
    deliver(&mut rig, "b", json!({ "mass": 4 }));
    assert_eq!(rig.obey("robot", "place")["z"], 200);
    deliver(&mut rig, "c", json!({ "mass": 1 }));
    assert_eq!(change(&mut rig)["container"], "c-1");
    assert_eq!(rig.obey("robot", "place")["container"], "c-2");
    let state = rig.state();
    assert_eq!(
        json!([
            state["boxes_packed"],
            state["utilisation"],
            state["container_utilisation"]
        ]),
        json!([3, 1.0, 0.5])
    );
}

#[test]
fn a_box_that_fits_no_pallet_passes_and_layers_are_refused() {
    let mut rig = Rig::new(cell(json!({})));
    deliver(&mut rig, "tall", json!({ "height": 401 }));
    assert!(rig.take_error("no_fit").starts_with("height"));
    rig.operate("close_layer");
    rig.take_error("invalid");
    rig.send("salt", json!({ "command": "x", "status": "done" }));
    rig.take_error("unknown_topic");
    rig.send("conveyor", json!({ "event": "lost", "box": "other" }));
    rig.take_error("unknown_box");
    deliver(
        &mut rig,
        "laid",
        json!({ "length": 200, "height": 401, "width": 100, "mass": 0, "upright": ["length"] }),
    );
    rig.take_error("no_fit");
    deliver(
        &mut rig,
        "fits",
        json!({ "length": 200, "height": 400, "width": 100, "upright": ["length"] }),
    );
    assert_eq!(rig.obey("robot", "place")["up"], "length");
    assert_eq!(
        (
            rig.state()["status"].take(),
            rig.state()["boxes_missed"].take()
        ),
        (json!("running"), json!(2))
    );
}

#[test]
fn an_unweighed_box_among_weighed_ones_counts_as_they_do() {
    let mut rig = Rig::new(cell(json!({})));
    deliver(&mut rig, "a", json!({ "mass": 5, "max_load": 6 }));
    rig.obey("robot", "place");
    deliver(&mut rig, "b", json!({}));
    let second = rig.obey("robot", "place");
    assert_eq!(json!([second["z"], second["mass"]]), json!([200, null]));
}

#[test]
fn nothing_is_stacked_on_a_box_that_may_not_be_there() {
    let mut rig = Rig::new(cell(json!({ "timeouts": { "resends": 0 } })));
    deliver(&mut rig, "a", json!({}));
    rig.take("robot");
    rig.wait();
    rig.take_hold("device_silent");
    assert_eq!(rig.state()["box_in_doubt"], "a");
    rig.send("operator", json!({ "action": "not_placed", "box": "b" }));
    assert!(rig.take_error("wrong_state").starts_with("box:"));
    rig.send("operator", json!({ "action": "not_placed", "box": "a" }));
    rig.obey("conveyor", "run");
    deliver(&mut rig, "b", json!({}));
    assert!(rig.take_hold("held").contains("may still carry it out"));
    rig.operate("resume");
    assert_eq!(rig.obey("truck", "change")["container"], "c-1");
    rig.obey("conveyor", "run");
    let next = rig.obey("robot", "place");
    assert_eq!(json!([next["container"], next["z"]]), json!(["c-2", 0]));
}

fn load_two_containers(truck: bool) -> Rig {
    let mut rig = Rig::new(json!({ "kind": "jobs", "truck": truck }));
    let crates =
        json!({ "id": "crate", "length": 2, "width": 1, "height": 1, "count": 3, "mass": 9.5 });
    let container = json!({ "length": 1, "width": 4, "height": 1 });
    rig.send("cargo", json!({ "id": "j", "container": container, "containers": 2, "boxes": [crates], "execute": true }));
    rig.take("cargo");
    let first = rig.obey("load", "load");
    let fields = ["top", "turn", "mass", "approach"].map(|field| &first[field]);
    assert_eq!(json!(fields), json!([[0.5, 1.0, 1.0], 90, 9.5, "y_high"]));
    assert_eq!(rig.obey("load", "load")["approach"], "above");
    rig
}

#[test]
fn a_load_calls_the_truck_between_containers_only_if_the_cell_has_one() {
    assert_eq!(
        load_two_containers(false).obey("load", "load")["container"],
        2
    );

    let mut rig = load_two_containers(true);
    let change = rig.take("truck");
    assert_eq!(
        json!([change["action"], change["container"]]),
        json!(["change", 1])
    );
    rig.restart(json!({ "kind": "jobs", "truck": true }));
    assert_eq!(rig.take("truck"), change);
    rig.reply("truck", &change, "failed");
    rig.take_error("device_failed");
    rig.operate("not_done");
    assert_ne!(rig.obey("truck", "change")["id"], change["id"]);
    let last = rig.obey("load", "load");
    assert_eq!(
        json!([last["step"], last["container"], last["mass"]]),
        json!([3, 2, 9.5])
    );
    rig.assert_quiet();
}

#[test]
fn a_container_that_is_full_already_leaves_before_the_first_box_is_commanded() {
    let mut rig = Rig::new(json!({ "kind": "jobs", "truck": true }));
    let sized =
        |id: &str, length: u32| json!({ "id": id, "length": length, "width": 1, "height": 1 });
    let there =
        json!({ "box": "crate", "x": 0, "y": 0, "z": 0, "length": 2, "width": 1, "height": 1 });
    let mut fleet = [sized("van", 2), sized("lorry", 5)];
    fleet[0]["count"] = json!(1);
    rig.send("cargo", json!({ "id": "j", "fleet": fleet, "boxes": [sized("crate", 2)], "loaded": [there], "execute": true }));
    rig.take("cargo");
    let change = rig.obey("truck", "change");
    assert_eq!(
        json!([change["container"], change["next_type"]]),
        json!([1, "lorry"])
    );
    let load = rig.obey("load", "load");
    assert_eq!(
        json!([load["step"], load["container"], load["type"]]),
        json!([1, 2, "lorry"])
    );
}
