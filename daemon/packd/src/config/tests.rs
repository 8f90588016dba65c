use super::*;

fn load(toml: &str, variables: &[(&str, &str)], mut flags: Flags) -> Result<Config, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, toml).unwrap();
    flags.config = Some(file.path().into());
    let variables = variables
        .iter()
        .map(|&(name, value)| (name.into(), value.into()));
    Config::from_layers(&flags, variables.collect()).map_err(|why| why.to_string())
}

fn fish<'a>(config: &'a Config, cell: &str) -> &'a FishSettings {
    let CellSettings::Fish(settings) = &config.plant.cells[cell] else {
        panic!("{cell} is no fish cell")
    };
    settings
}

#[test]
fn each_layer_overrules_the_one_before() {
    let toml = "name = 'file'\nprefix = 'file'\nkeep_alive = 7\n[cells.Line-A]\nsalt_grams = 1\neffort = 3";
    let variables = [
        ("PACKD_NAME", "variable"),
        ("PACKD_PREFIX", "variable"),
        ("PACKD_CELLS__LINE_A__SALT_GRAMS", "2"),
        ("PACKD_CELLS__LINE_A__ANGLE_RANGE", "[-90, 90]"),
        ("OTHER", "ignored"),
    ];
    let config = load(
        toml,
        &variables,
        Flags {
            name: Some("flag".into()),
            ..Flags::default()
        },
    )
    .unwrap();
    assert_eq!(
        (&*config.name, &*config.plant.prefix, config.keep_alive),
        ("flag", "variable", 7)
    );
    assert_eq!(config.plant.cells.keys().collect::<Vec<_>>(), ["Line-A"]);
    let cell = fish(&config, "Line-A");
    assert_eq!(
        (cell.salt_grams, cell.effort, cell.angle_range),
        (2, 3, Some([-90.0, 90.0]))
    );
}

#[test]
fn a_variable_tunes_a_default_cell_and_keeps_the_others() {
    let config = load("", &[("PACKD_CELLS__LINE1__EFFORT", "0")], Flags::default()).unwrap();
    assert_eq!(fish(&config, "line1").effort, 0);
    assert!(
        config
            .plant
            .cells
            .keys()
            .eq(Settings::default().cells.keys())
    );
}

#[test]
fn the_listen_flag_overrules_a_broker_in_the_file() {
    let flags = Flags {
        listen: Some("localhost:7".into()),
        ..Flags::default()
    };
    let config = load("broker = 'mqtt://localhost'", &[], flags).unwrap();
    assert!(matches!(config.broker, Broker::Embedded { listen, .. } if listen == loopback(7)));
}

#[test]
fn the_shipped_file_holds_the_defaults() {
    let shipped = include_str!("../../../../config/packd.toml");
    let config = load(shipped, &[], Flags::default()).unwrap();
    assert_eq!(config.plant, Settings::default());
    assert_eq!(
        (config.retention, config.max_rate),
        (Retention::default(), DEFAULT_MAX_RATE)
    );
}

#[test]
fn a_wrong_setting_is_refused_by_name() {
    for (toml, expected) in [
        ("lisen = 'x'", "lisen: unknown field"),
        (
            "[cells.a]\nsalt_gram = 1",
            "cells.a.salt_gram: unknown field",
        ),
        ("[cells.a]\nmax_overlap = 2", "cells.a.max_overlap: "),
        ("[cells.a]\nseconds = nan", "cells.a.seconds: "),
        ("[cells.a]\nkind = 'bird'", "cells.a.kind: "),
        (
            "[cells.a.container]\nlength = -1",
            "cells.a.container.length: ",
        ),
        (
            "[cells.a.timeouts]\nack = 0",
            "cells.a.timeouts.ack: must be from",
        ),
        ("[cells.'a/#']", "cells.a/#: a name has"),
        ("prefix = 'a/+'", "prefix: "),
        (
            "http = '0.0.0.0:80'",
            "http: 0.0.0.0:80 is open to other machines",
        ),
        ("listen = '[::]:1883'", "listen: [::]:1883 is open"),
        (
            "websocket = '192.0.2.1:9001'",
            "websocket: 192.0.2.1:9001 is open",
        ),
        ("access.username = 'a'", "access.password: is missing"),
        (
            "broker = 'mqtt://localhost'\nmqtt.ca_file = 'a'",
            "mqtt.ca_file: needs a broker at mqtts://",
        ),
        (
            "broker = 'mqtts://localhost'\nmqtt.ca_file = 'missing.pem'",
            "mqtt.ca_file: missing.pem: cannot be read",
        ),
        (
            "retention.megabytes = 0",
            "retention.megabytes: must be from",
        ),
        ("keep_alive = 1", "keep_alive: must be at least 5"),
        (
            "[log]\nformat = 'xml'",
            "log.format: must be one of text, json",
        ),
        ("broker = 'localhost'", "broker: must begin with mqtt://"),
        ("broker = 'mqtt://localhost:0'", "broker: its port"),
        (
            "broker = 'mqtt://localhost'\nlisten = '127.0.0.1:1'",
            "listen: cannot be set beside",
        ),
    ] {
        let refusal = load(toml, &[], Flags::default()).unwrap_err();
        assert!(refusal.starts_with(expected), "{toml}: {refusal}");
    }
}

#[test]
fn a_wrong_variable_is_refused_by_name() {
    for name in [
        "PACKD_LISEN",
        "PACKD_CELLS__LINE9__EFFORT",
        "PACKD_CELLS__LINE1__EFORT",
        "PACKD_HTTP",
    ] {
        let refusal = load("", &[(name, "1.5")], Flags::default()).unwrap_err();
        assert!(refusal.contains(name), "{refusal}");
    }
}

#[test]
fn the_variables_of_a_kubernetes_service_are_passed_over() {
    let variables = [
        ("PACKD_PORT", "tcp://10.0.0.1:1883"),
        ("PACKD_PORT_1883_TCP", "tcp://10.0.0.1:1883"),
        ("PACKD_PORT_1883_TCP_PORT", "1883"),
        ("PACKD_SERVICE_HOST", "10.0.0.1"),
        ("PACKD_SERVICE_PORT_HTTP", "8080"),
        ("PACKD_MQTT_PORT", "tcp://10.0.0.2:1883"),
    ];
    assert!(load("", &variables, Flags::default()).is_ok());
    let meant = load("", &[("PACKD_PORT", "1883")], Flags::default());
    assert!(meant.unwrap_err().starts_with("port (PACKD_PORT)"));
}

#[test]
fn a_wrong_account_or_protocol_is_refused_by_name() {
    let hash = format!("password_hash = '$7$101$AAAA${}=='", "A".repeat(86));
    let account = |rest: &str| format!("[access.accounts.a]\n{hash}\n{rest}");
    for (toml, field) in [
        (
            "[access.accounts.a]\npassword_hash = 'x'\nroles = ['viewer']".into(),
            "access.accounts.a.password_hash",
        ),
        (account("roles = []"), "access.accounts.a.roles"),
        (account("roles = ['shared']"), "access.accounts.a.roles"),
        (account("roles = ['device']"), "access.accounts.a.sources"),
        (
            account("roles = ['device']\nsources = ['camra']"),
            "access.accounts.a.sources",
        ),
        (
            account("roles = ['operator']\ncells = ['line2']"),
            "access.accounts.a.cells",
        ),
        (
            account("roles = ['viewer']\ntopics = ['+/line1/#']"),
            "access.accounts.a.topics",
        ),
        ("listen_tls = '127.0.0.1:8883'".into(), "listen_tls"),
        ("modbus.listen = '0.0.0.0:502'".into(), "modbus.listen"),
        ("modbus.allow = ['10.0.0.0/33']".into(), "modbus.allow"),
        ("modbus.cells = ['planning']".into(), "modbus.cells"),
        (
            "modbus.listen = '127.0.0.1:502'\ncells = { a = {}, b = {} }".into(),
            "modbus.cells",
        ),
        ("sparkplug.group = 'a/b'".into(), "sparkplug.group"),
    ] {
        let refusal = load(&toml, &[], Flags::default()).unwrap_err();
        assert!(refusal.starts_with(field), "{toml}: {refusal}");
    }
    let modbus = load(
        "modbus.allow = ['10.1.2.0/23', '::1']",
        &[],
        Flags::default(),
    );
    let modbus = modbus.unwrap().modbus;
    let allowed = [
        "10.1.3.9",
        "::ffff:10.1.2.1",
        "::1",
        "10.1.4.1",
        "127.0.0.1",
    ];
    assert_eq!(
        allowed.map(|it| modbus.allows(it.parse().unwrap())),
        [true, true, true, false, false]
    );
}

#[test]
fn other_addresses_need_a_password_or_a_plain_word() {
    for allowance in [
        &[("PACKD_ACCESS__ALLOW_ANONYMOUS", "true")][..],
        &[
            ("PACKD_ACCESS__USERNAME", "a"),
            ("PACKD_ACCESS__PASSWORD", "[1]"),
        ],
    ] {
        assert!(load("http = '0.0.0.0:80'", allowance, Flags::default()).is_ok());
    }
}

#[test]
fn no_refusal_quotes_a_password() {
    for toml in [
        "[mqtt]\npassword = 'hunter2",
        "[mqtt]\npassword = hunter2",
        "[mqtt]\npassword = ['hunter2']",
        "[mqtt]\npasword = 'hunter2'",
        "broker = 'mqtt://me:hunter2@localhost'",
    ] {
        let refusal = load(toml, &[], Flags::default()).unwrap_err();
        assert!(!refusal.contains("hunter2"), "{refusal}");
    }
}
