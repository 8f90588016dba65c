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
    assert_eq!(page.matches("</i>=cube&lt;<td>").count(), 27);
    assert!(
        page.contains("Left behind") && page.contains("Boxes 25 to 27") && !page.contains("=cube<")
    );
    assert!(cubes("svg").contains("3 × =cube&lt;"));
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
