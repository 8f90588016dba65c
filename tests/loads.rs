//! Cargo and load-order from the command line.

use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::packd;

const CUBES: &str = "Loading list\nBox;Length;Width;Height;Qty\n=cube<;1;1;1;27\npole;1;1;9;2\n";
const CONTAINER: [&str; 4] = ["--container", "3x3x3", "--effort", "0"];

fn cubes(format: &str) -> String {
    solve(
        "cargo",
        CUBES,
        &[&CONTAINER[..], &["--format", format]].concat(),
    )
}

#[test]
fn a_box_list_fills_its_container_and_the_rest_gets_a_reason() {
    let result: Value = serde_json::from_str(&cubes("json")).unwrap();
    assert_eq!(result["utilisation"], 1.0);
    assert_eq!(
        (&result["left"][0]["box"], &result["left"][0]["count"]),
        (&json!("pole"), &json!(2))
    );

    let rows = cubes("csv");
    let rows: Vec<_> = rows.lines().collect();
    assert_eq!((rows.len(), rows[1]), (29, "1,1,'=cube<,1,0,0,0,1,1,1,"));
    assert!(
        rows[28].starts_with(",,pole,2,")
            && rows[28].contains(result["left"][0]["reason"].as_str().unwrap())
    );
}

#[test]
fn the_printable_plan_lists_every_box_once_as_text() {
    let page = cubes("html");
    assert_eq!(page.matches("</i>=cube&lt;</td>").count(), 27);
    assert!(
        page.contains("Left behind") && page.contains(" to 27</h3>") && !page.contains("=cube<")
    );
    assert!(cubes("svg").contains("3 × =cube&lt;"));
}

const TWO_STOPS: &str = "Item,Qty,Length (cm),Width (cm),Height (cm),Weight (kg),Stop,Group
crate,14,120,115,150,300,2,
=carton,40,60,55,60,15,1,shop
";
const HIRED: [&str; 6] = [
    "--fleet",
    "20ft=1400,40ft=2100",
    "--set",
    "access=door",
    "--effort",
    "300",
];

#[test]
fn the_printed_plan_gives_a_crew_its_figures() {
    let page = solve(
        "cargo",
        TWO_STOPS,
        &[&HIRED[..], &["--format", "html"]].concat(),
    );
    for fact in [
        "<th>Units</th><td>cm, kg",
        "<th>Cost</th><td>2100",
        "Container 1 (40ft): 54 boxes",
        "<th>Mass</th><td>4800 of 26500 kg",
        "<th>Centre of mass</th><td>x ",
        "<th>Stop</th><td>1: 40 boxes, 600 kg",
        "From the door",
    ] {
        assert!(page.contains(fact), "{fact}");
    }
}

#[test]
fn the_printed_plan_warns_of_a_stop_that_overloads_an_axle() {
    let plan = |front: u32| {
        let half = |id, stop| json!({ "id": id, "length": 500, "width": 100, "height": 100, "mass": 1000, "stop": stop });
        let request = json!({
            "container": { "length": 1000, "width": 100, "height": 100, "axles": [{ "x": 0, "max_mass": front }, { "x": 500, "max_mass": 2500 }] },
            "boxes": [half("late", 2), half("early", 1)],
            "access": "door",
        });
        solve(
            "cargo",
            request.to_string(),
            &["--effort", "50", "--format", "html"],
        )
    };
    assert!(plan(400).contains(
        "1: 1 box, 1000. Move the rest before driving on: it puts 500 on the axle at x = 0"
    ));
    assert!(!plan(600).contains("Move the rest"));
}

#[test]
fn every_box_of_a_plan_shows_with_its_number() {
    let list = "Box,Length,Width,Height,Qty\ntall,3,2,9,9\nflat,4,3,1,30\ncube,2,2,2,40\n";
    let page = solve(
        "cargo",
        list,
        &[
            "--container",
            "14x10x9",
            "--effort",
            "200",
            "--format",
            "html",
        ],
    );
    let boxes = page.matches("</i>").count() - 3;
    assert!(boxes > 60 && (1..=boxes).all(|number| page.contains(&format!(">{number}</text>"))));
}

#[test]
fn the_pick_list_is_written_as_a_workbook_that_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picks.xlsx");
    let path = path.to_str().unwrap();
    assert_eq!(
        solve("cargo", TWO_STOPS, &[&HIRED[..], &["-o", path]].concat()),
        ""
    );
    let mut book: calamine::Xlsx<_> = calamine::open_workbook(path).unwrap();
    let sheet = calamine::Reader::worksheet_range(&mut book, "Pick list").unwrap();
    let rows: Vec<Vec<String>> = sheet
        .rows()
        .map(|row| row.iter().map(ToString::to_string).collect())
        .collect();
    assert_eq!((rows.len(), &*rows[0][5]), (55, "Mass (kg)"));
    assert_eq!(rows[54][..6], ["54", "1", "=carton", "1", "shop", "15"]);
}

#[test]
fn a_packing_is_ordered_and_its_graph_written_or_its_fault_named() {
    let packing = |z: u32| {
        format!(
            "box,x,y,z,length,width,height\n\"top \"\"1\"\"\",0,0,{z},2,1,1\nright,1,0,0,1,1,1\nleft,0,0,0,1,1,1\n"
        )
    };
    let result: Value = serde_json::from_str(&solve("load-order", packing(1), &CONTAINER)).unwrap();
    assert_eq!(result["order"], json!(["left", "right", "top \"1\""]));
    let dot = solve(
        "load-order",
        packing(1),
        &[&CONTAINER[..], &["--format", "dot"]].concat(),
    );
    assert!(
        dot.contains(r#"0 [label="top \"1\""]"#) && dot.contains(r#"2 -> 1 [label="x""#),
        "{dot}"
    );

    let floating = packd(
        &[&["solve", "load-order", "-"][..], &CONTAINER].concat(),
        packing(2),
    );
    assert_eq!(
        (floating.code, floating.err.contains("top")),
        (2, true),
        "{}",
        floating.err
    );
}

#[test]
fn a_pick_list_has_decimals_as_people_write_them() {
    let rows = solve(
        "cargo",
        "length,width,height,count\n0.1,0.1,0.1,9\n",
        &["--container", "0.1x0.1x1", "--format", "csv"],
    );
    assert!(
        rows.contains("\r\n4,1,1,1,0,0,0.3,0.1,0.1,0.1,\r\n"),
        "{rows}"
    );
}

#[test]
fn a_format_that_the_job_lacks_is_refused() {
    let refused = packd(&["solve", "cargo", "-", "--format", "dot"], CUBES);
    assert_eq!((refused.code, refused.err.contains("--format")), (2, true));
}
