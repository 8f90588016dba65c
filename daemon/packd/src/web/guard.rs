//! Who is let in, and from which pages.

use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{Answer, Failure, Shared};

/// No other site's form can send this header, nor its scripts without a leave that is never given.
const ACTION_HEADER: &str = "x-packd";
const POLICY: &str =
    "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

fn text<'a>(request: &'a Request, name: &str) -> Option<&'a str> {
    Some(request.headers().get(name)?.to_str().unwrap_or_default())
}

pub(super) async fn password(site: Shared, request: Request, next: Next) -> Response {
    let given = text(&request, "authorization")
        .and_then(|header| STANDARD.decode(header.split_once(' ')?.1.trim()).ok());
    let admitted = site.access.login.as_ref().is_none_or(|login| {
        let pair = given.unwrap_or_default();
        let mut parts = pair.splitn(2, |&byte| byte == b':');
        login.admits(
            parts.next().unwrap_or_default(),
            parts.next().unwrap_or_default(),
        )
    });
    if admitted {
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
