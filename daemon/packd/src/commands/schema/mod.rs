//! `packd schema`

mod document;

use std::io::{Write, stdout};

use packers::Invalid;

use crate::config::{Config, Flags};
use document::{async_api, json_schemas};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print only this topic's JSON Schema, such as packd/line1/out/robot
    topic: Option<String>,
    /// An AsyncAPI 3.0 document, or every topic's JSON Schema
    #[arg(long, value_parser = ["asyncapi", "json-schema"], default_value = "asyncapi", conflicts_with = "topic")]
    format: String,
    /// The settings whose prefix and cells to describe
    #[arg(long, value_name = "FILE")]
    config: Option<std::path::PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let Config { plant, name, .. } = Config::load(&Flags {
            config: self.config,
            ..Flags::default()
        })?;
        let document = match self.topic {
            Some(topic) => json_schemas(&plant, &name)
                .remove(&topic)
                .ok_or_else(|| Invalid::new("topic", format!("packd has no `{topic}`")))?,
            None if self.format == "asyncapi" => async_api(&plant, &name),
            None => json_schemas(&plant, &name).into(),
        };
        Ok(writeln!(stdout(), "{document:#}")?)
    }
}
