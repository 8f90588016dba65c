//! `packd solve`

use std::io::{Write, stdout};
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use packers::Invalid;
use plant::{JobKind, Request};
use serde_json::Value;

use super::Threads;
use crate::files::request::{RequestFile, TableOptions};
use crate::formats::OutputOptions;
use crate::watch::Watch;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The packer
    #[arg(value_parser = PossibleValuesParser::new(JobKind::ALL.iter().map(|kind| kind.name())).try_map(|name| JobKind::named(&name).ok_or("no such kind")))]
    kind: JobKind,
    /// A JSON request, or a CSV or xlsx list of items; `-` reads standard input
    file: PathBuf,
    /// Return the best result after this long; for fish, for each fish [default: 5; for fish, the cell's]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seconds: Option<String>,
    /// Do this much work, which gives the same result on any machine
    #[arg(long, value_name = "N")]
    effort: Option<u64>,
    /// Seeds the search [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The paper's algorithm, or packd's own [default: best]
    #[arg(long, value_parser = ["best", "paper"])]
    method: Option<String>,
    /// The container's inner size, such as 1200x1200x1000
    #[arg(long, value_name = "LxWxH")]
    container: Option<String>,
    /// A knapsack's inner size, such as 250x250
    #[arg(long, value_name = "LxH")]
    bin: Option<String>,
    /// Set any field of the request, such as lookahead=8 or container.max_mass=900
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    table: TableOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        self.output.check(self.kind)?;
        let mut file = RequestFile::read(self.kind, &self.file, &self.table)?;
        file.notes
            .iter()
            .for_each(|note| eprintln!("packd: {note}"));
        self.apply_flags(&mut file)?;
        let request =
            Request::read(self.kind, file.fields.clone()).map_err(|why| file.locate(why))?;
        if request.executes() {
            eprintln!("packd: `execute` needs the daemon; this only prints the plan");
        }
        let result = match self.output.needs_no_result() {
            true => Value::Null,
            false => self.solve(&request)?.map_err(|why| file.locate(why))?,
        };
        let text = self.output.write(self.kind, &file.fields, &result)?;
        Ok(stdout().write_all(text.as_bytes())?)
    }

    fn solve(&self, request: &Request) -> anyhow::Result<Result<Value, Invalid>> {
        let watch = Arc::new(Watch::start(request.deadline()));
        let spinner = spinner(Arc::clone(&watch))?;
        let result = self.threads.pool()?.install(|| request.solve(&*watch));
        spinner.finish_and_clear();
        Ok(result)
    }

    /// A flag overrules the file.
    fn apply_flags(&self, file: &mut RequestFile) -> Result<(), Invalid> {
        if self.seconds.is_some() || self.effort.is_some() {
            file.set("seconds", self.seconds.clone().into());
            file.set("effort", self.effort.into());
        }
        for (field, value) in [
            ("seed", Value::from(self.seed)),
            ("method", self.method.clone().into()),
        ] {
            if !value.is_null() {
                file.set(field, value);
            }
        }
        let spaces = [
            (
                "container",
                &self.container,
                &["length", "width", "height"][..],
            ),
            ("bin", &self.bin, &["length", "height"]),
        ];
        for (space, given, sides) in spaces {
            let Some(given) = given else { continue };
            let sizes: Vec<_> = given.split(['x', 'X', '×']).collect();
            if sizes.len() != sides.len() {
                return Err(Invalid::new(
                    format!("--{space}"),
                    format!("must be {}, not `{given}`", sides.join(" x ")),
                ));
            }
            for (side, size) in sides.iter().zip(sizes) {
                file.set(&format!("{space}.{side}"), size.into());
            }
        }
        for setting in &self.set {
            let split = setting.split_once('=');
            let (field, text) = split.ok_or_else(|| {
                Invalid::new("--set", format!("must be FIELD=VALUE, not `{setting}`"))
            })?;
            file.set(
                field.trim(),
                serde_json::from_str(text).unwrap_or_else(|_| text.into()),
            );
        }
        Ok(())
    }
}

/// Shows only on a terminal.
fn spinner(watch: Arc<Watch>) -> anyhow::Result<ProgressBar> {
    let progress = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        let (effort, best) = watch.progress();
        let _ = write!(out, "best {best:.4}, effort {effort}");
    };
    let style = ProgressStyle::with_template("{spinner} {elapsed} {progress}")?
        .with_key("progress", progress);
    let spinner = ProgressBar::new_spinner().with_style(style);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(std::time::Duration::from_millis(200));
    }
    Ok(spinner)
}
