//! The HTTP side of the daemon: the live page, its API, health and metrics.
//!
//! It has a thread and a database connection of its own, so nothing here can hold up the engine.

mod assets;
mod cells;
mod failure;
mod guard;
mod history;
mod jobs;
mod listener;
mod metrics;
mod query;
pub(crate) mod reading;
mod reports;
mod upload;

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use serde_json::{Value, json};
use tokio::sync::{MappedMutexGuard, Mutex, MutexGuard, Semaphore, mpsc, watch};

use crate::accounts::Logins;
use crate::config::{Access, Config};
use crate::mqtt::Strays;
use crate::process::priority;
use crate::status::{EngineHandle, Health, SharedReadings, Submission};
use crate::store::Reader;
use failure::Failure;
use listener::{Bounded, Peer};

/// How many files are read or written at once, each of which may take much memory.
const MAX_CONVERSIONS: usize = 2;
/// How many large bodies are held at once. Any other stays in its socket.
const MAX_LARGE_BODIES: usize = 2;

struct Site {
    node: String,
    prefix: String,
    access: Access,
    logins: Arc<Logins>,
    /// When each account was last heard from each address.
    visits: Mutex<HashMap<(String, IpAddr), Instant>>,
    health: watch::Receiver<Health>,
    readings: SharedReadings,
    submitter: mpsc::Sender<Submission>,
    db: PathBuf,
    /// Opened at first use.
    reader: Mutex<Option<Reader>>,
    /// Another, so that a long report does not freeze the live pictures.
    report_reader: Mutex<Option<Reader>>,
    strays: Strays,
    conversions: Arc<Semaphore>,
    large_bodies: Semaphore,
}

type Shared = State<Arc<Site>>;
type Answer = Result<Response, Failure>;

/// Serves in the background, and returns the address it got.
pub(crate) fn serve(
    config: &Config,
    engine: EngineHandle,
    logins: Arc<Logins>,
    strays: Strays,
) -> anyhow::Result<Option<SocketAddr>> {
    let Some(listener) = config.http.bind("http")? else {
        return Ok(None);
    };
    let address = listener.local_addr()?;
    let site = Arc::new(Site {
        node: config.name.clone(),
        prefix: config.plant.prefix.clone(),
        access: config.access.clone(),
        logins,
        visits: Mutex::default(),
        health: engine.health,
        readings: engine.readings,
        submitter: engine.submitter,
        db: config.db.clone(),
        reader: Mutex::default(),
        report_reader: Mutex::default(),
        strays,
        conversions: Semaphore::new(MAX_CONVERSIONS).into(),
        large_bodies: Semaphore::new(MAX_LARGE_BODIES),
    });
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    std::thread::Builder::new()
        .name("web".into())
        .spawn(move || {
            priority::give_way(priority::WEB);
            runtime.block_on(async {
                let listener = Bounded::new(listener.try_into()?, site.access.tls.clone())?;
                let routes = routes(site).into_make_service_with_connect_info::<Peer>();
                axum::serve(listener, routes).await
            })
        })?;
    Ok(Some(address))
}

fn routes(site: Arc<Site>) -> Router {
    Router::new()
        .route("/api/cells/{cell}/in/{source}", post(cells::order))
        .route("/api/cells/{cell}/upload/{kind}", post(upload::queue))
        .route("/api/cells/{cell}/preview/{kind}", post(upload::preview))
        .route_layer(middleware::from_fn_with_state(
            Arc::clone(&site),
            guard::senders_only,
        ))
        .route("/", get(assets::index))
        .route("/{name}", get(assets::named))
        .route("/api/cells", get(cells::list))
        .route("/api/cells/{cell}/floor", get(cells::floor))
        .route(
            "/api/cells/{cell}/jobs/{number}/request",
            get(jobs::request),
        )
        .route("/api/reports/{name}", get(reports::report))
        .route("/api/traffic", get(reports::traffic))
        .route("/api/cells/{cell}/jobs/{number}", get(jobs::summary))
        .route("/api/cells/{cell}/jobs/{number}/result", get(jobs::result))
        .route("/api/jobs", get(jobs::list))
        .route("/api/containers", get(history::list))
        .route("/api/pallets", get(history::pallets))
        .route("/api/containers/{name}", get(history::container))
        .route("/api/containers/{name}/report.csv", get(history::report))
        .route_layer(middleware::from_fn_with_state(
            Arc::clone(&site),
            guard::own_pages_only,
        ))
        // Scrapers and probes come by any name, and change nothing.
        .route("/metrics", get(metrics::metrics))
        .route_layer(middleware::from_fn_with_state(
            Arc::clone(&site),
            guard::password,
        ))
        .route("/healthz", get(healthz))
        .layer(middleware::map_response(guard::protect))
        .layer(DefaultBodyLimit::max(plant::MAX_MESSAGE_BYTES))
        .with_state(site)
}

impl Site {
    async fn reader(&self) -> Result<MappedMutexGuard<'_, Reader>, Failure> {
        self.open(&self.reader).await
    }

    async fn report_reader(&self) -> Result<MappedMutexGuard<'_, Reader>, Failure> {
        self.open(&self.report_reader).await
    }

    async fn open<'a>(
        &self,
        slot: &'a Mutex<Option<Reader>>,
    ) -> Result<MappedMutexGuard<'a, Reader>, Failure> {
        let mut slot = slot.lock().await;
        let reader = match slot.take() {
            Some(open) => open,
            None => Reader::open(&self.db).await.map_err(Failure::unavailable)?,
        };
        Ok(MutexGuard::map(slot, |slot| slot.insert(reader)))
    }

    /// Runs long work beside the server's thread. It keeps its turn even if the browser leaves.
    async fn convert<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let turn = Arc::clone(&self.conversions)
            .acquire_owned()
            .await
            .map_err(Failure::unavailable)?;
        let done = tokio::task::spawn_blocking(move || (work(), turn).0);
        done.await.map_err(Failure::unavailable)?
    }
}

fn as_json(body: &Value) -> Answer {
    Ok((
        [(header::CONTENT_TYPE, "application/json")],
        body.to_string(),
    )
        .into_response())
}

async fn healthz(site: Shared) -> impl IntoResponse {
    let health = site.health.borrow().clone();
    let status = if health.broker && health.database {
        StatusCode::OK
    } else {
        StatusCode::SERVICE_UNAVAILABLE
    };
    (status, as_json(&json!(health)))
}
