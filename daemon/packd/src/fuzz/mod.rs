//! Each parser as a function of bytes, for the mutation tests and for the `fuzz` crate.
//!
//! A target says whether it took its input, and panics on a fault.

#![allow(clippy::unwrap_used, reason = "a panic is how a target fails")]

#[path = "../../../formats/src/read/samples.rs"]
mod samples;
mod seeds;
#[cfg(test)]
mod tests;

use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use clap::Parser;
use formats::read::{RequestFile, RequestFlags};
use plant::{CellSettings, JobKind, Request, Settings};
use tokio::runtime::{Builder, Runtime};

use crate::config::{self, Config};
use crate::mqtt::{self, ClientGreeting};

/// One parser.
#[non_exhaustive]
pub struct Target {
    /// As `fuzz/run` takes it.
    pub name: &'static str,
    /// Says whether the parser took the bytes.
    pub read: fn(&[u8]) -> bool,
    /// Inputs that it takes.
    pub samples: fn() -> Vec<Vec<u8>>,
}

/// Every parser that packd has of its own.
pub static TARGETS: [Target; 7] = [
    Target {
        name: "mqtt",
        read: frames,
        samples: || owned(seeds::FRAMES),
    },
    Target {
        name: "websocket",
        read: websocket_head,
        samples: || owned([seeds::UPGRADE]),
    },
    Target {
        name: "dxf",
        read: drawing,
        samples: || {
            let binary = [false, true].map(|r12| samples::binary_dxf(seeds::DXF, r12));
            let text = owned([&seeds::DXF.replace(' ', "\n"), seeds::GARMENT]);
            [text, binary.into()].concat()
        },
    },
    Target {
        name: "svg",
        read: drawing,
        samples: || owned(seeds::PICTURES),
    },
    Target {
        name: "icalendar",
        read: |bytes| job_file(JobKind::Schedule, bytes, &FLAGS[0]),
        samples: || owned([seeds::CALENDAR]),
    },
    Target {
        name: "tables",
        read: table,
        samples: || {
            let marked = |(number, (.., text)): (usize, &(_, _, &str))| {
                [&[number as u8], text.as_bytes()].concat()
            };
            let mut samples: Vec<_> = seeds::TABLES.iter().enumerate().map(marked).collect();
            samples.push([&[WORKBOOK_MARK], workbook_parts().as_bytes()].concat());
            samples
        },
    },
    Target {
        name: "logs",
        read: log,
        samples: || owned(seeds::LOGS),
    },
];

/// As the first byte of a table, it makes the rest the parts of a workbook.
const WORKBOOK_MARK: u8 = b'X';

#[derive(Parser)]
struct Line {
    #[command(flatten)]
    flags: RequestFlags,
}

fn flags(line: &str) -> RequestFlags {
    Line::parse_from(["packd"].into_iter().chain(line.split_whitespace())).flags
}

/// Those of each of the sample tables. The first has none.
static FLAGS: LazyLock<Vec<RequestFlags>> =
    LazyLock::new(|| seeds::TABLES.map(|(_, line, _)| flags(line)).into());

static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_current_thread().build().unwrap());

fn owned<T: AsRef<[u8]>>(samples: impl IntoIterator<Item = T>) -> Vec<Vec<u8>> {
    samples.into_iter().map(|it| it.as_ref().into()).collect()
}

fn job_file(kind: JobKind, bytes: &[u8], flags: &RequestFlags) -> bool {
    RequestFile::parse(kind, Path::new("file"), bytes, flags).is_ok_and(|file| {
        let request = Request::read(kind, file.fields.clone());
        request.map_err(|why| file.locate(why)).is_ok()
    })
}

fn drawing(bytes: &[u8]) -> bool {
    static STOCK: LazyLock<RequestFlags> = LazyLock::new(|| flags("--stock 3000"));
    job_file(JobKind::Nest, bytes, &STOCK)
}

/// The first byte chooses the kind of job.
fn table(bytes: &[u8]) -> bool {
    match bytes.split_first() {
        None => false,
        Some((&WORKBOOK_MARK, parts)) => job_file(JobKind::Schedule, &workbook(parts), &FLAGS[0]),
        Some((&mark, text)) => {
            let number = usize::from(mark) % seeds::TABLES.len();
            job_file(seeds::TABLES[number].0, text, &FLAGS[number])
        }
    }
}

fn workbook_parts() -> String {
    seeds::WORKBOOK.map(|(_, content)| content).join("|")
}

/// Packed after it was changed, since a changed archive only fails its checksum.
fn workbook(parts: &[u8]) -> Vec<u8> {
    let names = seeds::WORKBOOK.map(|(name, _)| name);
    samples::archive(names.into_iter().zip(parts.split(|&byte| byte == b'|')))
}

/// As a client's first packet, and as what a broker of either version sends.
fn frames(bytes: &[u8]) -> bool {
    let greeting = ClientGreeting::read(bytes).inspect(|greeting| {
        let again = ClientGreeting::read(&greeting.packet).unwrap();
        assert!(!again.is_oldest && again.packet == greeting.packet);
    });
    let packets = [false, true].map(|is_old| {
        let socket = tokio::io::join(Cursor::new(bytes.to_vec()), tokio::io::sink());
        let mut wire = mqtt::Wire::over(Box::new(socket), is_old);
        std::iter::from_fn(|| RUNTIME.block_on(wire.next()).ok()).count()
    });
    greeting.is_some() || packets != [0, 0]
}

fn websocket_head(bytes: &[u8]) -> bool {
    static CONFIG: LazyLock<Config> =
        LazyLock::new(|| Config::load(&config::Flags::default()).unwrap());
    let head = RUNTIME.block_on(mqtt::admitted_head(&CONFIG.access, &mut &*bytes));
    // The broker must get just what was checked.
    let passed_on =
        |rest: &String| assert!(bytes[b"GET /mqtt".len()..].starts_with(rest.as_bytes()));
    head.ok().flatten().inspect(passed_on).is_some()
}

/// This also carries every device's messages into a plant.
fn log(bytes: &[u8]) -> bool {
    let mut settings = Settings::default();
    let cell = CellSettings::read("fish", &serde_json::json!({ "effort": 0 })).unwrap();
    settings.cells.insert("line1".into(), cell);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    crate::replay::replay(file.path(), settings, false, &mut std::io::sink()).is_ok()
}
