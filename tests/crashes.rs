//! No command is lost or doubled when the daemon, the broker, the network or the disk fails.

use std::thread::sleep;
use std::time::Duration;

use serde_json::json;

use crate::fish_cell::QUICK;
use crate::support::{Client, Devices, Mosquitto, Proxy, Site, catch, eventually};

/// Packs 200 fish, calling `fault` at 30 seeded moments, and holds the database against the devices.
fn pack_through_faults(site: &Site, mut devices: Devices, mut fault: impl FnMut()) {
    let (fish, mut random) = (catch(200, 6), fastrand::Rng::with_seed(6));
    let moments = random.choose_multiple(0..fish.len(), 30);
    for (number, next) in fish.iter().enumerate() {
        let (unlucky, before_the_command) = (moments.contains(&number), random.u8(..4) > 0);
        let mut strike = |now: bool| {
            if unlucky && now {
                sleep(Duration::from_micros(random.u64(..4000)));
                fault();
            }
        };
        devices.deliver(next);
        strike(before_the_command);
        devices.obey_until("out/robot", |place| place["fish"] == next["id"]);
        strike(!before_the_command);
    }
    devices.await_packed(fish.len());
    devices.assert_sound(&fish);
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
    assert_eq!(site.count("commands"), devices.obeyed.len());
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn thirty_kills_on_mosquitto() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::start());
    let mut daemon = Some(site.join(broker.port).ready());
    let mut devices = Devices::connect(broker.port, "line1");
    devices.ids_on_arrivals = false;
    pack_through_faults(&site, devices, || {
        daemon = None;
        daemon = Some(site.join(broker.port));
    });
    assert!(site.count("events WHERE kind = 'start'") > 20);
}

/// The broker dies too, with all it held, so only resending saves the day.
#[test]
fn thirty_kills_on_the_embedded_broker() {
    let site = Site::new(&format!(
        "{QUICK}timeouts = {{ ack = 0.1, robot = 0.1, salt = 0.1, truck = 0.1, conveyor = 0.1, resends = 600 }}"
    ));
    let mut daemon = Some(site.start());
    let port = daemon.as_ref().unwrap().port("broker");
    pack_through_faults(&site, Devices::connect(port, "line1"), || {
        daemon = None;
        daemon = Some(
            site.spawn(&[
                "--listen",
                &format!("127.0.0.1:{port}"),
                "--websocket",
                "off",
            ])
            .ready(),
        );
    });
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_that_forgets_its_sessions() {
    let (site, mut broker) = (Site::new(QUICK), Mosquitto::start());
    let _daemon = site.join(broker.port).ready();
    let (mut devices, fish) = (Devices::connect(broker.port, "line1"), catch(40, 7));
    devices.pack(&fish[..20]);
    broker.restart();
    devices.pack(&fish[20..]);
    devices.assert_sound(&fish);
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

#[test]
fn a_locked_database_holds_everything_back_until_it_is_free() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(1, 8),
    );
    site.with_database(async |db| {
        sqlx::query("BEGIN IMMEDIATE").execute(db).await.unwrap();
        devices.deliver(&fish[0]);
        eventually("a visible fault", || {
            daemon.health().contains("\"database\":false").then_some(())
        });
        while let Some(heard) = devices.client.next_within(Duration::ZERO) {
            assert!(
                !heard.topic.contains("/out/") && !heard.topic.ends_with("receipt"),
                "{heard:?}"
            );
        }
    });
    devices.await_packed(1);
    devices.assert_sound(&fish);
    assert!(daemon.health().starts_with("HTTP/1.1 200"));
}
