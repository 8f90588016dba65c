//! Looking up containers, their layers and their fish.

use packers::fish::{Container, Fish, Piece, Pose, Tub};
use serde::Serialize;

use super::Reader;
use super::row::row;

pub(super) const LISTED_CONTAINERS: u32 = 100;
pub(super) const TREND_LAYERS: u32 = 60;
/// The belt's fish are looked for among this many of the latest.
pub(super) const BELT_DEPTH: u32 = 200;
/// And the fish in doubt among this many.
const DOUBT_DEPTH: u32 = 10_000;

row! {
    #[derive(Serialize)]
    pub(crate) struct ContainerRow {
        pub(crate) container: String,
        cell: String,
        inner_length: f64,
        inner_width: f64,
        inner_height: f64,
        /// The salted ones, which the figures cover.
        pub(crate) layers: u32,
        count: u32,
        fill: f64,
        overlap: f64,
        salt_grams: i64,
        opened_at: String,
        closed_at: Option<String>,
        abandoned: bool,
        mass: Option<f64>,
        pub(crate) tub: Option<String>,
        corner_radius: f64,
        taper: f64,
    }
}

row! {
    #[derive(Serialize)]
    pub(crate) struct LayerRow {
        container: String,
        pub(crate) layer: u32,
        count: u32,
        pub(crate) fill: f64,
        pub(crate) overlap: f64,
        pub(crate) salt_grams: i64,
        mass: Option<f64>,
    }
}

row! {
    #[derive(Serialize)]
    pub(crate) struct PlacedFish {
        pub(crate) fish: String,
        pub(crate) layer: u32,
        pub(crate) length: f64,
        pub(crate) width: f64,
        height: f64,
        x: f64,
        y: f64,
        z: f64,
        angle: f64,
        placed_at: String,
        mass: Option<f64>,
        pub(crate) lot: Option<String>,
        pub(crate) grade: Option<String>,
        /// As JSON.
        #[serde(skip)]
        outline: Option<String>,
    }
}

row! {
    pub(crate) struct WaitingFish {
        pub(crate) id: String,
        pub(crate) length: f64,
        pub(crate) width: f64,
        outline: Option<String>,
    }
}

fn piece(size: Fish, outline: Option<&str>) -> Piece {
    Piece::shaped(
        size,
        outline.and_then(|json| serde_json::from_str(json).ok()),
    )
}

impl WaitingFish {
    pub(crate) fn piece(&self) -> Piece {
        piece(
            Fish {
                length: self.length,
                width: self.width,
                height: 0.0,
            },
            self.outline.as_deref(),
        )
    }
}

pub(crate) struct Contents {
    pub(crate) container: ContainerRow,
    pub(crate) layers: Vec<LayerRow>,
    pub(crate) fish: Vec<PlacedFish>,
}

impl ContainerRow {
    pub(crate) fn shape(&self) -> Tub {
        let mut tub = Tub::default();
        (tub.corner_radius, tub.taper) = (self.corner_radius, self.taper);
        tub
    }

    pub(crate) fn size(&self) -> Container {
        Container {
            length: self.inner_length,
            width: self.inner_width,
            height: self.inner_height,
        }
    }
}

impl PlacedFish {
    pub(crate) fn piece(&self) -> Piece {
        let Self {
            length,
            width,
            height,
            ..
        } = *self;
        piece(
            Fish {
                length,
                width,
                height,
            },
            self.outline.as_deref(),
        )
    }

    pub(crate) fn pose(&self) -> Pose {
        Pose {
            x: self.x,
            y: self.y,
            z: self.z,
            angle: self.angle,
        }
    }
}

impl Reader {
    /// The latest whose name holds `search`, whose own number it is, or whose opening time begins with it. An exact name comes first.
    /// Of the others, only those that were open between two UTC times.
    pub(crate) async fn containers(
        &mut self,
        search: &str,
        [from, to]: [&str; 2],
    ) -> sqlx::Result<Vec<ContainerRow>> {
        let query = sqlx::query_as(
            "SELECT * FROM containers WHERE container = ?1 UNION ALL SELECT * FROM
             (SELECT * FROM containers WHERE container <> ?1 AND (instr(container, ?1) OR tub = ?1 OR instr(opened_at, ?1) = 1)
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

    pub(crate) async fn open_containers(&mut self, cell: &str) -> sqlx::Result<Vec<ContainerRow>> {
        let query = sqlx::query_as(
            "SELECT * FROM containers WHERE closed_at IS NULL AND cell = ? ORDER BY rowid",
        );
        query.bind(cell).fetch_all(&mut self.connection).await
    }

    pub(crate) async fn contents(&mut self, name: &str) -> sqlx::Result<Option<Contents>> {
        let container = sqlx::query_as("SELECT * FROM containers WHERE container = ?").bind(name);
        let Some(container) = container.fetch_optional(&mut self.connection).await? else {
            return Ok(None);
        };
        let layers =
            sqlx::query_as("SELECT * FROM layers WHERE container = ? ORDER BY layer").bind(name);
        let layers = layers.fetch_all(&mut self.connection).await?;
        Ok(Some(Contents {
            container,
            layers,
            fish: self.placed_fish(name, None).await?,
        }))
    }

    /// The fish of a container or of one layer, in the order they were placed.
    pub(crate) async fn placed_fish(
        &mut self,
        container: &str,
        layer: Option<u32>,
    ) -> sqlx::Result<Vec<PlacedFish>> {
        let query = sqlx::query_as(
            "SELECT fish.id AS fish, layer, length, width, height, x, y, z, angle, fish.updated_at AS placed_at,
                    mass, lot, grade, outline
             FROM fish JOIN commands ON commands.id = command
             WHERE container = ?1 AND layer BETWEEN coalesce(?2, 0) AND coalesce(?2, 1e18) ORDER BY commands.rowid",
        );
        query
            .bind(container)
            .bind(layer)
            .fetch_all(&mut self.connection)
            .await
    }

    /// The fish that a place command for this container is about, at the command's pose.
    pub(crate) async fn commanded_fish(
        &mut self,
        command: &str,
        container: &str,
    ) -> sqlx::Result<Option<PlacedFish>> {
        let query = sqlx::query_as(
            "SELECT fish.id AS fish, payload ->> 'layer' AS layer, length, width, height, sent_at AS placed_at, mass, lot, grade, outline,
                    payload ->> 'x' AS x, payload ->> 'y' AS y, payload ->> 'z' AS z, payload ->> 'angle' AS angle
             FROM commands JOIN fish USING (cell)
             WHERE commands.id = ? AND payload ->> 'container' = ? AND fish.id = payload ->> 'fish' AND fish.status = 'waiting'
               AND number > (SELECT max(number) FROM fish WHERE cell = commands.cell) - ?
             ORDER BY number",
        );
        query
            .bind(command)
            .bind(container)
            .bind(DOUBT_DEPTH)
            .fetch_optional(&mut self.connection)
            .await
    }

    /// Nearest the robot first.
    pub(crate) async fn belt(&mut self, cell: &str) -> sqlx::Result<Vec<WaitingFish>> {
        let query = sqlx::query_as(
            "SELECT * FROM (SELECT * FROM fish WHERE cell = ? ORDER BY number DESC LIMIT ?) WHERE status = 'waiting' ORDER BY number",
        );
        query
            .bind(cell)
            .bind(BELT_DEPTH)
            .fetch_all(&mut self.connection)
            .await
    }

    /// Newest first.
    pub(crate) async fn latest_layers(&mut self, cell: &str) -> sqlx::Result<Vec<LayerRow>> {
        let query =
            sqlx::query_as("SELECT * FROM layers WHERE cell = ? ORDER BY rowid DESC LIMIT ?");
        query
            .bind(cell)
            .bind(TREND_LAYERS)
            .fetch_all(&mut self.connection)
            .await
    }
}
