//! The packd binary: command line, configuration, SQLite and the protocols.
//!
//! It is a library only so that the fuzzer can link to it, and has no interface for other programs.

mod accounts;
mod commands;
mod config;
mod daemon;
#[cfg(any(test, feature = "fuzz"))]
pub mod fuzz;
mod home_assistant;
mod modbus;
mod mqtt;
mod net;
mod process;
mod replay;
mod simulation;
mod sparkplug;
mod status;
mod store;
mod studio;
mod topics;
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

/// Runs the command line.
pub fn main() -> ExitCode {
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
        .map(formats::text::terminal::printable)
        .collect();
    let _ = writeln!(std::io::stderr(), "packd: {}", lines.join("\n"));
    ExitCode::from(if error.is::<Invalid>() { 2 } else { 1 })
}
