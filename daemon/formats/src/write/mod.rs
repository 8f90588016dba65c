//! A job's result in each form that people and their programs take.

mod bin;
pub mod fish_layers;
mod graph;
mod load;
mod nest;
mod page;
mod schedule;

use std::path::Path;

use jobs::{JobKind, Request, read_fields};
use packers::Invalid;
use packers::knapsack;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::text::spreadsheet;
use load::Load;
use nest::Nest;
pub use nest::is_sheet_file;
use schedule::{CalendarOptions, Schedule};
#[doc(hidden)]
pub use schedule::{programme_folder, studio_script};

/// A load's steps as SVG. Of the request it needs only `container`.
pub fn load_picture(request: &Value, result: &Value) -> Result<String, Invalid> {
    load::sheet(&Load::read(request, result)?)
}

/// A nest's cut report, and an SVG and a DXF for each distinct sheet, by their files' names.
pub fn cutting_files(request: &Value, result: &Value) -> Result<Vec<(String, String)>, Invalid> {
    Nest::read(request, result)?.files()
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The result as the daemon publishes it
    #[default]
    Json,
    /// The placements, one a row; for boxes, a pick list
    Csv,
    /// For boxes, the pick list and its totals as a workbook
    Xlsx,
    /// A picture
    Svg,
    /// A page to print: for boxes, each step's picture and list; for nest, the cut report; for schedule, the week
    #[value(alias = "htm")]
    Html,
    /// For nest, the layout to cut from
    Dxf,
    /// For load-order, the paper's graph for Graphviz
    Dot,
    /// For knapsack, the paper's model for a MILP solver; nothing is solved
    Lp,
    /// For schedule, the week for a terminal
    #[value(aliases = ["text", "txt"])]
    Grid,
    /// For schedule, an iCalendar file
    #[value(aliases = ["ical", "icalendar"])]
    Ics,
    /// For schedule, a programme guide
    #[value(alias = "xml")]
    Xmltv,
    /// For schedule, a script that plays the programmes
    #[value(alias = "liq")]
    Liquidsoap,
}

/// The flags that choose the form of a result.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// The form of the result [default: json]
    #[arg(long, value_name = "F")]
    format: Option<Format>,
    /// Draw only this layer of fish, as LAYER or CONTAINER:LAYER
    #[arg(long, value_name = "N")]
    layer: Option<fish_layers::Choice>,
    #[command(flatten)]
    calendar: CalendarOptions,
}

type Writer = fn(&OutputOptions, &Value, &Value) -> Result<String, Invalid>;

impl OutputOptions {
    /// Refuses a form that this kind of job does not have, before any time is spent on it.
    pub fn check(&self, kind: JobKind) -> Result<(), Invalid> {
        let has_dates = matches!(self.format(), Format::Ics | Format::Xmltv);
        self.calendar.check(kind == JobKind::Schedule, has_dates)?;
        match self.is_workbook(kind) {
            true => Ok(()),
            false => self.writer(kind).map(drop),
        }
    }

    fn is_workbook(&self, kind: JobKind) -> bool {
        self.format() == Format::Xlsx && kind.row().has_boxes && self.layer.is_none()
    }

    fn format(&self) -> Format {
        self.format.unwrap_or_default()
    }

    /// Takes the form from the ending of the file that it is written to, unless `--format` gives one.
    pub fn infer_format(&mut self, file: &Path) -> Result<(), Invalid> {
        let ending = file.extension().unwrap_or_default().to_string_lossy();
        let named = clap::ValueEnum::from_str(&ending, true).ok();
        self.format = Some(self.format.or(named).ok_or_else(|| {
            Invalid::new(
                "-o",
                format!(
                    "the ending of `{}` names no format; add --format",
                    file.display()
                ),
            )
        })?);
        Ok(())
    }

    /// Whether this form is no text.
    pub fn is_binary(&self) -> bool {
        self.format() == Format::Xlsx
    }

    /// Whether this form is made from the request alone.
    pub fn needs_no_result(&self) -> bool {
        matches!(self.format(), Format::Dot | Format::Lp)
    }

    /// What this form assumes that the user did not say.
    pub fn note(&self) -> Option<&'static str> {
        let has_instants = matches!(self.format(), Format::Ics | Format::Xmltv);
        self.calendar.note().filter(|_| has_instants)
    }

    /// The station's time zone, if a flag names it.
    pub fn zone(&self) -> Option<&str> {
        self.calendar.zone_name()
    }

    /// The result in the chosen form.
    pub fn write(
        &self,
        kind: JobKind,
        request: &Value,
        result: &Value,
    ) -> Result<Vec<u8>, Invalid> {
        self.check(kind)?;
        match self.is_workbook(kind) {
            true => load::workbook(&Load::read(request, result)?),
            false => self.writer(kind)?(self, request, result).map(String::into_bytes),
        }
    }

    fn writer(&self, kind: JobKind) -> Result<Writer, Invalid> {
        if self.layer.is_some() && (kind, self.format()) != (JobKind::Fish, Format::Svg) {
            return Err(Invalid::new("--layer", "goes with fish and --format svg"));
        }
        Ok(match (kind, self.format()) {
            (_, Format::Json) => |_, _, result| Ok(format!("{result}\n")),
            (JobKind::Fish, Format::Csv) => |_, _, result| {
                Ok(spreadsheet::of_objects(
                    &["fish", "container", "layer", "x", "y", "z", "angle"],
                    list(&result["placements"]),
                ))
            },
            (JobKind::Fish, Format::Svg) => {
                |options, request, result| fish_layers::of_job(request, result, options.layer)
            }
            (_, Format::Csv) if kind.row().has_boxes => {
                |_, request, result| Ok(Load::read(request, result)?.pick_list())
            }
            (_, Format::Svg) if kind.row().has_boxes => {
                |_, request, result| load_picture(request, result)
            }
            (_, Format::Html) if kind.row().has_boxes => {
                |_, request, result| load::html(&Load::read(request, result)?)
            }
            (JobKind::LoadOrder, Format::Dot) => |_, request, _| graph::dot(request),
            (JobKind::Knapsack, Format::Csv) => |_, _, result| {
                Ok(spreadsheet::of_objects(
                    &["item", "x", "y", "length", "height"],
                    list(&result["placements"]),
                ))
            },
            (JobKind::Knapsack, Format::Svg) => |_, request, result| bin::draw(request, result),
            (JobKind::Knapsack, Format::Lp) => {
                |_, request, _| knapsack::linear_program(&problem(JobKind::Knapsack, request)?)
            }
            (JobKind::Nest, Format::Csv) => |_, _, result| {
                let placements = list(&result["placements"]);
                let any_mirrored = placements.iter().any(|placed| placed["mirrored"] == true);
                let columns = ["part", "sheet", "rotation", "x", "y", "mirrored"];
                let columns = &columns[..5 + usize::from(any_mirrored)];
                Ok(spreadsheet::of_objects(columns, placements))
            },
            (JobKind::Nest, Format::Svg) => |_, request, result| Nest::read(request, result)?.svg(),
            (JobKind::Nest, Format::Dxf) => |_, request, result| Nest::read(request, result)?.dxf(),
            (JobKind::Nest, Format::Html) => {
                |_, request, result| Nest::read(request, result)?.report()
            }
            (JobKind::Schedule, Format::Csv) => {
                |_, request, result| Ok(Schedule::read(request, result)?.csv())
            }
            (JobKind::Schedule, Format::Svg) => {
                |_, request, result| Ok(Schedule::read(request, result)?.svg())
            }
            (JobKind::Schedule, Format::Html) => {
                |_, request, result| Ok(Schedule::read(request, result)?.html())
            }
            (JobKind::Schedule, Format::Grid) => {
                |_, request, result| Ok(Schedule::read(request, result)?.grid())
            }
            (JobKind::Schedule, Format::Liquidsoap) => |options, request, result| {
                Ok(Schedule::read(request, result)?.liquidsoap(&options.calendar))
            },
            (JobKind::Schedule, Format::Ics) => |options, request, result| {
                Schedule::read(request, result)?.icalendar(&options.calendar)
            },
            (JobKind::Schedule, Format::Xmltv) => {
                |options, request, result| Schedule::read(request, result)?.xmltv(&options.calendar)
            }
            (kind, format) => {
                let format = format!("{format:?}").to_lowercase();
                return Err(Invalid::new(
                    "--format",
                    format!("a {} job has no {format} form", kind.name()),
                ));
            }
        })
    }
}

/// A request as its packer's own type.
fn problem<T: DeserializeOwned>(kind: JobKind, request: &Value) -> Result<T, Invalid> {
    read_fields(&Request::problem_fields(kind, request.clone())?)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
