//! The nest job, from drawings and back to them.

use std::fs;

use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::{Client, Site, packd};

pub(crate) const DRAWING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="30cm" height="20cm" viewBox="0 0 600 400">
  <g id="&lt;washer&gt;"><circle cx="100" cy="100" r="100"/><circle cx="100" cy="100" r="70"/></g>
  <path id="dome" d="M300 0c0 60 100 60 100 0z"/>
</svg>"#;
const FLAGS: [&str; 6] = ["--stock", "150x100", "--rotations", "0", "--effort", "20"];

fn nest(drawing: &str, format: &str) -> String {
    solve(
        "nest",
        drawing,
        &[&FLAGS[..], &["--format", format]].concat(),
    )
}

#[test]
fn a_layout_keeps_its_true_size_and_curves_in_both_formats() {
    let svg = nest(DRAWING, "svg");
    assert!(
        svg.contains(r#"width="150mm" height="100mm" viewBox="0 0 150 100""#),
        "{svg}"
    );
    let count = |part: &str| svg.matches(part).count();
    assert_eq!(
        [
            count("A50 50 "),
            count("A35 35 "),
            count("C"),
            count("&lt;washer&gt;")
        ],
        [4, 4, 1, 1]
    );

    // Reading the layout back finds the same two parts, and not the sheet.
    for layout in [svg.clone(), nest(DRAWING, "dxf")] {
        let again: Value = serde_json::from_str(&nest(&layout, "json")).unwrap();
        assert_eq!(
            (
                &again["sheets"],
                again["placements"].as_array().unwrap().len()
            ),
            (&json!(1), 2)
        );
    }
}

#[test]
fn a_circle_fits_a_strip_of_its_own_width_with_a_part_in_its_hole() {
    let result: Value = serde_json::from_str(&solve(
        "nest",
        DRAWING,
        &["--stock", "100", "--rotations", "0", "--effort", "20"],
    ))
    .unwrap();
    assert!(
        (100.0..100.01).contains(&result["length"].as_f64().unwrap()),
        "{result}"
    );
}

#[test]
fn a_part_that_cannot_be_cut_is_named() {
    let bow = DRAWING.replace("M300 0c0 60 100 60 100 0z", "M300 0l90 50v-70l-90 50z");
    for (drawing, stock, name) in [(DRAWING, "99", "<washer>"), (&bow, "100", "dome")] {
        let refused = packd(&["solve", "nest", "-", "--stock", stock], drawing);
        assert!(
            refused.code == 2 && refused.err.contains(name),
            "{}",
            refused.err
        );
    }
}

#[test]
fn the_daemon_fits_four_squares_exactly() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    let square =
        json!({ "id": "square", "outline": [[0, 0], [10, 0], [10, 10], [0, 10]], "count": 4 });
    client.send(
        "packd/planning/in/nest",
        &json!({ "width": 20, "parts": [square] }),
    );
    assert_eq!(client.expect("out/nest").json()["length"], 20);
    site.assert_replays();
}

fn example(name: &str) -> String {
    format!("{}/../../examples/nest/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn sample(name: &str) -> String {
    format!("{}/../../tests/drawings/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[track_caller]
fn layout(args: &[&str]) -> Value {
    let run = packd(&[&["solve", "nest", "--effort", "12"], args].concat(), "");
    assert_eq!(run.code, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

fn copies(layout: &Value, part: &str) -> Vec<Value> {
    let placements = layout["placements"].as_array().unwrap().iter();
    placements
        .filter(|placed| placed["part"] == part)
        .cloned()
        .collect()
}

#[test]
fn nothing_is_nested_in_an_engraving_or_a_pocket() {
    let tight = |name, stock| {
        layout(&[&sample(name), "--stock", stock, "--rotations", "0"])["length"].clone()
    };
    assert_eq!(
        [
            tight("engrave-closed.svg", "60"),
            tight("pocket-layer.dxf", "200")
        ],
        [130, 480]
    );
}

#[test]
fn each_file_of_an_order_has_its_own_quantity_and_rotations() {
    let files = [
        example("tag.svg") + ":3:0,180",
        example("bracket.dxf") + ":2:90:mirror",
    ];
    let result = layout(&[&files[0], &files[1], "--stock", "400", "--copies", "2"]);
    let [tags, brackets] = ["tag", "bracket"].map(|part| copies(&result, part));
    assert_eq!([tags.len(), brackets.len()], [6, 4]);
    assert!(
        tags.iter()
            .all(|tag| tag["mirrored"].is_null() && tag["rotation"].as_u64().unwrap() % 180 == 0)
    );
    assert!(brackets.iter().all(|bracket| bracket["rotation"] == 90));

    let listed = layout(&[&example("order.csv"), "--stock", "600x400"]);
    assert_eq!(
        ["tag", "bracket", "shelf"].map(|part| copies(&listed, part).len()),
        [12, 8, 3]
    );
}

#[test]
fn each_distinct_sheet_gets_its_files_and_an_earlier_run_leaves_none() {
    let site = Site::new("");
    let folder = site.path("cut");
    let names = |copies: &str| {
        layout(&[
            &example("tag.svg"),
            "--stock",
            "170x90",
            "--margin",
            "2",
            "--copies",
            copies,
            "--out-dir",
            &folder,
        ]);
        let names = fs::read_dir(&folder)
            .unwrap()
            .map(|file| file.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(
        names("81"),
        "report.html sheet-01-x20.dxf sheet-01-x20.svg sheet-02-x1.dxf sheet-02-x1.svg"
    );
    let read = |name: &str| fs::read_to_string(format!("{folder}/{name}")).unwrap();
    assert!(
        read("report.html").contains("21 sheets of 170 × 90 mm")
            && read("report.html").contains("cut 20 times")
    );
    let sheet = read("sheet-01-x20.svg");
    assert_eq!(
        [">tag</text>", ">KEYS</text>"].map(|text| sheet.matches(text).count()),
        [4, 4]
    );
    // Read again, it has the same parts, with no label among their marks.
    for form in ["svg", "dxf"] {
        let again = packd(
            &[
                "solve",
                "nest",
                &format!("{folder}/sheet-02-x1.{form}"),
                "--stock",
                "99",
                "--effort",
                "0",
            ],
            "",
        );
        assert!(
            again.err.contains("copies: 1\n") && again.err.ends_with(" mm, 1 hole, 3 marks\n"),
            "{}",
            again.err
        );
    }
    assert_eq!(names("2"), "report.html sheet-01-x1.dxf sheet-01-x1.svg");
}

#[test]
fn a_preview_rings_the_error_and_never_replaces_a_drawing() {
    let site = Site::new("");
    let (picture, drawing) = (site.path("seen.svg"), site.path("hook.svg"));
    let open = DRAWING.replace("M300 0c0 60 100 60 100 0z", "M300 0v80h80v-80h-30");
    fs::write(&drawing, open).unwrap();
    for _ in 0..2 {
        let run = packd(
            &[
                "solve",
                "nest",
                &drawing,
                "--stock",
                "200",
                "--preview",
                &picture,
            ],
            "",
        );
        assert!(
            run.code == 2
                && run
                    .err
                    .contains("ends at (150.00, 0.00) mm and (175.00, 0.00) mm"),
            "{}",
            run.err
        );
    }
    assert_eq!(
        fs::read_to_string(&picture)
            .unwrap()
            .matches("r=\"14\"")
            .count(),
        2
    );
    let run = packd(
        &[
            "solve",
            "nest",
            &drawing,
            "--stock",
            "200",
            "--preview",
            &drawing,
        ],
        "",
    );
    assert!(
        run.code == 2 && run.err.contains("is no preview"),
        "{}",
        run.err
    );
}
