//! Cuts, marks and mending, in drawings as programs and people make them.

use super::*;
use crate::figure::{Figure, Purpose};

fn red(body: &str) -> String {
    svg(&format!(r#"<g fill="none" stroke="red">{body}</g>"#))
}

const PLATE: &str = r#"<rect width="100" height="60"/>"#;

fn figures(file: &RequestFile) -> Vec<Figure> {
    serde_json::from_value(file.fields["parts"][0]["figures"].clone()).unwrap()
}

fn area(file: &RequestFile) -> f64 {
    signed_area(&corners(&file.fields["parts"][0]["outline"]))
}

#[test]
fn each_sample_gives_its_parts_and_says_what_was_mended() {
    let (plate, drilled, marked) = (
        "1 of 100 x 60 mm",
        "1 of 100 x 60 mm, 1 hole",
        "1 of 100 x 60 mm, 1 mark",
    );
    for (name, parts, note) in [
        ("engrave-closed.svg", &[marked, "1 of 30 x 20 mm"][..], ""),
        ("engrave-crossing.svg", &["1 of 80 x 40 mm, 2 marks"], ""),
        ("engrave-letter-o.svg", &["1 of 80 x 40 mm, 2 marks"], ""),
        (
            "pocket-layer.dxf",
            &["1 of 400 x 200 mm, 1 mark", "1 of 80 x 60 mm"],
            "",
        ),
        ("text-label.svg", &[marked], ""),
        ("score-line.svg", &[marked], ""),
        ("bend-line.dxf", &["1 of 120 x 60 mm, 1 hole, 1 mark"], ""),
        (
            "sheet-frame.svg",
            &[drilled, drilled],
            "300 x 200 mm for the sheet",
        ),
        ("notch-on-edge.svg", &[plate], "cut a notch"),
        ("twice-offset.svg", &[drilled], "drawn twice"),
        ("outline-as-thin-fill.svg", &[drilled], "thin fill"),
        ("illustrator-72dpi.svg", &["1 of 100 x 50 mm"], "72 px"),
        ("inkscape-90dpi.svg", &["1 of 100 x 50 mm"], "90 px"),
        ("corner-loop.svg", &["1 of 50 x 40 mm"], "loop"),
        (
            "small-gap.svg",
            &[drilled],
            "closed a small gap: at (10.00, 10.05) mm",
        ),
        (
            "stray-dot.svg",
            &[plate],
            "on no part: at (200.00, 100.00) mm",
        ),
        (
            "flat-hole.dxf",
            &["1 of 100 x 60 mm, 1 other inner cut"],
            "no area",
        ),
        ("paper-space.dxf", &[plate], "paper space"),
        (
            "spline-fit-points.dxf",
            &["1 of 90 x 55.3 mm"],
            "fit points",
        ),
        (
            "shared-edge.svg",
            &["1 of 50 x 50 mm"; 2],
            "lines that they share",
        ),
    ] {
        let file = read(sample(name), &[]);
        assert_eq!(found(&file), parts, "{name}");
        assert!(
            file.notes.concat().contains(note),
            "{name}: {:?}",
            file.notes
        );
    }
}

#[test]
fn a_notch_and_a_shared_edge_leave_one_closed_outline() {
    for (file, expected) in [
        (sample("notch-on-edge.svg"), 5940.0),
        (sample("shared-edge.svg"), 2500.0),
        (
            red(&format!(r#"{PLATE}<circle cx="50" r="10"/>"#)).into(),
            6000.0 - 50.0 * PI,
        ),
        (
            red(r#"<path d="M0 0H70M30 0H100V60H0V20M0 40V0"/>"#).into(),
            6000.0,
        ),
    ] {
        let file = read(file, &[]);
        let [Figure { paths, .. }] = &figures(&file)[..] else {
            panic!("{:?}", file.notes)
        };
        assert_eq!(
            (paths.len(), paths[0][0].start()),
            (1, paths[0].last().unwrap().end())
        );
        assert!(
            (expected - 1e-3..expected * 1.001).contains(&area(&file)),
            "{}",
            area(&file)
        );
    }
}

#[test]
fn only_an_empty_through_hole_is_free_for_other_parts() {
    let window = r#"<rect x="10" y="10" width="50" height="40"/>"#;
    let blue = window.replace("/>", r#" stroke="blue"/>"#);
    for (inner, flags, what) in [
        (window.into(), &[][..], "1 hole"),
        (blue.clone(), &[], "1 mark"),
        (blue.clone(), &["--cut", "red,#00f"], "1 hole"),
        (
            window.replace("/>", r#" stroke-dasharray="2 1"/>"#),
            &[],
            "1 mark",
        ),
        (window.replace("/>", r#" fill="gray"/>"#), &[], "1 mark"),
        (window.replace("/>", r#" fill="white"/>"#), &[], "1 hole"),
        (
            format!(r#"{window}<path d="M20 0V60" stroke="blue"/>"#),
            &[],
            "1 other inner cut, 1 mark",
        ),
        (
            format!(r#"{window}<path d="M20 0V60" stroke="blue"/>"#),
            &["--ignore", "blue"],
            "1 hole",
        ),
        (
            format!(
                r#"{window}<rect x="5" y="5" width="70" height="50" fill="black" stroke="none"/>"#
            ),
            &[],
            "1 other inner cut, 1 mark",
        ),
        (
            format!(r#"{window}<circle cx="60" cy="30" r="9"/>"#),
            &[],
            "2 other inner cuts",
        ),
        // A counterbore, and a disc with bolt holes that is cut out of the plate.
        (
            r#"<circle cx="30" cy="30" r="20"/><circle cx="30" cy="30" r="5"/>"#.into(),
            &[],
            "2 other inner cuts",
        ),
        (
            format!(r#"{window}<circle cx="20" cy="20" r="2"/><circle cx="50" cy="40" r="2"/>"#),
            &[],
            "3 other inner cuts",
        ),
    ] {
        let file = read(red(&format!("{PLATE}{inner}")), flags);
        assert_eq!(
            found(&file),
            [format!("1 of 100 x 60 mm, {what}")],
            "{inner}"
        );
    }
    // Its black goes round parts, even within another.
    let by_boxes =
        red(&format!(r#"{PLATE}{blue}<circle cx="80" cy="30" r="15"/>"#)).replace("red", "black");
    let file = read(format!("<!-- Created with Boxes.py -->{by_boxes}"), &[]);
    assert_eq!(
        found(&file),
        ["1 of 100 x 60 mm, 1 hole, 1 other inner cut"]
    );
    // A colour does not cut through because a key beside the part is drawn in it.
    let keyed = red(&format!(
        r#"{PLATE}{blue}<circle cx="120" r="4" stroke="blue"/>"#
    ));
    assert_eq!(found(&read(keyed, &[]))[0], "1 of 100 x 60 mm, 1 mark");
}

#[test]
fn a_layers_name_tells_what_it_is_for() {
    let square = |layer: &str, from: u32, to: u32| {
        format!(
            "0 LWPOLYLINE 8 {layer} 70 1 10 {from} 20 {from} 10 {to} 20 {from} 10 {to} 20 {to} 10 {from} 20 {to} "
        )
    };
    for (layer, what) in [
        ("INSIDE_18MM", ", 1 hole"),
        ("Holes", ", 1 hole"),
        ("CUT_6MM", ", 1 mark"),
        ("POCKET-INSIDE", ", 1 mark"),
        ("Vector-Etch", ", 1 mark"),
        ("Ebene2", ", 1 mark"),
        ("no-cut", ""),
        ("DIMENSIONS", ""),
    ] {
        let file = read(
            dxf("", &(square("CUT_18MM", 0, 90) + &square(layer, 20, 70))),
            &[],
        );
        assert_eq!(found(&file), [format!("1 of 90 x 90 mm{what}")], "{layer}");
    }
    assert_eq!(
        found(&read(dxf("", &square("ENGRAVE", 0, 90)), &[])),
        ["1 of 90 x 90 mm"]
    );
}

#[test]
fn a_name_that_the_drawing_lacks_is_refused() {
    for (flag, given, cause) in [
        (
            "--layers",
            "OUTER,HOLS",
            "--layers: there is no layer `HOLS`; the layers are: BEND, HOLES, OUTER",
        ),
        ("--layers", "OUTR", "--layers: there is no layer `OUTR`"),
        (
            "--mark",
            "blue",
            "--mark: there is no layer or colour `blue`",
        ),
        ("--sizes", "M", "--sizes: there is no size `M`"),
    ] {
        let refusal = refusal(sample("bend-line.dxf"), &[flag, given]);
        assert!(refusal.starts_with(cause), "{refusal}");
    }
}

#[test]
fn a_mark_past_the_edge_gets_room_and_one_across_parts_is_shared_out() {
    let pocket = r#"<rect x="80" y="-5" width="25" height="70" stroke="blue"/>"#;
    assert_eq!(
        found(&read(red(&format!("{PLATE}{pocket}")), &[])),
        ["1 of 105 x 70 mm, 1 mark"]
    );

    let two = format!(r#"{PLATE}<rect x="110" width="100" height="60"/>"#);
    for across in [
        r#"<path d="M10 9H200" stroke="blue"/>"#,
        r#"<path d="M10 9H200v9H10z" fill="blue" stroke="none"/>"#,
    ] {
        let file = read(red(&format!("{two}{across}")), &[]);
        assert_eq!(found(&file), ["1 of 100 x 60 mm, 1 mark"; 2]);
        let points = figures(&file).remove(0).paths.concat();
        let [low, high] = bounds(points.iter().flat_map(|curve| curve.points()));
        assert_eq!([low[0], high[0]], [10.0, 100.0]);
    }
}

#[test]
fn tabs_stay_open_and_a_wide_gap_is_refused() {
    let outline = |gap: f64| {
        red(&format!(
            r#"<path d="M{gap} 0H100V60M{} 60H0V0"/><circle cx="30" cy="30" r="9"/>"#,
            100.0 - gap
        ))
    };
    let tabbed = read(outline(0.8), &[]);
    assert_eq!(found(&tabbed), ["1 of 100 x 60 mm, 1 hole"]);
    assert_eq!(figures(&tabbed)[1].paths.len(), 2);
    assert!(refusal(outline(4.0), &[]).contains("is open: it has a gap at ("));
    assert_eq!(
        figures(&read(outline(4.0), &["--join", "5"]))[1]
            .paths
            .len(),
        1
    );
}

#[test]
fn a_rectangle_is_the_sheet_only_if_something_says_so() {
    let plates = r#"<rect x="10" y="10" width="150" height="150"/><rect x="200" y="10" width="150" height="150"/>"#;
    let windows = red(&format!(r#"<rect width="400" height="200"/>{plates}"#));
    let part = read(&windows, &[]);
    assert!(
        found(&part) == ["1 of 400 x 200 mm, 2 holes"] && part.notes[0].contains("--frame yes")
    );
    assert_eq!(
        found(&read(&windows, &["--frame", "yes"])),
        ["2 of 150 x 150 mm"]
    );
    assert_eq!(
        found(&read(sample("sheet-frame.svg"), &["--frame", "no"])).len(),
        1
    );
    let on_white = red(&format!(
        r#"<rect width="400" height="400" fill="white" stroke="none"/>{plates}"#
    ));
    assert_eq!(found(&read(on_white, &[])), ["2 of 150 x 150 mm"]);

    let bordered = |colour| {
        red(&format!(
            r#"<rect width="400" height="400" stroke="{colour}"/>{plates}"#
        ))
    };
    assert_eq!(found(&read(bordered("orange"), &[])), ["2 of 150 x 150 mm"]);
    assert_eq!(
        found(&read(bordered("blue"), &[])),
        ["1 of 400 x 400 mm, 2 marks"]
    );

    let tokens: String = (0..20)
        .map(|n| format!(r#"<circle cx="{}" cy="80" r="3"/>"#, 9 * n))
        .collect();
    let beside = red(&format!("{PLATE}{tokens}"));
    assert!(refusal(&beside, &[]).contains("may be the sheet or a part"));
    assert_eq!(
        found(&read(&beside, &["--frame", "yes"])),
        ["20 of 6 x 6 mm"]
    );
}

#[test]
fn texts_and_hatches_keep_their_place_size_and_colour() {
    let plate = "0 LWPOLYLINE 8 CUT 70 1 10 10 20 10 10 90 20 10 10 90 20 70 10 10 20 70";
    let marks = r"0 MTEXT 8 A 62 5 10 20 20 60 40 3.6 1 {\fArial|b1;one}\Ptwo 0 TEXT 8 B 420 1193046 10 20 20 20 40 7.2 50 90 1 %%c8 ";
    let hatch = "0 HATCH 8 C 62 1 10 0 20 0 91 1 92 1 93 2 72 1 10 50 20 30 11 70 21 30 72 2 10 60 20 30 40 10 50 0 51 180 73 1 97 0";
    let [hatch, lines, turned, _] =
        &figures(&read(dxf("", &format!("{plate} {marks}{hatch}")), &[]))[..]
    else {
        panic!()
    };
    assert_eq!(
        json!([hatch.pen.fill, lines.pen.fill, turned.pen.fill]),
        json!(["#ff0000", "#0000ff", "#123456"])
    );
    assert_eq!(
        bounds(hatch.paths[0].iter().flat_map(|curve| curve.points())),
        [[40.0, 20.0], [60.0, 30.0]]
    );
    let texts: Vec<_> = lines
        .texts
        .iter()
        .chain(&turned.texts)
        .map(|line| (&*line.text, line.place.0))
        .collect();
    assert_eq!(
        texts,
        [
            ("one", [5.0, 0.0, 0.0, 5.0, 10.0, 46.4]),
            ("two", [5.0, 0.0, 0.0, 5.0, 10.0, 40.4]),
            ("Ø8", [0.0, 10.0, -10.0, 0.0, 10.0, 10.0])
        ]
    );

    let styled = r#"<style>text.a{fill:#0f0;font-size:8px}</style><text class="a" stroke="none" x="9" y="20">a <tspan>b</tspan><tspan x="9" dy="1em">c</tspan></text>"#;
    let text = figures(&read(red(&format!("{PLATE}{styled}")), &[])).remove(0);
    assert_eq!(
        (text.purpose, json!(text.pen.fill)),
        (Purpose::Mark, json!("#00ff00"))
    );
    let texts: Vec<_> = text
        .texts
        .iter()
        .map(|line| (&*line.text, line.place.0))
        .collect();
    assert_eq!(
        texts,
        [
            ("a b", [8.0, 0.0, 0.0, 8.0, 9.0, 40.0]),
            ("c", [8.0, 0.0, 0.0, 8.0, 9.0, 32.0])
        ]
    );
}

#[test]
fn a_closed_spline_through_points_of_a_circle_is_nearly_that_circle() {
    let point = |n: u32| (f64::from(n) * TAU / 12.0).sin_cos();
    let points: String = (0..12)
        .map(point)
        .map(|(y, x)| format!("11 {} 21 {} ", 50.0 * x, 50.0 * y))
        .collect();
    let file = read(dxf("", &format!("0 SPLINE 70 1 71 3 {points}")), &[]);
    assert!(
        (area(&file) / (PI * 2500.0) - 1.0).abs() < 0.003,
        "{}",
        area(&file)
    );
}

#[test]
fn a_group_named_like_a_mark_is_a_part_if_it_lies_on_none_and_surrounds_none() {
    let paint = r#"fill="none" stroke="red""#;
    let with = |rest: &str| {
        found(&read(
            svg(&format!(
                r#"<g {paint}>{PLATE}</g><g id="guide" {paint}>{rest}</g>"#
            )),
            &[],
        ))
    };
    let small = r#"<rect x="200" width="20" height="9"/><circle cx="205" cy="4" r="2"/><circle cx="215" cy="4" r="2"/>"#;
    assert_eq!(with(small), ["1 of 100 x 60 mm", "1 of 20 x 9 mm, 2 holes"]);
    assert_eq!(
        with(r#"<rect x="-30" y="-30" width="200" height="200"/>"#),
        ["1 of 100 x 60 mm"]
    );
}
