//! The plant's records as rows.

use plant::{ContainerRecord, Figures, LayerRecord, PalletRecord, Record};
use sqlx::query::Query;
use sqlx::sqlite::SqliteArguments;
use sqlx::{Sqlite, SqliteConnection};

type Statement<'q> = Query<'q, Sqlite, SqliteArguments>;

pub(super) async fn write(
    record: &Record,
    cell: &str,
    at: &str,
    db: &mut SqliteConnection,
) -> sqlx::Result<()> {
    // Every statement takes the cell as ?1 and the time as ?2.
    let statement = |sql: &'static str| sqlx::query(sql).bind(cell).bind(at);
    let statement = match record {
        Record::Command { id, device, action, payload } => statement(
            "INSERT INTO commands (cell, sent_at, updated_at, id, device, action, payload, status, sends)
             VALUES (?1, ?2, ?2, ?3, ?4, ?5, ?6, 'sent', 1)",
        )
        .bind(id).bind(device).bind(action).bind(payload),
        Record::CommandStatus { id, status, sends } => {
            statement("UPDATE commands SET updated_at = ?2, status = ?4, sends = ?5 WHERE id = ?3")
                .bind(id).bind(status).bind(sends)
        }
        Record::Fish { number, id, size, status } => statement(
            "INSERT INTO fish (cell, seen_at, updated_at, number, id, status, length, width, height)
             VALUES (?1, ?2, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
        )
        .bind(*number as i64).bind(id).bind(status)
        .bind(size.map(|fish| fish.length)).bind(size.map(|fish| fish.width)).bind(size.map(|fish| fish.height)),
        Record::FishDetails { number, outline, mass, lot, grade } => {
            statement("UPDATE fish SET outline = ?4, mass = ?5, lot = ?6, grade = ?7 WHERE cell = ?1 AND number = ?3")
                .bind(*number as i64).bind(outline.as_ref().map(|points| serde_json::json!(points).to_string()))
                .bind(mass).bind(lot).bind(grade)
        }
        Record::FishStatus { number, status } => {
            statement("UPDATE fish SET updated_at = ?2, status = ?4 WHERE cell = ?1 AND number = ?3")
                .bind(*number as i64).bind(status)
        }
        // Retention may have taken the container or the command of a fish that is placed very late.
        Record::FishPlaced { number, container, layer, pose, command } => statement(
            "UPDATE fish SET updated_at = ?2, status = 'placed', container = ?4, layer = ?5,
                             x = ?6, y = ?7, z = ?8, angle = ?9, command = ?10
             WHERE cell = ?1 AND number = ?3
               AND ?4 IN (SELECT container FROM containers) AND ?10 IN (SELECT id FROM commands)",
        )
        .bind(*number as i64).bind(container).bind(layer)
        .bind(pose.x).bind(pose.y).bind(pose.z).bind(pose.angle).bind(command),
        Record::Job { number, name, kind, request } => {
            let insert = statement(
                "INSERT INTO jobs (cell, received_at, updated_at, number, id, kind, status)
                 VALUES (?1, ?2, ?2, ?3, ?4, ?5, 'queued')",
            );
            insert.bind(*number as i64).bind(name).bind(kind).execute(&mut *db).await?;
            statement("INSERT INTO job_documents (cell, number, request) VALUES (?1, ?3, ?4)").bind(*number as i64).bind(&**request)
        }
        Record::JobStatus { number, status, loaded } => statement(
            "UPDATE jobs SET updated_at = ?2, status = ?4, boxes_loaded = ?5
             WHERE cell = ?1 AND number = ?3",
        ).bind(*number as i64).bind(status).bind(loaded.map(|boxes| boxes as i64)),
        Record::JobEnd { number, status, result, error } => {
            let update = statement("UPDATE job_documents SET result = ?4 WHERE cell = ?1 AND number = ?3");
            update.bind(*number as i64).bind(result).execute(&mut *db).await?;
            statement("UPDATE jobs SET updated_at = ?2, status = ?4, error = ?5 WHERE cell = ?1 AND number = ?3")
                .bind(*number as i64).bind(status).bind(error)
        }
        Record::JobOutcome { number, outcome } => {
            statement("UPDATE jobs SET outcome = ?4 WHERE cell = ?1 AND number = ?3").bind(*number as i64).bind(outcome)
        }
        Record::JobRequest { number, request } => {
            statement("UPDATE job_documents SET request = ?4 WHERE cell = ?1 AND number = ?3").bind(*number as i64).bind(&**request)
        }
        Record::Schedule { name, version, job, slots } => {
            let insert = statement("INSERT INTO schedules VALUES (?1, ?3, ?4, ?5, ?2)");
            insert.bind(name).bind(version).bind(*job as i64).execute(&mut *db).await?;
            statement(
                "INSERT INTO slots SELECT ?1, ?3, ?4, value ->> 'day', value ->> 'start', value ->> 'minutes', value ->> 'name'
                 FROM json_each(?5)",
            ).bind(name).bind(version).bind(serde_json::json!(slots).to_string())
        }
        Record::Activation { schedule } => statement("INSERT INTO activations VALUES (?1, ?2, ?3, ?4, ?5)")
            .bind(schedule.as_ref().map(|active| &active.0))
            .bind(schedule.as_ref().map(|active| active.1))
            .bind(schedule.as_ref().map(|active| &active.2)),
        Record::Layer(LayerRecord { container, layer, figures, .. }) => {
            let insert = statement(
                "INSERT INTO layers (cell, closed_at, count, fill, overlap, quality, height, salt_grams,
                                     fill_rating, overlap_rating, quality_rating, container, layer, mass)
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
            );
            bind_figures(insert, figures).bind(container).bind(layer).bind(figures.mass)
        }
        Record::Container(ContainerRecord { container, size, shape, tub, layers, closed, abandoned, figures, .. }) => {
            let upsert = statement(
                "INSERT INTO containers (cell, opened_at, count, fill, overlap, quality, height, salt_grams,
                                         fill_rating, overlap_rating, quality_rating, container, layers,
                                         closed_at, inner_length, inner_width, inner_height, abandoned,
                                         mass, tub, corner_radius, taper)
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20, ?21, ?22)
                 ON CONFLICT DO UPDATE SET
                     count = ?3, fill = ?4, overlap = ?5, quality = ?6, height = ?7, salt_grams = ?8,
                     fill_rating = ?9, overlap_rating = ?10, quality_rating = ?11, layers = ?13, closed_at = ?14,
                     cell = ?1, abandoned = ?18, mass = ?19, tub = ?20",
            );
            bind_figures(upsert, figures).bind(container).bind(layers).bind(closed.then_some(at))
                .bind(size.length).bind(size.width).bind(size.height).bind(abandoned)
                .bind(figures.mass).bind(tub).bind(shape.corner_radius).bind(shape.taper)
        }
        Record::Box { number, id, size, mass, status } => statement(
            "INSERT INTO boxes (cell, seen_at, updated_at, number, id, status, length, width, height, mass)
             VALUES (?1, ?2, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)",
        )
        .bind(*number as i64).bind(id).bind(status)
        .bind(size.map(|size| size[0])).bind(size.map(|size| size[1])).bind(size.map(|size| size[2])).bind(mass),
        Record::BoxStatus { number, status } => {
            statement("UPDATE boxes SET updated_at = ?2, status = ?4 WHERE cell = ?1 AND number = ?3")
                .bind(*number as i64).bind(status)
        }
        Record::BoxPlaced { number, container, place, command } => {
            let update = statement(
                "UPDATE boxes SET updated_at = ?2, status = 'placed', container = ?4, command = ?5,
                                  x = ?6, y = ?7, z = ?8, length = ?9, width = ?10, height = ?11
                 WHERE cell = ?1 AND number = ?3
                   AND ?4 IN (SELECT container FROM pallets) AND ?5 IN (SELECT id FROM commands)",
            );
            update.bind(*number as i64).bind(container).bind(command)
                .bind(place.x).bind(place.y).bind(place.z).bind(place.length).bind(place.width).bind(place.height)
                .execute(&mut *db).await?;
            // From the boxes, since one may be reported after its pallet has left.
            statement(
                "UPDATE pallets SET (count, utilisation, height, mass) =
                     (SELECT count(*), total(it.length * it.width * it.height) / (pallets.length * pallets.width * max_height),
                             coalesce(max(z + it.height), 0), round(sum(it.mass), 3)
                      FROM boxes AS it WHERE it.container = ?3)
                 WHERE container = ?3",
            ).bind(container)
        }
        Record::Pallet(PalletRecord { container, size, closed, abandoned, .. }) => statement(
            "INSERT INTO pallets (cell, opened_at, container, length, width, max_height, closed_at, abandoned)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT DO UPDATE SET cell = ?1, closed_at = ?7, abandoned = ?8",
        )
        .bind(container).bind(size[0]).bind(size[1]).bind(size[2]).bind(closed.then_some(at)).bind(abandoned),
    };
    statement.execute(db).await.map(drop)
}

fn bind_figures<'q>(statement: Statement<'q>, figures: &Figures) -> Statement<'q> {
    statement
        .bind(figures.count)
        .bind(figures.fill)
        .bind(figures.overlap)
        .bind(figures.quality)
        .bind(figures.height)
        .bind(figures.salt_grams as i64)
        .bind(figures.fill_rating.name())
        .bind(figures.overlap_rating.name())
        .bind(figures.quality_rating.name())
}
