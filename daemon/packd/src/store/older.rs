//! Reading a database that an earlier version wrote, without changing it.

use std::collections::BTreeMap;

use sqlx::{AssertSqlSafe, Connection, SqliteConnection};

use super::open::MIGRATIONS;

/// Each table's columns with their defaults, in the main database.
const COLUMNS: &str = "SELECT tables.name, columns.name, format('CAST(%s AS %s)', coalesce(dflt_value, 'NULL'), iif(columns.type = '', 'BLOB', columns.type))
    FROM main.sqlite_schema AS tables, pragma_table_info(tables.name, 'main') AS columns WHERE tables.type = 'table'";

type Column = (String, String, String);

/// Hides each table that lacks some of today's columns behind a view that has them, on this connection only.
pub(super) async fn show_as_todays(db: &mut SqliteConnection) -> anyhow::Result<()> {
    let applied = sqlx::query_scalar("SELECT count(*) FROM _sqlx_migrations");
    let applied: u32 = applied.fetch_one(&mut *db).await.unwrap_or(0);
    if applied == 0 || applied as usize == MIGRATIONS.iter().count() {
        return Ok(());
    }
    let mut today = SqliteConnection::connect("sqlite::memory:").await?;
    for migration in MIGRATIONS.iter() {
        sqlx::raw_sql(migration.sql.clone())
            .execute(&mut today)
            .await?;
    }
    let mut missing: Vec<Column> = sqlx::query_as(COLUMNS).fetch_all(&mut today).await?;
    let present: Vec<Column> = sqlx::query_as(COLUMNS).fetch_all(&mut *db).await?;
    missing.retain(|column| !present.contains(column));
    let mut added = BTreeMap::<String, Vec<String>>::new();
    for (table, name, default) in missing {
        added
            .entry(table)
            .or_default()
            .push(format!("{default} AS \"{name}\""));
    }
    for (table, columns) in added {
        let added = columns.join(", ");
        let rowid = format!("SELECT rowid FROM main.{table} LIMIT 0");
        let has_rowid = sqlx::query(AssertSqlSafe(rowid)).execute(&mut *db).await;
        let rows = match (present.iter().any(|old| old.0 == table), has_rowid) {
            (true, Ok(_)) => format!("rowid AS rowid, *, {added} FROM main.{table}"),
            (true, Err(_)) => format!("*, {added} FROM main.{table}"),
            (false, _) => format!("0 AS rowid, {added} WHERE false"),
        };
        let view = format!("CREATE TEMP VIEW {table} AS SELECT {rows}");
        sqlx::query(AssertSqlSafe(view)).execute(&mut *db).await?;
    }
    Ok(())
}
