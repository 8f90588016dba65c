//! Who is let in, and from which pages.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Extension;
use axum::body::HttpBody;
use axum::extract::{ConnectInfo, Path, Request};
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tokio::time::timeout;

use super::listener::Peer;
use super::{Answer, Failure, Shared};
use crate::accounts::Account;
use crate::net::warn_of;

/// After this long without a request, the next is logged as a new login.
const VISIT_GAP: Duration = Duration::from_secs(1800);
/// No other site's form can send this header, nor its scripts without a leave that is never given.
const ACTION_HEADER: &str = "x-packd";
/// An order is shorter than this, so it never waits behind an upload.
const SMALL_BODY_BYTES: u64 = 64 << 10;
/// So that a client that sends slowly cannot keep its turn for ever.
const LARGE_BODY_PATIENCE: Duration = Duration::from_secs(600);
const POLICY: &str =
    "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

fn text<'a>(request: &'a Request, name: &str) -> Option<&'a str> {
    Some(request.headers().get(name)?.to_str().unwrap_or_default())
}

/// The account behind a request, unless there are none.
#[derive(Clone)]
pub(super) struct Visitor(Option<Arc<Account>>);

impl Visitor {
    /// The name for the journal, if it may send this input.
    pub(super) fn sender(&self, cell: &str, source: &str) -> Result<Option<String>, Failure> {
        match &self.0 {
            Some(account) if !account.may_send(cell, source) => Err(Failure(
                StatusCode::FORBIDDEN,
                format!(
                    "the account `{}` may not send `{source}` to `{cell}`",
                    account.name
                ),
            )),
            account => Ok(account.as_ref().map(|it| it.name.clone())),
        }
    }
}

pub(super) async fn password(
    site: Shared,
    ConnectInfo(Peer(peer)): ConnectInfo<Peer>,
    mut request: Request,
    next: Next,
) -> Response {
    let given = text(&request, "authorization")
        .and_then(|header| STANDARD.decode(header.split_once(' ')?.1.trim()).ok());
    let mut account = None;
    if let Some(pair) = given.filter(|_| !site.logins.is_open()) {
        let mut parts = pair.splitn(2, |&byte| byte == b':');
        let name = String::from_utf8_lossy(parts.next().unwrap_or_default());
        let password = parts.next().unwrap_or_default();
        account = site.logins.check(&name, password, peer).await;
    }
    if let Some(account) = &account {
        if !account.may_view() {
            let why = format!(
                "the account `{}` is a device's, and may not see the page",
                account.name
            );
            warn_of(peer, &why);
            return Failure(StatusCode::FORBIDDEN, why).into_response();
        }
        // A browser logs in with every request.
        let mut visits = site.visits.lock().await;
        visits.retain(|_, last| last.elapsed() < VISIT_GAP);
        let visit = (account.name.clone(), peer.ip());
        if visits.insert(visit, Instant::now()).is_none() {
            tracing::info!(account = account.name, from = %peer, "logged in to the page");
        }
    }
    if account.is_some() || site.logins.is_open() {
        request.extensions_mut().insert(Visitor(account));
        return next.run(request).await;
    }
    let challenge = [(
        header::WWW_AUTHENTICATE,
        "Basic realm=\"packd\", charset=\"UTF-8\"",
    )];
    (
        challenge,
        Failure(
            StatusCode::UNAUTHORIZED,
            "a user name and password are needed".into(),
        ),
    )
        .into_response()
}

/// Lets a body be read only if its visitor may send it, and only a few large ones at once.
pub(super) async fn senders_only(
    site: Shared,
    Extension(visitor): Extension<Visitor>,
    Path((cell, source)): Path<(String, String)>,
    request: Request,
    next: Next,
) -> Answer {
    visitor.sender(&cell, &source)?;
    let length = request.body().size_hint().upper();
    if length.is_some_and(|bytes| bytes <= SMALL_BODY_BYTES) {
        return Ok(next.run(request).await);
    }
    let _turn = site.large_bodies.acquire().await;
    let answer = timeout(LARGE_BODY_PATIENCE, next.run(request)).await;
    answer.map_err(|_| {
        let seconds = LARGE_BODY_PATIENCE.as_secs();
        let why = format!("body: was not sent and read within {seconds} s");
        Failure(StatusCode::REQUEST_TIMEOUT, why)
    })
}

pub(super) async fn own_pages_only(site: Shared, request: Request, next: Next) -> Answer {
    let refuse = |why: &str| Err(Failure(StatusCode::FORBIDDEN, why.into()));
    let host = text(&request, "host").unwrap_or_default();
    if !site.access.answers_to(host) {
        return refuse("Host: is not one of this daemon's names; add it to access.hosts");
    }
    let same_origin = |origin: &str| {
        origin
            .split_once("://")
            .is_some_and(|(_, authority)| authority.eq_ignore_ascii_case(host))
    };
    if !text(&request, "origin").is_none_or(same_origin) {
        return refuse("Origin: is another site");
    }
    if request.method() == Method::POST && text(&request, ACTION_HEADER).is_none() {
        return refuse("X-Packd: this header must come with every action");
    }
    Ok(next.run(request).await)
}

pub(super) async fn protect(mut response: Response) -> Response {
    for (name, value) in [
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("cross-origin-resource-policy", "same-origin"),
        ("cache-control", "no-store"),
    ] {
        response
            .headers_mut()
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    response
}
