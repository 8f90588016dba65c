//! Opening a database, without touching one that is not ours to write.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use packers::Invalid;
use sqlx::migrate::Migrator;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqliteConnection};

static MIGRATIONS: Migrator = sqlx::migrate!("../../migrations");

/// Short, so that a locked database soon shows as a fault; the daemon then tries again.
const BUSY_TIMEOUT: Duration = Duration::from_secs(1);
/// A daemon that was just killed may hold its lock for a moment longer.
const LOCK_PATIENCE: Duration = Duration::from_millis(500);

const WHOLE_CHECK_BYTES: u64 = 8 << 20;

fn options(path: &Path) -> SqliteConnectOptions {
    // From `.`, a name that begins with `file:` is still a file and not a URI.
    let path = Path::new(".").join(path);
    SqliteConnectOptions::new()
        .filename(path)
        .busy_timeout(BUSY_TIMEOUT)
        .disable_statement_logging()
}

fn refuse(path: &Path, why: impl std::fmt::Display) -> Invalid {
    Invalid::new("db", format!("{} {why}", path.display()))
}

/// Opens a database that exists, and that this version of packd or an earlier one wrote.
pub(super) async fn for_reading(path: &Path) -> Result<SqliteConnection, Invalid> {
    if !path.is_file() {
        return Err(refuse(
            path,
            if path.exists() {
                "is not a file"
            } else {
                "does not exist"
            },
        ));
    }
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
    let (connection, tables, applied) = inspected
        .await
        .map_err(|why| refuse(path, format!("cannot be read: {why}")))?;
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
pub(super) async fn for_writing(path: &Path) -> anyhow::Result<(SqliteConnection, File)> {
    if path.exists() {
        let mut inspected = for_reading(path).await?;
        check_pages(path, &mut inspected)
            .await
            .map_err(|why| refuse(path, format!("is corrupt: {why}; restore a backup")))?;
        inspected.close().await?;
    }
    let lock = lock(path).await?;
    let options = options(path)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        // A large request or a long reader grows the log, which would otherwise never shrink.
        .pragma("journal_size_limit", "16777216");
    let mut connection = options
        .connect()
        .await
        .map_err(|why| refuse(path, format!("cannot be opened: {why}")))?;
    MIGRATIONS
        .run(&mut connection)
        .await
        .with_context(|| format!("db: {} cannot be migrated", path.display()))?;
    Ok((connection, lock))
}

/// Checks all of a small database. Of a large one it reads the ends of each table, where the next
/// writes go, so that the start does not grow slower with history.
async fn check_pages(path: &Path, db: &mut SqliteConnection) -> anyhow::Result<()> {
    if path.metadata()?.len() <= WHOLE_CHECK_BYTES {
        let verdict: String = sqlx::query_scalar("PRAGMA quick_check(1)")
            .fetch_one(db)
            .await?;
        ensure!(verdict == "ok", verdict.replace('\n', " "));
        return Ok(());
    }
    let tables = sqlx::query_scalar(
        "SELECT format('\"%w\"', name) FROM sqlite_schema WHERE type = 'table' AND sql NOT LIKE '%WITHOUT ROWID%'",
    );
    let tables: Vec<String> = tables.fetch_all(&mut *db).await?;
    for (table, order) in tables
        .iter()
        .flat_map(|table| [(table, "ASC"), (table, "DESC")])
    {
        let end = format!("SELECT rowid FROM {table} NOT INDEXED ORDER BY rowid {order} LIMIT 64");
        sqlx::query(AssertSqlSafe(end)).execute(&mut *db).await?;
    }
    Ok(())
}

/// Locks a file beside the database: closing a second handle on the database itself would drop SQLite's locks.
async fn lock(path: &Path) -> anyhow::Result<File> {
    let mut name = path
        .canonicalize()
        .unwrap_or_else(|_| path.into())
        .into_os_string();
    name.push(".lock");
    let file = File::create(PathBuf::from(name))
        .map_err(|why| refuse(path, format!("cannot be written: {why}")))?;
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
