//! Brokers that lack something, and old devices on the embedded one.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread;

use crate::fish_cell::QUICK;
use crate::support::{
    Client, Devices, Mosquitto, PASSWORD, PATIENCE, Site, catch, eventually, packd,
};

/// A packet's first byte and its body.
pub(crate) fn read_packet(stream: &mut TcpStream) -> Option<(u8, Vec<u8>)> {
    let mut byte = || {
        let mut one = [0];
        stream.read_exact(&mut one).ok().map(|()| one[0])
    };
    let (kind, mut length) = (byte()?, 0);
    for shift in [0, 7, 14, 21] {
        let digit = byte()?;
        length |= usize::from(digit & 127) << shift;
        if digit < 128 {
            break;
        }
    }
    let mut body = vec![0; length];
    stream.read_exact(&mut body).ok().map(|()| (kind, body))
}

pub(crate) fn write_packet(stream: &mut TcpStream, kind: u8, body: &[u8]) -> Option<()> {
    let (mut packet, mut length) = (vec![kind], body.len());
    while length > 127 {
        packet.push(length as u8 | 128);
        length >>= 7;
    }
    stream
        .write_all(&[&packet, &[length as u8][..], body].concat())
        .ok()
}

/// A port that passes packets to and from a broker. `change` may alter each, or hang up by saying no.
pub(crate) fn lesser_broker(real: u16, change: fn(u8, &mut Vec<u8>) -> bool) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for client in listener.incoming().flatten() {
            let Ok(broker) = TcpStream::connect(("127.0.0.1", real)) else {
                return;
            };
            for ends in [[&client, &broker], [&broker, &client]] {
                let [mut from, mut to] = ends.map(|end| end.try_clone().unwrap());
                to.set_nodelay(true).unwrap();
                thread::spawn(move || {
                    while let Some((kind, mut body)) = read_packet(&mut from)
                        && change(kind, &mut body)
                        && write_packet(&mut to, kind, &body).is_some()
                    {}
                    let _ = to.shutdown(Shutdown::Both);
                });
            }
        }
    });
    port
}

/// Runs a line with six idle cells beside it through a restart, and gives the last log.
fn pack_through(port: u16, devices_port: u16) -> String {
    let site = Site::new(&format!(
        "{QUICK}[cells]\na = {{}}\nb = {{}}\nc = {{}}\nd = {{}}\ne = {{}}\nz = {{}}"
    ));
    let (mut devices, fish) = (Devices::connect(devices_port, "line1"), catch(6, 1));
    devices
        .client
        .publish("packd/line1/in/operator", r#"{"action": "pause"}"#, true);
    devices.client.expect("in/operator");
    let daemon = site.join(port).ready();
    devices.pack(&fish[..3]);
    drop(daemon);
    let daemon = site.join(port).ready();
    devices.pack(&fish[3..]);
    devices.await_packed(6);
    devices.assert_sound(&fish);
    site.assert_replays();
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);

    let second = Site::new(QUICK);
    let mut second = second.spawn(&[
        "--broker",
        &format!("mqtt://127.0.0.1:{port}"),
        "--name",
        "other",
    ]);
    assert_eq!(second.exit_code(), 2);
    daemon.log()
}

pub(crate) fn lacks(port: u16) -> Vec<String> {
    let check = packd(
        &[
            "check-broker",
            "--broker",
            &format!("mqtt://127.0.0.1:{port}"),
        ],
        "",
    );
    assert_eq!(check.code, 0, "{}{}", check.out, check.err);
    let lines = check.out.lines();
    lines
        .filter_map(|line| Some(line.strip_prefix("lacks  ")?.split(':').next()?.into()))
        .collect()
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_that_hangs_up_on_version_5_gets_3_1_1() {
    let broker = Mosquitto::start();
    let port = lesser_broker(broker.port, |kind, body| kind != 0x10 || body[6] == 4);
    assert!(pack_through(port, broker.port).contains("speaks only MQTT 3.1.1"));
    assert_eq!(lacks(port), ["MQTT 5"]);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_message_over_64_mib_on_version_3_1_1_is_refused_and_the_line_goes_on() {
    let broker = Mosquitto::start();
    let port = lesser_broker(broker.port, |kind, body| kind != 0x10 || body[6] == 4);
    let site = Site::new(QUICK);
    let daemon = site.join(port).ready();
    let mut camera = Client::connect(broker.port, "packd/line1/out/error");
    camera.publish("packd/line1/in/camera", vec![b' '; 65 << 20], false);
    let error = camera.expect_with("out/error", "code", "too_large");
    assert!(
        error["message"]
            .as_str()
            .unwrap()
            .contains("68157440 bytes")
    );
    let mut devices = Devices::connect(broker.port, "line1");
    devices.pack(&catch(1, 1));
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);
    assert!(daemon.resident_megabytes("VmHWM") < 100);

    // It was acknowledged, so it does not come again.
    drop(daemon);
    let _daemon = site.join(port).ready();
    devices.pack(&catch(1, 2));
    assert_eq!(site.count("events WHERE oversize"), 1);
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_may_take_eight_filters_at_once_and_turn_keep_alive_off() {
    let broker = Mosquitto::start();
    let port = lesser_broker(broker.port, |kind, body| {
        if kind == 0x20 {
            body[2] += 3;
            body.extend([0x13, 0, 0]);
        }
        ![0x82, 0xA2].contains(&kind)
            || body.windows(6).filter(|part| part == b"packd/").count() <= 8
    });
    assert!(!pack_through(port, broker.port).contains("WARN"));
    assert_eq!(lacks(port), [""; 0]);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_may_keep_no_retained_messages() {
    let broker = Mosquitto::with("retain_available false\nmax_packet_size 100000");
    let site = Site::new(QUICK);
    let (mut devices, daemon) = (
        Devices::connect(broker.port, "line1"),
        site.join(broker.port).ready(),
    );
    devices.pack(&catch(2, 1));
    devices.await_packed(2);
    assert!(daemon.log().contains("keeps no retained messages"));
    let second = Site::new(QUICK);
    let mut second = second.spawn(&[
        "--broker",
        &format!("mqtt://127.0.0.1:{}", broker.port),
        "--name",
        "other",
    ]);
    assert_eq!(second.exit_code(), 2);
    assert_eq!(
        lacks(broker.port),
        [
            "retained messages",
            "retained messages to a wildcard",
            "messages of 1 MiB"
        ]
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_that_packd_cannot_use_fails_the_check() {
    let broker = Mosquitto::with("max_qos 0");
    let check = packd(
        &[
            "check-broker",
            "--broker",
            &format!("mqtt://127.0.0.1:{}", broker.port),
        ],
        "",
    );
    assert!(
        check.code == 1 && check.out.contains("lacks  messages at QoS 1"),
        "{}{}",
        check.out,
        check.err
    );
}

pub(crate) fn text(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_be_bytes()[..], text.as_bytes()].concat()
}

pub(crate) const V3_1_1: (&str, u8) = ("MQTT", 4);

/// The body of a CONNECT for a kept session.
pub(crate) fn greeting(
    (protocol, level): (&str, u8),
    client_id: &str,
    user: Option<&str>,
) -> Vec<u8> {
    let flags = if user.is_some() { 0xC0 } else { 0 };
    let login = user.map_or(Vec::new(), |user| [text(user), text(PASSWORD)].concat());
    [
        text(protocol),
        vec![level, flags, 0, 60],
        text(client_id),
        login,
    ]
    .concat()
}

pub(crate) fn subscribe(stream: &mut TcpStream, filter: &str) {
    write_packet(stream, 0x82, &[vec![0, 1], text(filter), vec![1]].concat());
    assert_eq!(read_packet(stream).unwrap(), (0x90, vec![0, 1, 1]));
}

/// Disconnects, and returns once the broker has hung up.
pub(crate) fn leave(mut stream: TcpStream) {
    write_packet(&mut stream, 0xE0, &[]);
    while read_packet(&mut stream).is_some() {}
}

/// Connects with a kept session, and gives the answer's body.
pub(crate) fn connect(
    port: u16,
    version: (&str, u8),
    client_id: &str,
    user: Option<&str>,
) -> (TcpStream, Option<Vec<u8>>) {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    write_packet(&mut stream, 0x10, &greeting(version, client_id, user));
    let answer = read_packet(&mut stream).map(|(_, body)| body);
    (stream, answer)
}

#[test]
fn the_embedded_broker_takes_mqtt_3_1_and_any_client_id() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let port = daemon.port("broker");
    let sender = Client::connect(port, "none");
    let long = "x".repeat(200);
    for (version, client_id, kept) in [
        (("MQIsdp", 3), "plc/1", 0),
        (("MQTT", 4), "plc\\1", 1),
        (("MQTT", 4), &long, 1),
    ] {
        let (mut first, answer) = connect(port, version, client_id, None);
        assert_eq!(answer.unwrap(), [0, 0]);
        subscribe(&mut first, "to/plc");
        let (mut again, answer) = connect(port, version, client_id, None);
        assert_eq!(answer.unwrap(), [kept, 0]);
        sender.publish("to/plc", "hello", false);
        assert!(read_packet(&mut again).unwrap().1.ends_with(b"hello"));
    }
    assert_eq!(daemon.log().matches("whose connection now ends").count(), 3);
    assert_eq!(connect(port, ("MQTT", 9), "a", None).1, None);
    eventually("the log line", || {
        daemon
            .log()
            .contains("did not begin with a CONNECT")
            .then_some(())
    });
}

/// Leaves a session behind that keeps the messages of this filter.
fn abandon(port: u16, client_id: &str, filter: &str) {
    let (mut stream, _) = connect(port, V3_1_1, client_id, None);
    subscribe(&mut stream, filter);
    leave(stream);
}

fn is_kept(port: u16, client_id: &str) -> bool {
    connect(port, V3_1_1, client_id, None).1.unwrap() == [1, 0]
}

#[test]
fn abandoned_sessions_share_one_limit_and_a_small_one_outlasts_them() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let port = daemon.port("broker");
    abandon(port, "robot", "to/robot");
    (0..100).for_each(|number| abandon(port, &format!("tab{number}"), "bulk/#"));
    let before = daemon.resident_megabytes("VmHWM");
    let mut sender = Client::connect(port, "to/robot");
    // Each session alone may hold this, and all of them would hold 400 MB.
    (0..40).for_each(|_| sender.publish("bulk/a", vec![0; 100_000], false));
    sender.publish("to/robot", "place", false);
    sender.expect("to/robot");
    assert!(daemon.resident_megabytes("VmHWM") < before + 64);
    let (mut robot, _) = connect(port, V3_1_1, "robot", None);
    assert!(read_packet(&mut robot).unwrap().1.ends_with(b"place"));
    let kept = (0..100).filter(|number| is_kept(port, &format!("tab{number}")));
    assert_eq!(kept.count(), 8);
    assert!(
        daemon
            .log()
            .contains("an absent client's session has ended")
    );
}

#[test]
fn of_too_many_abandoned_sessions_the_oldest_ends() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let port = daemon.port("broker");
    (0..1010).for_each(|number| leave(connect(port, V3_1_1, &number.to_string(), None).0));
    assert!(!is_kept(port, "0") && is_kept(port, "1000"));
}
