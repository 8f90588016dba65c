//! Patterns by AAMA and ASTM.

use super::*;

/// A piece on layer 1 with these corners, and whatever else it holds. `~` stands for a space.
fn pattern(pieces: &[(&str, &[[i32; 2]], &str)]) -> String {
    let block = |&(name, corners, rest): &(&str, &[[i32; 2]], &str)| {
        let corners: String = corners
            .iter()
            .map(|[x, y]| format!("0 VERTEX 10 {x} 20 {y} "))
            .collect();
        format!("0 BLOCK 2 {name} 0 POLYLINE 8 1 70 1 {corners} 0 SEQEND {rest} 0 ENDBLK ")
    };
    let inserts: String = pieces
        .iter()
        .map(|piece| format!("0 INSERT 8 1 2 {} ", piece.0))
        .collect();
    dxf(
        &pieces.iter().map(block).collect::<String>(),
        &format!("{inserts} 0 TEXT 8 1 1 Units:~METRIC"),
    )
    .replace('~', " ")
}

const WEDGE: [[i32; 2]; 3] = [[0, 0], [200, 0], [0, 100]];

#[test]
fn pieces_have_their_quantity_unit_grain_and_notches() {
    let file = read(sample("garment-aama.dxf"), &[]);
    assert_eq!(found(&file), ["2 of 508 x 711.2 mm, 2 marks"; 2]);
    assert_eq!(file.fields["parts"][0]["rotations"], json!([270.0, 90.0]));
    assert_eq!(
        file.fields["parts"][0]["figures"][1]["points"],
        json!([[0.0, 355.6]])
    );
    let napped = read(sample("garment-aama.dxf"), &["--rotations", "0"]);
    assert_eq!(napped.fields["parts"][1]["rotations"], json!([270.0]));
}

#[test]
fn sizes_that_lie_on_each_other_are_separate_pieces() {
    assert_eq!(
        found(&read(sample("garment-graded.dxf"), &[])),
        ["1 of 150 x 160 mm", "1 of 170 x 180 mm"]
    );
    let piece =
        |size, more| format!("0 TEXT 8 1 1 Piece~Name:~cuff 0 TEXT 8 1 1 SIZE:~{size} {more}");
    let graded = pattern(&[
        ("a", &WEDGE, &piece("M", "0 TEXT 8 1 1 QUANTITY:~4")),
        ("b", &WEDGE, &piece("XL", "")),
    ]);
    assert_eq!(
        found(&read(graded, &["--sizes", "xl"])),
        ["4 of 200 x 100 mm"]
    );
}

#[test]
fn a_left_is_the_mirror_image_of_its_right() {
    let found = parts(pattern(&[("sleeve", &WEDGE, "0 TEXT 8 1 1 Quantity:~2,1")]));
    assert_eq!(
        json!([found[0]["count"], found[1]["count"], found[1]["id"]]),
        json!([2, 1, "sleeve mirrored"])
    );
    assert!(
        corners(&found[0]["outline"]).contains(&[200.0, 0.0])
            && corners(&found[1]["outline"]).contains(&[200.0, 100.0])
    );
    assert!(
        refusal(pattern(&[("a", &WEDGE, "0 TEXT 8 1 1 Quantity:~two")]), &[])
            .contains("`a`: its quantity `two`")
    );
}

#[test]
fn a_half_is_unfolded_with_its_notches_and_a_slanted_grain_is_laid_straight() {
    let rest =
        "0 LINE 8 6 10 0 20 0 11 200 21 0 0 POINT 8 4 10 0 20 50 30 6 50 0 0 POINT 8 2 10 0 20 0";
    let file = read(pattern(&[("back", &WEDGE, rest)]), &[]);
    assert_eq!(found(&file), ["1 of 200 x 200 mm, 2 marks"]);
    assert_eq!(
        signed_area(&corners(&file.fields["parts"][0]["outline"])),
        20_000.0
    );

    let square = [[0, 0], [100, 0], [100, 100], [0, 100]];
    let bias = read(
        pattern(&[("bias", &square, "0 LINE 8 7 10 20 20 20 11 80 21 80")]),
        &[],
    );
    assert_eq!(found(&bias), ["1 of 141.4 x 141.4 mm, 1 mark"]);
}

#[test]
fn a_piece_that_is_placed_several_times_is_wanted_as_often() {
    let again = "0 INSERT 8 1 2 a 0 INSERT 8 1 2 a 41 -1 0 TEXT".replace(' ', "\r\n");
    let marker = pattern(&[("a", &WEDGE, "")]).replace("0\r\nTEXT", &again);
    assert_eq!(
        found(&read(marker, &[])),
        ["2 of 200 x 100 mm", "1 of 200 x 100 mm"]
    );
}

#[test]
fn blocks_that_share_a_name_are_each_a_piece() {
    let small = [[0, 0], [80, 0], [0, 40]];
    let twins = pattern(&[("Detail", &WEDGE, ""), ("Detail", &small, "")]);
    let both = ["1 of 200 x 100 mm", "1 of 80 x 40 mm"];
    assert_eq!(found(&read(&twins, &[])), both);
    assert_eq!(found(&read(twins.replace("Units:", "Note"), &[])), both);

    let insert = "0\r\nINSERT\r\n8\r\n1\r\n2\r\nDetail\r\n";
    let why = refusal(twins.replacen(insert, "", 1), &[]);
    assert!(
        why.contains("2 different blocks are named `Detail`"),
        "{why}"
    );
    let repeated = pattern(&[("Detail", &WEDGE, ""), ("Detail", &WEDGE, "")]);
    assert_eq!(found(&read(&repeated, &[])), ["2 of 200 x 100 mm"]);
    let once = repeated.replacen(insert, "", 1);
    assert_eq!(found(&read(once, &[])), ["1 of 200 x 100 mm"]);
}

#[test]
fn a_piece_with_no_size_is_cut_with_every_size() {
    let names = ["front_S", "front_XL", "front_pocket"];
    let file = read(
        pattern(&names.map(|name| (name, &WEDGE[..], ""))),
        &["--sizes", "XL"],
    );
    let parts = file.fields["parts"].as_array().unwrap();
    let ids: Vec<_> = parts.iter().map(|part| &part["id"]).collect();
    assert_eq!(ids, ["front_XL", "front_pocket"]);
}
