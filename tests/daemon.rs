//! Starting, listening and stopping.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;

use crate::fish_cell::QUICK;
use crate::support::{Client, Devices, Mosquitto, PATIENCE, Site, catch, packd};

pub(crate) const LOCAL: [&str; 4] = ["--listen", "127.0.0.1:0", "--websocket", "off"];

#[test]
fn a_misspelt_setting_exits_2_with_its_name_and_creates_nothing() {
    let site = Site::new("[cells.line1]\nsalt_gram = 5");
    let mut daemon = site.spawn(&LOCAL);
    assert_eq!(daemon.exit_code(), 2);
    assert!(
        daemon.log().contains("cells.line1.salt_gram"),
        "{}",
        daemon.log()
    );
    assert!(!fs::exists(site.path("packd.db")).unwrap());
}

#[test]
fn sigterm_ends_cleanly_and_the_next_run_carries_on_with_new_ids() {
    let (site, fish) = (Site::new(QUICK), catch(6, 9));
    let mut places = Vec::new();
    for (run, half) in fish.chunks(3).enumerate() {
        let daemon = site.start();
        let mut devices = Devices::connect(daemon.port("broker"), "line1");
        devices.pack(half);
        devices.await_packed(3 * (run + 1));
        places.extend(devices.obeyed);
        assert_eq!(daemon.terminate(), 0);
        assert!(
            !fs::exists(site.path("packd.db-wal")).unwrap(),
            "the database was not closed"
        );
    }
    assert_ne!(places[0]["id"], places[3]["id"]);
    assert_eq!(
        site.count("fish WHERE container = 'line1-1' AND layer = 1"),
        6
    );
    assert_eq!(site.column::<String>("PRAGMA journal_mode"), ["wal"]);
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn the_status_is_offline_after_a_stop_and_after_a_kill() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::start());
    let mut watcher = Client::connect(broker.port, "packd/_node/edge/status");
    for kill in [false, true] {
        let daemon = site.join(broker.port).ready();
        assert_eq!(watcher.expect("status").text, "online");
        if kill {
            drop(daemon)
        } else {
            assert_eq!(daemon.terminate(), 0)
        }
        assert_eq!(watcher.expect("status").text, "offline");
    }
}

#[test]
fn a_late_subscriber_gets_the_state_but_no_command() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&catch(2, 10));
    devices.await_packed(2);
    let mut late = Client::connect(daemon.port("broker"), "packd/line1/#");
    late.publish("packd/line1/marker", "", false);
    let state = late.next_within(PATIENCE).unwrap();
    assert_eq!(
        (&*state.topic, state.retained, &state.json()["fish_packed"]),
        ("packd/line1/state", true, &2.into())
    );
    assert_eq!(
        late.next_within(PATIENCE).unwrap().topic,
        "packd/line1/marker"
    );
}

pub(crate) fn open_websocket(daemon: &crate::support::Daemon) -> TcpStream {
    let mut socket = TcpStream::connect(("127.0.0.1", daemon.port("websocket"))).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let upgrade = "GET /mqtt HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\
                   Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\
                   Sec-WebSocket-Protocol: mqtt\r\n\r\n";
    socket.write_all(upgrade.as_bytes()).unwrap();
    let mut response = Vec::new();
    while !response.ends_with(b"\r\n\r\n") {
        let mut byte = [0];
        socket.read_exact(&mut byte).unwrap();
        response.extend(byte);
    }
    assert!(response.starts_with(b"HTTP/1.1 101"));
    socket
}

#[test]
fn the_embedded_broker_speaks_websocket() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let mut socket = open_websocket(&daemon);
    // A binary frame with a mask of zeros, holding an MQTT 3.1.1 CONNECT from the client `w`.
    socket
        .write_all(b"\x82\x8F\0\0\0\0\x10\x0D\0\x04MQTT\x04\x02\0\x3C\0\x01w")
        .unwrap();
    let mut accepted = [0; 6];
    socket.read_exact(&mut accepted).unwrap();
    assert_eq!(&accepted, b"\x82\x04\x20\x02\0\0");
}

#[test]
fn a_second_daemon_on_one_database_says_so() {
    let site = Site::new(QUICK);
    let _first = site.start();
    let mut second = site.spawn(&LOCAL);
    assert_eq!(second.exit_code(), 1);
    assert!(
        second.log().contains("in use by another packd"),
        "{}",
        second.log()
    );
}

#[test]
fn a_database_that_is_not_ours_is_refused_untouched() {
    let (garbage, foreign, newer) = (Site::new(QUICK), Site::new(QUICK), Site::new(QUICK));
    fs::write(garbage.path("packd.db"), "not a database ".repeat(100)).unwrap();
    foreign.column::<i64>("CREATE TABLE invoices (total)");
    assert_eq!(newer.start().terminate(), 0);
    newer.column::<i64>("INSERT INTO _sqlx_migrations VALUES (9999, 'later', 0, 1, x'00', 0)");
    let corrupt = Site::new(QUICK);
    assert_eq!(corrupt.start().terminate(), 0);
    let page = corrupt.column::<i64>("SELECT rootpage FROM sqlite_schema WHERE name = 'layers'")[0]
        as usize;
    let mut bytes = fs::read(corrupt.path("packd.db")).unwrap();
    bytes[(page - 1) * 1024..][..1024].fill(0xAB);
    fs::write(corrupt.path("packd.db"), bytes).unwrap();
    for (site, cause) in [
        (corrupt, "is corrupt"),
        (garbage, "cannot be read"),
        (foreign, "not a packd database"),
        (newer, "newer packd"),
    ] {
        let before = fs::read(site.path("packd.db")).unwrap();
        let mut daemon = site.spawn(&LOCAL);
        assert_eq!(daemon.exit_code(), 2);
        assert!(daemon.log().contains(cause), "{}", daemon.log());
        assert!(fs::read(site.path("packd.db")).unwrap() == before);
    }
}

#[test]
fn exporting_a_missing_database_does_not_create_it() {
    let site = Site::new("");
    let export = packd(&["export", "--db", &site.path("packd.db")], "");
    assert_eq!(
        (export.code, export.err.contains("does not exist")),
        (2, true)
    );
    assert!(!fs::exists(site.path("packd.db")).unwrap());
}
