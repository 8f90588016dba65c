//! The rows of each report.

use serde_json::{Value, json};

use crate::store::Reader;
use crate::store::journal::{format_time, now};

pub(super) const MAX_ROWS: usize = 50_000;

pub(super) const LINES: &[&str] = &[
    "cell",
    "kind",
    "stop",
    "stopped_at",
    "cause",
    "last_item_at",
    "items",
    "mass",
    "fill",
    "missed",
    "stopped_minutes",
];
pub(super) const SHIFT: &[&str] = &[
    "cell",
    "kind",
    "items",
    "mass",
    "fill",
    "containers",
    "missed",
    "missed_as",
    "stops",
    "stopped_minutes",
];
pub(super) const OUTPUT: &[&str] = &["cell", "began_at", "items", "mass"];
pub(super) const STOPS: &[&str] = &[
    "cell",
    "kind",
    "began_at",
    "ended_at",
    "minutes",
    "cause",
    "cleared_by",
    "cleared_with",
];
pub(super) const TRACE: &[&str] = &[
    "found",
    "container",
    "tub",
    "cell",
    "lot",
    "layer",
    "items",
    "mass",
    "first_at",
    "last_at",
];
pub(super) const DEVICES: &[&str] = &["cell", "device", "heard_at", "sender"];

/// The SQL in which the two kinds of line differ. Each takes a cell, and the two ends of a period.
struct Tables {
    kind: &'static str,
    placed: &'static str,
    last_placed: &'static str,
    missed: &'static str,
    fill_and_containers: &'static str,
}

macro_rules! tables {
    ($kind:literal, $items:literal, $fill:literal, $containers:literal) => {
        Tables {
            kind: $kind,
            placed: concat!("SELECT count(*), round(sum(mass), 3) FROM ", $items, " WHERE status = 'placed' AND cell = ?1 AND updated_at >= ?2 AND updated_at < ?3"),
            last_placed: concat!("SELECT max(updated_at) FROM ", $items, " WHERE status = 'placed' AND cell = ?1"),
            // The plus keeps SQLite from reading the cell's every item by the primary key.
            missed: concat!(
                "SELECT status, count(*) FROM ", $items,
                " WHERE status NOT IN ('waiting', 'placed') AND +cell = ?1 AND updated_at >= ?2 AND updated_at < ?3 GROUP BY 1"
            ),
            fill_and_containers: concat!(
                "SELECT (SELECT round(", $fill, " WHERE cell = ?1 AND closed_at >= ?2 AND closed_at < ?3),
                        (SELECT count(*) FROM ", $containers, " WHERE +cell = ?1 AND closed_at >= ?2 AND closed_at < ?3)"
            ),
        }
    };
}

const KINDS: [Tables; 2] = [
    tables!("fish", "fish", "avg(fill), 4) FROM layers", "containers"),
    tables!(
        "pallet",
        "boxes",
        "avg(utilisation), 4) FROM pallets",
        "pallets"
    ),
];

impl Reader {
    /// Every fish and pallet cell that the database has known.
    async fn live_cells(&mut self) -> sqlx::Result<Vec<(String, &'static Tables)>> {
        let query = sqlx::query_as("SELECT cell, kind FROM cells ORDER BY cell");
        let cells: Vec<(String, String)> = query.fetch_all(&mut self.connection).await?;
        let with_tables = |(cell, kind): (String, String)| {
            Some((cell, KINDS.iter().find(|tables| tables.kind == kind)?))
        };
        Ok(cells.into_iter().filter_map(with_tables).collect())
    }

    async fn placed(
        &mut self,
        cell: &str,
        tables: &Tables,
        period: [i64; 2],
    ) -> sqlx::Result<(i64, Option<f64>)> {
        let [from, to] = period.map(format_time);
        sqlx::query_as(tables.placed)
            .bind(cell)
            .bind(from)
            .bind(to)
            .fetch_one(&mut self.connection)
            .await
    }

    pub(super) async fn shift(&mut self, period: [i64; 2]) -> sqlx::Result<Vec<Value>> {
        let ([from, to], mut rows) = (period.map(format_time), Vec::new());
        for (cell, tables) in self.live_cells().await? {
            let (items, mass) = self.placed(&cell, tables, period).await?;
            let missed = sqlx::query_as(tables.missed)
                .bind(&cell)
                .bind(&from)
                .bind(&to);
            let missed: Vec<(String, i64)> = missed.fetch_all(&mut self.connection).await?;
            let closed = sqlx::query_as(tables.fill_and_containers)
                .bind(&cell)
                .bind(&from)
                .bind(&to);
            let (fill, containers): (Option<f64>, i64) =
                closed.fetch_one(&mut self.connection).await?;
            // Only the part of a stop that lies within the period counts.
            let stops = sqlx::query_as(
                "SELECT count(*), round(1440 * total(max(0, julianday(min(coalesce(ended_at, ?4), ?3)) - julianday(max(began_at, ?2)))), 1)
                 FROM stops WHERE cell = ?1 AND (ended_at > ?2 OR ended_at IS NULL AND ?4 > ?2) AND began_at < ?3",
            );
            let stops = stops
                .bind(&cell)
                .bind(&from)
                .bind(&to)
                .bind(format_time(now()));
            let (stops, minutes): (i64, f64) = stops.fetch_one(&mut self.connection).await?;
            let missed_as: Vec<String> = missed
                .iter()
                .map(|(status, count)| format!("{count} {}", status.replace('_', " ")))
                .collect();
            rows.push(json!({
                "cell": cell, "kind": tables.kind, "items": items, "mass": mass, "fill": fill, "containers": containers,
                "missed": missed.iter().map(|(_, count)| count).sum::<i64>(), "missed_as": missed_as.join(", "),
                "stops": stops, "stopped_minutes": minutes,
            }));
        }
        Ok(rows)
    }

    /// The shift of the last `hour`, with the stop that each line is in.
    pub(super) async fn lines(&mut self, hour: [i64; 2]) -> sqlx::Result<Vec<Value>> {
        let mut rows = self.shift(hour).await?;
        for (row, (cell, tables)) in rows.iter_mut().zip(self.live_cells().await?) {
            let last: Option<String> = sqlx::query_scalar(tables.last_placed)
                .bind(&cell)
                .fetch_one(&mut self.connection)
                .await?;
            row["last_item_at"] = last.into();
            let stop = sqlx::query_as(
                "SELECT kind, began_at, cause FROM stops WHERE ended_at IS NULL AND cell = ?",
            )
            .bind(&cell);
            if let Some::<(String, String, String)>((kind, since, cause)) =
                stop.fetch_optional(&mut self.connection).await?
            {
                (row["stop"], row["stopped_at"], row["cause"]) =
                    (kind.into(), since.into(), cause.into());
            }
        }
        Ok(rows)
    }

    pub(super) async fn output(&mut self, parts: &[[i64; 2]]) -> sqlx::Result<Vec<Value>> {
        let mut rows = Vec::new();
        for (cell, tables) in self.live_cells().await? {
            for &part in parts {
                let (items, mass) = self.placed(&cell, tables, part).await?;
                rows.push(json!({ "cell": cell, "began_at": format_time(part[0]), "items": items, "mass": mass }));
            }
        }
        Ok(rows)
    }

    pub(super) async fn stops(&mut self, period: [i64; 2]) -> sqlx::Result<Vec<Value>> {
        let [from, to] = period.map(format_time);
        self.objects(
            "SELECT json_object('cell', cell, 'kind', kind, 'began_at', began_at, 'ended_at', ended_at, 'cause', cause,
                                'minutes', round(1440 * max(0, julianday(coalesce(ended_at, ?4)) - julianday(began_at)), 1),
                                'cleared_by', cleared_by, 'cleared_with', cleared_with)
             FROM stops WHERE (ended_at > ?2 OR ended_at IS NULL AND ?4 > ?2) AND began_at < ?3 ORDER BY began_at LIMIT ?1",
            &[&from, &to, &format_time(now())],
        )
        .await
    }

    /// A row for each container with fish of this lot, and for each fish or box with this id. The latest first.
    pub(super) async fn trace(&mut self, find: &str) -> sqlx::Result<Vec<Value>> {
        self.objects(
            "SELECT json_object('found', found, 'container', container, 'tub', tub, 'cell', coalesce(containers.cell, pallets.cell), 'lot', lot,
                                'layer', layer, 'items', items, 'mass', weight, 'first_at', first_at, 'last_at', last_at)
             FROM (SELECT 'lot' AS found, container, lot, NULL AS layer, count(*) AS items, round(sum(mass), 3) AS weight,
                          min(updated_at) AS first_at, max(updated_at) AS last_at
                   FROM fish WHERE lot = ?2 AND container NOT NULL GROUP BY container
                   UNION ALL SELECT 'fish', container, lot, layer, 1, mass, updated_at, updated_at FROM fish WHERE status = 'placed' AND id = ?2
                   UNION ALL SELECT 'box', container, NULL, NULL, 1, mass, updated_at, updated_at FROM boxes WHERE status = 'placed' AND id = ?2)
             LEFT JOIN containers USING (container) LEFT JOIN pallets USING (container) ORDER BY last_at DESC LIMIT ?1",
            &[find],
        )
        .await
    }

    pub(super) async fn devices(&mut self) -> sqlx::Result<Vec<Value>> {
        self.objects(
            "SELECT json_object('cell', cell, 'device', substr(topic, instr(topic, '/' || cell || '/in/') + length(cell) + 5),
                                'topic', topic, 'heard_at', heard_at, 'sender', sender)
             FROM senders ORDER BY cell, topic LIMIT ?1",
            &[],
        )
        .await
    }

    /// The rows of a query that gives each as JSON. It takes its limit first, and then the `texts`.
    async fn objects(&mut self, sql: &'static str, texts: &[&str]) -> sqlx::Result<Vec<Value>> {
        let query = sqlx::query_scalar(sql).bind(MAX_ROWS as u32 + 1);
        let rows: Vec<String> = texts
            .iter()
            .fold(query, |query, text| query.bind(*text))
            .fetch_all(&mut self.connection)
            .await?;
        let parsed = rows.iter().map(|row| serde_json::from_str(row));
        parsed
            .collect::<Result<_, _>>()
            .map_err(|why| sqlx::Error::Decode(why.into()))
    }
}
