//! The HTTP side of the daemon.

use std::net::SocketAddr;

use anyhow::Context;
use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use serde_json::json;
use tokio::net::TcpListener;
use tokio::sync::watch;

use crate::daemon::Health;

/// Serves in the background, and returns the address it got.
pub(crate) async fn serve(
    address: SocketAddr,
    health: watch::Receiver<Health>,
) -> anyhow::Result<SocketAddr> {
    let listener = TcpListener::bind(address)
        .await
        .with_context(|| format!("http: cannot listen on {address}"))?;
    let bound = listener.local_addr()?;
    let routes = Router::new()
        .route("/healthz", get(healthz))
        .with_state(health);
    tokio::spawn(async move { axum::serve(listener, routes).await });
    Ok(bound)
}

async fn healthz(State(health): State<watch::Receiver<Health>>) -> impl IntoResponse {
    let Health { broker, database } = *health.borrow();
    let status = if broker && database {
        StatusCode::OK
    } else {
        StatusCode::SERVICE_UNAVAILABLE
    };
    let body = json!({ "broker": broker, "database": database }).to_string();
    (status, [(header::CONTENT_TYPE, "application/json")], body)
}
