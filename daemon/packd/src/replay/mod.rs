//! Feeding a recorded log to a fresh plant, with no broker and no real time.

mod capture;
mod difference;
mod export;
mod inference;
mod reader;

use std::io::Write;
use std::path::Path;

use packers::Invalid;
use plant::{Effects, Event, Input, Plant, Settings};

use crate::store::journal::{Entry, Kind, Line};
use formats::text::decode;
use formats::text::terminal::printable_refusal;
use reader::LogReader;

/// Prints the outputs, and returns how many recorded ones they matched. With `check`, the first
/// that differs is an error. `settings` are for a capture; an export carries its own.
pub(crate) fn replay(
    path: &Path,
    settings: Settings,
    check: bool,
    out: &mut dyn Write,
) -> anyhow::Result<u64> {
    replay_either_kind(path, settings, check, out).map_err(|why| match why.downcast() {
        Ok(refusal) => printable_refusal(refusal).into(),
        Err(other) => other,
    })
}

fn replay_either_kind(
    path: &Path,
    settings: Settings,
    check: bool,
    out: &mut dyn Write,
) -> anyhow::Result<u64> {
    let mut log = LogReader::open(path, &settings.prefix)?.peekable();
    let mut printer = Printer {
        out,
        check,
        closed: false,
    };
    let matched = match log.peek() {
        None => Err(Invalid::new(
            decode::name(path),
            format!("holds no message under `{}/`", settings.prefix),
        ))?,
        Some(Ok((_, first))) if matches!(first.kind, Kind::Start | Kind::Checkpoint) => {
            export::replay(log, check, &mut printer)?
        }
        Some(_) => capture::replay(
            log.collect::<Result<_, _>>()?,
            &settings,
            check,
            &mut printer,
        )?,
    };
    Ok(matched)
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    check: bool,
    closed: bool,
}

impl Printer<'_> {
    fn print(&mut self, entry: &Entry) -> anyhow::Result<()> {
        if self.closed {
            return Ok(());
        }
        match Line::write(entry, &mut self.out) {
            // A check runs to its verdict even if nobody reads the outputs.
            Err(why) if self.check && why.kind() == std::io::ErrorKind::BrokenPipe => {
                self.closed = true
            }
            written => written?,
        }
        Ok(())
    }
}

/// Prints the outputs of one event, and returns them with its effects.
fn play(
    plant: &mut Plant,
    at: i64,
    input: Input,
    printer: &mut Printer,
) -> anyhow::Result<(Effects, Vec<Entry>)> {
    let effects = plant.handle(&Event { at, input })?;
    let outputs: Vec<_> = effects
        .outputs
        .iter()
        .map(|(_, output)| Entry::output(at, output))
        .collect();
    outputs
        .iter()
        .try_for_each(|output| printer.print(output))?;
    Ok((effects, outputs))
}
