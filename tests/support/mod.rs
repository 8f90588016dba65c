//! The real binary, brokers and clients, each on its own free loopback port.

mod browser;
mod client;
mod daemon;
mod devices;
mod http;
mod mosquitto;
mod proxy;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

pub(crate) use browser::Browser;
pub(crate) use client::Client;
pub(crate) use daemon::{Daemon, Site};
pub(crate) use devices::{Devices, catch};
pub(crate) use http::{Response, http};
pub(crate) use mosquitto::{Mosquitto, PASSWORD};
pub(crate) use proxy::{Flow, Proxy};

/// Only a failing test waits this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_packd"));
    command.env_clear();
    command
}

pub(crate) fn signal(pid: u32, signal: Signal) {
    kill_process(Pid::from_raw(pid as i32).unwrap(), signal).unwrap();
}

/// A number from the environment, by which a test becomes a long run.
pub(crate) fn scale(variable: &str, usual: usize) -> usize {
    std::env::var(variable).map_or(usual, |given| given.parse().unwrap())
}

pub(crate) struct Finished {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

/// Runs packd to its end.
pub(crate) fn packd(args: &[&str], stdin: impl AsRef<[u8]>) -> Finished {
    let mut child = command()
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut pipe, bytes) = (child.stdin.take().unwrap(), stdin.as_ref().to_vec());
    std::thread::spawn(move || pipe.write_all(&bytes));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}
