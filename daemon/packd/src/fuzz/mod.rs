//! Seeded mutations of every kind of input, none of which may panic. `ROUNDS` and `SEED` make a long run.

#[path = "../../../formats/src/read/samples.rs"]
mod samples;
mod seeds;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use clap::Parser;
use fastrand::Rng;
use plant::{JobKind, Request, Settings};

use crate::config::Config;
use crate::mqtt::ClientGreeting;
use crate::process::watch::Watch;
use formats::read::RequestFile;
use formats::read::RequestFlags;
use formats::write::OutputOptions;
use seeds::{BOXES, DXF, FISH, ITEMS, PACKING_LIST, PROGRAMMES, RULED, STATIONS, SVG, WORKBOOK};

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

const FORMATS: [&str; 11] = [
    "xlsx",
    "csv",
    "svg",
    "html",
    "dxf",
    "dot",
    "lp",
    "grid",
    "ics",
    "xmltv",
    "liquidsoap",
];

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
fn run_job(kind: JobKind, bytes: &[u8], flags: &str, random: &mut Rng) -> bool {
    let method = random.choice(["best", "paper"]).unwrap();
    let effort = random.choice([1, 20]).unwrap();
    let with_format = |format| {
        let line = format!("packd --effort {effort} --format {format} --method {method} {flags}");
        Flags::parse_from(line.split_whitespace())
    };
    let flags = std::iter::repeat_with(|| random.choice(FORMATS).unwrap())
        .map(with_format)
        .find(|flags| flags.output.check(kind).is_ok())
        .unwrap();
    let Ok(file) = RequestFile::parse(kind, Path::new("file"), bytes, &flags.request) else {
        return false;
    };
    let solved = Request::read(kind, file.fields.clone())
        .and_then(|request| request.solve(&Watch::start(Some(Duration::from_millis(20)))));
    solved.is_ok_and(|result| {
        let _ = flags.output.write(kind, &file.fields, &result);
        true
    })
}

fn fuzz_job(kind: JobKind, sample: impl AsRef<[u8]>, flags: &str) {
    fuzz(sample.as_ref(), |bytes, random| {
        run_job(kind, bytes, flags, random)
    });
}

#[test]
fn drawings() {
    fuzz_job(JobKind::Nest, SVG, "--stock 300");
    fuzz_job(JobKind::Nest, DXF.replace(' ', "\n"), "--stock 300");
    fuzz_job(
        JobKind::Nest,
        samples::binary_dxf(DXF, false),
        "--stock 300",
    );
}

#[test]
fn tables() {
    fuzz_job(JobKind::Cargo, BOXES, "--container 100x100x100");
    fuzz_job(JobKind::Pallet, PACKING_LIST, "--container EUR");
    fuzz_job(JobKind::Schedule, PROGRAMMES, "");
    fuzz_job(JobKind::Fish, FISH, "");
    fuzz_job(JobKind::Knapsack, ITEMS, "--bin 100x90 --set support=0.5");
}

#[test]
fn stations() {
    for file in STATIONS {
        fuzz_job(JobKind::Schedule, file, "");
    }
}

#[test]
fn workbooks() {
    let packed = |parts: &[u8]| {
        let contents = parts.split(|&byte| byte == b'|');
        samples::archive(WORKBOOK.map(|(name, _)| name).into_iter().zip(contents))
    };
    let parts = WORKBOOK.map(|(_, content)| content).join("|");
    fuzz_job(JobKind::Schedule, packed(parts.as_bytes()), "");
    fuzz(parts.as_bytes(), |parts, random| {
        run_job(JobKind::Schedule, &packed(parts), "", random)
    });
}

#[test]
fn requests() {
    for (kind, request) in crate::simulation::demo::jobs::requests(0) {
        fuzz_job(kind, request.to_string(), "");
    }
}

#[test]
fn requests_with_every_rule() {
    for (kind, request) in RULED {
        fuzz_job(kind, request, "");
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
fn mqtt_greetings() {
    let oldest = b"\x10\x17\0\x06MQIsdp\x03\x82\0\x3c\0\x05plc/1\0\x02me";
    let newest = b"\x10\x14\0\x04MQTT\x05\x02\0\x3c\x05\x11\0\0\0\x09\0\x02..";
    for sample in [&oldest[..], newest] {
        fuzz(sample, |bytes, random| {
            let mut bytes = bytes.to_vec();
            // With its length mended, a changed packet is read further.
            if bytes != sample && bytes.len() > 2 && random.bool() {
                bytes[1] = (bytes.len() - 2) as u8;
            }
            ClientGreeting::read(&bytes).is_some_and(|greeting| {
                let again = ClientGreeting::read(&greeting.packet).unwrap();
                assert!(!again.is_oldest && again.packet == greeting.packet);
                true
            })
        });
    }
}

#[test]
fn plc_spellings() {
    let sample = b"{\"id\": +017, \"lot\": \"a\\\"+1\", \"outline\": [[+1.5, -002]]}\0\"}";
    fuzz(sample, |bytes, _| {
        plant::Message::new(String::new(), bytes).id().is_some()
    });
}

#[test]
fn settings() {
    fuzz_file(include_str!("../../../../config/packd.toml"), |path| {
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
        include_str!("../../../../tests/logs/robot-fault.jsonl"),
        capture,
    ] {
        fuzz_file(log, |path| {
            crate::replay::replay(path, settings.clone(), false, &mut std::io::sink()).is_ok()
        });
    }
}
