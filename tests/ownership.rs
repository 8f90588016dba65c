//! Two daemons want one cell.

use std::time::Duration;

use serde_json::json;

use crate::brokers::{lacks, lesser_broker};
use crate::fish_cell::QUICK;
use crate::link::await_health;
use crate::support::{
    Client, Daemon, Devices, Flow, Mosquitto, PASSWORD, Proxy, Site, catch, eventually,
};

const TAKEN_OVER: &str = "served this cell last";

fn named(name: &str, rest: &str) -> Site {
    Site::new(&format!("name = '{name}'\n{rest}"))
}

pub(crate) fn login(table: &str) -> String {
    format!("{table} = {{ username = 'packd', password = '{PASSWORD}' }}\n{QUICK}")
}

#[track_caller]
fn assert_kept_out(mut daemon: Daemon, cell: &str, owner: &str) {
    assert_eq!(daemon.exit_code(), 2);
    let cause = format!("cells.{cell}: the daemon `{owner}` already serves");
    assert!(daemon.log().contains(&cause), "{}", daemon.log());
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_second_name_is_kept_out_under_the_shipped_acl() {
    let [first, second] = ["a", "b"].map(|name| named(name, &login("mqtt")));
    let (broker, fish) = (Mosquitto::shipped(), catch(3, 1));
    let daemon = first.join(broker.port).ready();
    let mut devices = Devices::log_in(broker.port, "line1", Some("device"));
    let rival = second.join(broker.port);
    devices.pack(&fish);
    assert_kept_out(rival, "line1", "a");
    devices.await_packed(3);
    devices.assert_sound(&fish);
    assert_eq!(second.count("commands"), 0);
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);
}

#[test]
fn a_second_name_is_kept_out_of_the_embedded_broker() {
    for (own, guest, user) in [
        (QUICK.into(), QUICK.into(), None),
        (login("access"), login("mqtt"), Some("packd")),
    ] {
        let (first, second) = (named("a", &own), named("b", &guest));
        let daemon = first.start();
        let port = daemon.port("broker");
        let mut devices = Devices::log_in(port, "line1", user);
        assert_kept_out(second.join(port), "line1", "a");
        devices.pack(&catch(1, 1));
        assert_eq!(devices.await_packed(1)["status"], "running");
    }
}

#[test]
fn a_job_cell_has_two_daemons_only_if_both_share_it() {
    let (alone, shared) = ("[cells.planning]", "[cells.planning]\nshared = true");
    for (own, other) in [(alone, alone), (alone, shared), (shared, alone)] {
        let (first, second) = (named("a", own), named("b", other));
        let daemon = first.start();
        assert_kept_out(second.join(daemon.port("broker")), "planning", "a");
    }
    let (first, second) = (
        named("a", shared),
        named("b", &format!("{shared}\n{QUICK}")),
    );
    let daemon = first.start();
    second.join(daemon.port("broker")).ready();
}

#[test]
#[ignore = "needs Mosquitto"]
fn of_daemons_that_start_at_once_one_serves() {
    for _ in 0..5 {
        let broker = Mosquitto::start();
        let (sites, proxy) = (
            ["a", "b", "c"].map(|name| named(name, QUICK)),
            Proxy::to(broker.port),
        );
        proxy.set(Flow::Held, Flow::Open);
        let mut daemons: Vec<_> = sites.iter().map(|site| site.join(proxy.port)).collect();
        daemons.iter().for_each(|daemon| _ = daemon.port("http"));
        proxy.set(Flow::Open, Flow::Open);
        eventually("two exits", || {
            daemons.retain(|daemon| !daemon.log().contains("already serves"));
            (daemons.len() <= 1).then_some(())
        });
        await_health(&daemons[0], 200);
        let (mut devices, fish) = (Devices::connect(broker.port, "line1"), catch(2, 2));
        devices.pack(&fish);
        devices.assert_sound(&fish);
        let connected = |site: &&Site| site.count("events WHERE kind = 'connected'") > 0;
        assert_eq!(sites.iter().filter(connected).count(), 1);
    }
}

#[test]
#[ignore = "needs Mosquitto"]
fn an_owner_that_was_cut_off_and_replaced_commands_nothing_on_its_return() {
    let ([first, second], broker) = (["a", "b"].map(|it| named(it, QUICK)), Mosquitto::start());
    let proxy = Proxy::to(broker.port);
    let old = first.join(proxy.port).ready();
    let mut robot = Client::connect(broker.port, "packd/line1/out/robot");
    proxy.set(Flow::Held, Flow::Open);
    let mut devices = Devices::connect(broker.port, "line1");
    devices.deliver(&catch(1, 3)[0]);
    eventually("a command that is on its way", || {
        (first.count("commands") == 1).then_some(())
    });

    let new = second.join(broker.port).ready();
    proxy.set(Flow::Open, Flow::Open);
    assert_kept_out(old, "line1", "b");
    assert!(robot.next_within(Duration::from_millis(200)).is_none());
    assert_eq!(new.get("/healthz").status, 200);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_dead_owners_open_container_holds_a_daemon_of_another_name_and_not_the_owner_itself() {
    let broker = Mosquitto::start();
    let [first, second] = ["a", "b"].map(|name| named(name, QUICK));
    for packed in 1..=2 {
        let daemon = first.join(broker.port).ready();
        let mut devices = Devices::connect(broker.port, "line1");
        devices.pack(&catch(1, packed as u64));
        devices.await_packed(packed);
        assert!(!daemon.log().contains(TAKEN_OVER));
    }
    let _daemon = second.join(broker.port).ready();
    let state =
        Client::connect(broker.port, "packd/line1/state").expect_with("state", "status", "fault");
    assert!(
        state["fault"]
            .as_str()
            .unwrap()
            .contains("`a` served this cell last"),
        "{state}"
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_returning_owner_does_not_get_the_inputs_that_its_successor_handled() {
    let ([first, second], broker) = (["a", "b"].map(|it| named(it, QUICK)), Mosquitto::start());
    assert_eq!(first.join(broker.port).ready().terminate(), 0);
    let successor = second.join(broker.port).ready();
    assert!(!successor.log().contains(TAKEN_OVER));
    let mut devices = Devices::connect(broker.port, "line1");
    devices.pack(&catch(2, 6));
    devices.await_packed(2);
    assert_eq!(successor.terminate(), 0);

    let daemon = first.join(broker.port).ready();
    devices.send("camera", catch(1, 7).remove(0));
    devices.client.expect_with("receipt", "id", "f7-0");
    assert_eq!(first.column::<String>("SELECT id FROM fish"), ["f7-0"]);
    assert!(daemon.log().contains(TAKEN_OVER));
}

#[test]
#[ignore = "needs Mosquitto"]
fn an_owner_that_is_busy_with_a_large_message_keeps_its_cell() {
    let (first, second) = (named("a", QUICK), named("b", QUICK));
    let broker = Mosquitto::start();
    let proxy = Proxy::to(broker.port);
    let _daemon = first.join(proxy.port).ready();
    let mut camera = Client::connect(broker.port, "packd/line1/in/#");
    proxy.set(Flow::Open, Flow::Slow(100_000));
    camera.publish("packd/line1/in/camera", vec![b' '; 2_000_000], false);
    camera.expect("in/camera");
    assert_kept_out(second.join(broker.port), "line1", "a");
}

/// Does what a 0.1.0 daemon named `old` does for `line1`, until `daemon` is kept out.
fn play_version_0_1_0(port: u16, daemon: impl FnOnce() -> Daemon) {
    let mut old = Client::connect(port, "packd/#");
    old.publish("packd/_node/old/status", "online", true);
    old.publish("packd/line1/state", r#"{"status":"running"}"#, true);
    while old.expect("line1/state").retained {}
    let daemon = daemon();
    eventually("the daemon's verdict", || {
        while let Some(heard) = old.next_within(Duration::ZERO) {
            if heard.topic == "packd/_node/old/call" {
                old.send("packd/_node/old/here", &json!({}));
            } else if heard.topic.starts_with("packd/line1/in/") {
                let receipt = json!({ "topic": heard.topic, "id": heard.json()["id"] });
                old.send("packd/line1/receipt", &receipt);
            }
        }
        daemon.log().contains("already serves").then_some(())
    });
    assert_kept_out(daemon, "line1", "old");
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_daemon_gives_way_to_one_that_makes_no_claim() {
    let (site, broker) = (named("new", QUICK), Mosquitto::start());
    play_version_0_1_0(broker.port, || site.join(broker.port));

    // Such a daemon does not ask before it starts.
    let broker = Mosquitto::start();
    let running = site.join(broker.port).ready();
    play_version_0_1_0(broker.port, || running);
}

/// Makes each MQTT 5 subscription with a wildcard ask for no retained messages, as RabbitMQ sends none.
#[allow(clippy::ptr_arg, reason = "other changes to a packet need the `Vec`")]
fn without_wildcards(kind: u8, body: &mut Vec<u8>) -> bool {
    let mut at = 3;
    while kind == 0x82 && at < body.len() {
        let end = at + 2 + usize::from(body[at + 1]);
        if body[at + 2..end].iter().any(|byte| b"+#".contains(byte)) {
            body[end] = body[end] & 0x0F | 0x20;
        }
        at = end + 1;
    }
    true
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_cell_has_one_owner_though_no_retained_message_comes_to_a_wildcard() {
    let broker = Mosquitto::start();
    let port = lesser_broker(broker.port, without_wildcards);
    let first = named(
        "a",
        &format!("{QUICK}[cells.planning]\nkind = 'jobs'\nshared = true"),
    );
    let owner = first.join(port).ready();
    let (second, planner) = (named("b", QUICK), named("c", "[cells.planning]"));
    assert_kept_out(second.join(port), "line1", "a");
    assert_kept_out(planner.join(port), "planning", "a");
    let mut devices = Devices::connect(broker.port, "line1");
    devices.pack(&catch(1, 1));
    devices.await_packed(1);
    assert_eq!(first.count("events WHERE topic LIKE '%/out/error'"), 0);

    drop(owner);
    let successor = second.join(port);
    assert_eq!(lacks(port), ["retained messages to a wildcard"]);
    assert!(
        successor
            .ready()
            .log()
            .contains("`a` served this cell last")
    );
}
