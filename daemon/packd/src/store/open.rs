//! Opening a database, without touching one that is not ours to write.

use std::fs::{File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use packers::Invalid;
use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqlSafeStr, SqliteConnection};

use super::failure::{Failure, code, is_damage};

pub(super) static MIGRATIONS: LazyLock<Migrator> = LazyLock::new(|| {
    let files = include!(concat!(env!("OUT_DIR"), "/migrations.rs"));
    let migrations = files.map(|(version, description, sql): (i64, &str, &'static str)| {
        let sql = sql.into_sql_str();
        Migration::new(
            version,
            description.into(),
            MigrationType::Simple,
            sql,
            false,
        )
    });
    Migrator::with_migrations(migrations.into())
});

/// Short, so that a locked database soon shows as a fault; the daemon then tries again.
const BUSY_TIMEOUT: Duration = Duration::from_secs(1);
/// A daemon that was just killed may hold its lock for a moment longer.
const LOCK_PATIENCE: Duration = Duration::from_millis(500);

const WHOLE_CHECK_BYTES: u64 = 8 << 20;

/// SQLite's code for an interrupted write, which a connection that only reads cannot undo.
const NEEDS_ROLLBACK: i32 = 776;

pub(super) fn options(path: &Path) -> SqliteConnectOptions {
    // From `.`, a name that begins with `file:` is still a file and not a URI.
    let path = Path::new(".").join(path);
    SqliteConnectOptions::new()
        .filename(path)
        .busy_timeout(BUSY_TIMEOUT)
        .disable_statement_logging()
}

/// For what only a person can put right: it exits 2, after which systemd does not start packd again.
fn refuse(path: &Path, why: impl std::fmt::Display) -> anyhow::Error {
    Invalid::new("db", format!("{} {why}", path.display())).into()
}

/// The refusal of a database in which this `damage` was found.
pub(crate) fn damaged(path: &Path, damage: &str) -> anyhow::Error {
    refuse(
        path,
        format!("is corrupt: {damage}; run `packd salvage`, or restore a backup"),
    )
}

/// The file whose name is the database's with this `ending`.
pub(crate) fn beside(db: &Path, ending: &str) -> PathBuf {
    let mut name = db
        .canonicalize()
        .unwrap_or_else(|_| db.into())
        .into_os_string();
    name.push(ending);
    name.into()
}

/// Refuses a damaged file. Any other failure may pass, as a full disk or a lock does.
fn failure(path: &Path, cannot_be: &str, why: &sqlx::Error) -> anyhow::Error {
    match is_damage(why) {
        true => refuse(path, format!("cannot be {cannot_be}: {why}")),
        false => anyhow!(
            "db: {} cannot be {cannot_be} now: {why}; check for a full disk, a limit or a lock",
            path.display()
        ),
    }
}

pub(super) fn require_file(path: &Path) -> anyhow::Result<()> {
    match (path.is_file(), path.exists()) {
        (true, _) => Ok(()),
        (_, true) => Err(refuse(path, "is not a file")),
        _ => Err(refuse(path, "does not exist")),
    }
}

/// Opens a database that exists, and that this version of packd or an earlier one wrote.
pub(super) async fn for_reading(path: &Path) -> anyhow::Result<SqliteConnection> {
    require_file(path)?;
    let inspected = async {
        let mut connection = options(path).read_only(true).connect().await?;
        let tables: Vec<String> =
            sqlx::query_scalar("SELECT name FROM sqlite_schema WHERE type = 'table'")
                .fetch_all(&mut connection)
                .await?;
        let applied: Vec<(i64, Vec<u8>)> =
            match tables.iter().any(|name| name == "_sqlx_migrations") {
                true => {
                    sqlx::query_as("SELECT version, checksum FROM _sqlx_migrations")
                        .fetch_all(&mut connection)
                        .await?
                }
                false => Vec::new(),
            };
        Ok::<_, sqlx::Error>((connection, tables, applied))
    };
    let (connection, tables, applied) =
        inspected.await.map_err(|why| failure(path, "read", &why))?;
    let known = |(version, checksum): &(i64, Vec<u8>)| {
        MIGRATIONS
            .iter()
            .any(|ours| ours.version == *version && *ours.checksum == **checksum)
    };
    let unused = applied.is_empty() && tables.iter().all(|name| name == "_sqlx_migrations");
    if !unused && !applied.iter().any(known) {
        return Err(refuse(path, "is not a packd database"));
    }
    if !applied.iter().all(known) {
        return Err(refuse(path, "was written by a newer packd"));
    }
    Ok(connection)
}

/// Opens or creates a database. No other daemon can open it while the returned file is held.
pub(super) async fn for_writing(
    path: &Path,
    was_damaged: bool,
) -> anyhow::Result<(SqliteConnection, File)> {
    if path.exists() {
        undo_interrupted_write(path)
            .await
            .map_err(|why| failure(path, "opened", &why))?;
        let mut inspected = for_reading(path).await?;
        let damage = match find_damage(path, was_damaged, &mut inspected).await {
            Err(why) if is_damage(&why) => Some(why.to_string()),
            found => found.map_err(|why| failure(path, "checked", &why))?,
        };
        if let Some(damage) = damage {
            return Err(damaged(path, &damage));
        }
        inspected.close().await?;
    }
    let lock = lock(path).await?;
    let options = options(path)
        .create_if_missing(true)
        // An event changes a few bytes on each of many pages, so small ones halve the wear on a flash disk.
        // A database keeps the size that it was made with.
        .page_size(1024)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        // A large request or a long reader grows the log, which would otherwise never shrink.
        .pragma("journal_size_limit", "16777216");
    let mut connection = options
        .connect()
        .await
        .map_err(|why| failure(path, "opened", &why))?;
    MIGRATIONS
        .run(&mut connection)
        .await
        .with_context(|| format!("db: {} cannot be migrated", path.display()))?;
    Ok((connection, lock))
}

/// A first start that was cut short may leave a rollback journal, which stops every reader.
async fn undo_interrupted_write(path: &Path) -> sqlx::Result<()> {
    let read = async |read_only| {
        let mut db = options(path).read_only(read_only).connect().await?;
        let read = sqlx::query("PRAGMA schema_version").execute(&mut db).await;
        db.close().await.and(read.map(drop))
    };
    match read(true).await {
        Err(why) if code(&why) == Some(NEEDS_ROLLBACK) => read(false).await,
        _ => Ok(()),
    }
}

/// Checks all of a small database. Of a large one it reads the ends of each table and index, where
/// most writes go, so that the start does not grow slower with history.
async fn find_damage(
    path: &Path,
    in_full: bool,
    db: &mut SqliteConnection,
) -> sqlx::Result<Option<String>> {
    if in_full || path.metadata()?.len() <= WHOLE_CHECK_BYTES {
        let verdict: String = sqlx::query_scalar("PRAGMA integrity_check(1)")
            .fetch_one(db)
            .await?;
        return Ok((verdict != "ok").then(|| verdict.replace('\n', " ")));
    }
    // A partial index serves only a query that repeats its condition.
    let scans = sqlx::query_scalar(
        r#"SELECT format('SELECT rowid FROM "%w" NOT INDEXED ORDER BY rowid', name)
           FROM sqlite_schema WHERE type = 'table' AND sql NOT LIKE '%WITHOUT ROWID%'
           UNION ALL
           SELECT format('SELECT 1 FROM "%w" INDEXED BY "%w" %s ORDER BY "%w"', tbl_name, own.name,
                         iif(instr(sql, 'WHERE '), substr(sql, instr(sql, 'WHERE ')), ''), first.name)
           FROM sqlite_schema AS own, pragma_index_info(own.name) AS first
           WHERE type = 'index' AND seqno = 0"#,
    );
    let scans: Vec<String> = scans.fetch_all(&mut *db).await?;
    for (scan, order) in scans
        .iter()
        .flat_map(|scan| [(scan, "ASC"), (scan, "DESC")])
    {
        let end = sqlx::query(AssertSqlSafe(format!("{scan} {order} LIMIT 64")));
        match end.execute(&mut *db).await.map_err(Failure::from) {
            // An index that someone has added may be one that this query does not fit.
            Ok(_) | Err(Failure::Rejected(..)) => {}
            Err(Failure::Damage(why) | Failure::Passing(why)) => return Err(why),
        }
    }
    Ok(None)
}

/// Locks a file beside the database: closing a second handle on the database itself would drop SQLite's locks.
pub(super) async fn lock(path: &Path) -> anyhow::Result<File> {
    let file = File::create(beside(path, ".lock")).map_err(|why| match why.kind() {
        ErrorKind::NotFound
        | ErrorKind::NotADirectory
        | ErrorKind::InvalidFilename
        | ErrorKind::PermissionDenied => refuse(path, format!("cannot be written: {why}")),
        _ => anyhow!("db: {} cannot be written now: {why}", path.display()),
    })?;
    let started = tokio::time::Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) if started.elapsed() < LOCK_PATIENCE => {
                tokio::time::sleep(LOCK_PATIENCE / 50).await;
            }
            Err(TryLockError::WouldBlock) => {
                bail!("db: {} is in use by another packd", path.display())
            }
            Err(TryLockError::Error(why)) => {
                bail!("db: {} cannot be locked: {why}", path.display())
            }
        }
    }
}
