//! The pallet job from the command line.

use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::packd;

const BOXES: &str = "SKU;L;W;H;Qty;Weight;Stackable;Floor\n\
                     crate;2;1;1;5;4;yes;no\neggs;2;2;1;1;1;no;no\ndrum;1;1;2;3;9;yes;yes\n";
const PALLET: [&str; 4] = ["--container", "2x2x2", "--effort", "13"];

fn stacked(flags: &[&str]) -> String {
    solve("pallet", BOXES, &[&PALLET, flags].concat())
}

#[test]
fn a_table_of_boxes_is_stacked_in_its_order() {
    let result: Value = serde_json::from_str(&stacked(&[])).unwrap();
    let placements = result["placements"].as_array().unwrap();
    let column =
        |field: &str| Value::from_iter(placements.iter().map(|placed| placed[field].clone()));
    assert_eq!(column("container"), json!([1, 1, 1, 1, 2, 3, 4, 4, 4]));
    assert_eq!(
        (&column("box")[4], &column("box")[5]),
        (&json!("crate"), &json!("eggs"))
    );
    assert_eq!(
        result["containers"][0],
        json!({ "container": 1, "boxes": 4, "utilisation": 1.0, "height": 2.0, "mass": 16.0 })
    );
    assert_eq!(stacked(&["--format", "csv"]).lines().count(), 10);
}

#[test]
fn pallets_that_were_open_together_are_pictured_one_by_one() {
    let request = json!({
        "container": { "length": 2, "width": 1, "height": 2 },
        "containers": 2,
        "method": "paper",
        "boxes": [
            { "id": "a", "length": 1, "width": 1, "height": 2 },
            { "id": "b", "length": 2, "width": 1, "height": 1 },
            { "id": "c", "length": 1, "width": 1, "height": 2 },
        ],
    });
    let page = solve("pallet", &request, &["--format", "html"]);
    assert_eq!(page.matches("<article>").count(), 2);
    assert!(page.contains("Container 1: 2 boxes, 100.0% full"), "{page}");
}

#[test]
fn a_box_that_fits_no_pallet_is_named_with_its_line() {
    let table = format!("{BOXES}pole;1;1;3;1;1;yes;no\n");
    let refused = packd(&[&["solve", "pallet", "-"], &PALLET[..]].concat(), table);
    assert_eq!((refused.code, &*refused.out), (2, ""));
    let names_it = refused.err.contains("line 5, height") && refused.err.contains("`pole`");
    assert!(names_it, "{}", refused.err);
}

#[test]
fn the_example_is_stacked() {
    let example = include_str!("../examples/pallet.json");
    let result: Value =
        serde_json::from_str(&solve("pallet", example, &["--effort", "0"])).unwrap();
    assert_eq!(result["placements"].as_array().unwrap().len(), 31);
}
