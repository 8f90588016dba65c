//! A query read as the flags of a command, so that the page and the command line take the same.

use axum::extract::Query;
use clap::{ArgMatches, Args, Command};
use packers::Invalid;

pub(super) type Pairs = Query<Vec<(String, String)>>;

pub(super) fn flags<T: Args>(pairs: &[(String, String)]) -> Result<T, Invalid> {
    parse(T::augment_args, words(pairs), T::from_arg_matches)
}

pub(super) fn words(pairs: &[(String, String)]) -> impl Iterator<Item = String> {
    pairs.iter().map(|(name, value)| match value.is_empty() {
        true => format!("--{name}"),
        false => format!("--{name}={value}"),
    })
}

pub(super) fn parse<T>(
    augment: fn(Command) -> Command,
    words: impl Iterator<Item = String>,
    read: fn(&ArgMatches) -> Result<T, clap::Error>,
) -> Result<T, Invalid> {
    let command = Command::new("query")
        .no_binary_name(true)
        .disable_help_flag(true)
        .disable_help_subcommand(true);
    let parsed = augment(command)
        .try_get_matches_from(words)
        .and_then(|matches| read(&matches));
    parsed.map_err(|why| {
        let why = why.to_string();
        Invalid::new(
            "options",
            why.lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches("error: "),
        )
    })
}
