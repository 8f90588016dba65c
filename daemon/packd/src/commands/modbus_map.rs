//! `packd modbus-map`

use std::io::{Write, stdout};

use packers::Invalid;

use crate::config::{Config, Flags};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let modbus = Config::load(&self.flags)?.modbus;
        if modbus.cells.is_empty() {
            let cause = "must list the cells in the order of their blocks";
            return Err(Invalid::new("modbus.cells", cause).into());
        }
        Ok(stdout().write_all(crate::modbus::map_as_csv(&modbus).as_bytes())?)
    }
}
