//! Untidy, faulty and hostile input, for every kind of job and for a cell's devices.

use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::{Client, Site, packd};

/// A formula, markup, a topic filter, a line break and a terminal's command.
const HOSTILE: &str = "=SUM(A1) <script>a/#\nb\u{1b}[2J";

struct Kind {
    name: &'static str,
    /// The field that lists the items.
    list: &'static str,
    /// An item's fields for its name and for one of its sizes.
    key: &'static str,
    size: &'static str,
    formats: &'static [&'static str],
    /// With two items, as yet without names.
    request: &'static str,
}

const KINDS: [Kind; 7] = [
    Kind {
        name: "fish",
        list: "fish",
        key: "id",
        size: "length",
        formats: &["csv", "svg"],
        request: r#"{"lookahead": 1, "fish": [{"length": 480, "width": 264}, {"length": 500, "width": 270, "height": 41}]}"#,
    },
    Kind {
        name: "cargo",
        list: "boxes",
        key: "id",
        size: "length",
        formats: &["csv", "svg", "html"],
        request: r#"{"container": {"length": 9, "width": 5, "height": 4}, "balance": {"x": [0, 1]}, "boxes": [
            {"length": 4, "width": 5, "height": 4, "count": 3, "max_pressure": 7}, {"length": 1, "width": 2, "height": 3, "stop": 1}]}"#,
    },
    Kind {
        name: "pallet",
        list: "boxes",
        key: "id",
        size: "length",
        formats: &["csv", "svg", "html"],
        request: r#"{"container": {"length": 9, "width": 5, "height": 4}, "lookahead": 1, "gap": 0.5, "boxes": [
            {"length": 4, "width": 5, "height": 4, "count": 3, "max_load": 7}, {"length": 1, "width": 2, "height": 3, "turn": false}]}"#,
    },
    Kind {
        name: "load-order",
        list: "placements",
        key: "box",
        size: "length",
        formats: &["csv", "svg", "html", "dot"],
        request: r#"{"container": {"length": 2, "width": 2, "height": 2}, "placements": [
            {"x": 0, "y": 0, "z": 1, "length": 2, "width": 2, "height": 1}, {"x": 0, "y": 0, "z": 0, "length": 2, "width": 2, "height": 1}]}"#,
    },
    Kind {
        name: "knapsack",
        list: "items",
        key: "id",
        size: "length",
        formats: &["csv", "svg", "lp"],
        request: r#"{"bin": {"length": 5, "height": 2}, "balance": {"x": [0, 1]}, "items": [
            {"length": 3, "height": 2, "min_count": 1}, {"length": 2, "height": 2, "max_count": 1}]}"#,
    },
    Kind {
        name: "nest",
        list: "parts",
        key: "id",
        size: "count",
        formats: &["csv", "svg", "dxf", "html"],
        request: r#"{"width": 4, "parts": [
            {"outline": [[0, 0], [4, 0], [0, 4]], "count": 2, "rotations": [0, 180]}, {"outline": [[0, 0], [2, 0], [2, 2], [0, 2]]}]}"#,
    },
    Kind {
        name: "schedule",
        list: "programmes",
        key: "name",
        size: "minutes",
        formats: &["csv", "svg", "html", "grid", "ics", "xmltv", "liquidsoap"],
        request: r#"{"days": ["mon"], "open": "06:00", "close": "09:00", "programmes": [{"minutes": 90, "count": 2}, {"minutes": 45, "priority": 1}]}"#,
    },
];

impl Kind {
    fn named(&self, names: [&str; 2]) -> Value {
        let mut request: Value = serde_json::from_str(self.request).unwrap();
        request["effort"] = 2.into();
        for (index, name) in names.into_iter().enumerate() {
            request[self.list][index][self.key] = name.into();
        }
        request
    }

    /// A request in which the first item has this field, with its value written as it is given.
    fn with(&self, field: &str, value: &str) -> String {
        let mut request = self.named(["a", "b"]);
        request[self.list][0][field] = "VALUE".into();
        request.to_string().replace("\"VALUE\"", value)
    }

    fn topic(&self) -> String {
        format!("packd/planning/in/{}", self.name)
    }
}

fn respell(value: &Value, number: fn(f64) -> Value) -> Value {
    match value {
        Value::Number(old) => number(old.as_f64().unwrap()),
        Value::Array(items) => items.iter().map(|item| respell(item, number)).collect(),
        Value::Object(fields) => fields
            .iter()
            .map(|(name, item)| (name.clone(), respell(item, number)))
            .collect(),
        other => other.clone(),
    }
}

/// The clean payload, and then each way in which a device may write it. The name `17` becomes a number.
fn spellings(clean: &Value) -> [String; 7] {
    [
        clean.to_string(),
        format!("\u{FEFF}{clean}"),
        format!("{clean}\0\0\0"),
        format!(" {clean:#}\r\n   "),
        respell(clean, |number| number.to_string().into()).to_string(),
        respell(clean, Value::from).to_string(),
        clean
            .to_string()
            .replace("\"17\"", "17")
            .replace('Å', "\\u00c5"),
    ]
}

#[test]
fn a_job_in_any_spelling_gives_the_clean_result() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    for kind in KINDS {
        let clean = kind.named(["17", "Ålesund"]);
        let expected: Value = serde_json::from_str(&solve(kind.name, &clean, &[])).unwrap();
        assert!(expected.to_string().contains("\"Ålesund\""), "{expected}");
        for payload in spellings(&clean) {
            client.publish(&kind.topic(), &*payload, false);
            let result = client.expect("").json();
            for (field, value) in expected.as_object().unwrap() {
                assert_eq!(&result[field], value, "{payload} gives {result}");
            }
        }
    }
    site.assert_replays();
}

#[test]
fn a_devices_message_in_any_spelling_gives_the_clean_command() {
    let extras = |mut message: Value| {
        message["firmware"] = json!({ "line": "Ålesund", "lens": [1, 2] });
        spellings(&message)
    };
    let seen = extras(json!({ "id": "17", "length": 480, "width": 264, "height": 40 }));
    let arrived = extras(json!({ "event": "arrived", "fish": "17" }));
    let cells: String = (0..seen.len())
        .map(|cell| format!("[cells.c{cell}]\neffort = 0\n"))
        .collect();
    let site = Site::new(&cells);
    let daemon = site.start();
    let mut places = Vec::new();
    for cell in 0..seen.len() {
        let mut client = Client::connect(daemon.port("broker"), &format!("packd/c{cell}/#"));
        let topic = |source| format!("packd/c{cell}/in/{source}");
        client.publish(&topic("camera"), &*seen[cell], false);
        client.publish(&topic("conveyor"), &*arrived[cell], false);
        let place = client.expect("out/robot").json();
        let done = extras(json!({ "command": place["id"], "status": "done" }));
        client.publish(&topic("robot"), &*done[cell], false);
        client.expect_with("state", "fish_packed", 1);
        places.push(["layer", "x", "y", "z", "angle"].map(|field| place[field].as_f64().unwrap()));
    }
    assert!(places.iter().all(|place| *place == places[0]), "{places:?}");
    assert_eq!(
        site.count("fish WHERE length = 480 AND width = 264 AND height = 40"),
        seen.len()
    );
}

/// Each with its error's code, the start of its message, and a part of the cause.
fn faults(kind: &Kind) -> Vec<(String, &'static str, String, &'static str)> {
    let malformed = |payload: String, cause| (payload, "malformed", "payload".into(), cause);
    let in_item = |field: &str, value, cause| {
        (
            kind.with(field, value),
            "invalid",
            format!("{}[0].{field}", kind.list),
            cause,
        )
    };
    let mut misspelt = kind.named(["a", "b"]);
    misspelt["secnds"] = 1.into();
    let mut faults = vec![
        malformed("length=480".into(), "not JSON"),
        malformed(kind.with(kind.size, &"[".repeat(100_000)), "nested"),
        malformed(kind.with(kind.size, "1e999"), "out of range"),
        malformed(kind.with(kind.size, "Infinity"), "not JSON"),
        in_item(kind.size, "0", "not 0"),
        in_item(kind.size, "-5", "not -5"),
        in_item(kind.size, "\"inf\"", "number"),
        in_item(kind.size, "1e300", "1e"),
        in_item(kind.size, "18446744073709551616", "1.8446744073709552e"),
        in_item("lenght", "1", "unknown field"),
        (
            misspelt.to_string(),
            "invalid",
            "secnds".into(),
            "unknown field",
        ),
    ];
    let twins = kind.named(["twin", "twin"]).to_string();
    faults.push(match kind.name {
        // Programmes may share a name, but days may not.
        "schedule" => (
            twins.replace("\"mon\"", "\"mon\",\"Monday\""),
            "invalid",
            "days[1]".into(),
            "repeats",
        ),
        _ => (
            twins,
            "invalid",
            format!("{}[1].{}", kind.list, kind.key),
            "`twin`",
        ),
    });
    faults.extend((kind.name == "fish").then(|| in_item("length", "48", "centimetres")));
    faults
}

#[test]
fn each_fault_of_a_job_gets_one_error_that_names_it() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    for kind in KINDS {
        for (payload, code, field, cause) in faults(&kind) {
            client.publish(&kind.topic(), &*payload, false);
            let error = client.expect("").json();
            let message = error["message"].as_str().unwrap();
            assert_eq!(
                (&error["topic"], &error["code"]),
                (&json!(kind.topic()), &json!(code)),
                "{error}"
            );
            assert!(
                message.starts_with(&field) && message.contains(cause) && message.len() < 300,
                "{error}"
            );

            let refused = packd(&["solve", kind.name, "-"], payload);
            let (_, cause) = message.split_once(": ").unwrap();
            assert_eq!((refused.code, &*refused.out), (2, ""));
            assert!(
                code == "malformed" || refused.err.contains(cause),
                "{}",
                refused.err
            );
        }
        // A second error for any of them would come before this result.
        client.send(&kind.topic(), &kind.named(["a", "b"]));
        assert_eq!(
            client.expect("").topic,
            kind.topic().replace("/in/", "/out/")
        );
    }
}

#[test]
fn each_fault_of_a_measurement_gets_one_error_that_names_it() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/line1/out/#");
    for (length, cause) in [
        (&*"[".repeat(100_000), "payload: JSON is nested"),
        ("1e999", "payload: not JSON: number out of range"),
        ("0", "length: must be a positive number"),
        ("\"inf\"", "length: must be a number"),
        ("1e300", "length: 1e300 is over the limit"),
        ("0.48", "length: 0.48 is under 100 and looks like metres"),
    ] {
        let payload = format!(r#"{{"id": "f", "width": 264, "length": {length}}}"#);
        client.publish("packd/line1/in/camera", payload, false);
        let error = client.expect("").json();
        assert!(
            error["message"].as_str().unwrap().starts_with(cause),
            "{error}"
        );
    }
}

#[test]
fn a_name_stays_text_in_every_form_of_every_kind() {
    for kind in KINDS {
        let request = kind.named([HOSTILE, "b"]);
        for &format in kind.formats {
            let text = solve(kind.name, &request, &["--format", format]);
            let holds = match format {
                "csv" => {
                    let mut rows = csv::Reader::from_reader(text.as_bytes());
                    let rows: Vec<_> = rows.records().map(Result::unwrap).collect();
                    let cells = || rows.iter().flatten();
                    cells().any(|cell| cell.starts_with("'=SUM(A1) <script>a/#"))
                        && !cells().any(|cell| cell.starts_with('='))
                }
                "svg" => {
                    let picture = roxmltree::Document::parse(&text).unwrap();
                    let mut texts = picture.descendants().filter_map(|node| node.text());
                    texts.any(|text| text.contains("<script>a/#"))
                }
                "html" | "xmltv" => text.contains("&lt;script&gt;a/#") && !text.contains("<script"),
                _ => !text.contains("#\nb"),
            };
            assert!(
                holds && !text.contains('\u{1b}'),
                "{} as {format}: {text}",
                kind.name
            );
        }
    }
}

#[test]
fn a_name_reaches_results_and_commands_unchanged() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/+/out/#");
    for kind in KINDS {
        let mut request = kind.named([HOSTILE, "b"]);
        request["id"] = HOSTILE.into();
        client.send(&kind.topic(), &request);
        let mut result = client.expect(&format!("planning/out/{}", kind.name)).json();
        assert_eq!(result["id"].take(), HOSTILE);
        assert!(
            result.to_string().contains(&json!(HOSTILE).to_string()),
            "{result}"
        );
    }
    client.send(
        "packd/line1/in/camera",
        &json!({ "id": HOSTILE, "length": 480, "width": 264 }),
    );
    client.send(
        "packd/line1/in/conveyor",
        &json!({ "event": "arrived", "fish": HOSTILE }),
    );
    assert_eq!(client.expect("line1/out/robot").json()["fish"], HOSTILE);
    assert!(!daemon.log().contains('\u{1b}'));
    site.assert_replays();
}

#[test]
fn a_name_cannot_steer_the_terminal_from_an_error_or_a_note() {
    let mut runs = Vec::new();
    for kind in KINDS {
        runs.push(packd(&["solve", kind.name, "-"], kind.with(HOSTILE, "1")));
        if kind.name != "schedule" {
            runs.push(packd(
                &["solve", kind.name, "-"],
                kind.named([HOSTILE; 2]).to_string(),
            ));
        }
    }
    for table in [
        format!("length,width,\"{HOSTILE}\"\n480,264"),
        format!("length,width\n480,\"{HOSTILE}\""),
    ] {
        runs.push(packd(&["solve", "fish", "-", "--effort", "0"], table));
    }
    let open = "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\nb\u{1b}[2J\n11\n5\n0\nEOF";
    runs.push(packd(&["solve", "nest", "-", "--stock", "9"], open));
    let message = json!({ "topic": "packd/b\u{1b}[2J/in/camera", "payload": {} });
    runs.push(packd(&["replay", "-"], message.to_string()));
    for run in runs {
        let said = run.err.trim_end().replace("\npackd: ", " ");
        assert!(
            said.contains("b\\u{1b}[2J") && !said.contains(char::is_control),
            "{said:?}"
        );
    }
}

#[test]
fn a_calendar_without_a_zone_says_what_it_assumes() {
    let week = "name,minutes\nNews,30";
    for (flags, noted) in [
        ("ics", true),
        ("xmltv", true),
        ("ics --zone UTC", false),
        ("csv", false),
    ] {
        let line = format!("solve schedule - --format {flags}");
        let run = packd(&line.split(' ').collect::<Vec<_>>(), week);
        assert_eq!(
            (run.code, run.err.contains("--zone")),
            (0, noted),
            "{flags}"
        );
    }
}

#[test]
fn a_log_may_have_a_comment_and_its_settings_in_quotes() {
    let (start, rest) = include_str!("logs/robot-fault.jsonl")
        .split_once('\n')
        .unwrap();
    let start = respell(&serde_json::from_str(start).unwrap(), |number| {
        number.to_string().into()
    });
    let replay = packd(
        &["replay", "-", "--check"],
        format!("# Monday\n{start}\n{rest}"),
    );
    assert!(
        replay.code == 0 && replay.err.lines().count() == 1,
        "{}",
        replay.err
    );
}
