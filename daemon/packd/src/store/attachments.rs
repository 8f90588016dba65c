//! The large parts of cells' state, written once and deleted when their cell lets go of them.

use std::collections::BTreeMap;

use plant::Snapshot;
use sqlx::SqliteConnection;

/// The keys on disk with their sizes, by cell and kind.
#[derive(Default)]
pub(super) struct Attachments(BTreeMap<(String, String), BTreeMap<String, usize>>);

impl super::Store {
    /// What all cells hold of requests, loads and schedules.
    pub(crate) fn attachment_bytes(&self) -> u64 {
        self.attachments
            .0
            .values()
            .flat_map(BTreeMap::values)
            .sum::<usize>() as u64
    }
}

impl Attachments {
    /// Fills in the snapshots' attachments.
    pub(super) async fn load(
        snapshots: &mut [Snapshot],
        db: &mut SqliteConnection,
    ) -> sqlx::Result<Self> {
        for snapshot in &mut *snapshots {
            let query =
                sqlx::query_as("SELECT key, content FROM attachments WHERE cell = ? AND kind = ?");
            let rows: Vec<(String, String)> = query
                .bind(&snapshot.cell)
                .bind(&snapshot.kind)
                .fetch_all(&mut *db)
                .await?;
            snapshot.attachments = rows
                .into_iter()
                .map(|(key, content)| (key, content.into()))
                .collect();
        }
        let mut on_disk = Self::default();
        on_disk.committed(snapshots);
        Ok(on_disk)
    }

    pub(super) async fn write(
        &self,
        snapshots: &[Snapshot],
        db: &mut SqliteConnection,
    ) -> sqlx::Result<()> {
        let none = BTreeMap::new();
        for Snapshot {
            cell,
            kind,
            attachments,
            ..
        } in snapshots
        {
            let on_disk = self.0.get(&(cell.clone(), kind.clone())).unwrap_or(&none);
            for key in on_disk.keys().filter(|key| !attachments.contains_key(*key)) {
                let delete =
                    sqlx::query("DELETE FROM attachments WHERE cell = ? AND kind = ? AND key = ?");
                delete
                    .bind(cell)
                    .bind(kind)
                    .bind(key)
                    .execute(&mut *db)
                    .await?;
            }
            for (key, content) in attachments
                .iter()
                .filter(|(key, _)| !on_disk.contains_key(*key))
            {
                let insert = sqlx::query("INSERT OR REPLACE INTO attachments VALUES (?, ?, ?, ?)");
                insert
                    .bind(cell)
                    .bind(kind)
                    .bind(key)
                    .bind(&**content)
                    .execute(&mut *db)
                    .await?;
            }
        }
        Ok(())
    }

    pub(super) fn committed(&mut self, snapshots: &[Snapshot]) {
        for Snapshot {
            cell,
            kind,
            attachments,
            ..
        } in snapshots
        {
            self.0.insert(
                (cell.clone(), kind.clone()),
                attachments
                    .iter()
                    .map(|(key, content)| (key.clone(), content.len()))
                    .collect(),
            );
        }
    }
}
