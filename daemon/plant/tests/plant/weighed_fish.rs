//! Mass, salt, levels, lots and the numbers of containers.

use plant::Record;
use serde_json::{Value, json};

use crate::rig::Rig;

/// Delivers a fish of 480 by 264 mm that has these fields too.
fn deliver(rig: &mut Rig, mut fields: Value) {
    let id = format!("f{}", rig.records.len());
    (fields["id"], fields["length"], fields["width"]) = (json!(id), json!(480), json!(264));
    rig.send("camera", fields);
    rig.belt("arrived", &id);
}

/// Does all that is commanded, and returns the commands.
pub(crate) fn obey_all(rig: &mut Rig) -> Vec<Value> {
    let mut commands = Vec::new();
    while let Some((device, command)) = rig.next() {
        assert_ne!(device, "error", "{command}");
        rig.reply(&device, &command, "done");
        commands.push(command);
    }
    commands
}

pub(crate) fn pack(rig: &mut Rig, fields: Value) -> Vec<Value> {
    deliver(rig, fields);
    obey_all(rig)
}

fn column(commands: &[Value], field: &str) -> Value {
    commands
        .iter()
        .map(|command| &command[field])
        .cloned()
        .collect()
}

pub(crate) fn last_container(rig: &Rig, name: &str) -> Value {
    let found = rig.records.iter().rev().find_map(|record| match record {
        Record::Container(container) if container.container == name => Some(container),
        _ => None,
    });
    serde_json::to_value(found.unwrap()).unwrap()
}

#[test]
fn a_weighed_fish_is_as_thick_as_its_mass_makes_it_and_is_salted_by_its_share() {
    let mut rig = Rig::new(json!({ "salt_share": 0.3 }));
    let place = pack(&mut rig, json!({ "mass": 1.3, "height": 40 })).remove(0);
    assert_eq!(json!([place["height"], place["mass"]]), json!([19.4, 1.3]));
    pack(&mut rig, json!({}));
    rig.operate("close_layer");
    assert_eq!(rig.obey("salt", "salt")["grams"], 780);

    pack(&mut rig, json!({}));
    rig.operate("close_layer");
    assert_eq!(rig.obey("salt", "salt")["grams"], 5000);
}

#[test]
fn no_salt_is_no_command_and_the_layer_still_closes() {
    let mut rig = Rig::new(json!({ "salt_grams": 0 }));
    pack(&mut rig, json!({}));
    rig.operate("close_layer");
    rig.assert_quiet();
    assert_eq!(rig.state()["layers_closed"], 1);
    assert_eq!(pack(&mut rig, json!({}))[0]["layer"], 2);
}

#[test]
fn each_floor_is_salted_once_before_its_first_fish() {
    let mut rig = Rig::new(json!({ "floor_salt_grams": 17_000, "salt_grams": 100 }));
    for container in ["c-1", "c-2"] {
        let commands = [pack(&mut rig, json!({})), pack(&mut rig, json!({}))].concat();
        assert_eq!(
            column(&commands, "action"),
            json!(["salt", "place", "place"])
        );
        assert_eq!(column(&commands, "layer"), json!([0, 1, 1]));
        assert_eq!(column(&commands, "z"), json!([null, 10.0, 10.0]));
        rig.operate("close_container");
        obey_all(&mut rig);
        assert_eq!(last_container(&rig, container)["salt_grams"], 17_100);
    }
}

#[test]
fn a_container_leaves_before_it_would_pass_its_mass() {
    let mut rig = Rig::new(json!({ "container": { "max_mass": 4 } }));
    let commands = [(); 4].map(|()| pack(&mut rig, json!({ "mass": 1.3 })));
    assert_eq!(
        column(&commands[3], "action"),
        json!(["salt", "stop", "change", "run", "place"])
    );
    assert_eq!(last_container(&rig, "c-1")["mass"], 3.9);
    deliver(&mut rig, json!({ "mass": 5 }));
    assert!(rig.take_error("no_fit").starts_with("mass"));
    deliver(&mut rig, json!({ "mass": 1300 }));
    assert!(rig.take_error("invalid").contains("kilograms"));
}

#[test]
fn a_measured_level_sets_the_height_of_the_next_fish() {
    let mut rig = Rig::new(json!({ "container": { "height": 100 } }));
    pack(&mut rig, json!({}));
    rig.operate("close_layer");
    obey_all(&mut rig);
    rig.send("level", json!({ "height": 30 }));
    assert_eq!(pack(&mut rig, json!({}))[0]["z"], 30.0);
    rig.send("level", json!({ "height": 75 }));
    assert_eq!(
        pack(&mut rig, json!({})).last().unwrap()["container"],
        "c-2"
    );
}

#[test]
fn another_lot_closes_the_container_or_takes_a_free_bay() {
    let containers = |settings| {
        let mut rig = Rig::new(settings);
        let lots = ["A", "A", "B", "A", "C"].map(|lot| pack(&mut rig, json!({ "lot": lot })));
        column(
            &lots.map(|mut commands| commands.pop().unwrap()),
            "container",
        )
    };
    assert_eq!(containers(json!({})), json!(vec!["c-1"; 5]));
    assert_eq!(
        containers(json!({ "separate_by": ["lot"] })),
        json!(["c-1", "c-1", "c-2", "c-3", "c-4"])
    );
    assert_eq!(
        containers(json!({ "separate_by": ["lot"], "containers": 2 })),
        json!(["c-1", "c-1", "c-2", "c-1", "c-3"])
    );
}

#[test]
fn a_grade_chooses_its_bay() {
    let mut rig = Rig::new(json!({ "containers": 2, "bay_grades": ["1", "2"] }));
    let places = [json!(2), json!("1"), json!(" 2")].map(|grade| {
        let mut commands = pack(&mut rig, json!({ "grade": grade }));
        commands.remove(0)
    });
    assert_eq!(column(&places, "bay"), json!([2, 1, 2]));
    deliver(&mut rig, json!({ "grade": "3" }));
    assert!(rig.take_error("no_fit").starts_with("grade"));
}

#[test]
fn a_container_closes_after_the_named_fish_even_if_that_is_lost() {
    for is_lost in [false, true] {
        let mut rig = Rig::new(json!({}));
        ["a", "b", "c"].iter().for_each(|id| rig.measure(id, 480));
        rig.send(
            "operator",
            json!({ "action": "close_container", "fish": "b" }),
        );
        rig.belt("arrived", "a");
        rig.belt(if is_lost { "lost" } else { "arrived" }, "b");
        rig.belt("arrived", "c");
        let mut commands = obey_all(&mut rig);
        commands.retain(|command| command["action"] == "place" && command["fish"] != "b");
        assert_eq!(column(&commands, "container"), json!(["c-1", "c-2"]));
        assert_eq!(last_container(&rig, "c-1")["count"], 2 - u8::from(is_lost));
        rig.send(
            "operator",
            json!({ "action": "close_container", "fish": "a" }),
        );
        assert!(rig.take_error("unknown_fish").contains("too late"));
    }
}

#[test]
fn a_number_read_during_a_change_belongs_to_the_new_container() {
    let mut rig = Rig::new(json!({}));
    rig.send("tub", json!({ "tub": "T-7" }));
    pack(&mut rig, json!({}));
    rig.operate("close_container");
    rig.obey("salt", "salt");
    rig.obey("conveyor", "stop");
    let change = rig.take("truck");
    rig.send("tub", json!({ "tub": 8 }));
    rig.send("tub", json!({ "tub": "T-7" }));
    rig.reply("truck", &change, "done");
    obey_all(&mut rig);
    pack(&mut rig, json!({}));
    let numbers = ["c-1", "c-2"].map(|name| last_container(&rig, name)["tub"].clone());
    assert_eq!(numbers, ["T-7", "8"]);
}
