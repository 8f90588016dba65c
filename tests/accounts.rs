//! Accounts: what each role may do on every topic and route, who is journalled, and TLS.

use std::collections::BTreeSet;
use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use crate::access::is_refused;
use crate::fish_cell::QUICK;
use crate::support::{
    Client, Daemon, Devices, Mosquitto, PASSWORD, Site, catch, eventually, http, packd,
};

/// Of [`PASSWORD`], with the few rounds that Mosquitto's own tool uses.
const HASH: &str = "$7$101$MDEyMzQ1Njc4OWFi$q+oq6cRzyMASGqnEpD/CQUMw9bOy+mAtcP0VLxBWAFbATlF7gowU5xY4dqlZwyA9MG1NJidbT03u7YHeojV1tg==";
const PLANNING: &str =
    "cargo knapsack load-order nest schedule fish pallet cancel result activate deactivate";
/// Each user with the inputs that it may send.
const USERS: [(&str, &str); 8] = [
    ("viewer", ""),
    ("operator", "operator"),
    ("planner", PLANNING),
    ("camera", "camera"),
    ("conveyor", "conveyor"),
    ("robot", "robot"),
    ("salt", "salt"),
    ("truck", "truck"),
];

fn account(name: &str, rest: &str) -> String {
    format!("[access.accounts.{name}]\npassword_hash = '{HASH}'\n{rest}\n")
}

fn site(more: &str) -> Site {
    let accounts = USERS.map(|(name, _)| match name {
        "viewer" | "operator" | "planner" => {
            account(name, &format!("roles = ['{name}']\ntopics = ['end']"))
        }
        _ => account(
            name,
            &format!("roles = ['device']\nsources = ['{name}']\ntopics = ['end']"),
        ),
    });
    Site::new(&format!(
        "{QUICK}[cells.planning]\n{}{more}",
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

/// Has each user publish on every topic of the schema, and checks which messages the broker passes on.
fn assert_each_sends_only_its_own(port: u16) {
    let schemas = packd(&["schema", "--format", "json-schema"], "").out;
    let schemas: Value = serde_json::from_str(&schemas).unwrap();
    let mut topics: Vec<_> = schemas.as_object().unwrap().keys().cloned().collect();
    topics.extend(["packd/_node/edge/call", "spBv1.0/g/NDATA/edge", "elsewhere"].map(Into::into));
    assert!(topics.len() > 40);
    let mut watcher = Client::log_in(port, "#", Some("viewer"));
    for (user, sources) in USERS {
        let (sender, marker) = (
            Client::log_in(port, "packd/line1/state", Some(user)),
            format!("from {user}"),
        );
        topics
            .iter()
            .for_each(|topic| sender.publish(topic, marker.clone(), false));
        sender.publish("end", "", false);
        watcher.expect("end");
        let heard = watcher.take_passed_over("").into_iter();
        let passed: BTreeSet<_> = heard
            .filter(|it| it.text == marker)
            .map(|it| it.topic)
            .collect();
        let is_own = |topic: &&String| {
            topic
                .split_once("/in/")
                .is_some_and(|(_, source)| sources.split(' ').any(|own| own == source))
        };
        assert_eq!(
            passed,
            topics.iter().filter(is_own).cloned().collect(),
            "{user}"
        );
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
                    || (index < 3 && (!is_post || sources.split(' ').any(|own| own == *input)));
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
    assert_eq!(daemon.log().matches("logged in to the page").count(), 3);
    assert!(daemon.log().contains("wrong password for `planner`"));
}

#[test]
fn an_account_keeps_to_its_cells_and_cannot_take_anothers_client_id() {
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
    let logins = daemon.log();
    let logins = logins
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let robot = logins
        .into_iter()
        .find(|line| line["account"] == "plc")
        .unwrap();
    assert!(is_refused(
        port,
        robot["client_id"].as_str().unwrap(),
        Some(("camera", PASSWORD))
    ));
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
