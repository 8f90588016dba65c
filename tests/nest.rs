//! The nest job, from drawings and back to them.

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
