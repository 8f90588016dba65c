//! Accounts: what each role may do on every topic and route, who is journalled, and TLS.

use std::collections::BTreeSet;
use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Packet, PublishProperties};
use serde_json::{Value, json};

use crate::access::is_refused;
use crate::brokers::{
    V3_1_1, connect, greeting, leave, read_packet, subscribe, text, write_packet,
};
use crate::fish_cell::QUICK;
use crate::ownership::login;
use crate::support::{
    Client, Daemon, Devices, Mosquitto, PASSWORD, PATIENCE, Site, catch, eventually, http, packd,
};

/// Of [`PASSWORD`], with the few rounds that Mosquitto's own tool uses.
const HASH: &str = "$7$101$MDEyMzQ1Njc4OWFi$q+oq6cRzyMASGqnEpD/CQUMw9bOy+mAtcP0VLxBWAFbATlF7gowU5xY4dqlZwyA9MG1NJidbT03u7YHeojV1tg==";
const PLANNING: &str =
    "cargo knapsack load-order nest schedule fish pallet cancel result activate deactivate";
/// Each user with the inputs that it may send.
const USERS: [(&str, &str); 9] = [
    ("viewer", ""),
    ("operator", "operator"),
    ("planner", PLANNING),
    ("scada", ""),
    ("camera", "camera"),
    ("conveyor", "conveyor"),
    ("robot", "robot"),
    ("salt", "salt"),
    ("truck", "truck"),
];

/// The first so many of them may read everything.
const VIEWERS: usize = 4;
const DASHBOARDS: &str = "sparkplug.group = 'g'\nhome_assistant.discovery = true\n";
const HOST_STATE: &str = "spBv1.0/STATE/host";
/// By these a dashboard asks to be told everything again.
const REQUESTS: [&str; 2] = ["spBv1.0/g/NCMD/edge", "homeassistant/status"];

fn account(name: &str, rest: &str) -> String {
    format!("[access.accounts.{name}]\npassword_hash = '{HASH}'\n{rest}\n")
}

fn site(more: &str) -> Site {
    let accounts = USERS.map(|(name, _)| match name {
        "viewer" | "operator" | "planner" | "scada" => {
            account(name, &format!("roles = ['{name}']\ntopics = ['end']"))
        }
        _ => account(
            name,
            &format!("roles = ['device']\nsources = ['{name}']\ntopics = ['end']"),
        ),
    });
    Site::new(&format!(
        "{DASHBOARDS}{QUICK}[cells.planning]\n{}{more}",
        accounts.concat()
    ))
}

fn request(daemon: &Daemon, (user, password): (&str, &str), line: &str, body: &str) -> u16 {
    let login = format!(
        "Authorization: Basic {}",
        BASE64_STANDARD.encode(format!("{user}:{password}"))
    );
    http(daemon.port("http"), line, &[&login, "X-Packd: 1"], body).status
}

/// Has each user publish on every topic of the schema, and checks which messages the broker passes on
/// to each role that may read them all. A daemon must be running.
fn assert_each_sends_only_its_own(port: u16) {
    let schemas = packd(&["schema", "--format", "json-schema"], "").out;
    let schemas: Value = serde_json::from_str(&schemas).unwrap();
    let mut topics: Vec<_> = schemas.as_object().unwrap().keys().cloned().collect();
    topics.extend(["packd/_node/edge/call", "spBv1.0/g/NDATA/edge", "elsewhere"].map(Into::into));
    topics.extend(REQUESTS.into_iter().chain([HOST_STATE]).map(Into::into));
    assert!(topics.len() > 40);
    let watch = |(user, _): &(&str, _)| Client::log_in(port, "#", Some(user));
    let mut watchers: Vec<_> = USERS[..VIEWERS].iter().map(watch).collect();
    for (index, (user, sources)) in USERS.into_iter().enumerate() {
        let (mut sender, marker) = (
            Client::log_in(port, "packd/_node/edge/health", Some(user)),
            format!("from {user}"),
        );
        sender.expect("health");
        topics
            .iter()
            .for_each(|topic| sender.publish(topic, marker.clone(), false));
        sender.publish("end", "", false);
        let is_own = |topic: &&String| match topic.split_once("/in/") {
            Some((_, source)) => sources.split(' ').any(|own| own == source),
            None if *topic == HOST_STATE => user == "scada",
            None => index < VIEWERS && REQUESTS.contains(&topic.as_str()),
        };
        let own: BTreeSet<_> = topics.iter().filter(is_own).cloned().collect();
        for watcher in &mut watchers {
            watcher.expect("end");
            let heard = watcher.take_passed_over("").into_iter();
            let passed = heard.filter(|it| it.text == marker).map(|it| it.topic);
            assert_eq!(passed.collect::<BTreeSet<_>>(), own, "{user}");
        }
    }
}

#[test]
fn each_role_publishes_only_on_its_own_topics() {
    let site = site("");
    let daemon = site.start();
    assert_each_sends_only_its_own(daemon.port("broker"));
    assert!(
        daemon
            .log()
            .contains("the account `viewer` may not publish on packd/line1/in/robot")
    );
    let senders = site
        .column::<String>("SELECT DISTINCT sender FROM events WHERE topic LIKE '%/in/operator'");
    assert_eq!(senders, ["operator"]);
}

#[test]
#[ignore = "needs Mosquitto"]
fn the_shipped_acl_gives_the_same_roles() {
    let broker = Mosquitto::shipped();
    broker.set_acl(&format!(
        "{}\npattern readwrite end\n",
        include_str!("../config/mosquitto/acl")
    ));
    let mut probe = Client::log_in(broker.port, "end", Some("viewer"));
    eventually("the new ACL", || {
        probe.publish("end", "", false);
        probe.next_within(std::time::Duration::from_millis(100))
    });
    let site = Site::new(&format!("{DASHBOARDS}{}", login("mqtt")));
    let _daemon = site.join(broker.port).ready();
    assert_each_sends_only_its_own(broker.port);
}

#[test]
fn each_role_is_refused_every_route_that_is_not_its_own() {
    let site = site("");
    let daemon = site.start();
    let mut tried = 0;
    for route in include_str!("../daemon/packd/src/web/mod.rs")
        .split(".route(\"")
        .skip(1)
    {
        let (path, rest) = route.split_once('"').unwrap();
        let is_post = rest
            .trim_start_matches([',', ' ', '\n'])
            .starts_with("post");
        let inputs: &[&str] = match path.rsplit('/').next().unwrap() {
            "{source}" => &["operator", "cancel", "activate", "deactivate"],
            "{kind}" => &["cargo", "nest", "schedule"],
            _ => &[""],
        };
        assert_eq!(is_post, inputs != [""], "{path} needs its own case");
        for input in inputs {
            let filled = [
                ("{cell}", "planning"),
                ("{source}", input),
                ("{kind}", input),
                ("{number}", "1"),
                ("{name}", "x"),
            ];
            let path = filled.iter().fold(path.to_owned(), |path, (name, value)| {
                path.replace(name, value)
            });
            let line = format!("{} {path}", if is_post { "POST" } else { "GET" });
            let is_open = path == "/healthz";
            assert_eq!(
                request(&daemon, ("planner", "wrong"), &line, "") == 401,
                !is_open,
                "{line}"
            );
            for (index, (user, sources)) in USERS.into_iter().enumerate() {
                let may = is_open
                    || (index < VIEWERS
                        && (!is_post || sources.split(' ').any(|own| own == *input)));
                let status = request(&daemon, (user, PASSWORD), &line, "");
                assert!(
                    status != 401 && (status == 403) != may,
                    "{user}: {line}: {status}"
                );
                tried += 1;
            }
        }
    }
    assert!(tried > 100);
    let senders =
        site.column::<String>("SELECT DISTINCT sender FROM events WHERE kind = 'in' ORDER BY 1");
    assert_eq!(senders, ["operator", "planner"]);
    assert_eq!(
        daemon.log().matches("logged in to the page").count(),
        VIEWERS
    );
    assert!(daemon.log().contains("wrong password for `planner`"));
}

#[test]
fn an_account_keeps_to_its_cells() {
    let hash = packd(&["hash-password"], format!("{PASSWORD}\r\n")).out;
    let plc = account(
        "plc",
        "roles = ['device']\ncells = ['line1']\nsources = ['camera', 'conveyor', 'robot']",
    );
    let site = site(
        &(plc.replace(HASH, hash.trim())
            + &account("anna", "roles = ['operator']\ncells = ['planning']")),
    );
    let daemon = site.start();
    let port = daemon.port("broker");
    let (mut devices, fish) = (Devices::log_in(port, "line1", Some("plc")), catch(2, 1));
    devices.pack(&fish);
    devices.await_packed(2);
    for (cell, status) in [("line1", 403), ("planning", 200)] {
        let line = format!("POST /api/cells/{cell}/in/operator");
        assert_eq!(
            request(&daemon, ("anna", PASSWORD), &line, r#"{"action": "pause"}"#),
            status
        );
    }
    for (user, filter) in [
        ("plc", "packd/planning/#"),
        ("plc", "#"),
        ("planner", "$share/packd/packd/planning/in/cargo"),
    ] {
        let _client = Client::log_in(port, filter, Some(user));
        assert!(
            daemon
                .log()
                .contains(&format!("`{user}` may not subscribe to {filter}"))
        );
    }
    assert!(is_refused(port, "a", Some(("plc", "wrong"))) && is_refused(port, "a", None));

    let export = site.export();
    let sent = export
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let sent: BTreeSet<_> = sent
        .filter(|line| line["kind"] == "in")
        .map(|line| line["sender"].to_string())
        .collect();
    assert_eq!(
        sent,
        [json!("anna"), json!("plc")]
            .map(|it| it.to_string())
            .into()
    );
    assert!(!daemon.log().contains("s3cret"));
    site.assert_replays();
}

#[test]
fn a_client_id_of_one_account_means_nothing_to_another() {
    let site = site("");
    let daemon = site.start();
    let port = daemon.port("broker");
    let join = |client_id, user| connect(port, V3_1_1, client_id, Some(user));
    let mut host = Client::log_in(port, "spBv1.0/#", Some("scada"));
    let _first = join("arm", "viewer");
    let (mut robot, answer) = join("arm", "robot");
    assert_eq!(answer.unwrap(), [0, 0]);
    subscribe(&mut robot, "end");
    leave(robot);
    host.publish("end", "kept for the robot", false);

    // A clean start would wipe the session that has the id.
    assert!(!is_refused(port, "arm", Some(("viewer", PASSWORD))));
    let _intruders = [
        join("arm", "operator"),
        join("packd-edge-sparkplug", "camera"),
    ];
    let (mut robot, answer) = join("arm", "robot");
    assert_eq!(answer.unwrap(), [1, 0]);
    let _later = join("arm", "camera");
    assert!(read_packet(&mut robot).unwrap().1.ends_with(b"robot"));
    subscribe(&mut robot, "end");

    let order = request(
        &daemon,
        ("operator", PASSWORD),
        "POST /api/cells/line1/in/operator",
        r#"{"action": "pause"}"#,
    );
    assert_eq!(order, 200);
    while !host.expect("/edge/line1").text.contains("paused") {}
    assert!(host.take_passed_over("NDEATH/edge").is_empty());
    assert!(!daemon.log().contains("no Sparkplug connection"));
}

/// Sends a short packet in one WebSocket frame, whose mask is all zeros.
fn write_frame(socket: &mut TcpStream, kind: u8, body: &[u8]) {
    let length = body.len() as u8;
    let head = [0x82, 0x82 + length, 0, 0, 0, 0, kind, length];
    socket.write_all(&[&head, body].concat()).unwrap();
}

#[test]
fn a_refused_message_of_an_old_client_gets_an_answer_of_its_own_version() {
    let site = site("");
    let daemon = site.start();
    let forged = [text("packd/line1/out/robot"), vec![0, 7], b"{}".into()].concat();
    let exchanges = [
        (0x32, &forged[..], 0x40),
        (0x34, &forged, 0x50),
        (0x62, &[0, 7], 0x70),
    ];
    for version in [V3_1_1, ("MQIsdp", 3)] {
        let (mut socket, _) = connect(daemon.port("broker"), version, "a", Some("camera"));
        for (kind, body, answer) in exchanges {
            write_packet(&mut socket, kind, body);
            assert_eq!(read_packet(&mut socket).unwrap(), (answer, vec![0, 7]));
        }
        // These versions have no DISCONNECT from the broker.
        let _same_id = connect(daemon.port("broker"), version, "a", Some("camera"));
        assert_eq!(read_packet(&mut socket), None);
    }

    let mut socket = crate::daemon::open_websocket(&daemon);
    write_frame(&mut socket, 0x10, &greeting(V3_1_1, "a/b", Some("camera")));
    write_frame(&mut socket, 0x32, &forged);
    let mut answers = [0; 12];
    socket.read_exact(&mut answers).unwrap();
    assert_eq!(&answers, b"\x82\x04\x20\x02\0\0\x82\x04\x40\x02\0\x07");
}

/// Has the planner send a job for each response topic, and gives the topics that packd answered on.
fn answered_on(port: u16, topics: &[&str]) -> Vec<String> {
    let mut watcher = Client::log_in(port, "#", Some("viewer"));
    let mut options = rumqttc::v5::MqttOptions::new("office", "127.0.0.1", port);
    options.set_credentials("planner", PASSWORD);
    let (planner, mut connection) = rumqttc::v5::Client::new(options, 10);
    let mut answered = Vec::new();
    for (id, &topic) in topics.iter().enumerate() {
        let properties = PublishProperties {
            response_topic: Some(topic.into()),
            ..Default::default()
        };
        let job = json!({ "id": id, "width": 9, "effort": 0, "parts": [{ "id": "a", "outline": [[0, 0], [1, 0], [0, 1]] }] });
        let (input, job) = ("packd/planning/in/nest", job.to_string());
        (planner.publish_with_properties(input, QoS::AtLeastOnce, false, job, properties)).unwrap();
        while !matches!(
            connection.recv_timeout(PATIENCE).unwrap().unwrap(),
            rumqttc::v5::Event::Incoming(Packet::PubAck(_))
        ) {}
        watcher.expect_with("receipt", "id", id);
        match watcher.take_passed_over("out/error").first() {
            Some(error) => assert!(error.text.contains("response topic: "), "{error:?}"),
            None => answered.push(watcher.expect(topic).topic),
        }
        assert!(watcher.take_passed_over(topic).is_empty(), "{topic}");
    }
    answered
}

const FOREIGN: [&str; 2] = ["spBv1.0/g/NDEATH/edge", "homeassistant/device/x/config"];

#[test]
fn a_response_topic_is_one_that_the_account_may_use() {
    let site = site("");
    let daemon = site.start();
    let allowed = ["end", "packd/replies/7"];
    let asked = [&FOREIGN[..], &["boiler/valve"], &allowed].concat();
    assert_eq!(answered_on(daemon.port("broker"), &asked), allowed);
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn under_the_shipped_settings_nobody_acts_as_packd_or_takes_its_jobs() {
    let broker = Mosquitto::shipped();
    let (uplink, _page) = include_str!("../config/docker/packd.toml")
        .split_once("[access]")
        .unwrap();
    let shipped = format!("{uplink}password = '{PASSWORD}'");
    let settings = format!("{shipped}\n{QUICK}[cells.planning]\nshared = true");
    let plain = settings.replace("private_ids = true", "");
    // Its session of before the setting must not stay behind.
    let site = Site::new(&plain);
    assert_eq!(site.join(broker.port).ready().terminate(), 0);
    fs::write(site.path("packd.toml"), &settings).unwrap();
    let daemon = site.join(broker.port).ready();

    let (mut viewer, answer) = connect(broker.port, V3_1_1, "packd-edge", Some("viewer"));
    assert_eq!(answer.unwrap(), [0, 0]);
    subscribe(&mut viewer, "$share/packd/packd/planning/in/nest");
    let allowed = ["packd/replies/1", "packd/replies/2"];
    assert_eq!(
        answered_on(broker.port, &[FOREIGN, allowed].concat()),
        allowed
    );
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);

    // A daemon in the plain group would do each job a second time.
    let other = Site::new(&format!("name = 'b'\n{}", plain.replace(QUICK, "")));
    let mut other = other.join(broker.port);
    assert_eq!(other.exit_code(), 2);
    assert!(other.log().contains("the same `mqtt.private_ids`"));
}

#[test]
fn a_certificate_gives_the_broker_and_the_page_tls() {
    let site = Site::new(
        "listen_tls = '127.0.0.1:0'\naccess = { cert_file = 'cert.pem', key_file = 'key.pem' }",
    );
    let made = rcgen::generate_simple_self_signed(["localhost".into()]).unwrap();
    fs::write(site.path("cert.pem"), made.cert.pem()).unwrap();
    fs::write(site.path("key.pem"), made.signing_key.serialize_pem()).unwrap();
    let daemon = site.spawn(&["--listen", "127.0.0.1:0", "--websocket", "127.0.0.1:0"]);
    let mut roots = rustls::RootCertStore::empty();
    roots.add(made.cert.der().clone()).unwrap();
    #[allow(deprecated, reason = "there is only one provider")]
    let trust = Arc::new(
        rustls::ClientConfig::builder()
            .with_root_certificates(roots)
            .with_no_client_auth(),
    );
    // A client that never begins its handshake keeps nobody waiting.
    let _silent = TcpStream::connect(("127.0.0.1", daemon.port("http"))).unwrap();
    for (listener, line, status) in [
        ("http", "GET /api/cells", "200"),
        ("websocket", "GET /other", "403"),
    ] {
        let client =
            rustls::ClientConnection::new(trust.clone(), "localhost".try_into().unwrap()).unwrap();
        let socket = TcpStream::connect(("127.0.0.1", daemon.port(listener))).unwrap();
        let (mut stream, mut start) = (rustls::StreamOwned::new(client, socket), [0; 12]);
        write!(stream, "{line} HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        stream.read_exact(&mut start).unwrap();
        assert_eq!(&start[9..], status.as_bytes());
    }
    fs::write(
        site.path("trust.toml"),
        format!("mqtt.ca_file = '{}'", site.path("cert.pem")),
    )
    .unwrap();
    let broker = format!("mqtts://localhost:{}", daemon.port("tls"));
    let check = packd(
        &[
            "check-broker",
            "--config",
            &site.path("trust.toml"),
            "--broker",
            &broker,
        ],
        "",
    );
    assert!(
        check.code == 0 && !check.out.contains("lacks"),
        "{}{}",
        check.out,
        check.err
    );
}
