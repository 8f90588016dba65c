//! `packd simulate`

use std::fs::File;
use std::io::{Write, stdout};
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use packers::Invalid;
use packers::fish::PlacingError;
use plant::check_range;
use rayon::prelude::*;

use super::Threads;
use crate::config::{Config, first_fish_cell};
use crate::simulation::catch::{self, Shape};
use crate::simulation::errors::Errors;
use crate::simulation::{Packer, Trial, plot, report};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The packers to compare
    #[arg(long, value_delimiter = ',', default_value = "paper,greedy")]
    method: Vec<Packer>,
    /// Mean lengths in centimetres, as 48, 35,48,60, 30-70 or 30-70/5
    #[arg(long, value_name = "CM", default_value = "30-70")]
    lengths: String,
    /// Fish for each length; the paper used 500000 [default: 5000; 500 for best]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    fish: Option<u64>,
    /// Fish seen behind the one that is placed
    #[arg(long, value_name = "N", default_value_t = 0)]
    lookahead: usize,
    /// Containers open at once [default: 1]
    #[arg(long, value_name = "N")]
    containers: Option<usize>,
    /// The most overlap, as a share of the floor [default: 0.02]
    #[arg(long, value_name = "SHARE")]
    max_overlap: Option<f64>,
    /// The search work of `best` for each fish [default: the cell's]
    #[arg(long, value_name = "N")]
    effort: Option<u64>,
    /// Feed the longest fish first
    #[arg(long)]
    sorted: bool,
    /// The standard deviation of length, in millimetres
    #[arg(long, value_name = "MM", default_value_t = catch::TYPICAL_DEVIATION)]
    deviation: f64,
    /// A fish's width over its length
    #[arg(long, value_name = "RATIO", default_value_t = catch::TYPICAL_WIDTH_RATIO)]
    width_ratio: f64,
    /// The shape of the fish
    #[arg(long, default_value = "triangle")]
    shape: Shape,
    /// Each fish is really up to this much longer or shorter, and wider or narrower, than measured
    #[arg(long, value_name = "MM", default_value_t = 0.0)]
    camera_error: f64,
    /// The robot lays each fish up to this far from its pose, such as 5,2
    #[arg(long, value_name = "MM,DEGREES", value_parser = parse_error)]
    robot_error: Option<PlacingError>,
    /// The error that the packer allows for [default: the cell's]
    #[arg(long, value_name = "MM,DEGREES", value_parser = parse_error)]
    placing_error: Option<PlacingError>,
    /// Seeds the catch
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Take the container and the rules from the first fish cell in this file
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Also write the table to this file as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also plot it to this file as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let trials = self.trials()?;
        // Created first, so that a wrong path does not cost the run.
        let create = |path: &PathBuf| {
            File::create(path).map_err(|why| {
                Invalid::new(
                    path.display().to_string(),
                    format!("cannot be written: {why}"),
                )
            })
        };
        let (csv, picture) = (
            self.csv.as_ref().map(create).transpose()?,
            self.plot.as_ref().map(create).transpose()?,
        );

        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} fish, {eta} left")?;
        let bar = ProgressBar::new(trials.iter().map(|trial| trial.fish).sum()).with_style(style);
        let run = || {
            trials
                .par_iter()
                .with_max_len(1)
                .map(|trial| trial.run(&|| bar.inc(1)))
                .collect::<Result<Vec<_>, _>>()
        };
        let rows = self.threads.pool()?.install(run);
        bar.finish_and_clear();
        let rows = rows?;

        csv.map(|mut file| file.write_all(report::csv(&rows).as_bytes()))
            .transpose()?;
        picture
            .map(|mut file| file.write_all(plot::draw(&rows).as_bytes()))
            .transpose()?;
        Ok(stdout().write_all(report::table(&rows).as_bytes())?)
    }

    fn trials(&self) -> Result<Vec<Trial>, Invalid> {
        let plant = Config::plant_only(self.config.as_deref())?;
        let (_, settings) =
            first_fish_cell(&plant).ok_or_else(|| Invalid::new("--config", "has no fish cell"))?;
        let mut settings = settings.clone();
        settings.lookahead = self.lookahead;
        settings.containers = self.containers.unwrap_or(settings.containers);
        settings.max_overlap = self.max_overlap.unwrap_or(settings.max_overlap);
        settings.effort = self.effort.unwrap_or(settings.effort);
        settings.placing_error = self.placing_error.unwrap_or(settings.placing_error);
        settings.validate()?;
        let errors = Errors {
            camera: self.camera_error,
            robot: self.robot_error.unwrap_or_default(),
        };
        check_range("--camera-error", errors.camera, 0.0..=25.0)?;
        errors
            .robot
            .validate()
            .map_err(|why| why.within("--robot-error"))?;
        check_range("--deviation", self.deviation, 0.0..=1000.0)?;
        check_range("--width-ratio", self.width_ratio, 0.1..=2.0)?;

        let lengths = parse_lengths(&self.lengths).ok_or_else(|| {
            Invalid::new(
                "--lengths",
                format!(
                    "must be centimetres from 30 to 70, such as 48 or 30-70/5, not `{}`",
                    self.lengths
                ),
            )
        })?;
        let trial = |packer: Packer, centimetres: u32| Trial {
            packer,
            centimetres,
            fish: self
                .fish
                .unwrap_or(if packer == Packer::Best { 500 } else { 5000 }),
            sorted: self.sorted,
            deviation: self.deviation,
            width_ratio: self.width_ratio,
            shape: self.shape,
            errors,
            seed: self.seed,
            settings: settings.clone(),
        };
        Ok(self
            .method
            .iter()
            .flat_map(|&packer| lengths.iter().map(move |&length| (packer, length)))
            .map(|(packer, length)| trial(packer, length))
            .collect())
    }
}

fn parse_error(text: &str) -> Result<PlacingError, std::num::ParseFloatError> {
    let (distance, angle) = text.split_once(',').unwrap_or((text, "0"));
    Ok(PlacingError::new(
        distance.trim().parse()?,
        angle.trim().parse()?,
    ))
}

fn parse_lengths(text: &str) -> Option<Vec<u32>> {
    let length = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|&cm| catch::LENGTHS.contains(&(f64::from(cm) * 10.0)))
    };
    let mut lengths = Vec::new();
    for part in text.split(',') {
        let (range, step) = part.split_once('/').unwrap_or((part, "1"));
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let (first, last): (u32, u32) = (length(first)?, length(last)?);
        lengths.extend(
            (first..=last).step_by(
                step.parse()
                    .ok()
                    .filter(|&step| step > 0 && first <= last)?,
            ),
        );
    }
    lengths.sort_unstable();
    lengths.dedup();
    Some(lengths)
}
