//! The daemon's own link is cut or slow, or its broker finds a message too large.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::{Value, json};

use crate::fish_cell::QUICK;
use crate::support::{
    Client, Daemon, Devices, Flow, Mosquitto, Proxy, Site, catch, eventually, scale,
};

const CARGO: &str = "packd/planning/in/cargo";
const MEGABIT: Flow = Flow::Slow(125_000);

/// A robot is given up after a second and a half.
fn impatient_site() -> Site {
    Site::new(&format!(
        "keep_alive = 5\n{QUICK}timeouts = {{ ack = 1.5, robot = 1.5, resends = 0 }}\n[cells.planning]"
    ))
}

/// Its result has about 270 bytes a box.
fn cargo(id: &str, boxes: usize) -> Value {
    let kind =
        json!({ "id": "b".repeat(200), "length": 1, "width": 1, "height": 1, "count": boxes });
    json!({ "id": id, "effort": 0, "container": { "length": 100, "width": 100, "height": 100 }, "boxes": [kind] })
}

pub(crate) fn await_health(daemon: &Daemon, status: u16) {
    eventually("a change of health", || {
        (daemon.get("/healthz").status == status).then_some(())
    });
}

fn await_job(site: &Site) {
    eventually("the job's end", || {
        (site.count("jobs WHERE status = 'done'") == 1).then_some(())
    });
}

fn await_empty_outbox(site: &Site) {
    eventually("an empty outbox", || {
        (site.count("outbox") == 0).then_some(())
    });
}

#[track_caller]
fn assert_no_error(site: &Site) {
    let errors = "SELECT payload FROM events WHERE topic LIKE '%/out/error'";
    assert_eq!(site.column::<String>(errors), [""; 0]);
}

fn pack_through_a_silent_cut(up: Flow, down: Flow) {
    let (site, broker) = (impatient_site(), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let daemon = site.join(proxy.port).ready();
    let (mut devices, fish) = (Devices::connect(broker.port, "line1"), catch(2, 1));
    devices.deliver(&fish[0]);
    let command = devices.client.expect("out/robot").json();
    proxy.set(up, down);
    devices.send(
        "robot",
        json!({ "command": command["id"], "status": "done" }),
    );
    devices.deliver(&fish[1]);

    await_health(&daemon, 503);
    eventually("the end of the connection", || {
        let log = daemon.log();
        log.contains("no connection to the broker").then_some(())
    });
    assert_no_error(&site);
    proxy.set(Flow::Open, Flow::Open);
    devices.await_packed(2);
    await_health(&daemon, 200);
    assert_eq!(site.count("commands WHERE device = 'robot'"), 2);
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_silent_cut_both_ways_is_not_blamed_on_the_robot() {
    pack_through_a_silent_cut(Flow::Lost, Flow::Lost);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_silent_cut_towards_the_broker_is_not_blamed_on_the_robot() {
    pack_through_a_silent_cut(Flow::Lost, Flow::Open);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_silent_cut_from_the_broker_is_not_blamed_on_the_robot() {
    pack_through_a_silent_cut(Flow::Open, Flow::Lost);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_short_stall_fails_the_health_and_keeps_the_connection() {
    let (site, broker) = (impatient_site(), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let daemon = site.join(proxy.port).ready();
    let mut devices = Devices::connect(broker.port, "line1");
    proxy.set(Flow::Held, Flow::Open);
    devices.deliver(&catch(1, 2)[0]);
    await_health(&daemon, 503);
    proxy.set(Flow::Open, Flow::Open);
    devices.await_packed(1);
    await_health(&daemon, 200);
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);

    // A robot that is silent on a working link is still given up.
    devices.deliver(&catch(1, 3)[0]);
    devices.client.expect_with("error", "code", "device_silent");
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_large_request_crosses_a_slow_link_ahead_of_the_robots_reply() {
    let (site, broker) = (impatient_site(), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let daemon = site.join(proxy.port).ready();
    let mut client = Client::connect(broker.port, "packd/+/out/#");
    proxy.set(MEGABIT, MEGABIT);
    let padding = " ".repeat(scale("MEGABYTES", 2) * 1_000_000);
    let mut devices = Devices::connect(broker.port, "line1");
    devices.deliver(&catch(1, 4)[0]);
    let command = client.expect("out/robot").json();
    client.publish(CARGO, cargo("big", 1).to_string() + &padding, false);
    let done = json!({ "command": command["id"], "status": "done" });
    client.send("packd/line1/in/robot", &done);

    await_job(&site);
    client.expect_with("out/cargo", "id", "big");
    devices.client.expect_with("state", "fish_packed", 1);
    assert_no_error(&site);
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);
    assert!(!daemon.log().contains("not answering"), "{}", daemon.log());
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_large_result_crosses_a_slow_link_ahead_of_the_robots_command() {
    let (site, broker) = (impatient_site(), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let daemon = site.join(proxy.port).ready();
    let mut client = Client::connect(broker.port, "packd/planning/out/#");
    let mut devices = Devices::connect(broker.port, "line1");
    proxy.set(MEGABIT, MEGABIT);
    let boxes = scale("MEGABYTES", 2) * 3700;
    client.send(CARGO, &cargo("big", boxes));
    await_job(&site);
    devices.deliver(&catch(1, 5)[0]);
    devices.await_packed(1);
    let result = client.expect("out/cargo").json();
    assert_eq!(result["placements"].as_array().unwrap().len(), boxes);
    assert_no_error(&site);
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);
}

fn set_a_result_aside(limit: &str) {
    let (site, broker) = (impatient_site(), Mosquitto::with(limit));
    let daemon = site.join(broker.port).ready();
    let mut client = Client::connect(broker.port, "packd/planning/out/#");
    client.send(CARGO, &cargo("big", 1000));
    let error = client.expect_with("out/error", "code", "too_large");
    assert_eq!(error["id"], "big");
    assert!(error["message"].as_str().unwrap().contains("in/result"));
    let mut devices = Devices::connect(broker.port, "line1");
    devices.pack(&catch(2, 6));
    devices.await_packed(2);
    await_empty_outbox(&site);
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);

    drop(daemon);
    let daemon = site.join(broker.port).ready();
    client.send(CARGO, &cargo("small", 1));
    assert_eq!(client.expect("out/cargo").json()["id"], "small");
    assert!(client.next_within(Duration::ZERO).is_none());
    assert_eq!(daemon.metric("packd_broker_refusals_total"), 0.0);
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_result_over_message_size_limit_becomes_an_error() {
    set_a_result_aside("message_size_limit 100000");
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_result_over_max_packet_size_becomes_an_error() {
    set_a_result_aside("max_packet_size 100000");
}

#[test]
#[ignore = "needs Mosquitto"]
fn an_error_that_is_too_large_itself_is_logged_and_dropped() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::with("message_size_limit 60"));
    let daemon = site.join(broker.port).ready();
    let mut client = Client::connect(broker.port, "packd/line1/receipt");
    client.send("packd/line1/in/nowhere", &json!({ "id": 1 }));
    client.expect("receipt");
    await_empty_outbox(&site);
    assert!(daemon.log().contains("too large for the broker"));
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);
}

#[test]
#[ignore = "needs Mosquitto"]
fn the_shipped_mosquitto_does_not_save_for_every_message() {
    let broker = Mosquitto::shipped();
    let mut client = Client::log_in(broker.port, "packd/#", Some("packd"));
    let saves: BTreeSet<_> = (0..20)
        .map(|number| {
            client.publish("packd/line1/state", number.to_string(), true);
            client.expect("state");
            std::thread::sleep(Duration::from_millis(20));
            broker.saved_at()
        })
        .collect();
    assert!(saves.len() <= 2, "{saves:?}");
}

/// Sends a message on a topic of its own, and returns that topic.
fn send_marked(client: &Client, source: &str, retain: bool) -> String {
    let topic = format!("packd/line1/in/{source}");
    client.publish(&topic, "{}", retain);
    topic
}

/// Waits until the plant has had the message, and says whether it came with the retain flag.
fn came_flagged(site: &Site, topic: &str) -> bool {
    let query = format!("SELECT kind FROM events WHERE topic = '{topic}'");
    eventually(topic, || site.column::<String>(&query).pop()) == "retained"
}

#[test]
fn the_embedded_broker_passes_the_senders_retain_flag_on() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let port = daemon.port("broker");
    let client = Client::connect(port, "none");
    for (source, retain) in [("kept", true), ("plain", false)] {
        let topic = send_marked(&client, source, retain);
        assert_eq!(came_flagged(&site, &topic), retain);
    }

    let mut watcher = Client::connect(port, "packd/line2/in/#");
    watcher.publish("packd/line2/in/early", "{}", true);
    watcher.expect("early");
    let guest = Site::new("name = 'guest'\n[cells.line2]");
    let _guest = guest.join(port).ready();
    client.publish("packd/line2/in/late", "{}", false);
    let inputs = eventually("an input", || {
        let inputs = guest.column::<String>("SELECT topic FROM events WHERE kind = 'in'");
        (!inputs.is_empty()).then_some(inputs)
    });
    assert_eq!(inputs, ["packd/line2/in/late"]);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_bridge_passes_the_senders_retain_flag_on() {
    let far = Mosquitto::start();
    let proxy = Proxy::to(far.port);
    let sender = Client::connect(far.port, "none");
    let early = send_marked(&sender, "early", true);
    let near = Mosquitto::with(&format!(
        "connection far\naddress 127.0.0.1:{}\nrestart_timeout 1\ntopic packd/+/in/# in 1",
        proxy.port
    ));
    let mut watcher = Client::connect(near.port, "packd/line1/in/#");
    watcher.expect("early");

    let site = Site::new(QUICK);
    let daemon = site.join(near.port).ready();
    for (source, retain) in [("kept", true), ("plain", false)] {
        let topic = send_marked(&sender, source, retain);
        assert_eq!(came_flagged(&site, &topic), retain);
    }
    assert_eq!(site.count(&format!("events WHERE topic = '{early}'")), 0);

    // A bridge that connects again fetches what is retained, and publishes it as new.
    proxy.cut();
    assert!(came_flagged(&site, &early));

    assert_eq!(daemon.terminate(), 0);
    let queued = send_marked(&sender, "queued", true);
    watcher.expect("queued");
    let _daemon = site.join(near.port);
    assert!(came_flagged(&site, &queued));
}
