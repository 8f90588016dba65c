//! The subcommands, one file each.

mod demo;
mod draw;
mod export;
mod jobs;
mod replay;
mod run;
mod simulate;
mod solve;

use std::path::PathBuf;

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Run the daemon
    Run(run::Args),
    /// Run the daemon with a simulated plant
    Demo(demo::Args),
    /// Solve one job, without a broker
    Solve(solve::Args),
    /// List a database's jobs, or print one's request or result
    Jobs(jobs::Args),
    /// Draw the layers of a packed container as SVG
    Draw(draw::Args),
    /// Measure the fish packers on a simulated catch, beside the paper's table
    Simulate(simulate::Args),
    /// Print a database's event log as JSON Lines
    Export(export::Args),
    /// Feed an event log to a fresh plant and print what it sends
    Replay(replay::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(args) => block_on(args.run()),
            Self::Demo(args) => block_on(args.run()),
            Self::Solve(args) => args.run(),
            Self::Jobs(args) => block_on(args.run()),
            Self::Draw(args) => block_on(args.run()),
            Self::Simulate(args) => args.run(),
            Self::Export(args) => block_on(args.run()),
            Self::Replay(args) => args.run(),
        }
    }
}

#[derive(clap::Args)]
struct Database {
    /// The SQLite database; its daemon may be running
    #[arg(long, value_name = "FILE", default_value = "packd.db")]
    db: PathBuf,
}

#[derive(clap::Args)]
struct Threads {
    /// How many threads to search on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    fn pool(&self) -> Result<ThreadPool, ThreadPoolBuildError> {
        ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, Into::into))
            .build()
    }
}

fn block_on(work: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    // The engine runs on this thread; the workers only move packets.
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .enable_all()
        .build()?;
    let outcome = runtime.block_on(work);
    runtime.shutdown_background();
    outcome
}
