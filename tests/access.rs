//! Passwords, TLS, and who may publish what.

use std::fs;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rumqttc::{ConnectionError, MqttOptions};

use crate::fish_cell::QUICK;
use crate::support::{
    Client, Devices, Mosquitto, PASSWORD, Site, catch, command, eventually, http,
};

/// A device's forged command is not delivered, and packd's own is.
fn assert_only_packd_commands(port: u16, user: &str) {
    let forger = Client::log_in(port, "packd/line1/receipt", Some(user));
    let (mut devices, fish) = (Devices::log_in(port, "line1", Some(user)), catch(2, 1));
    forger.publish(
        "packd/line1/out/robot",
        r#"{"id": "forged", "action": "place", "fish": "x"}"#,
        false,
    );
    devices.pack(&fish);
    devices.await_packed(2);
    devices.assert_sound(&fish);
}

pub(crate) fn is_refused(port: u16, client_id: &str, login: Option<(&str, &str)>) -> bool {
    let mut options = MqttOptions::new(client_id, "127.0.0.1", port);
    if let Some((user, password)) = login {
        options.set_credentials(user, password);
    }
    matches!(
        rumqttc::Client::new(options, 1).1.recv().unwrap(),
        Err(ConnectionError::ConnectionRefused(_))
    )
}

#[test]
fn a_password_guards_the_embedded_broker_and_the_page() {
    let site = Site::new(&format!(
        "access = {{ username = 'plant', password_file = 'password' }}\n{QUICK}"
    ));
    fs::write(site.path("password"), format!("\u{FEFF}{PASSWORD}\r\n")).unwrap();
    let daemon = site
        .spawn(&[
            "--listen",
            "127.0.0.1:0",
            "--websocket",
            "off",
            "--log-level",
            "trace",
        ])
        .ready();
    let port = daemon.port("broker");
    assert!(is_refused(port, "a", None) && is_refused(port, "a", Some(("plant", "wrong"))));
    assert!(is_refused(port, "packd-edge", Some(("plant", PASSWORD))));
    assert_only_packd_commands(port, "plant");

    let login = format!(
        "Authorization: Basic {}",
        base64::Engine::encode(
            &base64::prelude::BASE64_STANDARD,
            format!("plant:{PASSWORD}")
        )
    );
    for path in ["/", "/metrics", "/api/cells"] {
        let status = |headers: &[&str]| {
            http(daemon.port("http"), &format!("GET {path}"), headers, "").status
        };
        assert_eq!(
            [
                status(&[]),
                status(&["Authorization: Basic cGxhbnQ6"]),
                status(&[&login])
            ],
            [401, 401, 200]
        );
    }
    assert!(!daemon.log().contains("s3cret") && !site.export().contains("s3cret"));
}

#[test]
fn other_sites_cannot_act_through_the_page_or_the_websocket() {
    let site = Site::new(&format!("access.hosts = ['edge.example']\n{QUICK}"));
    let daemon = site.start();
    let pause = |headers: &[&str]| {
        http(
            daemon.port("http"),
            "POST /api/cells/line1/in/operator",
            headers,
            r#"{"action": "pause"}"#,
        )
        .status
    };
    for headers in [
        &[][..],
        &["X-Packd: 1", "Origin: http://other.example"],
        &["X-Packd: 1", "Origin: http://127.0.0.1:1"],
        &["X-Packd: 1", "Origin: null"],
        &[
            "X-Packd: 1",
            "Host: other.example",
            "Origin: http://other.example",
        ],
    ] {
        assert_eq!(pause(headers), 403, "{headers:?}");
    }
    assert_eq!(
        http(
            daemon.port("http"),
            "GET /api/cells",
            &["Host: other.example"],
            ""
        )
        .status,
        403
    );
    assert_eq!(daemon.post("/api/cells/line1/in/robot", "{}").status, 404);
    assert_eq!(site.count("events WHERE kind = 'in'"), 0);
    assert_eq!(
        pause(&[
            "X-Packd: 1",
            "Host: edge.example:8080",
            "Origin: http://edge.example:8080"
        ]),
        200
    );
    assert_eq!(site.count("commands WHERE action = 'stop'"), 1);

    let upgrade = [
        "Upgrade: websocket",
        "Connection: Upgrade",
        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==",
        "Sec-WebSocket-Version: 13",
    ];
    let from = |origin: &str| {
        http(
            daemon.port("websocket"),
            "GET /mqtt",
            &[&upgrade[..], &[origin]].concat(),
            "",
        )
        .status
    };
    assert_eq!(
        [
            "Origin: http://other.example",
            "Origin: http://localhost:1880",
            "Origin: https://edge.example"
        ]
        .map(from),
        [403, 101, 101]
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn the_shipped_settings_work_together_and_only_packd_commands() {
    let (site, broker) = (
        Site::new(include_str!("../config/docker/packd.toml")),
        Mosquitto::shipped(),
    );
    let mut packd = command();
    packd.envs([
        ("PACKD_MQTT__PASSWORD", PASSWORD),
        ("PACKD_ACCESS__PASSWORD", PASSWORD),
        ("PACKD_HOME_ASSISTANT__DISCOVERY", "true"),
    ]);
    let daemon = site
        .launch(
            packd.arg("run"),
            &[
                "--broker",
                &format!("mqtt://127.0.0.1:{}", broker.port),
                "--log-level",
                "trace",
            ],
        )
        .ready();
    assert!(is_refused(broker.port, "a", None));
    assert_only_packd_commands(broker.port, "device");

    let mut dashboard = Client::log_in(broker.port, "#", Some("dashboard"));
    dashboard.expect("homeassistant/device/packd_line1/config");
    dashboard.publish("packd/line1/in/camera", "{}", false);
    dashboard.publish("packd/line1/in/operator", r#"{"action": "pause"}"#, false);
    dashboard.expect_with("line1/state", "status", "paused");
    assert_eq!(site.count("events WHERE topic LIKE '%/out/error'"), 0);
    assert!(!daemon.log().contains("s3cret") && !site.export().contains("s3cret"));

    drop(daemon);
    while dashboard.expect("edge/status").text != "offline" {}
    let mut late = Client::log_in(broker.port, "packd/#", Some("dashboard"));
    assert_eq!(
        (
            late.expect("edge/status").text,
            &late.expect("line1/state").json()["fish_packed"]
        ),
        ("offline".into(), &2.into())
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn tls_checks_the_broker_and_shows_a_client_certificate() {
    let files = Site::new("");
    let named = |name: &str| {
        let mut params = CertificateParams::new([name.into()]).unwrap();
        params.distinguished_name.push(DnType::CommonName, name);
        params
    };
    let [authority, _] = ["ca", "stranger"].map(|name| {
        let mut params = named(name);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        let authority = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        fs::write(files.path(&format!("{name}.pem")), authority.pem()).unwrap();
        authority
    });
    for name in ["localhost", "edge", "::1"] {
        let key = KeyPair::generate().unwrap();
        fs::write(
            files.path(&format!("{name}.pem")),
            named(name).signed_by(&key, &authority).unwrap().pem(),
        )
        .unwrap();
        fs::write(files.path(&format!("{name}.key")), key.serialize_pem()).unwrap();
    }
    let folder = files.path("");
    let broker = Mosquitto::with(&format!(
        "cafile {folder}ca.pem\ncertfile {folder}localhost.pem\nkeyfile {folder}localhost.key\nrequire_certificate true"
    ));

    if let Ok(free) = std::net::TcpListener::bind("[::1]:0") {
        let port = free.local_addr().unwrap().port();
        drop(free);
        let _six = Mosquitto::with(&format!(
            "listener {port} ::1\ncertfile {folder}::1.pem\nkeyfile {folder}::1.key"
        ));
        let site = Site::new(&format!("mqtt.ca_file = '{folder}ca.pem'"));
        site.spawn(&["--broker", &format!("mqtts://[::1]:{port}")])
            .ready();
    }

    let identity = format!("cert_file = '{folder}edge.pem'\nkey_file = '{folder}edge.key'");
    for (host, authority, identity, failure) in [
        ("localhost", "ca", &*identity, None),
        ("localhost", "stranger", &identity, Some("UnknownIssuer")),
        ("127.0.0.1", "ca", &identity, Some("not valid for name")),
        ("localhost", "ca", "", Some("no connection to the broker")),
    ] {
        let site = Site::new(&format!(
            "[mqtt]\nca_file = '{folder}{authority}.pem'\n{identity}"
        ));
        let daemon = site.spawn(&["--broker", &format!("mqtts://{host}:{}", broker.port)]);
        let Some(failure) = failure else {
            assert_eq!(daemon.ready().terminate(), 0);
            continue;
        };
        eventually(failure, || daemon.log().contains(failure).then_some(()));
        assert_eq!(daemon.get("/healthz").status, 503);
    }
}
