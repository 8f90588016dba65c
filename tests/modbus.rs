//! A PLC on the Modbus port. It finds its registers in the printed map.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use crate::fish_cell::QUICK;
use crate::support::{Daemon, PATIENCE, Site, eventually, packd, scale};

struct Plc {
    stream: TcpStream,
    /// Each name's address and type.
    map: HashMap<String, (u16, String)>,
}

fn start(site: &Site) -> Daemon {
    site.spawn(&[
        "--listen",
        "127.0.0.1:0",
        "--websocket",
        "off",
        "--modbus",
        "127.0.0.1:0",
    ])
    .ready()
}

fn site(modbus: &str) -> Site {
    Site::new(&format!(
        "[modbus]\ncells = ['', 'line1']\n{modbus}\n{QUICK}"
    ))
}

impl Plc {
    fn connect(site: &Site, daemon: &Daemon) -> Self {
        let map = packd(&["modbus-map", "--config", &site.path("packd.toml")], "").out;
        let rows = csv::Reader::from_reader(map.as_bytes())
            .into_records()
            .map(Result::unwrap);
        let stream = TcpStream::connect(("127.0.0.1", daemon.port("modbus"))).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        let map = rows.map(|row| (row[3].into(), (row[1].parse().unwrap(), row[4].into())));
        Self {
            stream,
            map: map.collect(),
        }
    }

    /// The answer from its function code on, unless the connection has ended.
    fn ask(&mut self, request: &[u8]) -> Option<Vec<u8>> {
        let mut head = [0, 1, 0, 0, 0, request.len() as u8 + 1, 1];
        self.stream.write_all(&[&head, request].concat()).ok()?;
        self.stream.read_exact(&mut head).ok()?;
        let mut answer = vec![0; usize::from(head[5]) - 1];
        self.stream.read_exact(&mut answer).ok().map(|()| answer)
    }

    fn get(&mut self, name: &str) -> i32 {
        let (address, kind) = self.map[name].clone();
        let [high, low] = address.to_be_bytes();
        match self
            .ask(&[3, high, low, 0, if kind == "uint16" { 1 } else { 2 }])
            .unwrap()[2..]
        {
            [a, b] => i32::from_be_bytes([0, 0, a, b]),
            [a, b, c, d] if kind.contains("low") => i32::from_be_bytes([c, d, a, b]),
            ref bytes => i32::from_be_bytes(bytes.try_into().unwrap()),
        }
    }

    /// One register at a time, as the simplest PLC does.
    fn set(&mut self, values: &[(&str, i32)]) {
        for &(name, value) in values {
            let (address, kind) = self.map[name].clone();
            let words = match &*kind {
                "uint16" => vec![value],
                long if long.contains("low") => vec![value, value >> 16],
                _ => vec![value >> 16, value],
            };
            for (address, word) in (address..).zip(words) {
                let request = [
                    &[6][..],
                    &address.to_be_bytes(),
                    &(word as u16).to_be_bytes(),
                ]
                .concat();
                assert_eq!(self.ask(&request).unwrap(), request);
            }
        }
    }

    #[track_caller]
    fn expect(&mut self, name: &str, value: i32) {
        eventually(&format!("{name} = {value}"), || {
            (self.get(name) == value).then_some(())
        });
    }

    /// Gives the event's result.
    fn event(&mut self, source: &str, number: i32, fields: &[(&str, i32)]) -> i32 {
        self.set(&[(&format!("{source}_number"), number)]);
        fields
            .iter()
            .for_each(|(name, value)| self.set(&[(&format!("{source}_{name}"), *value)]));
        self.set(&[(&format!("{source}_number_again"), number)]);
        self.expect(&format!("{source}_taken"), number);
        self.get(&format!("{source}_result"))
    }

    fn deliver(&mut self, number: i32, item: i32, length: i32) {
        assert_eq!(
            self.event(
                "camera",
                number,
                &[("id", item), ("length", length), ("width", 26_400)]
            ),
            0
        );
        assert_eq!(
            self.event("conveyor", number, &[("event", 1), ("item", item)]),
            0
        );
    }

    /// Gives the command's number.
    fn acknowledge(&mut self, device: &str) -> i32 {
        self.expect(&format!("{device}_stage"), 1);
        let number = self.get(&format!("{device}_command"));
        assert_eq!(self.get(&format!("{device}_command_again")), number);
        self.set(&[(&format!("{device}_answer"), number * 10 + 1)]);
        assert_eq!(self.get(&format!("{device}_stage")), 2);
        number
    }

    fn obey(&mut self, device: &str) {
        let number = self.acknowledge(device);
        self.set(&[(&format!("{device}_answer"), number * 10 + 2)]);
    }

    fn order(&mut self, number: i32, action: i32) -> i32 {
        let hold = self.get("cell_hold");
        self.event("operator", number, &[("action", action), ("hold", hold)])
    }
}

#[test]
fn a_command_has_the_same_figures_in_either_word_order() {
    for order in ["high_first", "low_first"] {
        let site = site(&format!("word_order = '{order}'"));
        let daemon = start(&site);
        let mut plc = Plc::connect(&site, &daemon);
        plc.set(&[
            ("camera_mass", 1340),
            ("camera_lot", 351),
            ("camera_encoder", -70_000),
        ]);
        plc.deliver(1, 100_017, 68_050);
        let number = plc.acknowledge("robot");
        let command: Value =
            serde_json::from_str(&site.column::<String>("SELECT payload FROM commands")[0])
                .unwrap();
        assert_eq!(
            (&command["fish"], &command["length"]),
            (&"100017".into(), &680.5.into())
        );
        for (field, scale) in [
            ("x", 100.0),
            ("y", 100.0),
            ("angle", 1000.0),
            ("mass", 1000.0),
            ("encoder", 1.0),
            ("layer", 1.0),
        ] {
            let shown = f64::from(plc.get(&format!("robot_{field}")));
            assert_eq!(
                shown,
                (command[field].as_f64().unwrap() * scale).round(),
                "{field}"
            );
        }
        assert_eq!(
            ["item", "container", "encoder"].map(|it| plc.get(&format!("robot_{it}"))),
            [100_017, 1, -70_000]
        );
        let [x, y, angle] = ["x", "y", "angle"].map(|it| plc.get(&format!("robot_{it}")));
        plc.set(&[
            ("pose_x", x + 300),
            ("pose_y", y),
            ("pose_angle", angle),
            ("pose_for", number),
            ("robot_answer", number * 10 + 2),
        ]);
        assert_eq!([plc.get("cell_packed"), plc.get("robot_stage")], [1, 0]);
        assert_eq!(
            site.column::<f64>("SELECT x FROM fish WHERE lot = '351'"),
            [f64::from(x + 300) / 100.0]
        );
        assert_eq!(plc.order(1, 6), 0);
        plc.expect("salt_grams", 750);
        for device in ["salt", "conveyor", "truck", "conveyor"] {
            plc.obey(device);
        }
        assert_eq!(
            [plc.get("cell_containers_closed"), plc.get("cell_status")],
            [1, 1]
        );
        assert_eq!(
            site.column::<String>("SELECT DISTINCT sender FROM events WHERE kind = 'in'"),
            ["modbus 127.0.0.1"]
        );
        site.assert_replays();
    }
}

#[test]
fn a_plc_stacks_boxes_too() {
    let site = Site::new(crate::pallet_cell::CELL);
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    plc.set(&[("camera_height", 30_000), ("camera_mass", 6300)]);
    plc.deliver(1, 17, 70_000);
    plc.expect("robot_stage", 1);
    let shown = ["item", "length", "width", "height", "mass", "turn", "up"]
        .map(|it| plc.get(&format!("robot_{it}")));
    assert_eq!(shown, [17, 70_000, 26_400, 30_000, 6300, 0, 3]);
    plc.obey("robot");
    assert_eq!([plc.get("cell_packed"), plc.get("cell_fill")], [1, 1925]);
    site.assert_replays();
}

#[test]
fn an_event_counts_once_through_a_torn_write_a_wrap_and_a_restart_of_either_side() {
    let site = site("");
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    for (number, item) in [(65_535, 1), (1, 2), (1, 2)] {
        plc.event(
            "camera",
            number,
            &[("id", item), ("length", 48_000), ("width", 26_400)],
        );
    }
    assert_eq!(site.count("events WHERE kind = 'in'"), 2);
    plc.set(&[("camera_number", 2), ("camera_id", 3)]);
    assert_eq!(plc.get("camera_taken"), 1);
    drop(daemon);
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    // It writes only what has changed.
    plc.set(&[("camera_number_again", 2)]);
    plc.expect("camera_taken", 2);
    assert_eq!(plc.event("camera", 1, &[("id", 4)]), 0);
    assert_eq!(
        site.column::<String>("SELECT id FROM fish WHERE length = 480 ORDER BY number"),
        ["1", "2", "3", "4"]
    );

    // The PLC restarts, and its first number happens to be its last.
    let mut plc = Plc::connect(&site, &daemon);
    plc.event(
        "camera",
        1,
        &[("id", 1), ("length", 60_000), ("width", 26_400)],
    );
    eventually("its event", || {
        (site.count("events WHERE kind = 'in'") == 5).then_some(())
    });
    assert_eq!(plc.event("camera", 2, &[("id", 9), ("length", -1)]), 1);
    drop(daemon);
    assert_eq!(Plc::connect(&site, &start(&site)).get("camera_result"), 1);
}

/// A camera's row, with its numbers before its fields as a robot's scanner may have them.
fn scan(plc: &mut Plc, [number, id, length]: [i32; 3], registers: std::ops::Range<usize>) {
    let row = [
        ("camera_length", length),
        ("camera_number_again", number),
        ("camera_number", number),
        ("camera_id", id),
        ("camera_width", 26_400),
    ];
    plc.set(&row[registers]);
}

#[test]
fn a_row_that_is_written_pass_after_pass_is_never_taken_in_pieces() {
    let site = site("");
    let scan_until_taken = |plc: &mut Plc, event: [i32; 3]| {
        eventually("the event", || {
            (0..3).for_each(|_| scan(plc, event, 0..5));
            (plc.get("camera_taken") == event[0]).then_some(())
        })
    };
    let (first, second) = ([1, 11, 40_000], [2, 12, 60_000]);
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    scan_until_taken(&mut plc, first);
    // The program moves on in mid-pass.
    scan(&mut plc, first, 0..1);
    scan(&mut plc, second, 1..5);
    scan_until_taken(&mut plc, second);
    drop(daemon);
    // The pass carries on in its middle.
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    scan(&mut plc, second, 1..5);
    scan_until_taken(&mut plc, second);
    assert_eq!(
        site.column::<String>("SELECT id || ' ' || ifnull(length, 0) FROM fish ORDER BY number"),
        ["11 400.0", "12 600.0"]
    );
}

#[test]
fn a_robot_that_reads_pass_after_pass_has_the_new_pose_when_it_sees_the_stage() {
    let site = site("");
    let daemon = start(&site);
    let (mut line, mut robot) = (Plc::connect(&site, &daemon), Plc::connect(&site, &daemon));
    for (item, length) in [(1, 40_000), (2, 60_000)] {
        let mut copy = robot.get("robot_length");
        line.deliver(item, item, length);
        line.expect("robot_item", item);
        // In the worst order, the stage ends one pass and begins the next.
        for register in ["robot_stage", "robot_stage", "robot_length"]
            .into_iter()
            .cycle()
        {
            match (register, robot.get(register)) {
                ("robot_length", read) => copy = read,
                (_, 1) => break,
                _ => {}
            }
        }
        assert_eq!(copy, length);
        robot.obey("robot");
    }
}

#[test]
fn a_command_that_was_begun_is_never_shown_as_new() {
    let site = site("");
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    plc.deliver(1, 1, 48_000);
    let number = plc.acknowledge("robot");
    // A power cut restarts both.
    drop(daemon);
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    eventually("the command", || {
        Some(plc.get("robot_stage"))
            .filter(|&stage| stage != 0)
            .map(|stage| assert_eq!(stage, 2))
    });
    assert_eq!(plc.get("robot_command"), number);
    plc.set(&[("robot_answer", 0)]);
    assert_eq!(
        ["cell_status", "cell_in_doubt", "robot_stage"].map(|it| plc.get(it)),
        [4, 1, 0]
    );
    plc.obey("conveyor");
    assert_eq!(
        plc.event("operator", 1, &[("action", 4), ("hold", 0), ("retry", 1)]),
        5
    );
    assert_eq!(plc.order(2, 4), 0);
    assert_ne!(plc.acknowledge("robot"), number);
    assert_eq!(plc.get("robot_item"), 1);
    site.assert_replays();
}

#[test]
fn signals_and_a_still_heartbeat_hold_the_cell() {
    let site = site("signals = ['ready', 'salt_low']\nheartbeat = 0.5");
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    plc.expect("cell_waits_for", 1);
    plc.obey("conveyor");
    plc.deliver(1, 1, 48_000);
    plc.set(&[("salt_low", 1), ("ready", 1), ("tub_present", 0)]);
    assert_eq!(
        ["cell_status", "cell_waits_for", "robot_stage"].map(|it| plc.get(it)),
        [5, 3, 0]
    );
    plc.set(&[("salt_low", 0)]);
    plc.obey("conveyor");
    plc.obey("robot");
    let beat = plc.get("heartbeat");
    plc.set(&[("plc_heartbeat", 7)]);
    plc.expect("cell_status", 4);
    assert!(
        daemon
            .get("/api/cells")
            .body
            .contains("heartbeat has stopped")
    );
    eventually("packd's heartbeat", || {
        (plc.get("heartbeat") != beat).then_some(())
    });
    site.assert_replays();
}

#[test]
fn a_wrong_request_gets_its_exception_and_a_stranger_nothing() {
    let site = site("");
    let daemon = start(&site);
    let mut plc = Plc::connect(&site, &daemon);
    for (request, exception) in [
        (&[1, 0, 200, 0, 1][..], 1),
        (&[3, 0, 0, 0, 1], 2),
        (&[3, 1, 143, 0, 2], 2),
        (&[6, 1, 44, 0, 1], 2),
        (&[4, 0, 200, 0, 126], 3),
        (&[3, 0, 200, 0, 0], 3),
        (&[3, 0, 200], 3),
        (&[5, 0, 200, 0x12, 0x34], 1),
        (&[6, 0, 200, 0], 3),
        (&[16, 0, 200, 0, 0, 0], 3),
        (&[16, 0, 200, 0, 2, 2, 0, 9], 3),
        (&[16, 0, 200, 0, 1, 3, 0, 9, 0], 3),
        (&[16, 0, 200, 0, 1, 2, 0], 3),
        (&[23, 0, 221, 0, 1, 0, 221, 0, 1, 4, 0, 9], 3),
        (&[43, 14], 1),
    ] {
        assert_eq!(
            plc.ask(request).unwrap(),
            [request[0] | 128, exception],
            "{request:?}"
        );
    }
    assert_eq!(
        plc.ask(&[23, 0, 221, 0, 1, 0, 221, 0, 1, 2, 0, 9]).unwrap(),
        [23, 2, 0, 9]
    );

    let site = self::site("allow = ['127.0.0.2']");
    let daemon = start(&site);
    assert_eq!(Plc::connect(&site, &daemon).ask(&[3, 0, 200, 0, 1]), None);
    assert!(daemon.log().contains("not in modbus.allow"));
}

#[test]
fn random_registers_break_nothing() {
    let site = site("signals = ['ready', 'tub_present', 'salt_low']");
    let daemon = start(&site);
    let (mut plc, mut random) = (Plc::connect(&site, &daemon), fastrand::Rng::with_seed(1));
    for _ in 0..scale("ROUNDS", 150) {
        let (start, count) = (random.u8(..30), random.u8(20..=70));
        let [high, low] = (200 + u16::from(start)).to_be_bytes();
        let mut request = vec![16, high, low, 0, count, 2 * count];
        for _ in 0..count {
            let any = random.u16(..);
            request.extend(
                random
                    .choice([0, 0, 1, 1, 2, 0x8000, 0xFFFF, any])
                    .unwrap()
                    .to_be_bytes(),
            );
        }
        assert_eq!(plc.ask(&request).unwrap(), request[..5]);
    }
    assert!(site.count("events WHERE kind = 'in'") > 50);
    assert!(!daemon.log().contains("panicked"));
    site.assert_replays();
}
