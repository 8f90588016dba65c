//! The flags that complete or overrule a request's file.

use packers::Invalid;
use serde_json::Value;

use super::drawing::DrawingOptions;
use super::order::{OrderFlags, OrderOptions};
use super::programmes::StationOptions;
use super::request_file::RequestFile;
use super::scope::Typed;
use super::sizes::{CONTAINER_FIELDS, Size, compare_with_boxes, set_fleet};
use super::table::TableOptions;
use super::table::units::Unit;

/// The live page takes these too, so none may name a file.
#[derive(Debug, clap::Args)]
pub struct RequestFlags {
    #[command(flatten)]
    pub(super) typed: Typed,
    /// Return the best result after this long; for fish and pallet, for each item [default: 5; for those, the cell's]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seconds: Option<String>,
    /// Do this much work, which gives the same result on any machine
    #[arg(long, value_name = "N")]
    effort: Option<u64>,
    /// Seeds the search [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The paper's algorithm, or packd's own [default: best]
    #[arg(long, value_parser = ["best", "paper"])]
    method: Option<String>,
    /// The container's inner size, such as 589x235x239cm, or one of 20ft, 40ft, 40HC, trailer and EUR
    #[arg(long, value_name = "LxWxH")]
    container: Option<String>,
    /// The most containers that may be used; for fish and pallet, that are open at once [default: 1]
    #[arg(long, value_name = "N")]
    containers: Option<u32>,
    /// For cargo, the sizes to choose the cheapest from, each with its cost, such as 20ft=1400,40HC=2100
    #[arg(long, value_name = "SIZE=COST", value_delimiter = ',', conflicts_with_all = ["container", "containers"])]
    fleet: Vec<String>,
    /// A knapsack's inner size, such as 250x250 or 2.8x2.07m
    #[arg(long, value_name = "LxH")]
    bin: Option<String>,
    /// Set any field of the request, such as lookahead=8 or container.max_mass=900
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    pub(super) table: TableOptions,
    #[command(flatten)]
    pub(super) order: OrderOptions,
    #[command(flatten)]
    pub(super) drawing: DrawingOptions,
    #[command(flatten)]
    pub(super) station: StationOptions,
}

impl RequestFlags {
    pub(super) fn for_order(&self) -> OrderFlags<'_> {
        OrderFlags {
            order: &self.order,
            drawing: &self.drawing,
            table: &self.table,
        }
    }

    /// Names the station's time zone, into which a file's times are turned.
    pub fn set_zone(&mut self, zone: Option<&str>) {
        self.table.zone = zone.map(Into::into);
    }

    pub(super) fn apply(&self, file: &mut RequestFile) -> Result<(), Invalid> {
        if self.seconds.is_some() || self.effort.is_some() {
            file.set("seconds", self.seconds.clone().into());
            file.set("effort", self.effort.into());
        }
        for (field, value) in [
            ("seed", Value::from(self.seed)),
            ("containers", self.containers.into()),
            ("method", self.method.clone().into()),
        ] {
            if !value.is_null() {
                file.set(field, value);
            }
        }
        for (flag, given, fields) in [
            ("--container", &self.container, &CONTAINER_FIELDS[..]),
            ("--bin", &self.bin, &["bin.length", "bin.height"]),
        ] {
            let Some(given) = given else { continue };
            let set = Size::read(given).set(fields, file);
            set.map_err(|cause| Invalid::new(flag, format!("`{given}` {cause}")))?;
        }
        self.order.apply(file)?;
        for setting in &self.set {
            let split = setting.split_once('=');
            let (field, text) = split.ok_or_else(|| {
                Invalid::new("--set", format!("must be FIELD=VALUE, not `{setting}`"))
            })?;
            file.set(
                field.trim(),
                serde_json::from_str(text).unwrap_or_else(|_| text.into()),
            );
        }
        if let Some(given) = &self.container {
            Size::read(given).set_door(file);
            compare_with_boxes(&Size::read(given), file)?;
        }
        if !self.fleet.is_empty() {
            set_fleet(&self.fleet, file)?;
        }
        self.station.apply(file)
    }

    /// The unit of the items' lengths that name none.
    pub(super) fn bare_unit(&self) -> Result<Option<Unit>, Invalid> {
        let unit = |name: String| {
            Unit::named(&name)
                .ok_or_else(|| Invalid::new("--unit", format!("`{name}` is only for drawings")))
        };
        self.drawing.unit_name().map(unit).transpose()
    }

    /// The unit in which the container or bin was given.
    pub(super) fn size_unit(&self) -> Option<Unit> {
        let hired = self
            .fleet
            .iter()
            .filter_map(|given| given.split('=').next());
        let sizes = self.container.iter().chain(&self.bin).map(String::as_str);
        sizes.chain(hired).find_map(|size| Size::read(size).unit())
    }
}
