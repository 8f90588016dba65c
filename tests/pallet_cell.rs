//! A pallet cell in the daemon: through kills, in the records, and against the job.

use std::thread::sleep;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Devices, Site, packd, scale};

pub(crate) const CELL: &str = "[cells.p]\nkind = 'pallet'\neffort = 13\ncontainer = { length = 800, width = 600, height = 600 }\n";

pub(crate) fn cartons(count: usize) -> Vec<Value> {
    let mut random = fastrand::Rng::with_seed(3);
    let carton = |number| {
        let [length, width, height] =
            [random.u32(2..5), random.u32(2..4), random.u32(1..4)].map(|side| 100 * side);
        json!({ "id": format!("={number}"), "length": length, "width": width, "height": height, "mass": random.u32(1..20) })
    };
    (0..count).map(carton).collect()
}

pub(crate) fn connect(port: u16) -> Devices {
    let mut devices = Devices::connect(port, "p");
    devices.item = "box";
    devices
}

#[test]
fn through_kills_each_box_goes_once_to_the_place_that_the_job_gives_it() {
    let timeouts = "timeouts = { ack = 0.1, robot = 0.1, truck = 0.1, conveyor = 0.1, measurement = 60, resends = 1000 }";
    let site = Site::new(&format!(
        "{CELL}containers = 2\nlookahead = 0\nseconds = 60\n{timeouts}"
    ));
    let mut daemon = Some(site.start());
    let port = daemon.as_ref().unwrap().port("broker");
    let (mut devices, boxes) = (connect(port), cartons(4 * scale("FAULTS", 20)));
    let mut random = fastrand::Rng::with_seed(3);
    for (index, next) in boxes.iter().enumerate() {
        let mut strike = |now: bool| {
            if now {
                sleep(Duration::from_micros(random.u64(..8000)));
                daemon = None;
                daemon = Some(site.start_on(port));
            }
        };
        devices.deliver(next);
        strike(index % 8 == 1);
        devices.obey_until("out/robot", |place| place["box"] == next["id"]);
        strike(index % 8 == 6);
    }
    devices.obey_until("state", |state| state["boxes_packed"] == boxes.len());

    let request = json!({ "container": { "length": 800, "width": 600, "height": 600 }, "containers": 2, "boxes": boxes });
    let job = packd(
        &["solve", "pallet", "-", "--effort", "13"],
        request.to_string(),
    );
    let job: Value = serde_json::from_str(&job.out).unwrap();
    let fields = |place: &Value| {
        json!(["box", "x", "y", "z", "length", "width", "height"].map(|field| &place[field]))
    };
    let (commanded, planned) = (
        devices.commands("place"),
        job["placements"].as_array().unwrap(),
    );
    assert_eq!(commanded.len(), planned.len());
    for (command, planned) in commanded.iter().zip(planned) {
        assert_eq!(
            (fields(command), &command["container"]),
            (
                fields(planned),
                &json!(format!("p-{}", planned["container"]))
            )
        );
    }
    let ids: Vec<_> = commanded
        .iter()
        .map(|command| command["id"].as_str().unwrap())
        .collect();
    assert_eq!(
        site.column::<String>("SELECT command FROM boxes ORDER BY number"),
        ids
    );
    assert_eq!(site.count("commands"), devices.obeyed.len());
    let closed = site.count("pallets WHERE closed_at IS NOT NULL");
    assert!(closed >= 3 && closed == devices.commands("change").len());
    let (first, db) = (&job["containers"][0], site.path("packd.db"));
    let stored = site.column::<String>(
        "SELECT json_array(count, utilisation, height, mass) FROM pallets WHERE container = 'p-1'",
    );
    let stored: [f64; 4] = serde_json::from_str(&stored[0]).unwrap();
    for (stored, field) in stored
        .into_iter()
        .zip(["boxes", "utilisation", "height", "mass"])
    {
        assert!(
            (stored - first[field].as_f64().unwrap()).abs() < 1e-9,
            "{field}"
        );
    }
    site.assert_replays();

    let (daemon, report) = (
        daemon.unwrap(),
        packd(&["report", "p-1", "--db", &db], "").out,
    );
    assert_eq!(report, daemon.get("/api/containers/p-1/report.csv").body);
    assert!(
        report.contains("\np-1,1,'=0,") && first["boxes"] == report.lines().count() - 1,
        "{report}"
    );
    assert!(
        packd(&["draw", "p-1", "--db", &db], "")
            .out
            .contains("<svg")
    );
    assert_eq!(
        daemon.get("/api/cells/p/floor").json()["trend"]
            .as_array()
            .unwrap()
            .len(),
        closed
    );
    assert_eq!(
        daemon.metric("packd_boxes_packed_total{cell=\"p\"}"),
        boxes.len() as f64
    );
}
