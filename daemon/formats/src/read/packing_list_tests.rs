//! Lists as shippers write them, from the file and the flags to the request.

use jobs::{JobKind, Request};
use serde_json::{Value, json};

use super::{RequestFile, tests};

const CONTAINER: [&str; 2] = ["--container", "589x235x239cm"];

fn read(kind: JobKind, list: &str, flags: &[&str]) -> Result<RequestFile, String> {
    let file = tests::read(kind, list, flags)?;
    Request::read(kind, file.fields.clone()).map_err(|why| file.locate(why).to_string())?;
    Ok(file)
}

fn boxes(list: &str, flags: &[&str]) -> Result<Value, String> {
    read(JobKind::Cargo, list, &[&CONTAINER, flags].concat())
        .map(|file| file.fields["boxes"].clone())
}

fn mugs() -> Result<Value, String> {
    Ok(
        json!([{ "id": "mugs", "length": 60.0, "width": 40.0, "height": 30.0, "count": 20.0, "mass": 12.0 }]),
    )
}

#[test]
fn every_way_to_list_the_same_cartons_reads_alike() {
    for list in [
        "PACKING LIST\nDescription,Qty,G.W. (kg),Carton size (cm),,\n,,,L,W,H\nmugs,20,12,60,40,30",
        ",,Dimensions (mm),,,Weight (kg),\nItem,Qty,L,W,H,Net,Total\nmugs,20,600,400,300,10,240",
        "Item,Cartons,Length,Width,Height,Weight,Unit Price,Amount\nmugs,20,60,40,30,12,$15,$300",
        "Description,CTNS,PCS,N.W. (kg),G.W. (kg),L (cm),W (cm),H (cm),CBM\nmugs,20,480,10,12,60,40,30,1.44\nTOTAL,20,480,,,,,,1.44",
        "Item,Qty,L (cm),W (cm),H (cm),Gross Weight (kg)\nmugs,20,60,40,30,240\nTotal,20,,,,240",
        "Item,Qty,L,W,H,Weight\nmugs,20,60,40,30,240\n,20,,,,240",
        "Item,Qty,L,W,H,Gross Weight\nmugs,20 ctns,60,40,30,12\nSubtotal,20,,,,240\nTotal gross weight:,,,,,240",
        "Item,No. of packages,Pcs/ctn,Meas. (LxWxH cm),Weight (kg/ctn),Total G.W.\nmugs,20,24,60*40*30,12,240",
        "Item,Qty,Size H x W x D,Weight per piece\nmugs,20,300 × 600 × 400 mm,12",
        "Item,Qty,Length,Width,Depth,Unit weight\nmugs,20,0.6 m,400mm,30 cm,12 kg",
        "Boxes\nItem,Qty,L,W,H,Weight\nmugs,20,60,40,30,240\nTotal,,,,,240",
        "Item,Qty,Size (m),,Weight\n,,L x W,H,\nmugs,20,0.6x0.4,0.3,12",
        "Item,Qty,Size,Height,Weight\nmugs,20,60x40,30,12",
        "Artikel;Länge (cm);Breite (cm);Höhe (cm);Anzahl;Gesamtgewicht (kg)\nmugs;60;40;30;20;240,0\nSumme;;;;20;240",
        "Descripción;Cajas;Largo;Ancho;Alto;Peso por caja\nmugs;20;60;40;30;12",
        "Nombre;Cant.;Largo;Ancho;Alto;Kg/caja;País\nmugs;20;60;40;30;12;ES",
        "Artikel;Anz.;L;B;H;Gew. (kg)\nmugs;20;60;40;30;12",
        "Réf;Nombre;Long. (cm);Larg. (cm);Haut. (cm);Poids unit. (kg)\nmugs;20;60;40;30;12",
        "Box name,Nos,L,W,H,Kgs\nmugs,20,60,40,30,12",
        "Item,Qty,L,W,H,Total kg\nmugs,20,60,40,30,240",
        "Item,Qty,L,W,H,Weight,Tare\n,,cm,cm,cm,kg,kg\nmugs,20,60,40,30,12,1",
        "Désignation;Nombre de colis;Longueur en mm;Largeur en mm;Hauteur en mm;Poids unitaire\nmugs;20;600;400;300;12",
    ] {
        assert_eq!(boxes(list, &[]), mugs(), "{list}");
    }
}

#[test]
fn a_list_that_could_mean_two_things_is_refused_until_a_flag_says_which() {
    for (headings, cells, cause, flags) in [
        (
            "Qty,Gross weight",
            "20,240",
            "could be that of one box",
            ["--column", "line_mass=gross weight"],
        ),
        (
            "Qty,Weight (kg)",
            "20,24000",
            "could be that of one box",
            ["", ""],
        ),
        (
            "Qty,N.W.",
            "20,12",
            "leaves out the packaging",
            ["--column", "mass=N.W."],
        ),
        (
            "Ctns,Pcs,Weight per piece",
            "20,480,12",
            "a piece within a box",
            ["--column", "mass=Weight per piece"],
        ),
        (
            "Qty,Pcs,Weight",
            "20,480,12",
            "two columns for `count`",
            ["--column", "count=Qty"],
        ),
        (
            "Qty,Pcs per carton,Weight",
            "20,24,12",
            "of pieces or of boxes",
            ["--column", "count=Qty"],
        ),
        (
            "Amount,Price,Weight",
            "20,3,12",
            "a count or money",
            ["--column", "count=Amount"],
        ),
        (
            "Qty,Weight,Total weight",
            "20,12,999",
            "line 2: 20 boxes of 12",
            ["--ignore-column", "Total weight"],
        ),
        (
            "Qty,Weight,May tilt",
            "20,12,no",
            "looks like a rule",
            ["--ignore-column", "may tilt"],
        ),
        (
            "Qty,Weight,Notes",
            "20,12,Do NOT stack!",
            "under `Notes` is a rule",
            ["--ignore-column", "Notes"],
        ),
        (
            "Qty,Weight",
            "20,12\nTotal,,,,25",
            "line 3: has a total of 25, but the rows add up to 20",
            ["", ""],
        ),
        (
            "Qty,Weight",
            "20,12\nTotal,,,,20,100",
            "line 3: has a total of 100",
            ["", ""],
        ),
        (
            "Qty,Weight",
            "20,12\nplates,45,30,25,30,",
            "line 3, mass: is missing",
            ["", ""],
        ),
        (
            "Qty,Stackable",
            "20,x\nglass,45,30,25,30,",
            "line 3, stackable: is empty",
            ["", ""],
        ),
        (
            "Qty,Unit",
            "20,cm\nplates,45,30,25,30,in",
            "has several units",
            ["", ""],
        ),
        ("Qty,Max stack", "20,0", "line 2, max_stack", ["", ""]),
    ] {
        let list = format!("Item,L (cm),W (cm),H (cm),{headings}\nmugs,60,40,30,{cells}");
        let refusal = boxes(&list, &[]).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
        if !flags[0].is_empty() {
            assert_eq!(boxes(&list, &flags), mugs(), "{list}");
        }
    }
}

#[test]
fn flags_map_headings_in_any_language() {
    let flags =
        ["id=品名", "size=尺寸", "count=箱数", "mass=毛重"].map(|chosen| ["--column", chosen]);
    assert_eq!(
        boxes(
            "装箱单\n品名;尺寸;箱数;毛重\nmugs;60x40x30;20;12",
            flags.as_flattened()
        ),
        mugs()
    );
}

#[test]
fn stacking_columns_become_the_boxes_rules() {
    let list = "SKU,L,W,H,Weight,Stackable,Fragile,Max load on top,Max stack,This side up,Stop\n\
                A,6,4,3,12,Yes,No,30,3,yes,1\nA,6,4,3,12,No,,,,no,2\n,6,4,3,12,Ja,Sí\nglass,6,4,3,12,yes,yes,5";
    let read = boxes(list, &[]).unwrap();
    let rules =
        |kind: &Value| json!(["id", "stackable", "max_load", "upright"].map(|field| &kind[field]));
    let expected = json!([
        ["A", true, 24.0, ["height"]],
        ["A (line 3)", false, null, ["length", "width", "height"]],
        ["line 4", false, null, null],
        ["glass", true, 5.0, null]
    ]);
    assert_eq!(
        read.as_array()
            .unwrap()
            .iter()
            .map(rules)
            .collect::<Value>(),
        expected
    );
}

#[test]
fn units_are_converted_so_that_no_box_shrinks_and_no_container_grows() {
    let list = "Item,Length (in),Width (in),Height (in),Weight\nmugs,23 1/2,15¾,11-1/8,9 lb";
    let sizes = |object: &Value| json!(["length", "width", "height"].map(|side| &object[side]));
    assert_eq!(
        sizes(&boxes(list, &[]).unwrap()[0]),
        json!([59.69, 40.01, 28.26])
    );
    let in_preset = read(JobKind::Cargo, list, &["--container", "40HC"]).unwrap();
    assert_eq!(
        sizes(&in_preset.fields["container"]),
        json!([473.622, 92.519, 105.905])
    );
    assert_eq!(
        in_preset.fields["container"]["max_mass"]
            .as_f64()
            .map(f64::round),
        Some(57_982.0)
    );
    let mixed = boxes(&format!("{list}\nplates,1,1,1,500 g"), &[]).unwrap();
    assert_eq!([&mixed[0]["mass"], &mixed[1]["mass"]], [4.082_331, 0.5]);
}

#[test]
fn a_container_in_another_unit_than_its_boxes_is_named() {
    let outcome = |list: &str, flags: &[&str]| {
        read(JobKind::Cargo, list, flags).map_or_else(|why| why, |file| file.notes.join("\n"))
    };
    let (metres, bare) = (
        "L (m),W (m),H (m),Qty,Weight (kg)\n1.2,0.8,1.5,40,400",
        "L,W,H\n1.2,0.8,1.5",
    );
    for (list, flags, words) in [
        (
            metres,
            &["--container", "589x235x239"][..],
            "--container: has no unit, and in that of the list (m) it is 589 m long",
        ),
        (
            metres,
            &CONTAINER,
            "items: 40, mass: 16000 kg; lengths are in cm",
        ),
        (metres, &CONTAINER, "`Qty` is count"),
        (
            "L,W,H,Qty\n60,40,30,n/a\n50,40,30,2",
            &CONTAINER,
            "without a count is one box: 1 of them, first line 2",
        ),
        (bare, &["--container", "589x235x239"], "a hundred times"),
        (bare, &["--container", "1x1x1"], "too small for every box"),
        (bare, &["--container", "20ft"], "--unit cm"),
        (
            bare,
            &["--container", "20ft", "--unit", "m"],
            "5.89 x 2.35 x 2.39 m",
        ),
        (bare, &["--container", "45ft"], "or one of 20ft"),
    ] {
        assert!(
            outcome(list, flags).contains(words),
            "{}",
            outcome(list, flags)
        );
    }
}

#[test]
fn a_knapsack_takes_the_two_sides_that_a_list_has() {
    for list in [
        "Part,Length,Width\nDoor,715,297",
        "SKU,Length,Width,Height\nDoor,715,297,18",
        "Name,Width,Height\nDoor,715,297",
        "Part,Size\nDoor,71.5x29.7 cm",
    ] {
        let file = read(JobKind::Knapsack, list, &["--bin", "2800x2070mm"]).unwrap();
        assert_eq!(
            file.fields["items"],
            json!([{ "id": "Door", "length": 715.0, "height": 297.0 }]),
            "{list}"
        );
    }
}

#[test]
fn an_unknown_column_that_may_be_the_count_the_mass_or_a_rule_is_not_passed_over() {
    let read = |heading: &str, cell: &str| {
        boxes(&format!("Item,L,W,H,{heading}\nmugs,60,40,30,{cell}"), &[])
    };
    for (heading, cause) in [
        ("Order Qty", "looks like `count`"),
        ("Boxes to ship", "looks like `count`"),
        ("Shipped (kg)", "looks like `mass`"),
        ("No rotation", "looks like a rule"),
        ("Top only", "looks like a rule"),
        ("Layers", "looks like a rule"),
    ] {
        let why = read(heading, "2").unwrap_err();
        assert!(why.contains(cause), "{why}");
    }
    for (heading, cell, field, value) in [
        ("Rotation allowed", "no", "turn", json!(false)),
        ("Handle with care", "yes", "stackable", json!(false)),
        ("Load bearing (kg)", "30", "max_load", json!(30.0)),
        ("Unloading order", "2", "stop", json!(2.0)),
        ("Country of origin", "CN", "count", Value::Null),
    ] {
        assert_eq!(read(heading, cell).unwrap()[0][field], value, "{heading}");
    }
}
