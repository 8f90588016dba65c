//! Deleting history: closed containers, missed items, stops, finished commands and jobs, and replaced schedules.

use sqlx::SqliteConnection;

use super::transaction;

/// The most small rows of one table that a step deletes.
const STEP_ROWS: u32 = 500;

/// For each kind of container, how to find the oldest of a time, and how to delete one.
const CONTAINERS: [(&str, &[&str]); 2] = [
    (
        "SELECT container, closed_at FROM containers WHERE closed_at BETWEEN ? AND ? ORDER BY closed_at LIMIT 1",
        &[
            "DELETE FROM commands WHERE id IN (SELECT command FROM fish WHERE container = ?)",
            "DELETE FROM fish WHERE container = ?",
            "DELETE FROM layers WHERE container = ?",
            "DELETE FROM containers WHERE container = ?",
        ],
    ),
    (
        "SELECT container, closed_at FROM pallets WHERE closed_at BETWEEN ? AND ? ORDER BY closed_at LIMIT 1",
        &[
            "DELETE FROM commands WHERE id IN (SELECT command FROM boxes WHERE container = ?)",
            "DELETE FROM boxes WHERE container = ?",
            "DELETE FROM pallets WHERE container = ?",
        ],
    ),
];

/// Deletes a little of the history whose times begin with `date`, and describes each deletion.
pub(super) async fn delete_some(
    date: &str,
    db: &mut SqliteConnection,
) -> sqlx::Result<Vec<String>> {
    let (from, to) = (date, &format!("{date}~"));
    transaction(db, async |db| {
        let mut deleted = Vec::new();
        for (oldest, deletions) in CONTAINERS {
            let container: Option<(String, String)> = sqlx::query_as(oldest).bind(from).bind(to).fetch_optional(&mut *db).await?;
            if let Some((name, closed_at)) = container {
                delete_container(&name, deletions, db).await?;
                deleted.push(format!("container {name}, closed at {closed_at}, with all that it held"));
            }
        }
        let job = sqlx::query_as(
            "SELECT cell, number FROM ended_jobs WHERE updated_at BETWEEN ? AND ? ORDER BY updated_at LIMIT 1",
        );
        if let Some(job) = job.bind(from).bind(to).fetch_optional(&mut *db).await? {
            deleted.push(delete_job(job, db).await?);
        }
        let schedule = sqlx::query_scalar(
            "DELETE FROM schedules WHERE rowid = (SELECT place FROM replaced_schedules WHERE created_at BETWEEN ? AND ?)
             RETURNING format('version %d of the schedule %s of %s', version, name, cell)",
        );
        let schedules: Vec<String> = schedule.bind(from).bind(to).fetch_all(&mut *db).await?;
        deleted.extend(schedules);
        for (what, deletion) in [
            ("missed fish", "DELETE FROM fish WHERE rowid IN
                (SELECT place FROM missed_fish WHERE updated_at BETWEEN ? AND ? LIMIT ?) RETURNING updated_at"),
            ("missed boxes", "DELETE FROM boxes WHERE rowid IN (SELECT rowid FROM boxes
                WHERE status NOT IN ('waiting', 'placed') AND updated_at BETWEEN ? AND ? LIMIT ?) RETURNING updated_at"),
            ("stops", "DELETE FROM stops WHERE rowid IN
                (SELECT rowid FROM stops WHERE ended_at BETWEEN ? AND ? LIMIT ?) RETURNING ended_at"),
            ("silent senders", "DELETE FROM senders WHERE rowid IN
                (SELECT rowid FROM senders WHERE heard_at BETWEEN ? AND ? LIMIT ?) RETURNING heard_at"),
            ("missed commands", "DELETE FROM commands WHERE rowid IN (SELECT rowid FROM commands
                WHERE status = 'missed' AND updated_at BETWEEN ? AND ? LIMIT ?) RETURNING updated_at"),
            ("finished commands", "DELETE FROM commands WHERE rowid IN
                (SELECT place FROM spent_commands WHERE updated_at BETWEEN ? AND ? LIMIT ?) RETURNING updated_at"),
        ] {
            let deletion = sqlx::query_scalar(deletion).bind(from).bind(to).bind(STEP_ROWS);
            let times: Vec<String> = deletion.fetch_all(&mut *db).await?;
            if let (Some(first), Some(last)) = (times.iter().min(), times.iter().max()) {
                deleted.push(format!("{} {what}, from {first} to {last}", times.len()));
            }
        }
        Ok(deleted)
    })
    .await
}

/// Deletes one of the latest jobs that has finished and takes more than `bytes`, and describes it.
pub(super) async fn delete_large_job(
    bytes: u64,
    db: &mut SqliteConnection,
) -> sqlx::Result<Option<String>> {
    let query = sqlx::query_as(
        "SELECT cell, number FROM (SELECT * FROM ended_jobs ORDER BY updated_at DESC LIMIT ?) JOIN job_documents USING (cell, number)
         WHERE octet_length(request) + coalesce(octet_length(result), 0) > ? ORDER BY updated_at LIMIT 1",
    );
    match query
        .bind(STEP_ROWS)
        .bind(bytes as i64)
        .fetch_optional(&mut *db)
        .await?
    {
        Some(job) => transaction(db, async |db| delete_job(job, db).await.map(Some)).await,
        None => Ok(None),
    }
}

async fn delete_container(
    name: &str,
    deletions: &[&'static str],
    db: &mut SqliteConnection,
) -> sqlx::Result<()> {
    // A command is found through its item, and so goes first.
    sqlx::query("PRAGMA defer_foreign_keys = true")
        .execute(&mut *db)
        .await?;
    for &deletion in deletions {
        sqlx::query(deletion).bind(name).execute(&mut *db).await?;
    }
    Ok(())
}

async fn delete_job(
    (cell, number): (String, i64),
    db: &mut SqliteConnection,
) -> sqlx::Result<String> {
    let documents = sqlx::query("DELETE FROM job_documents WHERE cell = ? AND number = ?");
    documents.bind(&cell).bind(number).execute(&mut *db).await?;
    let job = sqlx::query_scalar(
        "DELETE FROM jobs WHERE cell = ? AND number = ? RETURNING format('job %s of %s, ended at %s', id, cell, updated_at)",
    );
    job.bind(&cell).bind(number).fetch_one(db).await
}
