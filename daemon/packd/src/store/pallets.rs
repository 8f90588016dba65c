//! Looking up pallets and their boxes.

use formats::text::spreadsheet;
use serde::Serialize;
use serde_json::{Value, json};

use super::Reader;
use super::containers::{BELT_DEPTH, LISTED_CONTAINERS, TREND_LAYERS};
use super::row::row;

const REPORT_COLUMNS: [&str; 11] = [
    "container",
    "step",
    "box",
    "x",
    "y",
    "z",
    "length",
    "width",
    "height",
    "mass",
    "placed_at",
];

row! {
    #[derive(Serialize)]
    pub(crate) struct PalletRow {
        pub(crate) container: String,
        cell: String,
        length: f64,
        width: f64,
        max_height: f64,
        count: u32,
        utilisation: f64,
        height: f64,
        mass: Option<f64>,
        abandoned: bool,
        opened_at: String,
        closed_at: Option<String>,
    }
}

row! {
    /// A box on a pallet, or with no place yet on the belt.
    #[derive(Serialize)]
    pub(crate) struct BoxRow {
        #[serde(rename = "box")]
        id: String,
        x: Option<f64>,
        y: Option<f64>,
        z: Option<f64>,
        length: f64,
        width: f64,
        height: f64,
        mass: Option<f64>,
        #[serde(rename = "placed_at")]
        updated_at: String,
    }
}

#[derive(Serialize)]
pub(crate) struct LoadedPallet {
    pallet: PalletRow,
    /// In the order they were placed.
    boxes: Vec<BoxRow>,
}

impl LoadedPallet {
    /// A row for each box.
    pub(crate) fn report(&self) -> String {
        let row = |(step, placed): (u32, &BoxRow)| {
            let mut row = json!(placed);
            (row["container"], row["step"]) = (json!(self.pallet.container), step.into());
            row
        };
        let rows: Vec<_> = (1..).zip(&self.boxes).map(row).collect();
        spreadsheet::of_objects(&REPORT_COLUMNS, &rows)
    }

    /// The request and the result of a job that had stacked it.
    pub(crate) fn as_job(&self) -> [Value; 2] {
        let PalletRow {
            length,
            width,
            max_height,
            utilisation,
            ..
        } = self.pallet;
        let placement = |it: &BoxRow| json!({ "box": it.id, "x": it.x, "y": it.y, "z": it.z, "length": it.length, "width": it.width, "height": it.height });
        let placements: Vec<_> = self.boxes.iter().map(placement).collect();
        [
            json!({ "container": { "length": length, "width": width, "height": max_height } }),
            json!({ "utilisation": utilisation, "placements": placements }),
        ]
    }
}

impl Reader {
    /// The latest whose name holds `search`, or whose opening time begins with it. An exact name comes first.
    pub(crate) async fn pallets(
        &mut self,
        search: &str,
        [from, to]: [&str; 2],
    ) -> sqlx::Result<Vec<PalletRow>> {
        let query = sqlx::query_as(
            "SELECT * FROM pallets WHERE container = ?1 UNION ALL SELECT * FROM
             (SELECT * FROM pallets WHERE container <> ?1 AND (instr(container, ?1) OR instr(opened_at, ?1) = 1)
                AND opened_at < ?4 AND coalesce(closed_at, '~') >= ?3
              ORDER BY rowid DESC LIMIT ?2)",
        );
        query
            .bind(search)
            .bind(LISTED_CONTAINERS)
            .bind(from)
            .bind(to)
            .fetch_all(&mut self.connection)
            .await
    }

    pub(crate) async fn loaded_pallet(&mut self, name: &str) -> sqlx::Result<Option<LoadedPallet>> {
        let pallet = sqlx::query_as("SELECT * FROM pallets WHERE container = ?").bind(name);
        let Some(pallet) = pallet.fetch_optional(&mut self.connection).await? else {
            return Ok(None);
        };
        let boxes = sqlx::query_as(
            "SELECT boxes.* FROM boxes JOIN commands ON commands.id = command WHERE container = ? ORDER BY commands.rowid",
        );
        let boxes = boxes.bind(name).fetch_all(&mut self.connection).await?;
        Ok(Some(LoadedPallet { pallet, boxes }))
    }

    /// A cell's open pallets, its belt, its latest closed pallets, and the command in doubt.
    pub(crate) async fn pallet_floor(&mut self, cell: &str, in_doubt: &str) -> sqlx::Result<Value> {
        let names = sqlx::query_scalar(
            "SELECT container FROM pallets WHERE closed_at IS NULL AND cell = ? ORDER BY rowid",
        );
        let names: Vec<String> = names.bind(cell).fetch_all(&mut self.connection).await?;
        let mut open = Vec::new();
        for name in names {
            open.extend(self.loaded_pallet(&name).await?);
        }
        let belt = sqlx::query_as(
            "SELECT * FROM (SELECT * FROM boxes WHERE cell = ? ORDER BY number DESC LIMIT ?) WHERE status = 'waiting' ORDER BY number",
        );
        let belt: Vec<BoxRow> = belt
            .bind(cell)
            .bind(BELT_DEPTH)
            .fetch_all(&mut self.connection)
            .await?;
        let trend = sqlx::query_as(
            "SELECT * FROM pallets WHERE cell = ? AND closed_at IS NOT NULL ORDER BY rowid DESC LIMIT ?",
        );
        let trend: Vec<PalletRow> = trend
            .bind(cell)
            .bind(TREND_LAYERS)
            .fetch_all(&mut self.connection)
            .await?;
        let command =
            sqlx::query_scalar("SELECT payload FROM commands WHERE id = ? AND action = 'place'");
        let command: Option<String> = command
            .bind(in_doubt)
            .fetch_optional(&mut self.connection)
            .await?;
        let in_doubt = command.and_then(|text| serde_json::from_str::<Value>(&text).ok());
        Ok(json!({ "open": open, "belt": belt, "trend": trend, "in_doubt": in_doubt }))
    }
}
