//! Seeded mutations of every kind of input. None may panic, even where packd catches that, or give a
//! result that fails its checker. `ROUNDS` and `SEED` make a long run.

use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Mutex, Once};
use std::time::Duration;

use clap::Parser;
use fastrand::Rng;
use formats::read::{RequestFile, RequestFlags};
use formats::write::OutputOptions;
use packers::Invalid;
use plant::{JobKind, Request};

use super::seeds::{CALENDAR, DXF, RULED, SVG, TABLES};
use super::{TARGETS, samples, workbook, workbook_parts};
use crate::config::Config;
use crate::process::watch::Watch;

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

/// Threads of one name, on which a panic is noticed even if it is caught.
struct Watched {
    name: String,
    pool: rayon::ThreadPool,
}

/// The names of the threads that have panicked.
static PANICKED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

impl Watched {
    fn new() -> Self {
        static HOOKED: Once = Once::new();
        HOOKED.call_once(|| {
            let report = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                let name = std::thread::current().name().map(String::from);
                PANICKED.lock().unwrap().extend(name);
                report(info);
            }));
        });
        let name = format!("fuzz-{:x}", fastrand::u64(..));
        let own = name.clone();
        let pool = rayon::ThreadPoolBuilder::new().thread_name(move |_| own.clone());
        Self {
            name,
            pool: pool.build().unwrap(),
        }
    }

    /// Nothing if there was a panic.
    fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Option<T> {
        let outcome = self.pool.install(|| catch_unwind(AssertUnwindSafe(work)));
        let has_panicked = PANICKED.lock().unwrap().remove(&self.name);
        outcome.ok().filter(|_| !has_panicked)
    }
}

/// `read` says whether it took the input. It must take the sample itself.
fn fuzz(sample: &[u8], read: impl Fn(&[u8], &mut Rng) -> bool + Sync) {
    let setting = |name, usual| std::env::var(name).map_or(usual, |given| given.parse().unwrap());
    let (mut random, threads) = (Rng::with_seed(setting("SEED", 0)), Watched::new());
    let taken = threads.run(|| read(sample, &mut random));
    assert_eq!(taken, Some(true), "{}", String::from_utf8_lossy(sample));
    for _ in 0..setting("ROUNDS", 60) {
        let input = mutate(sample, &mut random);
        let survived = threads.run(|| read(&input, &mut random)).is_some();
        assert!(survived, "{}", String::from_utf8_lossy(&input));
    }
}

/// Whether it says why a valid request has no result. Any other failure of a search is its checker's.
fn blames_the_request(kind: JobKind, why: &Invalid) -> bool {
    let field = why.field.as_str();
    match kind {
        JobKind::Nest => {
            ["stock", "spacing", "width", "method"].contains(&field) || field.ends_with("outline")
        }
        JobKind::Knapsack => field == "method",
        JobKind::Schedule => ["sweep", "beta"].contains(&field),
        JobKind::Cargo => field == "interlock",
        // Its placements are the request's.
        JobKind::LoadOrder => field.starts_with("placements"),
        _ => field == "angle_range" || why.cause.starts_with("fits no empty"),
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
    let Ok(request) = Request::read(kind, file.fields.clone()) else {
        return false;
    };
    match request.solve(&Watch::start(Some(Duration::from_millis(20)))) {
        Ok(result) => {
            request.check(&result).unwrap();
            let _ = flags.output.write(kind, &file.fields, &result);
            true
        }
        Err(why) => {
            assert!(blames_the_request(kind, &why), "{method}: {why}");
            false
        }
    }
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
    for (kind, flags, table) in TABLES {
        fuzz_job(kind, table, flags);
    }
}

#[test]
fn calendars() {
    fuzz_job(JobKind::Schedule, CALENDAR, "");
}

#[test]
fn workbooks() {
    let parts = workbook_parts();
    fuzz_job(JobKind::Schedule, workbook(parts.as_bytes()), "");
    fuzz(parts.as_bytes(), |parts, random| {
        run_job(JobKind::Schedule, &workbook(parts), "", random)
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

#[test]
fn the_fuzzers_targets() {
    for target in &TARGETS {
        for sample in (target.samples)() {
            fuzz(&sample, |bytes, random| {
                let mut bytes = bytes.to_vec();
                // With its length mended, a changed packet is read further.
                if target.name == "mqtt" && bytes != sample && bytes.len() > 2 && random.bool() {
                    bytes[1] = (bytes.len() - 2) as u8;
                }
                (target.read)(&bytes)
            });
        }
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
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz(
        include_bytes!("../../../../config/packd.toml"),
        |bytes, _| {
            std::fs::write(&file, bytes).unwrap();
            Config::plant_only(Some(file.path())).is_ok()
        },
    );
}

#[test]
fn a_caught_panic_and_a_checkers_refusal_count_as_faults() {
    let threads = Watched::new();
    assert!(threads.run(|| catch_unwind(|| panic!("a bug"))).is_none());
    assert_eq!(threads.run(|| 7), Some(7));
    for (kind, text) in RULED {
        let request = Request::read(kind, plant::parse_object(text.as_bytes()).unwrap()).unwrap();
        let watch = Watch::start(Some(Duration::from_millis(20)));
        let mut result = request.solve(&watch).unwrap();
        let (list, field, wrong) = match kind {
            JobKind::Schedule => ("slots", "minutes", 1),
            _ => ("placements", "x", -5000),
        };
        result[list][0][field] = wrong.into();
        let why = request.check(&result).unwrap_err();
        assert!(!blames_the_request(kind, &why), "{why}");
    }
}
