//! Copying what can still be read of a damaged database into a new one.
//!
//! Only the tables are read, so a damaged index costs nothing. A damaged page of a table costs its rows.

use std::path::Path;

use packers::Invalid;
use plant::Interruption;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqliteConnection};

use super::copy::Draft;
use super::failure::{is_damage, is_unreadable};
use super::journal::{format_time, now};
use super::open::{self, MIGRATIONS};
use super::states;

/// The rows that one statement copies while it meets no damage.
const STEP_ROWS: u32 = 512;
/// Past damage every row is tried at first. The leap then grows by this part of the way gone, so that
/// a table with nothing more to read soon ends.
const LEAP_DIVISOR: i64 = 256;

/// The tables whose rows a cell numbers from its state.
const NUMBERED: [&str; 7] = [
    "fish",
    "boxes",
    "jobs",
    "job_documents",
    "schedules",
    "slots",
    "activations",
];

/// Returns a line for each thing that a person should know. The cells to `forget` lose their state.
pub(crate) async fn salvage(
    db: &Path,
    target: &Path,
    forget: &[String],
) -> anyhow::Result<Vec<String>> {
    open::require_file(db)?;
    let _lock = open::lock(db).await?;
    let draft = Draft::new(target)?;
    // The draft is worth nothing until it is whole, and is synced then.
    let options = open::options(draft.path()).pragma("synchronous", "OFF");
    let mut new = options.foreign_keys(false).connect().await?;
    MIGRATIONS.run(&mut new).await?;
    let old_tables = attach(db, &mut new).await?;
    let tables = sqlx::query_scalar(
        "SELECT name FROM main.sqlite_schema WHERE type = 'table' AND name <> '_sqlx_migrations' ORDER BY name",
    );
    let tables: Vec<String> = tables.fetch_all(&mut new).await?;
    let (mut report, mut damaged) = (Vec::new(), Vec::new());
    for table in tables.iter().filter(|table| old_tables.contains(table)) {
        let (rows, is_whole) = copy_table(table, &mut new).await?;
        let loss = if is_whole { "" } else { ", and some are lost" };
        report.push(format!("{table}: {rows} rows{loss}"));
        damaged.extend((!is_whole).then_some(table.as_str()));
    }
    sqlx::query("DETACH old").execute(&mut new).await?;
    states::fold(&mut new).await?;
    // Nothing says whose rows were lost from these.
    let is_any_state_lost = ["attachments", "state_changes"]
        .iter()
        .any(|table| damaged.contains(table));
    let forgotten = forget_cells(forget, is_any_state_lost, &mut new).await?;
    if !damaged.is_empty() || !forgotten.is_empty() {
        end_journal(&mut new).await?;
        report.push("the journal will replay from the next start on".into());
    }
    report.extend(forgotten);
    report.extend(mend_references(&mut new).await?);
    new.close().await?;
    draft.finish().await.map(|()| report)
}

/// Attaches the damaged database as `old`, for reading only, and gives its tables.
async fn attach(db: &Path, new: &mut SqliteConnection) -> anyhow::Result<Vec<String>> {
    let refuse = |cause: String| Invalid::new("db", format!("{} {cause}", db.display()));
    let path = db.canonicalize()?.into_os_string().into_encoded_bytes();
    let escaped: String = path.iter().map(|byte| format!("%{byte:02x}")).collect();
    let listed = async {
        // With this, SQLite also opens a file that is shorter than its header says.
        sqlx::query("PRAGMA writable_schema = true")
            .execute(&mut *new)
            .await?;
        let attach = sqlx::query("ATTACH ? AS old").bind(format!("file:{escaped}?mode=ro"));
        attach.execute(&mut *new).await?;
        let tables = sqlx::query_scalar("SELECT name FROM old.sqlite_schema WHERE type = 'table'");
        tables.fetch_all(&mut *new).await
    };
    let tables: Vec<String> = listed.await.map_err(|why| {
        refuse(format!(
            "has no list of tables that can be read: {why}; restore a backup"
        ))
    })?;
    if !["_sqlx_migrations", "events"]
        .iter()
        .all(|own| tables.iter().any(|name| name == own))
    {
        Err(refuse("is not a packd database".into()))?;
    }
    let is_newer = sqlx::query_scalar(
        "SELECT (SELECT max(version) FROM old._sqlx_migrations NOT INDEXED) > max(version) FROM main._sqlx_migrations",
    );
    if is_newer.fetch_one(new).await.unwrap_or(false) {
        Err(refuse("was written by a newer packd".into()))?;
    }
    Ok(tables)
}

/// Says how many rows it copied, and whether those were all.
async fn copy_table(table: &str, db: &mut SqliteConnection) -> sqlx::Result<(u64, bool)> {
    let columns = sqlx::query_scalar(
        r#"SELECT group_concat(format('"%w"', name)) FROM pragma_table_info(?1, 'main')
           WHERE name IN (SELECT name FROM pragma_table_info(?1, 'old'))"#,
    );
    let columns: String = columns.bind(table).fetch_one(&mut *db).await?;
    let from = format!("FROM old.{table} NOT INDEXED WHERE rowid >= ? ORDER BY rowid LIMIT ?");
    let list = format!("SELECT max(place), count(*) FROM (SELECT rowid AS place {from})");
    let insert = format!("INSERT OR IGNORE INTO main.{table} ({columns}) SELECT {columns} {from}");
    let (mut next, mut good_until, mut step) = (0i64, 0i64, STEP_ROWS);
    let (mut rows, mut is_whole) = (0, true);
    loop {
        let copied = async {
            let list = sqlx::query_as(AssertSqlSafe(&*list)).bind(next).bind(step);
            let (last, found): (Option<i64>, u64) = list.fetch_one(&mut *db).await?;
            let insert = sqlx::query(AssertSqlSafe(&*insert)).bind(next).bind(step);
            sqlx::Result::Ok((last, found, insert.execute(&mut *db).await?.rows_affected()))
        };
        let leap = match copied.await {
            Ok((None, ..)) => break,
            Ok((Some(last), found, taken)) => {
                (rows, is_whole) = (rows + taken, is_whole && taken == found);
                step = (step * 2).min(STEP_ROWS);
                // A damaged page may hold its rows out of order.
                next = next.max(last);
                good_until = next;
                1
            }
            Err(why) if !is_damage(&why) && !is_unreadable(&why) => return Err(why),
            Err(_) if step > 1 => {
                step /= 2;
                0
            }
            Err(_) => {
                is_whole = false;
                1 + (next - good_until) / LEAP_DIVISOR
            }
        };
        let Some(after) = next.checked_add(leap) else {
            break;
        };
        next = after;
    }
    Ok((rows, is_whole))
}

/// Drops the states that cannot be used, and sets their cells' history apart. A cell that begins anew
/// counts from 1 again, and would meet its old rows.
async fn forget_cells(
    named: &[String],
    all: bool,
    db: &mut SqliteConnection,
) -> anyhow::Result<Vec<String>> {
    let heard = NUMBERED
        .map(|table| format!("SELECT cell FROM {table}"))
        .join(" UNION ");
    let known = sqlx::query_scalar(AssertSqlSafe(format!(
        "{heard} UNION SELECT cell FROM cells"
    )));
    let known: Vec<String> = known.fetch_all(&mut *db).await?;
    if let Some(cell) = named.iter().find(|cell| !known.contains(cell)) {
        Err(Invalid::new(
            "--forget",
            format!("the database has no cell `{cell}`"),
        ))?;
    }
    let usable =
        sqlx::query_scalar("SELECT cell FROM cells GROUP BY cell HAVING min(json_valid(state))");
    let mut usable: Vec<String> = usable.fetch_all(&mut *db).await?;
    usable.retain(|cell| !all && !named.contains(cell));
    let mut report = Vec::new();
    // No cell can have a name with a space, so those were set apart before.
    for cell in known
        .iter()
        .filter(|cell| !usable.contains(cell) && !cell.contains(' '))
    {
        let at = format_time(now());
        let apart = format!("{cell} until {at}");
        let renamings =
            NUMBERED.map(|table| format!("UPDATE {table} SET cell = ?2 WHERE cell = ?1"));
        let closings = ["containers", "pallets"].map(|table| {
            format!("UPDATE {table} SET abandoned = 1, closed_at = ?3 WHERE cell = ?1 AND closed_at IS NULL")
        });
        let deletions =
            ["cells", "attachments"].map(|table| format!("DELETE FROM {table} WHERE cell = ?1"));
        for change in renamings.into_iter().chain(closings).chain(deletions) {
            let change = sqlx::query(AssertSqlSafe(change))
                .bind(cell)
                .bind(&apart)
                .bind(&at);
            change.execute(&mut *db).await?;
        }
        report.push(format!(
            "the cell {cell} begins anew, so empty its containers and send its jobs again; its history is under `{apart}`"
        ));
    }
    Ok(report)
}

/// Keeps the events for reading, but lets no replay begin before what was lost.
async fn end_journal(db: &mut SqliteConnection) -> anyhow::Result<()> {
    // The daemon knows a copy only if its journal is not empty.
    let mark = sqlx::query(
        "INSERT INTO events (seq, at, kind, topic, payload) SELECT coalesce(max(seq), 0) + 2, ?, 'interrupted', 'salvage', ? FROM events",
    );
    let restored = serde_json::to_string(&Interruption::Restored)?;
    mark.bind(format_time(now()))
        .bind(restored)
        .execute(&mut *db)
        .await?;
    let cut = sqlx::query("DELETE FROM events WHERE seq = 1 OR kind = 'checkpoint'");
    Ok(cut.execute(db).await.map(drop)?)
}

/// Deals with the rows that refer to lost ones. One that can do without the reference stays.
async fn mend_references(db: &mut SqliteConnection) -> sqlx::Result<Option<String>> {
    let changes = sqlx::query_scalar(
        r#"SELECT iif(own."notnull" OR own.pk,
                      format('DELETE FROM "%w" WHERE rowid = %d', broken."table", broken.rowid),
                      format('UPDATE "%w" SET "%w" = NULL WHERE rowid = %d', broken."table", own.name, broken.rowid))
           FROM pragma_foreign_key_check AS broken
           JOIN pragma_foreign_key_list(broken."table") AS link ON link.id = broken.fkid AND link.seq = 0
           JOIN pragma_table_info(broken."table") AS own ON own.name = link."from""#,
    );
    let changes: Vec<String> = changes.fetch_all(&mut *db).await?;
    for change in &changes {
        sqlx::query(AssertSqlSafe(&**change))
            .execute(&mut *db)
            .await?;
    }
    Ok((!changes.is_empty())
        .then(|| format!("{} references to lost rows were removed", changes.len())))
}
