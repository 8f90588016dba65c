//! No command is lost or doubled when the daemon, the broker or the network fails.

use std::thread::sleep;
use std::time::Duration;

use serde_json::json;

use crate::fish_cell::QUICK;
use crate::support::{Client, Devices, Mosquitto, PASSWORD, Proxy, Site, catch, eventually, scale};

/// Resends at once, for faults that lose commands.
const EAGER: &str = "ack = 0.1, robot = 0.1, salt = 0.1, truck = 0.1, conveyor = 0.1, load = 0.1, measurement = 60, resends = 1000";
const PATIENT: &str = "resends = 1000";

fn line_and_dock(top: &str, timeouts: &str) -> Site {
    Site::new(&format!(
        "{top}\n{QUICK}timeouts = {{ {timeouts} }}\n[cells.dock]\nkind = 'jobs'\ntimeouts = {{ {timeouts} }}"
    ))
}

/// Packs fish and loads boxes, calling `fault` at `FAULTS` seeded moments, and holds the database against the devices.
fn pack_through_faults(site: &Site, connect: impl Fn(&str) -> Devices, mut fault: impl FnMut()) {
    let (mut devices, mut loader) = (connect("line1"), connect("dock"));
    let faults = scale("FAULTS", 30);
    let (fish, mut random) = (catch(5 * faults, 6), fastrand::Rng::with_seed(6));
    let moments = random.choose_multiple(0..fish.len(), faults);
    let row = (0..fish.len())
        .map(|x| json!({ "box": x, "x": x, "y": 0, "z": 0, "length": 1, "width": 1, "height": 1 }));
    let container = json!({ "length": fish.len(), "width": 1, "height": 1 });
    loader.send("load-order", json!({ "id": "row", "container": container, "placements": row.collect::<Vec<_>>(), "execute": true }));
    let order = loader.obey_until("out/load-order", |_| true)["order"].take();
    for (number, next) in fish.iter().enumerate() {
        let (unlucky, before_the_command) = (moments.contains(&number), random.u8(..4) > 0);
        let mut strike = |now: bool| {
            if unlucky && now {
                sleep(Duration::from_micros(random.u64(..4000)));
                fault();
            }
        };
        loader.obey_until("out/load", |load| load["step"] == number + 1);
        devices.deliver(next);
        strike(before_the_command);
        devices.obey_until("out/robot", |place| place["fish"] == next["id"]);
        strike(!before_the_command);
    }
    devices.await_packed(fish.len());
    devices.assert_sound(&fish);
    loader.obey_until("state", |state| state["status"] == "idle");
    assert_eq!(
        json!(
            loader
                .obeyed
                .iter()
                .map(|load| &load["box"])
                .collect::<Vec<_>>()
        ),
        order
    );
    assert_eq!(
        site.count("commands WHERE device = 'load' AND status = 'done'"),
        fish.len()
    );
    assert_eq!(site.column::<String>("PRAGMA integrity_check"), ["ok"]);
    assert_eq!(site.count("layers"), devices.commands("salt").len());
    let obeyed: Vec<_> = devices
        .commands("place")
        .iter()
        .map(|place| place["id"].as_str().unwrap())
        .collect();
    assert_eq!(
        site.column::<String>("SELECT command FROM fish ORDER BY number"),
        obeyed
    );
    assert_eq!(
        site.count("commands"),
        devices.obeyed.len() + loader.obeyed.len()
    );
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn kills_on_mosquitto() {
    let (site, broker) = (line_and_dock("", PATIENT), Mosquitto::start());
    let mut daemon = Some(site.join(broker.port).ready());
    let connect = |cell: &str| {
        let mut devices = Devices::connect(broker.port, cell);
        devices.ids_on_arrivals = false;
        devices
    };
    pack_through_faults(&site, connect, || {
        daemon = None;
        daemon = Some(site.join(broker.port));
    });
    assert!(site.count("events WHERE kind = 'start'") > 20);
}

/// The broker dies too, with all it held, so only resending saves the day.
#[test]
fn kills_on_the_embedded_broker() {
    let site = line_and_dock("", EAGER);
    let mut daemon = Some(site.start());
    let port = daemon.as_ref().unwrap().port("broker");
    pack_through_faults(
        &site,
        |cell| Devices::connect(port, cell),
        || {
            daemon = None;
            daemon = Some(site.start_on(port));
        },
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn restarts_of_a_broker_that_forgets_its_sessions() {
    let (site, mut broker) = (line_and_dock("", EAGER), Mosquitto::start());
    let port = broker.port;
    let _daemon = site.join(port).ready();
    pack_through_faults(
        &site,
        |cell| Devices::connect(port, cell),
        spaced(|| broker.restart()),
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn restarts_of_a_broker_that_keeps_its_sessions() {
    let site = line_and_dock(
        &format!("mqtt = {{ username = 'packd', password = '{PASSWORD}' }}"),
        EAGER,
    );
    let mut broker = Mosquitto::shipped();
    let port = broker.port;
    let daemon = site.join(port).ready();
    pack_through_faults(
        &site,
        |cell| Devices::log_in(port, cell, Some("device")),
        spaced(|| broker.restart()),
    );
    assert!(daemon.log().contains("\"session_kept\":true"));
}

#[test]
#[ignore = "needs Mosquitto"]
fn cuts_between_the_daemon_and_mosquitto() {
    let (site, broker) = (line_and_dock("", PATIENT), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let _daemon = site.join(proxy.port).ready();
    pack_through_faults(
        &site,
        |cell| Devices::connect(broker.port, cell),
        spaced(|| proxy.cut()),
    );
}

#[test]
fn cuts_between_the_devices_and_the_embedded_broker() {
    let site = line_and_dock("", EAGER);
    let daemon = site.start();
    let proxy = Proxy::to(daemon.port("broker"));
    pack_through_faults(
        &site,
        |cell| Devices::connect(proxy.port, cell),
        || proxy.cut(),
    );
}

/// Lets only every tenth fault through, since each lengthens the daemon's back-off.
fn spaced(mut fault: impl FnMut()) -> impl FnMut() {
    let mut moments = 0..;
    move || {
        if moments
            .next()
            .is_some_and(|moment: u32| moment.is_multiple_of(10))
        {
            fault();
        }
    }
}

#[test]
#[ignore = "needs Mosquitto"]
fn what_a_dead_connection_swallowed_is_sent_again_and_acts_once() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let _daemon = site.join(proxy.port).ready();
    let mut client = Client::connect(broker.port, "packd/#");
    client.expect_with("state", "status", "running");
    proxy.swallow();
    client.publish("packd/line1/in/camera", "no id, and no JSON", false);
    client.send("packd/line1/in/operator", &json!({ "action": "pause" }));
    eventually("the stop command's record", || {
        (site.count("commands") == 1).then_some(())
    });
    proxy.cut();
    assert_eq!(client.expect("out/error").json()["code"], "malformed");
    assert_eq!(client.expect("out/conveyor").json()["action"], "stop");
    eventually("both second deliveries", || {
        (site.count("events WHERE kind = 'repeat'") == 2).then_some(())
    });
    assert_eq!(site.count("events WHERE topic LIKE '%/out/error'"), 1);
    eventually("an empty outbox", || {
        (site.count("outbox") == 0).then_some(())
    });
}
