//! Seeded mutations of every kind of input, none of which may panic. `ROUNDS` and `SEED` make a long run.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use clap::Parser;
use fastrand::Rng;
use plant::{JobKind, Request, Settings};

use crate::config::Config;
use crate::files::flags::RequestFlags;
use crate::files::request::RequestFile;
use crate::formats::OutputOptions;
use crate::watch::Watch;

const WORDS: &[&str] = &[
    "0",
    "-1",
    "1",
    "2",
    "7",
    "0.5",
    "1e-9",
    "1e-320",
    "1e18",
    "1e308",
    "4294967295",
    "18446744073709551615",
    "NaN",
    "inf",
    "",
    " ",
    "\n",
    "\0",
    "\"",
    "'",
    ",",
    ";",
    ":",
    "é",
    "\u{FEFF}",
    "null",
    "true",
    "[]",
    "{}",
    "<g>",
    "</g>",
    "&amp;",
    "%",
    "24:00",
    "99:99",
    "any",
    "z",
    "A",
];

const SVG: &str = r##"<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE svg [<!ENTITY e "5">]>
<svg xmlns="http://www.w3.org/2000/svg" width="300mm" height="20cm" viewBox="0 0 300 200"><style>.a{display:none}</style>
<symbol id="s" viewBox="0 0 9 9"><polygon points="0,0 9,0 0,&e;"/></symbol><use href="#s" x="200" width="20" height="30"/>
<g transform="rotate(10 3 4) scale(1.5)"><rect width="50" height="40" rx="4"/><ellipse cx="20" cy="20" rx="9" ry="5"/></g>
<path d="M100 0h40v20a20 10 15 0 1-20 20q-10 5-15 0t-5-9c-9 0-9-9 0-15s3-9 0-16z"/><circle class="a" r="3"/></svg>"##;

const DXF: &str = "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER 0 LAYER 2 cut 62 7 \
0 ENDTAB 0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 0 20 0 0 CIRCLE 5 2F 10 5 20 5 40 4 0 ENDBLK \
0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 B 10 99 41 2 50 30 70 2 44 30 0 LWPOLYLINE 8 cut 70 1 10 0 20 0 10 40 20 0 42 1 10 40 20 20 \
0 ARC 10 0 20 50 40 10 50 0 51 180 0 LINE 10 -10 20 50 11 10 21 50 0 ELLIPSE 10 70 20 70 11 9 21 3 40 0.5 41 0 42 6.283185307 \
0 POLYLINE 66 1 70 1 0 VERTEX 10 0 20 90 42 1 0 VERTEX 10 20 20 90 0 SEQEND \
0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 10 -50 20 0 30 0 10 -30 20 0 30 0 10 -40 20 30 30 0 10 -50 20 0 30 0 0 ENDSEC 0 EOF";

const BOXES: &str = "Boxes\r\nName;L (cm);W (cm);H (cm);Qty;Weight (kg);Upright\r\n\"crate\";60;40;30;3;12,5;height\r\ncarton;45;30 cm;25;2;4;any\r\n";
const PROGRAMMES: &str = "Name,Minutes,Day,Start,Count,Days,Earliest,Latest\nNews,1:30,Mon,6am,,,,\nJazz,1h30,,,2,Mon-Fri,08:00:00,10pm\n";

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    request: RequestFlags,
    #[command(flatten)]
    output: OutputOptions,
}

fn mutate(sample: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..4) {
        let from = random.usize(..=bytes.len());
        let to = bytes.len().min(from + random.usize(..40));
        let word = WORDS[random.usize(..WORDS.len())].bytes().collect();
        // Most changes replace a number, which leaves the file readable and so reaches furthest.
        let number = from
            + bytes[from..]
                .iter()
                .take_while(|byte| !byte.is_ascii_digit())
                .count();
        let digits = bytes[number..]
            .iter()
            .take_while(|&&byte| byte.is_ascii_digit() || byte == b'.')
            .count();
        let (place, new) = match random.u8(..12) {
            0 => (from..to, Vec::new()),
            1 => (from..from, bytes[from..to].to_vec()),
            2 => (from..to.min(from + 1), vec![random.u8(..)]),
            3 => (from..from, word),
            4..=7 => (number..number + digits, WORDS[random.usize(..12)].into()),
            _ => (number..number + digits, word),
        };
        bytes.splice(place, new);
    }
    bytes
}

/// `read` says whether it took the input. It must take the sample itself.
fn fuzz(sample: &[u8], read: impl Fn(&[u8], &mut Rng) -> bool) {
    let setting = |name, usual| std::env::var(name).map_or(usual, |given| given.parse().unwrap());
    let mut random = Rng::with_seed(setting("SEED", 0));
    assert!(
        read(sample, &mut random),
        "{}",
        String::from_utf8_lossy(sample)
    );
    for _ in 0..setting("ROUNDS", 60) {
        let input = mutate(sample, &mut random);
        let survived = catch_unwind(AssertUnwindSafe(|| read(&input, &mut random))).is_ok();
        assert!(survived, "{}", String::from_utf8_lossy(&input));
    }
}

/// Reads a job's file, solves it, and writes the result in some form.
fn fuzz_job(kind: JobKind, sample: &str, flags: &str) {
    fuzz(sample.as_bytes(), |bytes, random| {
        let format = random
            .choice([
                "csv",
                "svg",
                "html",
                "dxf",
                "dot",
                "grid",
                "ics",
                "liquidsoap",
            ])
            .unwrap();
        let method = random.choice(["best", "paper"]).unwrap();
        let flags = Flags::parse_from(
            format!("packd --effort 1 --format {format} --method {method} {flags}")
                .split_whitespace(),
        );
        let Ok(file) = RequestFile::parse(kind, Path::new("file"), bytes, &flags.request) else {
            return false;
        };
        let solved = Request::read(kind, file.fields.clone())
            .and_then(|request| request.solve(&Watch::start(Some(Duration::from_millis(20)))));
        solved.is_ok_and(|result| {
            let _ = flags.output.write(kind, &file.fields, &result);
            true
        })
    });
}

#[test]
fn drawings() {
    fuzz_job(JobKind::Nest, SVG, "--stock 300");
    fuzz_job(JobKind::Nest, &DXF.replace(' ', "\n"), "--stock 300");
}

#[test]
fn tables() {
    fuzz_job(JobKind::Cargo, BOXES, "--container 100x100x100");
    fuzz_job(JobKind::Schedule, PROGRAMMES, "");
}

#[test]
fn requests() {
    for (kind, request) in crate::demo::jobs::requests(0) {
        fuzz_job(kind, &request.to_string(), "");
    }
}

fn fuzz_file(sample: &str, read: impl Fn(&Path) -> bool) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz(sample.as_bytes(), |bytes, _| {
        std::fs::write(&file, bytes).unwrap();
        read(file.path())
    });
}

#[test]
fn settings() {
    fuzz_file(include_str!("../../../config/packd.toml"), |path| {
        Config::plant_only(Some(path)).is_ok()
    });
}

/// These also carry every device's messages into a plant.
#[test]
fn logs() {
    let capture = "packd/line1/in/camera {\"id\": \"f1\", \"length\": 480, \"width\": 264, \"pick\": {\"x\": 1, \"y\": 2}}\n\
        packd/line1/in/conveyor {\"event\": \"arrived\", \"fish\": \"f1\"}\n\
        packd/line1/in/robot {\"command\": \"replay-line1-1\", \"status\": \"done\"}\n\
        packd/line1/in/operator {\"action\": \"close_container\", \"bay\": 1}\n";
    let mut settings = Settings::default();
    settings.cells.insert(
        "line1".into(),
        plant::CellSettings::read("fish", &serde_json::json!({ "effort": 0 })).unwrap(),
    );
    for log in [
        include_str!("../../../tests/logs/robot-fault.jsonl"),
        capture,
    ] {
        fuzz_file(log, |path| {
            crate::replay::replay(path, settings.clone(), false, &mut std::io::sink()).is_ok()
        });
    }
}
