//! The packd binary: command line, configuration, MQTT, SQLite, web and file formats.

mod catch;
mod commands;
mod config;
mod contour;
mod daemon;
mod demo;
mod files;
mod formats;
#[cfg(test)]
mod fuzz;
mod health;
mod home_assistant;
mod job_process;
mod journal;
mod logging;
mod memory;
mod mqtt;
mod priority;
mod replay;
mod result_part;
mod schema;
mod simulation;
mod store;
mod watch;
mod web;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use packers::Invalid;

use commands::Command;

/// A packing daemon for the edge: MQTT events in, robot commands out, everything in SQLite.
#[derive(Parser)]
#[command(name = "packd", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let Err(error) = Cli::parse().command.run() else {
        return ExitCode::SUCCESS;
    };
    // The reader has seen enough, as in `packd export | head`.
    if error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|why| why.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    let lines: Vec<_> = format!("{error:#}")
        .lines()
        .map(formats::terminal::printable)
        .collect();
    let _ = writeln!(std::io::stderr(), "packd: {}", lines.join("\n"));
    ExitCode::from(if error.is::<Invalid>() { 2 } else { 1 })
}
