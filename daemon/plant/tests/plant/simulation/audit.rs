//! Holds the records against what the devices did.

use std::collections::{BTreeMap, HashSet};

use plant::Record;
use serde_json::json;

use super::belt::serial;
use super::daemon::Disk;
use super::floor::{BOXES, Floor};
use super::network::Network;

pub(super) fn assert_records_match(disk: &Disk, floor: &Floor, network: &mut Network) {
    let done = |id: &str| floor.done.iter().find(|command| command["id"] == id);
    let (mut fish, mut sent, mut placed) = (BTreeMap::new(), HashSet::new(), HashSet::new());
    let (mut layers, mut boxes) = (HashSet::new(), 0);
    for record in &disk.records {
        match record {
            Record::Command { id, .. } => _ = sent.insert(&**id),
            Record::Fish {
                number,
                size,
                status,
                ..
            } => _ = fish.insert(number, (size, *status)),
            Record::FishStatus { number, status } => fish.get_mut(number).unwrap().1 = status,
            Record::FishPlaced {
                number,
                container,
                layer,
                pose,
                command,
            } => {
                let place = done(command)
                    .unwrap_or_else(|| panic!("{command} is recorded, and was never done"));
                assert_eq!(
                    json!([container, layer, pose.x, pose.y]),
                    json!(["container", "layer", "x", "y"].map(|field| &place[field]))
                );
                let (size, status) = fish.get_mut(number).unwrap();
                assert_eq!(
                    size.unwrap().length,
                    floor.belt.fish[serial(place)].length,
                    "{place}"
                );
                assert_eq!(place["fish"], floor.belt.fish[serial(place)].id);
                assert!(placed.insert(&**command), "{place} is recorded twice");
                *status = "placed";
            }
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
    assert!(
        layers.is_subset(&salted) && (layers == salted || network.counts.contains_key("restore"))
    );
    assert_eq!(boxes, BOXES as u64);
    for (_, status) in fish.values() {
        assert_ne!(*status, "waiting");
        network.count(&format!("fish {status}"));
    }
}
