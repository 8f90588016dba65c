//! Holds the records against what the devices did.

use std::collections::{BTreeMap, HashSet};

use plant::Record;
use serde_json::{Value, json};

use super::belt::serial;
use super::daemon::Disk;
use super::floor::{BOXES, Floor};
use super::network::Network;

pub(super) fn assert_records_match(disk: &Disk, floor: &Floor, network: &mut Network) {
    let done = |id: &str| floor.done.iter().find(|command| command["id"] == id);
    let (mut fish, mut sent, mut placed) = (BTreeMap::new(), HashSet::new(), HashSet::new());
    let (mut layers, mut boxes) = (HashSet::new(), 0);
    let (mut tubs, has_sensors) = (BTreeMap::new(), network.setup.has_sensors);
    for record in &disk.records {
        let mut audit_placement = |number, command: &String, recorded: Value| {
            let place = done(command)
                .unwrap_or_else(|| panic!("{command} is recorded, and was never done"));
            assert_eq!(
                [&recorded[0], &recorded[1]],
                [&place["container"], &place["layer"]]
            );
            for (recorded, axis) in [(&recorded[2], "x"), (&recorded[3], "y")] {
                let miss = (recorded.as_f64().unwrap() - place[axis].as_f64().unwrap()).abs();
                assert!(
                    miss <= if has_sensors { 0.21 } else { 0.0 },
                    "{place} is recorded at {recorded}"
                );
            }
            let (length, status): &mut (Option<f64>, _) = fish.get_mut(number).unwrap();
            let real = &floor.belt.fish[serial(place)];
            assert_eq!(
                (*length, &place[network.item]),
                (Some(real.length), &json!(real.id)),
                "{place}"
            );
            assert!(placed.insert(command.clone()), "{place} is recorded twice");
            *status = "placed";
        };
        match record {
            Record::Command { id, .. } => _ = sent.insert(&**id),
            Record::Fish {
                number,
                size,
                status,
                ..
            } => _ = fish.insert(number, (size.map(|it| it.length), *status)),
            Record::Box {
                number,
                size,
                status,
                ..
            } => _ = fish.insert(number, (size.map(|it| it[0]), *status)),
            Record::FishStatus { number, status } | Record::BoxStatus { number, status } => {
                fish.get_mut(number).unwrap().1 = status
            }
            Record::FishPlaced {
                number,
                container,
                layer,
                pose,
                command,
            } => {
                audit_placement(number, command, json!([container, layer, pose.x, pose.y]));
            }
            Record::BoxPlaced {
                number,
                container,
                place,
                command,
            } => {
                let written = json!(place);
                audit_placement(
                    number,
                    command,
                    json!([container, null, written["x"], written["y"]]),
                );
            }
            Record::Container(record) => _ = tubs.insert(&record.container, &record.tub),
            Record::Layer(layer) => assert!(layers.insert(json!([layer.container, layer.layer]))),
            Record::JobStatus {
                status: "loaded",
                loaded,
                ..
            } => boxes += loaded.unwrap(),
            _ => {}
        }
    }
    // A backup knows nothing of later commands, and a withdrawn command's `done` may be lost for good.
    for command in floor
        .done
        .iter()
        .filter(|command| sent.contains(command["id"].as_str().unwrap()))
    {
        let id = command["id"].as_str().unwrap();
        if disk.heard_done.contains(id) || !floor.operator.denied.contains(id) {
            assert!(
                command["action"] != "place" || placed.contains(id),
                "{command} is not recorded"
            );
        }
    }
    let salted = floor
        .done
        .iter()
        .filter(|command| command["action"] == "salt");
    let salted: HashSet<_> = salted
        .map(|salt| json!([salt["container"], salt["layer"]]))
        .collect();
    // A salter that was thought silent may have salted the tub that took another's place.
    let was_swapped = |layer: &Value| floor.bays.upsets.contains_key(layer[0].as_str().unwrap());
    assert!(
        layers.is_subset(&salted)
            && (salted.difference(&layers).all(was_swapped) || network.has_lost_records())
    );
    assert!(boxes == BOXES as u64 || network.counts.contains_key("empty database"));
    for (container, recorded) in tubs {
        if let (Some(recorded), Some(real)) = (recorded, floor.bays.numbers.get(container)) {
            let is_past_help = recorded == "misread" || floor.bays.heard_late.contains(recorded);
            assert!(
                recorded == real || is_past_help,
                "{container} was {real}, not {recorded}"
            );
            network.count(if recorded == real {
                "tub number right"
            } else {
                "tub number wrong"
            });
        }
    }
    for (_, status) in fish.values() {
        assert_ne!(*status, "waiting");
        network.count(&format!("item {status}"));
    }
}
