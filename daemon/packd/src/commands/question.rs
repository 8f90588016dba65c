//! `packd lines`, `shift`, `output`, `stops`, `trace` and `devices`

use std::io::{Write, stdout};

use clap::{ArgMatches, Args as _, Command, FromArgMatches, Subcommand};

use super::Database;
use crate::store::Reader;
use crate::store::reports::Question;

/// A question with the database to ask. The page asks the same ones, and must not name a file.
pub(crate) struct Args {
    question: Question,
    database: Database,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let report = Reader::open(&self.database.db)
            .await?
            .answer(&self.question)
            .await?;
        Ok(stdout().write_all(report.csv().as_bytes())?)
    }
}

impl FromArgMatches for Args {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self {
            question: Question::from_arg_matches(matches)?,
            database: Database::from_arg_matches(
                matches.subcommand().map_or(matches, |(_, own)| own),
            )?,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl Subcommand for Args {
    fn augment_subcommands(command: Command) -> Command {
        Question::augment_subcommands(command).mut_subcommands(|own| {
            match Self::has_subcommand(own.get_name()) {
                true => Database::augment_args(own),
                false => own,
            }
        })
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        Question::has_subcommand(name)
    }
}
