//! Sensors and robots that contradict the records, and a person's answers.

use plant::Record;
use serde_json::{Value, json};

use crate::rig::Rig;
use crate::weighed_fish::{last_container, obey_all, pack};

/// A fish cell with six salted layers, and the height at which it lays the next fish.
fn on_layer_seven() -> (Rig, f64) {
    let mut rig = Rig::new(json!({ "salt_thickness": 40 }));
    for _ in 0..6 {
        pack(&mut rig, json!({}));
        rig.operate("close_layer");
        obey_all(&mut rig);
    }
    let place = pack(&mut rig, json!({})).remove(0);
    assert_eq!(place["layer"], 7);
    (rig, place["z"].as_f64().unwrap())
}

fn resume(rig: &mut Rig, mut order: Value) -> Vec<Value> {
    order["action"] = "resume".into();
    rig.send("operator", order);
    obey_all(rig)
}

fn asks(rig: &Rig) -> Value {
    let state = rig.state();
    json!([state["distrusts"], state["asks"], state["bay_in_doubt"]])
}

fn next_z(rig: &mut Rig) -> f64 {
    pack(rig, json!({})).pop().unwrap()["z"].as_f64().unwrap()
}

#[test]
fn a_level_far_from_the_record_holds_the_cell_and_moves_no_pose() {
    for height in [0, 100, 600, 1200, -900] {
        let (mut rig, z) = on_layer_seven();
        rig.send("level", json!({ "height": height }));
        assert!(
            rig.take_hold("held")
                .contains(&format!("reads {height} mm"))
        );
        assert_eq!(asks(&rig), json!(["records", "level", 1]));
        let hold = rig.state()["hold"].take();
        rig.send("level", json!({ "height": height + 1 }));
        rig.restart(json!({ "salt_thickness": 40 }));
        rig.assert_quiet();
        resume(&mut rig, json!({ "unchanged": true, "hold": hold }));
        assert_eq!(next_z(&mut rig), z);
    }
}

#[test]
fn a_person_may_say_that_the_level_is_right_or_have_the_container_changed() {
    let (mut rig, _) = on_layer_seven();
    rig.send("level", json!({ "height": 500 }));
    rig.take_hold("held");
    resume(&mut rig, json!({ "as_read": true }));
    assert!((497.0..=500.0).contains(&next_z(&mut rig)));

    rig.send("level", json!({ "height": 0 }));
    rig.take_hold("held");
    assert_eq!(resume(&mut rig, json!({}))[0]["action"], "change");
    assert_eq!(last_container(&rig, "c-1")["abandoned"], true);
    assert_eq!(next_z(&mut rig), 0.0);
}

#[test]
fn a_level_sensor_that_has_stuck_is_found_out() {
    let mut rig = Rig::new(json!({}));
    for fish in 0.. {
        assert!(fish < 60, "the load has long passed the reading");
        pack(&mut rig, json!({}));
        rig.send("level", json!({ "height": 10 }));
        if rig.state()["status"] == "fault" {
            assert!(fish > 10);
            break;
        }
    }
}

#[test]
fn a_container_that_should_be_empty_and_is_not_gets_nothing() {
    for kind in ["fish", "pallet"] {
        let mut rig = Rig::new(json!({ "kind": kind }));
        rig.send("level", json!({ "height": 3 }));
        rig.assert_quiet();
        rig.send("level", json!({ "height": 900 }));
        assert!(
            rig.take_hold("held")
                .contains("the empty container in bay 1")
        );
        assert_eq!(resume(&mut rig, json!({}))[0]["action"], "change");
    }
}

fn pallet_cell() -> Rig {
    Rig::new(
        json!({ "kind": "pallet", "container": { "length": 1200, "width": 800, "height": 900 } }),
    )
}

fn deliver_box(rig: &mut Rig, [length, width, height]: [f64; 3]) {
    let id = format!("b{}", rig.records.len());
    rig.send(
        "camera",
        json!({ "id": id, "length": length, "width": width, "height": height, "mass": 6 }),
    );
    rig.send("conveyor", json!({ "event": "arrived", "box": id }));
}

/// Stacks a box that the robot reports moved by `shift`. Nothing if the pallet is full.
fn stack(rig: &mut Rig, shift: impl FnOnce([f64; 2]) -> [f64; 2]) -> Option<Value> {
    deliver_box(rig, [400.0, 200.0, 300.0]);
    let (_, place) = rig.next().filter(|(device, _)| device == "robot")?;
    let [x, y] = shift(["x", "y"].map(|axis| place[axis].as_f64().unwrap()));
    rig.send(
        "robot",
        json!({ "command": place["id"], "status": "done", "pose": { "x": x, "y": y } }),
    );
    Some(place)
}

#[test]
fn poses_within_the_tolerance_cost_no_box_and_are_recorded() {
    let count = |noise: f64| {
        let (mut rig, mut random) = (pallet_cell(), fastrand::Rng::with_seed(1));
        let (mut places, mut reported) = (Vec::new(), Vec::new());
        while let Some(place) = stack(&mut rig, |at| {
            let real = at.map(|at| at + noise * (random.f64() - 0.5));
            reported.push(real);
            real
        }) {
            places.push(json!([place["x"], place["y"], place["z"]]));
        }
        let recorded = rig.records.iter().filter_map(|record| match record {
            Record::BoxPlaced { place, .. } => Some([place.x, place.y]),
            _ => None,
        });
        assert_eq!(recorded.collect::<Vec<_>>(), reported);
        places
    };
    let exact = count(0.0);
    assert!(exact.len() > 20);
    assert_eq!([count(0.2), count(6.0)], [exact.clone(), exact]);
}

#[test]
fn nothing_is_stacked_on_a_box_that_is_reported_astray() {
    // Two boxes fill this deck, so a shift towards its middle is towards the other box.
    let narrow =
        json!({ "kind": "pallet", "container": { "length": 800, "width": 200, "height": 300 } });
    for (earlier, inwards, words) in [
        (0, 260.0, "260 mm from its place"),
        (0, -90.0, "at -90, 0"),
        (1, 60.0, "box 1 of the pallet"),
    ] {
        let mut rig = Rig::new(narrow.clone());
        (0..earlier).for_each(|_| _ = stack(&mut rig, |at| at));
        stack(&mut rig, |[x, y]| {
            [if x == 0.0 { inwards } else { x - inwards }, y]
        });
        let cause = rig.take_hold("held");
        assert!(cause.contains(words), "{cause}");
        deliver_box(&mut rig, [400.0, 200.0, 300.0]);
        rig.assert_quiet();
        rig.send("operator", json!({ "action": "resume", "as_read": true }));
        rig.take_error("wrong_state");
        let commands = resume(&mut rig, json!({}));
        assert_eq!(
            json!([commands[0]["action"], commands[2]["container"]]),
            json!(["change", "c-2"])
        );
    }
}

#[test]
fn a_box_that_is_off_but_stands_well_is_built_around() {
    let mut rig = pallet_cell();
    let inwards = |[x, y]: [f64; 2]| [x + if x < 300.0 { 30.0 } else { -30.0 }, y];
    let moved = stack(&mut rig, inwards).unwrap();
    let span = |place: &Value, at: &str, side: &str| {
        [place[at].as_f64().unwrap(), place[side].as_f64().unwrap()]
    };
    let ([x, length], [y, width]) = (span(&moved, "x", "length"), span(&moved, "y", "width"));
    let [x, _] = inwards([x, y]);
    while let Some(place) = stack(&mut rig, |at| at) {
        let meets = |[from, size]: [f64; 2], at, own| from < at + own && at < from + size;
        let overlaps = meets(span(&place, "x", "length"), x, length)
            && meets(span(&place, "y", "width"), y, width);
        assert!(!overlaps || place["z"] != 0, "{place}");
    }
    assert_eq!(rig.state()["fault"], "");
}

#[test]
fn a_box_in_metres_or_centimetres_gets_no_command() {
    for (size, unit) in [
        ([0.4, 0.3, 0.22], "like metres"),
        ([400.0, 300.0, 0.22], "like metres"),
        ([40.0, 30.0, 22.0], "like centimetres"),
    ] {
        let mut rig = pallet_cell();
        deliver_box(&mut rig, size);
        assert!(rig.take_error("invalid").contains(unit));
        rig.assert_quiet();
    }
}

#[test]
fn a_pallets_level_may_be_read_just_before_or_after_a_box() {
    let mut rig = pallet_cell();
    deliver_box(&mut rig, [400.0, 200.0, 300.0]);
    let place = rig.take("robot");
    rig.send("level", json!({ "height": 302 }));
    rig.reply("robot", &place, "done");
    rig.send("level", json!({ "height": 0 }));
    rig.assert_quiet();
    rig.send("level", json!({ "height": 600 }));
    rig.take_hold("held");
}

fn tubs(rig: &Rig) -> [Value; 2] {
    ["c-1", "c-2"].map(|name| last_container(rig, name)["tub"].take())
}

#[test]
fn a_swap_by_hand_records_each_lot_in_its_own_tub() {
    for first in [json!("T-1"), Value::Null] {
        let mut rig = Rig::new(json!({}));
        if !first.is_null() {
            rig.send("tub", json!({ "tub": first }));
        }
        pack(&mut rig, json!({ "lot": "A" }));
        rig.send("tub", json!({ "tub": "T-2" }));
        if !first.is_null() {
            assert!(rig.take_hold("held").contains("c-1 is tub `T-1`"));
        }
        rig.operate("abandon_container");
        assert_eq!(
            pack(&mut rig, json!({ "lot": "B" })).pop().unwrap()["container"],
            "c-2"
        );
        assert_eq!(tubs(&rig), [first, json!("T-2")]);
    }
}

#[test]
fn another_number_renames_a_container_only_on_a_persons_word() {
    for (answer, tub) in [("unchanged", "T-1"), ("as_read", "T-2")] {
        let mut rig = Rig::new(json!({}));
        rig.send("tub", json!({ "tub": "T-1" }));
        pack(&mut rig, json!({}));
        rig.send("tub", json!({ "tub": "T-2" }));
        rig.take_hold("held");
        resume(&mut rig, json!({ answer: true }));
        rig.operate("close_container");
        obey_all(&mut rig);
        pack(&mut rig, json!({}));
        assert_eq!(tubs(&rig), [json!(tub), Value::Null]);
    }
}

#[test]
fn a_tub_that_the_truck_left_behind_or_that_is_in_another_bay_holds_the_cell() {
    let mut rig = Rig::new(json!({}));
    rig.send("tub", json!({ "tub": "T-1" }));
    pack(&mut rig, json!({}));
    rig.operate("close_container");
    obey_all(&mut rig);
    rig.send("tub", json!({ "tub": "T-1" }));
    assert!(rig.take_hold("held").contains("reported it taken away"));

    let mut rig = Rig::new(json!({ "containers": 2 }));
    rig.send("tub", json!({ "tub": "T-1", "bay": 1 }));
    pack(&mut rig, json!({}));
    rig.send("tub", json!({ "tub": "T-1", "bay": 2 }));
    assert!(rig.take_hold("held").contains("is read in bay 2"));
}

#[test]
fn a_command_is_not_sent_again_once_its_tub_has_left() {
    for device in ["robot", "salt"] {
        let mut rig = Rig::new(json!({}));
        pack(&mut rig, json!({}));
        match device {
            "robot" => rig.deliver("a"),
            _ => rig.operate("close_layer"),
        }
        let command = rig.take(device);
        rig.send("signals", json!({ "tub_present": false }));
        rig.take_hold("held");
        assert_eq!(rig.waits(), []);
        rig.restart(json!({}));
        rig.send("signals", json!({ "tub_present": true }));
        rig.assert_quiet();
        assert_eq!(rig.state()["in_doubt"], command["id"]);
    }
}

#[test]
fn a_command_is_not_sent_again_in_the_old_coordinates() {
    for kind in ["fish", "pallet"] {
        let settings = |x: u32| json!({ "kind": kind, "frames": [{ "x": x }] });
        let mut rig = Rig::new(settings(1000));
        rig.measure("a", 600);
        rig.send(
            "conveyor",
            json!({ "event": "arrived", "fish": "a", "box": "a" }),
        );
        let old = rig.take("robot");
        rig.restart(settings(1000));
        assert_eq!(rig.take("robot"), old);
        rig.restart(settings(3000));
        rig.take_hold("held");
        rig.reply("robot", &old, "failed");
        rig.send("operator", json!({ "action": "not_placed", "retry": true }));
        let new = resume(&mut rig, json!({})).pop().unwrap();
        let x = |place: &Value| place["robot"]["x"].as_f64().unwrap();
        assert!((x(&new) - x(&old) - 2000.0).abs() < 0.01, "{new}");
    }
}

fn three_open_tubs() -> Rig {
    let mut rig = Rig::new(json!({ "containers": 3, "separate_by": ["lot"] }));
    for lot in ["A", "B", "C"] {
        pack(&mut rig, json!({ "lot": lot }));
    }
    rig
}

#[test]
fn one_pulled_tub_of_three_costs_only_that_one() {
    let swap = json!({ "action": "abandon_container", "bay": 2 });
    for (bay, orders, trucks) in [
        (json!(2), vec![json!({ "action": "resume" })], 1),
        (
            Value::Null,
            vec![json!({ "action": "resume", "bay": 2 })],
            1,
        ),
        (Value::Null, vec![swap, json!({ "action": "resume" })], 0),
    ] {
        let mut rig = three_open_tubs();
        rig.send("signals", json!({ "tub_present": false, "bay": bay }));
        rig.take_hold("held");
        rig.send("signals", json!({ "tub_present": true, "bay": bay }));
        if bay.is_null() {
            rig.operate("resume");
            assert!(rig.take_error("wrong_state").starts_with("bay: say which"));
        }
        orders
            .into_iter()
            .for_each(|order| rig.send("operator", order));
        let mut changes = obey_all(&mut rig);
        changes.retain(|command| command["action"] == "change");
        assert!(changes.len() == trucks && changes.iter().all(|change| change["bay"] == 2));
        let state = rig.state();
        assert_eq!(
            json!([state["status"], state["open_containers"]]),
            json!(["running", "c-1 - c-3"])
        );
    }
}

#[test]
fn an_order_that_names_its_container_never_reaches_the_next() {
    for action in ["close_container", "abandon_container"] {
        let mut rig = three_open_tubs();
        let order = json!({ "action": action, "container": "c-2" });
        rig.send("operator", order.clone());
        // A second person presses while the first order is being carried out, and a third after it.
        rig.send(
            "camera",
            json!({ "id": "x", "length": 480, "width": 264, "lot": "B" }),
        );
        rig.belt("arrived", "x");
        if action == "close_container" {
            rig.send("operator", order.clone());
        }
        obey_all(&mut rig);
        rig.send("operator", order);
        assert!(rig.take_error("wrong_state").starts_with("container"));
        assert_eq!(rig.state()["open_containers"], "c-1 c-4 c-3");
    }
    let mut rig = three_open_tubs();
    let order = json!({ "action": "close_layer", "container": "c-2", "layer": 1 });
    rig.send("operator", order.clone());
    assert_eq!(obey_all(&mut rig).len(), 1);
    pack(&mut rig, json!({ "lot": "B" }));
    rig.send("operator", order);
    assert!(rig.take_error("wrong_state").starts_with("layer"));
}

#[test]
fn a_restored_cell_need_not_be_told_which_tub_left() {
    let mut rig = three_open_tubs();
    rig.restart_after(
        Some(plant::Interruption::Restored),
        json!({ "containers": 3 }),
    );
    rig.take_hold("held");
    rig.wait();
    rig.send("signals", json!({ "tub_present": false }));
    rig.take_error("held");
    rig.send(
        "operator",
        json!({ "action": "abandon_container", "bay": 1 }),
    );
    let bays: Vec<_> = resume(&mut rig, json!({}))
        .iter()
        .map(|it| it["bay"].clone())
        .collect();
    assert_eq!(bays, [2, 3]);
}
