//! Drawings and orders, from the file and the flags to the request.

use std::f64::consts::{PI, TAU};

use jobs::{JobKind, Request};
use serde_json::{Value, json};

use crate::contour::{Point, bounds, cross, distance, minus, sides, signed_area};
use crate::read::RequestFile;
use crate::read::samples::binary_dxf;

mod cutting;
mod garments;
mod orders;
mod properties;

/// A nest's request from a file and flags, if the packer takes it.
fn nest(file: impl AsRef<[u8]>, flags: &[&str]) -> Result<RequestFile, String> {
    let file = super::tests::read(JobKind::Nest, file, flags)?;
    let request = Request::read(JobKind::Nest, file.fields.clone());
    request.map_err(|why| format!("packer: {}", file.locate(why)))?;
    Ok(file)
}

fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="400mm" viewBox="0 0 400 400">{body}</svg>"#
    )
}

/// Codes and values are parted by spaces.
fn dxf(blocks: &str, entities: &str) -> String {
    let pairs = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    pairs
        .split_whitespace()
        .map(|word| format!("{word}\r\n"))
        .collect()
}

fn parts(file: impl AsRef<[u8]>) -> Vec<Value> {
    read(file, &[]).fields["parts"].as_array().unwrap().clone()
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, flags: &[&str]) -> RequestFile {
    nest(file, &[flags, &["--stock", "5000"]].concat()).unwrap()
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>, flags: &[&str]) -> String {
    nest(file, &[flags, &["--stock", "5000"]].concat())
        .err()
        .unwrap()
}

/// One of `tests/drawings`.
fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/../../tests/drawings/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

/// What the notes say of each kind of part, without its name.
fn found(file: &RequestFile) -> Vec<String> {
    let kinds = file
        .notes
        .iter()
        .filter_map(|note| Some((note.split_once(" of `")?.0, note.split_once("`: ")?.1)));
    kinds
        .map(|(count, what)| format!("{count} of {what}"))
        .collect()
}

fn corners(ring: &Value) -> Vec<Point> {
    serde_json::from_value(ring.clone()).unwrap()
}

fn size(part: &Value) -> Point {
    let [low, high] = bounds(corners(&part["outline"]));
    minus(high, low)
}

/// The polygon's area is never under the true one, and over it by no more than the tolerance allows.
#[track_caller]
fn assert_covers(part: &Value, area: f64) {
    let outline = corners(&part["outline"]);
    let rim: f64 = sides(&outline).map(|[a, b]| distance(a, b)).sum();
    let found = signed_area(&outline);
    assert!(
        (area - 1e-3..area + 0.1 * rim).contains(&found),
        "{found} for {area}"
    );
}

#[test]
fn a_hundred_millimetres_are_a_hundred_in_any_unit() {
    for (page, side) in [
        (
            r#"width="200mm" height="200mm" viewBox="0 0 200 200""#,
            "100",
        ),
        (r#"width="20cm" viewBox="-5 3 1000 1000""#, "500"),
        (r#"width="10in" height="10in" viewBox="0 0 254 254""#, "100"),
        (
            r#"width="720pt" height="1440pt" viewBox="0 0 254 254""#,
            "100",
        ),
        (r#"width="200mm" height="200mm""#, "50%"),
        ("", "100mm"),
    ] {
        let square = &parts(format!(
            r#"<svg {page}><rect width="{side}" height="{side}"/></svg>"#
        ))[0];
        assert_eq!(size(square), [100.0; 2], "{page}");
    }
    let inches = dxf("", "0 CIRCLE 10 7 20 7 40 2").replace("70\r\n4", "70\r\n1");
    assert_eq!(size(&parts(inches)[0]), [101.6; 2]);
}

#[test]
fn a_ring_is_covered_from_both_sides() {
    let washer = &parts(svg(
        r#"<circle cx="60" cy="60" r="50"/><path d="M40 60a20 20 0 0 1 40 0a20 20 0 0 1-40 0"/>"#,
    ))[0];
    let centre = [50.0; 2];
    for [a, b] in sides(&corners(&washer["outline"])) {
        let from_centre = cross(minus(b, a), minus(centre, a)) / distance(a, b);
        assert!(from_centre > 50.0 - 1e-5 && distance(a, centre) < 50.1);
    }
    let hole = corners(&washer["holes"][0]);
    assert!(
        hole.iter()
            .all(|&corner| distance(corner, centre) < 20.0 + 1e-5)
    );
    assert!(-signed_area(&hole) > PI * 19.9 * 19.9);
}

#[test]
fn every_kind_of_curve_has_its_true_area() {
    let dome = 100.0 * 60.0 * 0.6;
    for (body, area) in [
        (
            r#"<ellipse rx="40" ry="10" transform="rotate(30) skewX(20)"/>"#,
            PI * 400.0,
        ),
        (
            r#"<rect width="50" height="30" rx="5"/>"#,
            1400.0 + PI * 25.0,
        ),
        (r#"<path d="M0 0C0 60 100 60 100 0z"/>"#, dome),
        (
            r#"<path d="m0 0c0 60 100 60 100 0s-100-60-100 0"/>"#,
            2.0 * dome,
        ),
        (r#"<path d="M0 0Q25 30 50 0T100 0V50H0Z"/>"#, 5000.0),
        (r#"<path d="M0 0L10 0A10 10 0 1 1 0-10Z"/>"#, PI * 75.0),
        (r#"<path d="M0 0L10 0A10 10 0 0 0 0-10Z"/>"#, PI * 25.0),
        (r#"<path d="M0 0A2 1 90 0 0 0 80Z"/>"#, PI * 400.0),
        (
            r#"<path d="M0 0a10 10 0 0 1 20 0a10 10 0 0 1 20 0L20 30z"/>"#,
            PI * 100.0 + 600.0,
        ),
    ] {
        assert_covers(&parts(svg(body))[0], area);
    }
    let quarter = std::f64::consts::FRAC_1_SQRT_2;
    for (entities, area) in [
        ("0 LWPOLYLINE 70 1 10 0 20 0 10 40 20 0 42 1 10 40 20 20 10 0 20 20 42 -0.41421356237309503".into(), 900.0),
        ("0 POLYLINE 66 1 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 20 20 0 0 SEQEND".into(), PI * 50.0),
        (format!("0 ELLIPSE 10 5 20 5 11 30 21 40 40 0.5 41 0 42 {TAU}"), PI * 1250.0),
        ("0 ARC 10 5 20 0 40 10 50 270 51 90 210 0 220 0 230 -1 0 LINE 10 -5 20 10 11 -5 21 -10".into(), PI * 50.0),
        (format!("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {quarter} 41 1 10 9 20 0 30 0 10 9 20 9 30 0 10 0 20 9 30 0 \
                  0 LINE 10 0 20 0 11 0 21 9 0 LINE 10 0 20 0 11 9 21 0"), PI * 81.0 / 4.0),
        // A closed uniform quadratic through the middles of a square's sides.
        ("0 SPLINE 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8 10 0 20 0 30 0 10 60 20 0 30 0 10 60 20 60 30 0 \
          10 0 20 60 30 0 10 0 20 0 30 0 10 60 20 0 30 0".into(), 3000.0),
    ] {
        assert_covers(&parts(dxf("", &entities))[0], area);
    }
}

#[test]
fn loose_doubled_and_nearly_meeting_lines_make_one_outline() {
    let lines = "0 LINE 10 0 20 0 11 30 21 0 0 LINE 10 0 20 40 11 0 21 0.004 0 LINE 10 30 20 0 11 0 21 0 0 LINE 10 0 20 40 11 30 21 0";
    let drawing = read(dxf("", lines), &[]);
    assert_eq!(
        drawing.fields["parts"][0]["outline"],
        json!([[0.0, 0.004], [30.0, 0.0], [0.0, 40.0]])
    );
    assert_eq!(
        drawing.notes[0],
        "took a line that is drawn twice once: at (30.00, 0.00) mm"
    );
}

#[test]
fn copies_are_counted_and_islands_are_parts() {
    let found = parts(svg(
        r##"<style>.off{display:none}</style><defs><polygon id="tab" points="0,0 9,0 0,5"/></defs>
        <use href="#tab" x="200"/><g transform="translate(220 7)"><use href="#tab"/></g>
        <g id="frame"><rect width="90" height="90"/><rect x="9" y="9" width="70" height="70"/></g>
        <circle id="island" cx="40" cy="40" r="5"/><line class="off" x2="9"/><text>A</text>"##,
    ));
    let summary = |part: &Value| {
        json!([
            part["id"],
            part["count"],
            part["holes"].as_array().unwrap().len()
        ])
    };
    assert_eq!(
        json!(found.iter().map(summary).collect::<Vec<_>>()),
        json!([["tab", 2, 0], ["frame", 1, 1], ["island", 1, 0]])
    );
    // The right angle is at the top left of the page, and stays there with y up.
    assert!(
        corners(&found[0]["outline"]).contains(&[0.0, 5.0])
            && corners(&found[0]["outline"]).contains(&[9.0, 5.0])
    );

    let array = parts(dxf(
        "0 BLOCK 2 Disc 10 5 20 5 0 CIRCLE 10 5 20 5 40 4 0 ENDBLK",
        "0 INSERT 2 DISC 41 2 42 2 70 3 71 2 44 20 45 20",
    ));
    assert_eq!(
        (summary(&array[0]), size(&array[0])),
        (json!(["Disc", 6, 0]), [16.0; 2])
    );
}

#[test]
fn a_dxf_reads_alike_in_every_form_whatever_else_it_holds() {
    let pairs = |layer: &str| {
        format!(
            "999 made 0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1251 9 $TDCREATE 40 1e300 9 $INSUNITS 70 5 0 ENDSEC \
             0 SECTION 2 TABLES 0 LAYER 2 Off 62 -7 0 LAYER 2 Ice 70 1 0 ENDSEC \
             0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 LINE 8 on 11 5 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES \
             0 CIRCLE 8 {layer} 40 2 1001 App {} 0 SPLINE 8 OFF 0 INSERT 8 ice 2 B 0 LINE 67 1 11 5 0 LINE 60 1 11 5 \
             0 UNHEARD_OF 10 1 0 ENDSEC 0 EOF",
            "1002 { ".repeat(20_000)
        )
    };
    let lines = |layer, ending| {
        pairs(layer)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(ending)
    };
    let marked = format!("\u{FEFF}{}", lines("Щит", "\r\n"));
    for file in [
        lines("Щит", "\r").into_bytes(),
        lines(r"\U+0429ит", " \n ").into_bytes(),
        encoding_rs::WINDOWS_1251
            .encode(&lines("Щит", "\n"))
            .0
            .into(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        binary_dxf(&pairs("Щит"), false),
        binary_dxf(&pairs("Щит"), true),
    ] {
        let found = parts(file);
        assert_eq!(
            (found.len(), &found[0]["id"], size(&found[0])),
            (1, &json!("Щит"), [40.0; 2])
        );
    }
}

#[test]
fn holes_are_found_along_a_row_and_up_a_column() {
    for axis in ["cx", "cy"] {
        let washer = |n| {
            format!(
                r#"<circle {axis}="{0}" r="4"/><circle {axis}="{0}" r="8"/>"#,
                20 * n
            )
        };
        let found = parts(svg(&(0..5).map(washer).collect::<String>()));
        let holes = found[0]["holes"].as_array().unwrap();
        assert_eq!(
            (found.len(), &found[0]["count"], holes.len()),
            (1, &json!(5), 1)
        );
    }
}

#[test]
fn refusals_name_the_part_and_the_cause() {
    let doubling: String = (0..40)
        .map(|n| {
            format!(
                r##"<g id="g{}"><use href="#g{n}"/><use href="#g{n}"/></g>"##,
                n + 1
            )
        })
        .collect();
    for (file, expected) in [
        (
            svg(r#"<path id="hook" d="M0 0H10V8"/>"#),
            "`hook`: is open: its ends at (0.00, 0.00) mm and (10.00, 8.00) mm",
        ),
        (
            svg(r#"<g id="y"><line x2="5"/><line x1="5" x2="9" y2="4"/><line x1="5" x2="9"/></g>"#),
            "`y`: is open",
        ),
        (
            svg(r#"<path id="p" d="M0 0L1"/>"#),
            "`p`: <path> on line 1: d:",
        ),
        (
            svg(r#"<rect id="r" width="1e300" height="5"/>"#),
            "`r`: has a point",
        ),
        (
            svg(r##"<g id="a"><use href="#a"/></g>"##),
            "`a`: holds itself",
        ),
        (
            svg(&format!(r#"<g id="g0"/>{doubling}"#)),
            "past the limit of 1000000 elements",
        ),
        (
            svg(&"<g><!--</g>-->".repeat(100_000)),
            "nested past the limit",
        ),
        (
            format!(
                r#"<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>{}"#,
                svg("&b;")
            ),
            "declares an entity",
        ),
        (
            svg("<text>A</text><image/>"),
            "has no outline; skipped images (1); left out text",
        ),
        (
            svg(r#"<path id="bow" d="M0 0l90 60v-60l-90 60z"/>"#),
            "`bow`: crosses itself at (45.00, 30.00) mm",
        ),
        (
            svg(&format!("<g{}/>", " a=''".repeat(257))),
            "limit of 256 attributes",
        ),
        (
            svg(&format!(
                r#"<g id="g0" class="{}"/>{doubling}"#,
                "a".repeat(1 << 20)
            )),
            "unfolds past the limit",
        ),
        (
            dxf("", "0 CIRCLE 8 cut 40 1;5"),
            "`cut`: CIRCLE at line 22: `1;5` is not a number",
        ),
        (
            dxf("", "0 CIRCLE 40"),
            "line 25: `ENDSEC` is not a group code",
        ),
        (
            dxf(
                "",
                &(0..20_001)
                    .map(|n| format!("0 POINT 8 L{n} "))
                    .collect::<String>(),
            ),
            "limit of 20000 combinations",
        ),
        (dxf("", "0 LINE 8 cut 11 5"), "`cut`: is open"),
        (
            dxf("0 BLOCK 2 B 0 INSERT 2 B 0 ENDBLK", "0 INSERT 2 B"),
            "`B`: holds itself",
        ),
        (
            dxf("", "0 CIRCLE 40 1 210 1 220 0 230 0"),
            "does not lie flat",
        ),
        (dxf("", "0 CIRCLE 40 1").replace("EOF", ""), "cut short"),
    ] {
        let refusal = refusal(file, &[]);
        assert!(refusal.contains(expected), "{refusal}");
    }
}

#[test]
fn a_dxf_may_have_decimal_commas() {
    let file = read(dxf("", "0 CIRCLE 40 10,5"), &[]);
    assert_eq!(found(&file), found(&read(dxf("", "0 CIRCLE 40 10.5"), &[])));
}
