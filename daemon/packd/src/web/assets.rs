//! The page's files, built into the binary.

use axum::extract::Path;
use axum::http::header;
use axum::response::{Html, IntoResponse};

use super::{Answer, Failure};

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "page.css",
    "icon.svg",
    "main.js",
    "alarms.js",
    "dom.js",
    "live.js",
    "floor.js",
    "pallets.js",
    "history.js",
    "jobs.js",
    "job.js",
    "load.js",
    "lines.js",
    "reports.js",
    "devices.js",
    "planner.js",
    "kinds.js",
    "controls.js",
    "table.js"
];

pub(super) async fn index() -> Html<&'static str> {
    Html(include_str!("page/index.html"))
}

pub(super) async fn named(Path(wanted): Path<String>) -> Answer {
    let &(name, content) = FILES
        .iter()
        .find(|(name, _)| *name == wanted)
        .ok_or_else(|| Failure::missing("page"))?;
    Ok((
        [(
            header::CONTENT_TYPE,
            media_type(name.rsplit('.').next().unwrap_or_default()),
        )],
        content,
    )
        .into_response())
}

pub(super) fn media_type(ending: &str) -> &'static str {
    match ending {
        "css" => "text/css; charset=utf-8",
        "csv" => "text/csv; charset=utf-8",
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "json" => "application/json",
        "svg" => "image/svg+xml",
        "xlsx" => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        _ => "text/plain; charset=utf-8",
    }
}
