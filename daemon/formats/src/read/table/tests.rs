use jobs::JobKind;
use serde_json::json;

use super::*;
use crate::read::columns::layout_of;
use crate::read::samples;

fn items(kind: JobKind, bytes: &[u8]) -> Result<Value, String> {
    let reading = Reading {
        layout: layout_of(kind).unwrap(),
        options: &TableOptions::default(),
        bare_unit: None,
        wanted_unit: None,
    };
    read(bytes, &reading)
        .map(|table| table.items.into())
        .map_err(|why| why.to_string())
}

fn clean_fish() -> Result<Value, String> {
    Ok(
        json!([{ "id": "Å1", "length": 480.5, "width": 264.0 }, { "id": "007", "length": 1050.0, "width": 300.0, "height": 40.0 }]),
    )
}

#[test]
fn tables_as_people_save_them_read_as_the_clean_one() {
    let plain = "id,length,width,height\nÅ1,480.5,264,\n007,1050,300,40\n";
    let utf16: Vec<u8> = plain
        .replace(',', "\t")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for file in [
        plain.as_bytes(),
        &utf16,
        "```\nid,length (mm),width,height\n,mm,mm,mm\nÅ1,480.5,264\n007,1050,300,40\n```".as_bytes(),
        "id,length,width,height\n,cm,[mm],mm\nÅ1,48.05,264\n007,105,300,40".as_bytes(),
        &[b"\xFF\xFE", &utf16[..]].concat(),
        b"id,length,width,height\r\xC51,480.5,264\r007,\"1,050\",300,40",
        "\u{FEFF}sep=;\r\nCatch, Monday;;\r\n;;;\r\nID;Length;Width;Height;\r\nÅ1;480,5;264;-;\r\n\r\n007;1.050;300;40;\r\nTotal;1530,5".as_bytes(),
        "Fish ID | Length (cm) | width_mm | Height in mm | Weight\nÅ1 | 48.05 | 264 | n/a | 2\n007 | 1.05 m | 300 | 40mm | 3\n# the end".as_bytes(),
        "width, length, height, id\n264, 480.5, , \"Å1\"\nwidth, length, height, id\n300, 1 050, 4e1, 007\n".as_bytes(),
    ] {
        assert_eq!(items(JobKind::Fish, file), clean_fish(), "{}", String::from_utf8_lossy(file));
    }
}

#[test]
fn a_fishs_mass_becomes_kilograms() {
    let file = b"length,width,Mass (g)\n480,264,1300\n480,264,1.3 kg";
    let fish = items(JobKind::Fish, file).unwrap();
    assert_eq!([&fish[0]["mass"], &fish[1]["mass"]], [1.3, 1.3]);
}

#[test]
fn a_doubtful_table_is_refused_with_its_line_and_cause() {
    for (file, expected) in [
        ("", "headings: no row names the columns length, width"),
        ("id,length\na,1", "line 1: has no column `width`"),
        (
            "length,width,heigth\n1,2,3",
            "line 1: the heading `heigth` looks like `height`",
        ),
        (
            "length,width,Length\n1,2,3",
            "line 1: has two columns for `length`",
        ),
        ("length (ell),width\n1,2", "line 1: `ell` in the heading"),
        ("length,width\n", "line 1: no item follows"),
        (
            "length;width\n\n\n1,200;300",
            "line 4, length: `1,200` could be 1200 or 1.2",
        ),
        (
            "length,width\n480,5,264",
            "line 2: has more cells than there are headings",
        ),
        (
            "length,width\n480,wide",
            "line 2, width: `wide` is not a number",
        ),
        (
            "length,width\n480,inf",
            "line 2, width: `inf` is not a number",
        ),
        (
            "length,width\n4 kg,2",
            "line 2, length: `4 kg` cannot be in kg",
        ),
        (
            "id,length,width\n\"a,1,2\nb,3,4\n",
            "line 2: opens a quotation mark",
        ),
    ] {
        let refusal = items(JobKind::Fish, file.as_bytes()).unwrap_err();
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}

#[test]
fn text_in_an_unknown_code_page_is_not_guessed_at() {
    for name in [&b"\xD2\xF0\xE5\xF1\xEA\xE0"[..], b"r\xC3\xB8d \xFF"] {
        let file = [b"length,width,id\n480,264,", name].concat();
        assert!(
            items(JobKind::Fish, &file)
                .unwrap_err()
                .starts_with("--encoding: is needed")
        );
    }
}

#[test]
fn a_box_list_keeps_every_constraint_or_says_why_not() {
    let list = "SKU;L (cm);W (cm);H (cm);Qty;Weight (kg);Upright;Max. pressure;Stop;Country\n12;60;40;30,5;8;2,5 kg;L, H;0,02;2;NO\n13;1;2;3;;4;any";
    let boxes = json!([
        { "id": "12", "length": 60.0, "width": 40.0, "height": 30.5, "count": 8.0, "mass": 2.5,
          "upright": ["length", "height"], "max_pressure": 0.02, "stop": 2.0 },
        { "id": "13", "length": 1.0, "width": 2.0, "height": 3.0, "mass": 4.0, "upright": ["length", "width", "height"] },
    ]);
    assert_eq!(items(JobKind::Cargo, list.as_bytes()), Ok(boxes));
    for (list, expected) in [
        (
            "length,width,height,max_presure\n1,2,3,4",
            "looks like `max_pressure`",
        ),
        (
            "length,width,height,Weight with pallet\n1,2,3,4",
            "looks like `mass`",
        ),
        (
            "length (m),width (cm),height\n1,2,3",
            "height: `3` has no unit",
        ),
        ("length,width,height,upright\n1,2,3,top", "list the sides"),
    ] {
        let refusal = items(JobKind::Cargo, list.as_bytes()).unwrap_err();
        assert!(refusal.contains(expected), "{refusal}");
    }
}

/// A workbook with these sheets' rows.
fn workbook(sheets: &[&str]) -> Vec<u8> {
    let each = |part: &dyn Fn(usize) -> String| (0..sheets.len()).map(part).collect::<String>();
    let relation = |id: &str, kind: &str, target: &str| {
        format!(
            r#"<Relationship Id="{id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#
        )
    };
    let listed = each(&|n| format!(r#"<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let linked = each(&|n| {
        relation(
            &format!("r{n}"),
            "worksheet",
            &format!("worksheets/s{n}.xml"),
        )
    });
    let mut parts = vec![
        (
            "_rels/.rels".into(),
            format!(
                "<Relationships>{}</Relationships>",
                relation("r", "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!("<workbook><sheets>{listed}</sheets></workbook>"),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{linked}</Relationships>"),
        ),
    ];
    parts.extend(sheets.iter().enumerate().map(|(n, rows)| {
        (
            format!("xl/worksheets/s{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        )
    }));
    samples::archive(
        parts
            .iter()
            .map(|(name, content): &(String, String)| (&**name, content.as_bytes())),
    )
}

fn row(number: u32, cells: &[&str]) -> String {
    let cell = |(column, text): (char, &&str)| match text.strip_prefix('=') {
        Some(value) => format!(r#"<c r="{column}{number}"><v>{value}</v></c>"#),
        None => format!(r#"<c r="{column}{number}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!(
        r#"<row r="{number}">{}</row>"#,
        ('B'..).zip(cells).map(cell).collect::<String>()
    )
}

#[test]
fn a_workbook_is_read_from_the_one_sheet_with_the_columns() {
    let catch = [
        row(1, &["Monday"]),
        row(3, &["Id", "Length", "Width", "Height"]),
        row(4, &["Å1", "=480.50000000000006", "=264"]),
        row(1_000_000, &["007", "=1050", "300", "=40"]),
    ]
    .concat();
    assert_eq!(
        items(JobKind::Fish, &workbook(&[&row(1, &["Read me"]), &catch])),
        clean_fish()
    );
    let refusal = items(JobKind::Fish, &workbook(&[&catch, &catch])).unwrap_err();
    assert_eq!(refusal, "--sheet: is needed to choose between S0, S1");
    assert!(
        items(JobKind::Fish, b"PK\x03\x04 cut short")
            .unwrap_err()
            .starts_with("workbook: cannot be read")
    );
}

#[test]
fn a_rule_of_dashes_is_no_item() {
    let table = "|Id|Length|Width|Height|\n|--|---|---|-|\n|Å1|480.5|264||\n|007|1050|300|40|";
    assert_eq!(items(JobKind::Fish, table.as_bytes()), clean_fish());
}

#[test]
fn a_long_range_of_dates_is_refused_and_not_cut_short() {
    assert_eq!(days::list("2027-01-01..2028-02-04").unwrap().len(), 400);
    assert!(
        days::list("2027-01-01..2028-02-05")
            .unwrap_err()
            .contains("more days")
    );
}

#[test]
fn a_damaged_workbook_is_refused() {
    for cell in [
        r#"<c t="s"><v>7</v></c>"#,
        r#"<c r="A99999999999"><v>1</v></c>"#,
    ] {
        let refusal =
            items(JobKind::Fish, &workbook(&[&format!("<row>{cell}</row>")])).unwrap_err();
        assert!(refusal.starts_with("workbook: cannot be read"), "{refusal}");
    }
}

#[test]
fn a_workbook_gives_times_and_dates_as_numbers_of_days() {
    let date = Cell::Moment(46391.0, Some(jiff::civil::date(2027, 1, 4)));
    assert_eq!(when::of_cell(&date), Ok(json!(["2027-01-04"])));
    assert!(times::time(&date).unwrap_err().contains("has a date in it"));
    assert_eq!(
        times::time(&Cell::Moment(1.041_666_666_67, None)),
        Ok(25 * 60)
    );
    assert_eq!(times::time(&Cell::Number(0.25)), Ok(6 * 60));
    assert_eq!(
        times::length(&Cell::Moment(0.0625, None), "Length"),
        Ok(90 * 60)
    );
    assert!(
        times::length(&Cell::Number(0.0625), "Length")
            .unwrap_err()
            .contains("could be")
    );
}
