//! What the broker and the disk say of a plant that the database does not know.

use std::fs;

use serde_json::{Value, json};

use crate::fish_cell::QUICK;
use crate::pallet_cell::{self, cartons};
use crate::support::{Client, Devices, Mosquitto, Site, catch};

/// Delivers an item, which must get no command, and returns the state in which the cell then holds.
fn held(devices: &mut Devices, item: &Value) -> Value {
    let places = devices.commands("place").len();
    devices.expects_errors = true;
    devices.deliver(item);
    let state = devices.obey_until("state", |state| state["ready"] == 1);
    assert_eq!(devices.commands("place").len(), places);
    state
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_spare_box_does_not_stack_into_the_pallet_that_the_last_one_left() {
    let (broker, boxes) = (Mosquitto::start(), cartons(6));
    let (first, spare) = (Site::new(pallet_cell::CELL), Site::new(pallet_cell::CELL));
    let (daemon, mut devices) = (
        first.join(broker.port).ready(),
        pallet_cell::connect(broker.port),
    );
    devices.pack(&boxes[..3]);
    devices.obey_until("state", |state| state["boxes_packed"] == 3);
    drop(daemon);

    let daemon = spare.join(broker.port).ready();
    let state = held(&mut devices, &boxes[3]);
    assert!(
        state["fault"].as_str().unwrap().contains("`p-1`"),
        "{state}"
    );
    devices.order(json!({ "action": "resume", "retry": true }));
    let place = devices.obey_until("out/robot", |_| true);
    assert!(devices.commands("change").len() == 1 && place["container"] != "p-1");
    devices.obey_until("state", |state| state["boxes_packed"] == 1);
    drop(daemon);
    spare.assert_replays();

    // The first box comes back with its own database, in which p-1 is still open.
    let _daemon = first.join(broker.port).ready();
    assert_eq!(held(&mut devices, &boxes[4])["distrusts"], "records");
}

#[test]
fn a_deleted_database_is_noticed_without_a_broker_that_remembers() {
    let (site, fish) = (Site::new(QUICK), catch(2, 1));
    let daemon = site.start();
    Devices::connect(daemon.port("broker"), "line1").pack(&fish[..1]);
    assert_eq!(daemon.terminate(), 0);
    fs::remove_file(site.path("packd.db")).unwrap();
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    assert_eq!(held(&mut devices, &fish[1])["distrusts"], "records");
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_retained_signal_holds_the_cell_but_an_old_one_does_not_release_it() {
    let (broker, site) = (Mosquitto::start(), Site::new(QUICK));
    let mut controller = Client::connect(broker.port, "packd/line1/in/signals");
    let mut signal = |ready: bool, retain| {
        controller.publish(
            "packd/line1/in/signals",
            json!({ "ready": ready }).to_string(),
            retain,
        );
        controller.expect("signals");
    };
    signal(false, true);
    let daemon = site.join(broker.port).ready();
    let (mut devices, fish) = (Devices::connect(broker.port, "line1"), catch(2, 1));
    assert_eq!(held(&mut devices, &fish[0])["waits_for"], "ready");
    signal(true, true);
    devices.await_packed(1);
    signal(false, false);
    devices.obey_until("state", |state| state["conveyor"] == "stopped");
    drop(daemon);

    let _daemon = site.join(broker.port).ready();
    assert_eq!(held(&mut devices, &fish[1])["waits_for"], "ready");
    site.assert_replays();
}
