//! `packd solve`, `simulate` and `draw`.

use std::fs;
use std::process::Stdio;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::fish_cell::QUICK;
use crate::support::{Devices, Site, catch, command, eventually, packd, signal};

#[track_caller]
pub(crate) fn solve(kind: &str, request: impl ToString, flags: &[&str]) -> String {
    let solved = packd(
        &[&["solve", kind, "-"], flags].concat(),
        request.to_string(),
    );
    assert_eq!(solved.code, 0, "{}", solved.err);
    solved.out
}

fn poses(placements: &[&Value]) -> Vec<[Value; 6]> {
    placements
        .iter()
        .map(|placed| ["fish", "layer", "x", "y", "z", "angle"].map(|field| placed[field].clone()))
        .collect()
}

#[test]
fn a_batch_of_fish_is_packed_exactly_as_the_cell_packs_it() {
    let (site, fish) = (
        Site::new("[cells.line1]\neffort = 40\nseconds = 60\ncontainers = 2\nlookahead = 3"),
        catch(45, 20),
    );
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    fish.iter()
        .for_each(|seen| devices.send("camera", seen.clone()));
    devices.pack(&fish);

    let request = json!({ "id": 5, "fish": fish, "containers": 2, "lookahead": 3 });
    let results = ["1", "3"]
        .map(|threads| solve("fish", &request, &["--effort", "40", "--threads", threads]));
    assert_eq!(results[0], results[1]);
    let result: Value = serde_json::from_str(&results[0]).unwrap();
    assert_eq!(result["id"], 5);
    assert_eq!(
        poses(
            &result["placements"]
                .as_array()
                .unwrap()
                .iter()
                .collect::<Vec<_>>()
        ),
        poses(&devices.commands("place"))
    );
}

#[test]
fn a_table_of_fish_gives_the_result_of_the_same_request() {
    let request = json!({
        "fish": [{ "id": "a", "length": 480.5, "width": 264 }, { "id": "b", "length": 500, "width": 275 }],
        "container": { "length": 900, "width": 800, "height": 300 },
        "wall_margin": 10,
    });
    let table = "Fish;Length (cm);Width (cm)\r\na;48,05;26,4\r\nb;50;27,5\r\n";
    let flags = [
        "--effort",
        "0",
        "--container",
        "900x800x300",
        "--set",
        "wall_margin=10",
    ];
    assert_eq!(
        solve("fish", table, &flags),
        solve("fish", request, &["--effort", "0"])
    );
}

#[test]
fn a_bad_request_exits_2_with_the_field_and_prints_nothing() {
    let fish = json!({ "id": "a", "length": 480, "width": 264 });
    for (request, expected) in [
        (
            json!({ "fish": [fish], "lookahed": 8 }).to_string(),
            "lookahed: unknown field",
        ),
        (
            json!({ "fish": [fish], "execute": true }).to_string(),
            "execute: unknown field",
        ),
        (
            json!({ "fish": [fish, fish] }).to_string(),
            "fish[1].id: `a` is used twice",
        ),
        (
            json!({ "fish": [fish], "seconds": -1 }).to_string(),
            "seconds: must be from 0",
        ),
        (
            json!({ "fish": [fish], "container": { "length": 300, "width": 300 } }).to_string(),
            "fish[0].",
        ),
        ("{\"fish\": [".into(), "standard input: not JSON"),
        (
            "id,length,width\na,480,264\n\nb,48,26\n".into(),
            "line 4, length: ",
        ),
    ] {
        let refused = packd(&["solve", "fish", "-"], request);
        assert_eq!((refused.code, &*refused.out), (2, ""));
        let last_line = refused.err.lines().last().unwrap();
        assert!(
            last_line.starts_with(&format!("packd: {expected}")),
            "{}",
            refused.err
        );
    }
}

#[test]
fn names_stay_text_in_a_picture_and_a_spreadsheet() {
    let fish = ["<script>&\u{1}", "=SUM(A1)", "two\nlines"]
        .map(|id| json!({ "id": id, "length": 480, "width": 264 }));
    let request = json!({ "fish": fish, "effort": 0 });
    let picture = solve("fish", &request, &["--format", "svg"]);
    assert!(picture.contains("&lt;script&gt;&amp; ") && !picture.contains("<script"));
    assert_eq!(picture.matches("<polygon").count(), 3);
    let rows = solve("fish", &request, &["--format", "csv"]);
    assert!(
        rows.contains("\r\n'=SUM(A1),1,1,") && rows.contains("\r\n\"two\nlines\",1,1,"),
        "{rows}"
    );
}

#[test]
fn any_layer_is_drawn_from_a_job_or_from_the_database() {
    let (site, fish) = (Site::new(QUICK), catch(30, 21));
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&fish);
    devices.await_packed(30);
    let draw = |layer| {
        packd(
            &[
                "draw",
                "line1-1",
                "--layer",
                layer,
                "--db",
                &site.path("packd.db"),
            ],
            "",
        )
    };
    assert_eq!(
        draw("2").out.matches("<polygon").count(),
        site.count("fish WHERE layer = 2")
    );
    assert_eq!(draw("9").code, 2);
    let request = json!({ "fish": fish, "container": { "height": 200 }, "effort": 0 });
    assert_eq!(
        solve("fish", request, &["--format", "svg", "--layer", "2"]),
        draw("2").out.replace("line1-1", "1")
    );
}

#[test]
fn the_simulator_measures_each_packer_beside_the_published_table() {
    let site = Site::new("");
    let (table, plot) = (site.path("table.csv"), site.path("plot.svg"));
    let run = packd(
        &[
            "simulate",
            "--lengths",
            "40-48/8",
            "--fish",
            "300",
            "--csv",
            &table,
            "--plot",
            &plot,
        ],
        "",
    );
    assert_eq!(run.code, 0, "{}", run.err);
    let table = fs::read_to_string(table).unwrap();
    let rows: Vec<Vec<_>> = table
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    let figure = |row: usize, name| {
        rows[row][rows[0].iter().position(|&heading| heading == name).unwrap()]
            .parse::<f64>()
            .unwrap()
    };
    assert_eq!(
        [&rows[2][..2], &rows[4][..2]],
        [["paper", "48"], ["greedy", "48"]]
    );
    assert!(
        figure(2, "fill") < 70.0 && figure(4, "fill") > 80.0 && figure(4, "worst_overlap") <= 2.0,
        "{table}"
    );
    assert_eq!(figure(4, "published_fill"), 72.49);
    assert!(run.out.contains(&format!("{:.2}", figure(4, "fill"))));
    assert_eq!(
        fs::read_to_string(plot).unwrap().matches("<circle").count(),
        8
    );
    assert_eq!(packd(&["simulate", "--lengths", "480"], "").code, 2);
}

#[test]
fn ctrl_c_prints_the_best_result_so_far() {
    let list = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/boxes.csv");
    let flags = [
        "solve",
        "cargo",
        list,
        "--container",
        "380x211x207",
        "--seconds",
        "3600",
    ];
    let child = command()
        .args(flags)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let threads = format!("/proc/{}/task", child.id());
    eventually("the thread that waits for Ctrl-C", || {
        let mut names = fs::read_dir(&threads)
            .ok()?
            .filter_map(|task| fs::read_to_string(task.ok()?.path().join("comm")).ok());
        names.any(|name| name.trim() == "ctrl-c").then_some(())
    });
    signal(child.id(), Signal::INT);
    let output = child.wait_with_output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && result["utilisation"].as_f64() > Some(0.5));
}

#[test]
fn a_port_that_is_taken_names_the_flag_that_mends_it() {
    let (site, taken) = (
        Site::new(""),
        std::net::TcpListener::bind("127.0.0.1:0").unwrap(),
    );
    let port = taken.local_addr().unwrap().port().to_string();
    let refused = packd(
        &[
            "run",
            "--db",
            &site.path("packd.db"),
            "--listen",
            &port,
            "--http",
            "off",
            "--websocket",
            "off",
        ],
        "",
    );
    assert!(
        refused.err.contains(&format!("127.0.0.1:{port}")) && refused.err.contains("--listen"),
        "{}",
        refused.err
    );
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let help = packd(&["--help"], "").out;
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(names.len() > 20);
    for name in names {
        let help = packd(&[name, "--help"], "").out;
        assert!(
            help.split("\nExample")
                .nth(1)
                .is_some_and(|example| example.contains(&format!("packd {name}"))),
            "{name}"
        );
    }
}
