//! The subcommands, one file each.

mod demo;
mod export;
mod replay;
mod run;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Run the daemon
    Run(run::Args),
    /// Run the daemon with a simulated plant
    Demo(demo::Args),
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
            Self::Export(args) => block_on(args.run()),
            Self::Replay(args) => args.run(),
        }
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
