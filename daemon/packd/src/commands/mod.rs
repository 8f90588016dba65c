//! The subcommands, one file each.

mod backup;
mod check_broker;
mod check_config;
mod completions;
mod cutting_files;
mod demo;
mod draw;
mod export;
mod hash_password;
mod jobs;
mod modbus_map;
mod question;
mod replay;
mod report;
mod run;
mod salvage;
mod schema;
mod simulate;
mod solve;
mod studio;

use std::path::PathBuf;

use packers::Invalid;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::process::job;
use crate::store::{Reader, Stored};
use crate::web::reading;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Run the daemon
    #[command(after_help = "Example: packd run --config config/packd.toml --listen 1884")]
    Run(run::Args),
    /// Run the daemon with a simulated plant
    #[command(after_help = "Example: packd demo")]
    Demo(demo::Args),
    /// Solve one job, without a broker
    #[command(after_help = "Examples:
  packd solve cargo examples/boxes.csv --container 20ft --set access=door -o plan.html
  packd solve cargo examples/fleet.json --seconds 2

Ctrl-C ends the search, and prints the best result so far.")]
    Solve(solve::Args),
    /// Let a cell's playout drive Liquidsoap
    #[command(after_help = "Examples:
  packd studio --script > studio.liq
  packd studio --broker mqtt://127.0.0.1:1883")]
    Studio(studio::Args),
    /// List a database's jobs, or print one's request or result
    #[command(after_help = "Example: packd jobs order-17 --format html > plan.html")]
    Jobs(jobs::Args),
    /// Draw a packed container or pallet as SVG
    #[command(after_help = "Example: packd draw line1-7 --layer 2 > layer.svg")]
    Draw(draw::Args),
    /// List what a packed container or pallet holds as CSV
    #[command(after_help = "Example: packd report line1-7 > line1-7.csv")]
    Report(report::Args),
    #[command(flatten)]
    Question(question::Args),
    /// Measure the fish packers on a simulated catch, beside the paper's table
    #[command(after_help = "Example: packd simulate --lengths 48 --fish 1000")]
    Simulate(simulate::Args),
    /// Print a database's event log as JSON Lines
    #[command(after_help = "Example: packd export --db packd.db > events.log")]
    Export(export::Args),
    /// Feed an event log to a fresh plant and print what it sends
    #[command(after_help = "Example: packd replay events.log --check")]
    Replay(replay::Args),
    /// Copy a database, also while its daemon runs
    #[command(after_help = "Example: packd backup --db packd.db monday.db")]
    Backup(backup::Args),
    /// Copy what can still be read of a damaged database into a new one
    #[command(after_help = "Example: packd salvage --db packd.db salvaged.db")]
    Salvage(salvage::Args),
    /// Check the settings, passwords and certificates that `run` would use
    #[command(after_help = "Example: packd check-config --config config/packd.toml")]
    CheckConfig(check_config::Args),
    /// Try a broker, and name what it lacks
    #[command(after_help = "Example: packd check-broker --broker mqtt://127.0.0.1:1883")]
    CheckBroker(check_broker::Args),
    /// Read a password from standard input, and print its hash for an account
    #[command(after_help = "Example: packd hash-password < password.txt")]
    HashPassword(hash_password::Args),
    /// Print the Modbus registers as CSV
    #[command(after_help = "Example: packd modbus-map > registers.csv")]
    ModbusMap(modbus_map::Args),
    /// Print the topics as an AsyncAPI document or JSON Schemas
    #[command(after_help = "Example: packd schema > asyncapi.json")]
    Schema(schema::Args),
    /// Print a shell's completion script
    #[command(
        after_help = "Example: packd completions bash > ~/.local/share/bash-completion/completions/packd"
    )]
    Completions(completions::Args),
    /// Solve one job for the daemon that started this process
    #[command(name = job::SUBCOMMAND, hide = true)]
    JobProcess,
    /// Read one uploaded file for the daemon that started this process
    #[command(name = reading::SUBCOMMAND, hide = true)]
    ReadingProcess,
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(args) => block_on(args.run()),
            Self::Demo(args) => block_on(args.run()),
            Self::Solve(args) => args.run(),
            Self::Studio(args) => block_on(args.run()),
            Self::Jobs(args) => block_on(args.run()),
            Self::Draw(args) => block_on(args.run()),
            Self::Simulate(args) => args.run(),
            Self::Export(args) => block_on(args.run()),
            Self::Replay(args) => args.run(),
            Self::Report(args) => block_on(args.run()),
            Self::Question(args) => block_on(args.run()),
            Self::Backup(args) => block_on(args.run()),
            Self::Salvage(args) => block_on(args.run()),
            Self::CheckConfig(args) => args.run(),
            Self::CheckBroker(args) => block_on(args.run()),
            Self::HashPassword(args) => args.run(),
            Self::ModbusMap(args) => args.run(),
            Self::Schema(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::JobProcess => job::serve(),
            Self::ReadingProcess => reading::serve(),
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
