//! A request that cannot be served, as `{"message"}`.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use packers::Invalid;
use serde_json::json;

pub(super) struct Failure(pub(super) StatusCode, pub(super) String);

impl Failure {
    pub(super) fn missing(what: &str) -> Self {
        Self(StatusCode::NOT_FOUND, format!("there is no such {what}"))
    }

    pub(super) fn unavailable(why: impl ToString) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, why.to_string())
    }
}

impl From<Invalid> for Failure {
    fn from(why: Invalid) -> Self {
        Self(StatusCode::BAD_REQUEST, why.to_string())
    }
}

impl From<sqlx::Error> for Failure {
    fn from(why: sqlx::Error) -> Self {
        Self::unavailable(format!("db: {why}"))
    }
}

impl From<serde_json::Error> for Failure {
    fn from(why: serde_json::Error) -> Self {
        Self::unavailable(format!("db: holds text that is not JSON: {why}"))
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.0, super::as_json(&json!({ "message": self.1 }))).into_response()
    }
}
