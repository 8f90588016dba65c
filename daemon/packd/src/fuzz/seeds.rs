//! Small sound inputs, each with as many features as it can hold.

use plant::JobKind;

pub(super) const PICTURES: [&str; 5] = [
    SVG,
    include_str!("../../../../examples/nest/tag.svg"),
    include_str!("../../../../tests/drawings/engrave-letter-o.svg"),
    include_str!("../../../../tests/drawings/sheet-frame.svg"),
    include_str!("../../../../tests/drawings/text-label.svg"),
];
pub(super) const GARMENT: &str = include_str!("../../../../tests/drawings/garment-graded.dxf");

pub(super) const SVG: &str = r##"<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE svg [<!ENTITY e "5">]>
<svg xmlns="http://www.w3.org/2000/svg" width="300mm" height="20cm" viewBox="0 0 300 200"><style>.a{display:none}</style>
<symbol id="s" viewBox="0 0 9 9"><polygon points="0,0 9,0 0,&e;"/></symbol><use href="#s" x="200" width="20" height="30"/>
<g transform="rotate(10 3 4) scale(1.5)"><rect width="50" height="40" rx="4"/><ellipse cx="20" cy="20" rx="9" ry="5"/></g>
<path d="M100 0h40v20a20 10 15 0 1-20 20q-10 5-15 0t-5-9c-9 0-9-9 0-15s3-9 0-16z"/><circle class="a" r="3"/></svg>"##;

pub(super) const DXF: &str = "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER 0 LAYER 2 cut 62 7 \
0 ENDTAB 0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 0 20 0 0 CIRCLE 5 2F 10 5 20 5 40 4 0 ENDBLK \
0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 B 10 99 41 2 50 30 70 2 44 30 0 LWPOLYLINE 8 cut 70 1 10 0 20 0 10 40 20 0 42 1 10 40 20 20 \
0 ARC 10 0 20 50 40 10 50 0 51 180 0 LINE 10 -10 20 50 11 10 21 50 0 ELLIPSE 10 70 20 70 11 9 21 3 40 0.5 41 0 42 6.283185307 \
0 POLYLINE 66 1 70 1 0 VERTEX 10 0 20 90 42 1 0 VERTEX 10 20 20 90 0 SEQEND \
0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 10 -50 20 0 30 0 10 -30 20 0 30 0 10 -40 20 30 30 0 10 -50 20 0 30 0 0 ENDSEC 0 EOF";

/// Each with its kind of job and its flags.
pub(super) const TABLES: [(JobKind, &str, &str); 8] = [
    (JobKind::Schedule, "", PROGRAMMES),
    (
        JobKind::Schedule,
        "",
        include_str!("../../../../examples/station.csv"),
    ),
    (
        JobKind::Schedule,
        "",
        include_str!("../../../../examples/station-grid.csv"),
    ),
    (
        JobKind::Schedule,
        "",
        "Monday\nTime,Show\n11:00,A (1st & 3rd)\n1:00,B\nTue 2027-01-05 9:00,C\n",
    ),
    (JobKind::Cargo, "--container 100x100x100", BOXES),
    (JobKind::Pallet, "--container EUR", PACKING_LIST),
    (JobKind::Fish, "", FISH),
    (JobKind::Knapsack, "--bin 100x90 --set support=0.5", ITEMS),
];
pub(super) const CALENDAR: &str = include_str!("../../../../examples/station.ics");

const BOXES: &str = "Boxes\r\nName;L (cm);W (cm);H (cm);Qty;Weight (kg);Upright\r\n\"crate\";60;40;30;3;12,5;height\r\ncarton;45;30 cm;25;2;4;any\r\n";
const PACKING_LIST: &str = "Description,Ctns,G.W. (kg),Size (in),,Max stack,Fragile\n,,,L x W,H,,\nmugs,3,36,23 1/2 x 15¾,12,2,no\nglass,2,8,18x12,250 mm,,yes\nTotal,5,44\n";
const PROGRAMMES: &str = "Name,Minutes,Day,Start,Count,Days,Earliest,Latest\nNews,1:30,Mon,6am,,,,\nJazz,1h30,,,2,Mon-Fri,08:00:00,10pm\n";
const FISH: &str = "Catch 7\nid\tlength\twidth\theight\n\tcm\tmm\tmm\na\t48\t264\t40\nb\t0.52 m\t270\t-\nc\t39,5\t210\t31\n";
const ITEMS: &str = "item|width|height|value|mass|min count|qty|rotate|max pressure\na|40|25|9|3|1|4|yes|2\nb|33|31.5|7|8|0|9|no|0.5\n";

pub(super) const FRAMES: [&[u8]; 4] = [
    b"\x10\x17\0\x06MQIsdp\x03\x82\0\x3c\0\x05plc/1\0\x02me",
    b"\x10\x14\0\x04MQTT\x05\x02\0\x3c\x05\x11\0\0\0\x09\0\x02..",
    // A broker's CONNACK, SUBACK, PUBLISH, PUBACK, PINGRESP and DISCONNECT, and the like in MQTT 3.1.1.
    b"\x20\x08\0\0\x05\x27\0\0\x10\0\x90\x04\0\x01\0\x01\x32\x14\0\x03a/b\0\x07\x0a\x08\0\x01r\x09\0\x03cor{}\x40\x03\0\x02\x95\xd0\0\xe0\x01\x8e",
    b"\x20\x02\x01\0\x90\x03\0\x01\x01\x32\x09\0\x03a/b\0\x07{}\x40\x02\0\x02\xb0\x02\0\x03\xd0\0",
];

pub(super) const UPGRADE: &str = "GET /mqtt?a=1 HTTP/1.1\r\nHost: [::1]:9001\r\nOrigin: http://localhost:8080\r\nUpgrade: websocket\r\n\r\n";

pub(super) const LOGS: [&str; 3] = [
    include_str!("../../../../tests/logs/robot-fault.jsonl"),
    r#"packd/line1/in/camera {"id": "f1", "length": 480, "width": 264, "pick": {"x": 1, "y": 2}}
packd/line1/in/conveyor {"event": "arrived", "fish": "f1"}
packd/line1/in/robot {"command": "replay-line1-1", "status": "done"}
packd/line1/in/operator {"action": "close_container", "bay": 1}
"#,
    r#"{"tst": "2027-01-04T06:00:00.000000+0100", "topic": "packd/line1/in/signals", "qos": 1, "retain": 0, "payload": "{\"ready\": false}"}
{"at": "2027-01-04T05:00:01.000Z", "topic": "packd/line1/in/operator", "payload": {"action": "pause", "id": 7}}
"#,
];

/// Each part's name and content.
pub(super) const WORKBOOK: [(&str, &str); 6] = [
    (
        "_rels/.rels",
        r#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
    ),
    (
        "xl/workbook.xml",
        r#"<workbook><workbookPr date1904="0"/><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="r1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="s.xml"/></Relationships>"#,
    ),
    (
        "xl/sharedStrings.xml",
        r#"<sst uniqueCount="4"><si><t>name</t></si><si><t>date</t></si><si><t>start</t></si><si><r><t>length_x0020_</t></r></si></sst>"#,
    ),
    (
        "xl/styles.xml",
        r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>"#,
    ),
    (
        "xl/s.xml",
        r#"<worksheet><dimension ref="A1:D2"/><sheetData>
<row r="1"><c r="A1" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c></row>
<row r="2"><c r="A2" t="inlineStr"><is><t>News</t></is></c><c r="B2" s="1"><v>46391</v></c><c r="C2" s="2"><v>0.25</v></c><c><f>2*15</f><v>30</v></c></row>
</sheetData></worksheet>"#,
    ),
];

#[cfg(test)]
pub(super) const RULED: [(JobKind, &str); 6] = [
    (
        JobKind::Schedule,
        r#"{"days": ["2027-03-27", "2027-03-28", "2027-03-29"], "open": "20:00", "close": "27:00", "min_free": 20, "overflow": ["mon"],
"fixed": [{"name": "a", "day": "sun", "start": "22:00", "minutes": 45}],
"programmes": [{"name": "b", "minutes": 170, "count": 2, "priority": 1, "latest": "26:00"}, {"name": "c", "minutes": 95, "count": 3, "earliest": "21:00"}],
"previous": [{"name": "b", "day": "2027-03-27", "start": "21:10", "minutes": 170}, {"name": "c", "day": "2027-03-28", "start": "22:00", "minutes": 95}]}"#,
    ),
    (
        JobKind::Cargo,
        r#"{"container": {"length": 90, "width": 70, "height": 60, "max_mass": 300}, "containers": 2, "support": 0.7, "access": "door",
"balance": {"x": [0.3, 0.7], "z": [0, 0.6]}, "boxes": [{"id": "a", "length": 40, "width": 30.5, "height": 20, "count": 9, "mass": 25, "stop": 2},
{"id": "b", "length": 33, "width": 21, "height": 17, "count": 14, "mass": 6, "stop": 1, "upright": ["width", "height"], "max_pressure": {"width": 0.02}}]}"#,
    ),
    (
        JobKind::Pallet,
        r#"{"container": {"length": 90, "width": 70, "height": 60, "max_mass": 300}, "containers": 2, "lookahead": 2, "support": 0.7, "gap": 1, "level_tolerance": 2,
"boxes": [{"id": "a", "length": 40, "width": 30.5, "height": 20, "count": 4, "mass": 25, "max_load": 30, "turn": false},
{"id": "b", "length": 33, "width": 21, "height": 17, "count": 3, "mass": 6, "upright": ["width", "height"], "stackable": false}]}"#,
    ),
    (
        JobKind::Knapsack,
        r#"{"bin": {"length": 30, "height": 20}, "support": 0.8, "balance": {"x": [0.5, 0.5], "y": [0.2, 0.6]}, "items": [
{"id": "a", "length": 11, "height": 7, "value": 9.5, "mass": 4, "min_count": 1, "max_count": 3, "rotate": true, "max_pressure": 0.5},
{"id": "b", "length": 8, "height": 6, "value": 5, "mass": 2}]}"#,
    ),
    (
        JobKind::Fish,
        r#"{"container": {"length": 700, "width": 600, "height": 100}, "containers": 2, "lookahead": 2, "max_overlap": 0.02, "max_fish_overlap": 0.05,
"wall_margin": 5, "placing_tolerance": 2, "angle_range": [-90, 90], "salt_thickness": 3, "fish": [
{"id": "a", "length": 480, "width": 264, "height": 40}, {"id": "b", "length": 520, "width": 300}, {"id": "c", "length": 400, "width": 230}]}"#,
    ),
    (
        JobKind::Nest,
        r#"{"width": 40, "sheet_length": 50, "spacing": 1, "parts": [{"id": "a", "outline": [[0, 0], [20, 0], [20, 20], [0, 20]],
"holes": [[[5, 5], [15, 5], [5, 15]]], "count": 3, "rotations": [0, 45]}, {"id": "b", "outline": [[0, 0], [9, 0], [9, 9]], "rotations": "any"}],
"curves": {"b": [[[[0, 0, 1], [9, 0, 0.7], [9, 9, 1]], [[9, 9, 1], [0, 0, 1]]]]}}"#,
    ),
];
