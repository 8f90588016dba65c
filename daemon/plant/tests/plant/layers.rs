//! Salting layers and changing containers.

use plant::Record;
use serde_json::{Value, json};

use crate::rig::Rig;

/// Delivers `count` fish, and returns every command, each done at once.
pub(crate) fn pack(rig: &mut Rig, count: usize) -> Vec<Value> {
    let mut commands = Vec::new();
    for _ in 0..count {
        rig.deliver(&format!("f{}", rig.records.len()));
        while let Some((device, command)) = rig.next() {
            assert_ne!(device, "error", "{command}");
            rig.reply(&device, &command, "done");
            commands.push(command);
        }
    }
    commands
}

#[test]
fn a_full_container_is_salted_stopped_changed_and_run_in_that_order() {
    for method in ["best", "paper"] {
        let mut rig = Rig::new(json!({ "container": { "height": 100 }, "method": method }));
        let commands = pack(&mut rig, 40);
        let mut actions: Vec<_> = commands
            .iter()
            .map(|command| command["action"].as_str().unwrap())
            .collect();
        actions.dedup();
        assert_eq!(
            actions[..8],
            [
                "place", "salt", "place", "salt", "stop", "change", "run", "place"
            ]
        );
        let next = commands
            .iter()
            .find(|command| command["container"] == "c-2")
            .unwrap();
        assert_eq!((&next["layer"], &next["z"]), (&json!(1), &json!(0.0)));
    }
}

#[test]
fn a_closing_waits_for_the_fish_that_have_arrived_and_records_their_figures() {
    let mut rig = Rig::new(json!({ "salt_grams": 900, "max_overlap": 0 }));
    rig.deliver("a");
    rig.deliver("b");
    rig.operate("close_layer");
    rig.operate("close_layer");
    rig.obey("robot", "place");
    rig.obey("robot", "place");
    assert_eq!(rig.obey("salt", "salt")["grams"], 900);
    rig.assert_quiet();
    let layer = rig.records.iter().find_map(|record| match record {
        Record::Layer(layer) => Some(serde_json::to_value(layer).unwrap()),
        _ => None,
    });
    let layer = layer.unwrap();
    assert_eq!(
        [&layer["count"], &layer["fill"], &layer["height"]],
        [&json!(2), &json!(0.125), &json!(40.0)]
    );
    assert_eq!(
        [&layer["fill_rating"], &layer["overlap_rating"]],
        ["unacceptable", "goal"]
    );
    assert!(layer["quality"].as_f64().is_some_and(f64::is_finite));
}

#[test]
fn an_empty_container_is_neither_salted_nor_changed() {
    let mut rig = Rig::new(json!({}));
    rig.operate("close_container");
    rig.assert_quiet();
    rig.send("operator", json!({ "action": "close_layer", "bay": 2 }));
    assert!(rig.take_error("invalid").starts_with("bay"));
}

#[test]
fn salt_that_was_not_done_gets_a_new_command() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 1);
    rig.operate("close_layer");
    let salt = rig.take("salt");
    rig.reply("salt", &salt, "failed");
    rig.take_error("device_failed");
    rig.obey("conveyor", "stop");
    rig.operate("not_done");
    rig.obey("conveyor", "run");
    let again = rig.obey("salt", "salt");
    assert_eq!(
        (&again["layer"], &rig.state()["layer"]),
        (&salt["layer"], &json!(2))
    );
    assert_ne!(again["id"], salt["id"]);
}

#[test]
fn a_container_in_use_keeps_its_size_when_the_settings_change() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 1);
    rig.restart(json!({ "container": { "length": 2000 } }));
    rig.operate("close_container");
    pack(&mut rig, 1);
    let mut sizes: Vec<_> = rig
        .records
        .iter()
        .filter_map(|record| match record {
            Record::Container(container) => Some((&*container.container, container.size.length)),
            _ => None,
        })
        .collect();
    sizes.dedup();
    assert_eq!(sizes, [("c-1", 1200.0), ("c-2", 2000.0)]);
}

#[test]
fn an_empty_container_of_the_old_size_is_changed_for_a_fish_that_needs_the_new() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("dropped");
    let place = rig.take("robot");
    rig.reply("robot", &place, "failed");
    rig.take_error("device_failed");
    rig.obey("conveyor", "stop");
    rig.operate("not_placed");
    rig.obey("conveyor", "run");
    rig.restart(json!({ "container": { "length": 2500, "width": 2500 } }));
    rig.measure("long", 2000);
    rig.belt("arrived", "long");
    rig.obey("conveyor", "stop");
    assert_eq!(rig.obey("truck", "change")["container"], "c-1");
}

#[test]
fn an_abandoned_container_gets_no_command_and_the_next_fish_starts_a_new_one() {
    let mut rig = Rig::new(json!({}));
    pack(&mut rig, 30);
    rig.deliver("in hand");
    rig.operate("abandon_container");
    rig.obey("robot", "place");
    rig.take_error("wrong_state");
    rig.operate("abandon_container");
    assert!(
        matches!(rig.records.last(), Some(Record::Container(last)) if last.closed && last.abandoned)
    );
    let next = pack(&mut rig, 1).remove(0);
    assert_eq!(
        [&next["container"], &next["z"]],
        [&json!("c-2"), &json!(0.0)]
    );
}
