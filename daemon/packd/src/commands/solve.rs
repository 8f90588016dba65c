//! `packd solve`

use std::io::{IsTerminal, Write, stdout};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use packers::Invalid;
use plant::{JobKind, Request};
use serde_json::Value;
use tokio::signal::unix::{SignalKind, signal};

use super::Threads;
use super::cutting_files::CuttingFiles;
use crate::process::watch::Watch;
use formats::read::RequestFlags;
use formats::read::read_json;
use formats::write::OutputOptions;

/// As a shell reports a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The packer
    #[arg(value_parser = PossibleValuesParser::new(JobKind::ALL.iter().map(|kind| kind.name())).try_map(|name| JobKind::named(&name).ok_or("no such kind")))]
    kind: JobKind,
    /// A JSON request, a CSV or xlsx list of items, a calendar, or an SVG or DXF drawing; `-` reads standard input
    file: PathBuf,
    /// For nest, more drawings and tables. Any may be given as FILE:COPIES, FILE:COPIES:ROTATIONS or either with :mirror
    more: Vec<PathBuf>,
    /// Re-plan a schedule, moving as little of this earlier result as possible
    #[arg(long, value_name = "RESULT")]
    previous: Option<PathBuf>,
    /// Write the result to this file, in the format that its ending names
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    destination: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    flags: Box<RequestFlags>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    cutting: CuttingFiles,
}

impl Args {
    pub(super) fn run(mut self) -> anyhow::Result<()> {
        match &self.destination {
            Some(path) => self.output.infer_format(path)?,
            None if self.output.is_binary() && stdout().is_terminal() => Err(Invalid::new(
                "--format",
                "is not for a terminal; add -o FILE",
            ))?,
            None => {}
        }
        self.output.check(self.kind)?;
        if self.previous.is_some() && !self.kind.row().has_versions {
            Err(Invalid::new("--previous", "goes only with schedule"))?;
        }
        self.flags.set_zone(self.output.zone());
        let files = [std::slice::from_ref(&self.file), &self.more].concat();
        let mut file = self.cutting.read(self.kind, &files, &self.flags)?;
        file.notes
            .iter()
            .map(String::as_str)
            .chain(self.output.note())
            .for_each(|note| eprintln!("packd: {note}"));
        if let Some(path) = &self.previous {
            let slots = read_json(path)?.get_mut("slots").map(Value::take);
            file.set(
                "previous",
                slots.ok_or_else(|| {
                    Invalid::new("--previous", "must be a schedule's result, with `slots`")
                })?,
            );
        }
        let request =
            Request::read(self.kind, file.fields.clone()).map_err(|why| file.locate(why))?;
        if request.executes() {
            eprintln!("packd: `execute` needs the daemon; this only prints the plan");
        }
        let result = match self.output.needs_no_result() {
            true => Value::Null,
            false => self.solve(&request)?.map_err(|why| file.locate(why))?,
        };
        // A printed page is headed by the job's name.
        if let Some(name) = self
            .file
            .file_stem()
            .filter(|name| *name != "-" && file.fields["id"].is_null())
        {
            file.set("id", name.to_string_lossy().into());
        }
        self.cutting.write(&file.fields, &result)?;
        let bytes = self.output.write(self.kind, &file.fields, &result)?;
        match &self.destination {
            Some(path) => std::fs::write(path, bytes)
                .with_context(|| format!("-o: cannot write {}", path.display())),
            None => Ok(stdout().write_all(&bytes)?),
        }
    }

    fn solve(&self, request: &Request) -> anyhow::Result<Result<Value, Invalid>> {
        let watch = Arc::new(Watch::start(request.deadline()));
        stop_at_ctrl_c(Arc::clone(&watch))?;
        let spinner = spinner(
            Arc::clone(&watch),
            request
                .deadline()
                .filter(|_| self.kind.row().item_effort.is_none()),
        )?;
        let result = self.threads.pool()?.install(|| request.solve(&*watch));
        spinner.finish_and_clear();
        Ok(result)
    }
}

/// The first Ctrl-C ends the search with its best result, and a second ends the process.
fn stop_at_ctrl_c(watch: Arc<Watch>) -> std::io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build()?;
    let mut interrupts = runtime.block_on(async { signal(SignalKind::interrupt()) })?;
    std::thread::Builder::new()
        .name("ctrl-c".into())
        .spawn(move || {
            runtime.block_on(interrupts.recv());
            eprintln!("packd: stopping, with the best result so far");
            watch.stop();
            runtime.block_on(interrupts.recv());
            std::process::exit(INTERRUPTED);
        })?;
    Ok(())
}

/// Shows only on a terminal.
fn spinner(watch: Arc<Watch>, deadline: Option<Duration>) -> anyhow::Result<ProgressBar> {
    let progress = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        let (effort, best) = watch.progress();
        let of = deadline.map_or(String::new(), |deadline| {
            format!(" of {} s", deadline.as_secs_f64())
        });
        let _ = write!(
            out,
            "{:.1} s{of}, best {best:.4}, effort {effort}; Ctrl-C takes the best so far",
            watch.elapsed().as_secs_f64()
        );
    };
    let style =
        ProgressStyle::with_template("{spinner} {progress}")?.with_key("progress", progress);
    let spinner = ProgressBar::new_spinner().with_style(style);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(200));
    }
    Ok(spinner)
}
