//! The subcommands, one file each.

mod backup;
mod check_broker;
mod check_config;
mod completions;
mod demo;
mod draw;
mod export;
mod hash_password;
mod jobs;
mod modbus_map;
mod replay;
mod report;
mod run;
mod schema;
mod simulate;
mod solve;

use std::path::PathBuf;

use packers::Invalid;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::process::job;
use crate::store::{Reader, Stored};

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
    /// Draw a packed container or pallet as SVG
    Draw(draw::Args),
    /// List what a packed container or pallet holds as CSV
    Report(report::Args),
    /// Measure the fish packers on a simulated catch, beside the paper's table
    Simulate(simulate::Args),
    /// Print a database's event log as JSON Lines
    Export(export::Args),
    /// Feed an event log to a fresh plant and print what it sends
    Replay(replay::Args),
    /// Copy a database, also while its daemon runs
    Backup(backup::Args),
    /// Check the settings, passwords and certificates that `run` would use
    CheckConfig(check_config::Args),
    /// Try a broker, and name what it lacks
    CheckBroker(check_broker::Args),
    /// Read a password from standard input, and print its hash for an account
    HashPassword(hash_password::Args),
    /// Print the Modbus registers as CSV
    ModbusMap(modbus_map::Args),
    /// Print the topics as an AsyncAPI document or JSON Schemas
    Schema(schema::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Solve one job for the daemon that started this process
    #[command(name = job::SUBCOMMAND, hide = true)]
    JobProcess,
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
            Self::Report(args) => block_on(args.run()),
            Self::Backup(args) => block_on(args.run()),
            Self::CheckConfig(args) => args.run(),
            Self::CheckBroker(args) => block_on(args.run()),
            Self::HashPassword(args) => args.run(),
            Self::ModbusMap(args) => args.run(),
            Self::Schema(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::JobProcess => job::serve(),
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
struct StoredContainer {
    /// The container, such as line1-7
    container: String,
    #[command(flatten)]
    database: Database,
}

impl StoredContainer {
    async fn contents(&self) -> anyhow::Result<Stored> {
        let found = Reader::open(&self.database.db)
            .await?
            .stored(&self.container)
            .await?;
        Ok(found.ok_or_else(|| {
            Invalid::new(
                "container",
                format!("the database has no `{}`", self.container),
            )
        })?)
    }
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
