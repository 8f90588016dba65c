//! `/metrics`, in Prometheus's text format.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::UNIX_EPOCH;

use axum::http::header;
use axum::response::IntoResponse;
use plant::internal::{DESCRIPTIONS, Measure};
use serde_json::Value;

use super::Shared;
use crate::status::Readings;

pub(super) async fn metrics(site: Shared) -> impl IntoResponse {
    let (health, mut text) = (site.health.borrow().clone(), String::new());
    let Readings {
        cells,
        events,
        published,
        throttled,
        refused_by_broker,
        connections,
        hurried_searches,
        outbox,
        backed_up,
        served_at: _,
    } = site.readings.read();
    for (name, value, help) in [
        (
            "broker_up",
            health.broker.into(),
            "Whether packd is connected and subscribed.",
        ),
        (
            "database_up",
            health.database.into(),
            "Whether the database can be written.",
        ),
        (
            "broker_connections_total",
            connections,
            "Connections to the broker.",
        ),
        (
            "broker_refusals_total",
            refused_by_broker,
            "Messages that the broker would not take.",
        ),
        (
            "events_total",
            events,
            "Messages, time-outs and searches handled.",
        ),
        (
            "published_total",
            published,
            "Commands, results, receipts, events and errors sent.",
        ),
        (
            "throttled_total",
            throttled,
            "Messages refused for their topic's rate.",
        ),
        (
            "hurried_searches_total",
            hurried_searches,
            "Placement searches begun while there were more than cores.",
        ),
        (
            "last_backup_timestamp_seconds",
            backed_up
                .and_then(|at| at.duration_since(UNIX_EPOCH).ok())
                .map_or(0, |since| since.as_secs()),
            "When the latest scheduled backup was made, or 0.",
        ),
        (
            "outbox_length",
            outbox as u64,
            "Messages that the broker has not confirmed.",
        ),
    ] {
        family(&mut text, name, help, [(String::new(), value as f64)]);
    }

    let state = |text: &str| serde_json::from_str::<Value>(text).unwrap_or_default();
    let label = |name: &str| {
        format!(
            "{{cell=\"{}\"}}",
            name.replace('\\', "\\\\").replace('"', "\\\"")
        )
    };
    let states: Vec<_> = cells
        .iter()
        .map(|(name, cell)| (label(name), state(&cell.state)))
        .collect();
    // Several kinds of cell may have the same one.
    let readings = DESCRIPTIONS.iter().flat_map(|kind| kind.readings);
    let exported: BTreeMap<_, _> = readings.filter_map(|it| Some((it.metric?, it))).collect();
    for ([name, help], reading) in exported {
        // Prometheus counts in seconds.
        let factor = if reading.measure == Measure::In("ms") {
            0.001
        } else {
            1.0
        };
        family(
            &mut text,
            name,
            help,
            states.iter().filter_map(|(label, state)| {
                Some((label.clone(), state[reading.field].as_f64()? * factor))
            }),
        );
    }
    for (status, name, help) in [
        ("fault", "cell_fault", "Whether the cell has faulted."),
        ("paused", "cell_paused", "Whether the cell is paused."),
        (
            "waiting",
            "cell_waiting",
            "Whether a signal holds the cell.",
        ),
    ] {
        family(
            &mut text,
            name,
            help,
            states
                .iter()
                .map(|(label, state)| (label.clone(), (state["status"] == status).into())),
        );
    }
    let playout_faults = states.iter().filter_map(|(label, state)| {
        Some((
            label.clone(),
            (!state["playout_fault"].as_str()?.is_empty()).into(),
        ))
    });
    family(
        &mut text,
        "playout_fault",
        "Whether the studio may not be playing.",
        playout_faults,
    );
    (
        [(
            header::CONTENT_TYPE,
            "text/plain; version=0.0.4; charset=utf-8",
        )],
        text,
    )
}

fn family(
    text: &mut String,
    name: &str,
    help: &str,
    samples: impl IntoIterator<Item = (String, f64)>,
) {
    let kind = if name.ends_with("_total") {
        "counter"
    } else {
        "gauge"
    };
    let _ = writeln!(
        text,
        "# HELP packd_{name} {help}\n# TYPE packd_{name} {kind}"
    );
    for (labels, value) in samples {
        let _ = writeln!(text, "packd_{name}{labels} {value}");
    }
}
