//! A daemon's topics as JSON Schemas, and as an AsyncAPI document.

use std::collections::BTreeMap;

use plant::{CellSettings, Channel, Settings, channels};
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

use crate::mqtt::Claim;
use crate::status::Health;
use crate::store::result_part;

const DRAFT: &str = "http://json-schema.org/draft-07/schema#";

/// The topics that differ only in one level.
struct Group {
    /// `fish`, `jobs` or `node`.
    kind: &'static str,
    /// Up to the leaf, with `{name}` for that level.
    root: String,
    names: Vec<String>,
    /// Each leaf with its payload's schema.
    leaves: Vec<(String, Value)>,
}

fn schema_of<T: schemars::JsonSchema>() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    settings.into_generator().into_root_schema_for::<T>().into()
}

fn groups(plant: &Settings, node: &str) -> Vec<Group> {
    let mut groups = BTreeMap::new();
    for (name, cell) in &plant.cells {
        let group = groups.entry(cell.kind()).or_insert_with(|| Group {
            kind: cell.kind(),
            root: format!("{}/{{name}}", plant.prefix),
            names: Vec::new(),
            leaves: channels(cell)
                .into_iter()
                .map(|Channel { leaf, schema, .. }| (leaf, schema))
                .chain(
                    matches!(cell, CellSettings::Jobs(_))
                        .then(result_part::schemas)
                        .into_iter()
                        .flatten(),
                )
                .collect(),
        });
        group.names.push(name.clone());
        let own_state = format!("state/{node}");
        if cell.is_shared() && group.leaves.iter().all(|(leaf, _)| *leaf != own_state) {
            let state = group.leaves.iter().find(|(leaf, _)| leaf == "state");
            group
                .leaves
                .extend(state.map(|(_, schema)| (own_state, schema.clone())));
        }
    }
    let mut health = schema_of::<Health>();
    health["description"] =
        "The daemon's health, retained. It is stale while the status is `offline`.".into();
    let leaves = vec![
        (
            "status".into(),
            json!({ "description": "Retained plain text, and the last will.", "type": "string", "enum": ["online", "offline"] }),
        ),
        ("health".into(), health),
        ("cells".into(), schema_of::<Claim>()),
        (
            "call".into(),
            json!({ "description": "A daemon asks whether the daemon of that name is alive.", "type": "object" }),
        ),
        (
            "here".into(),
            json!({ "description": "The daemon of that name answers.", "type": "object" }),
        ),
    ];
    let owners = Group {
        kind: "cell",
        root: format!("{}/_node/_cell/{{name}}", plant.prefix),
        names: plant.cells.keys().cloned().collect(),
        leaves: vec![(
            "owner".into(),
            json!({
                "description": "The daemon that served the cell last. Retained, and only on a broker that sends no retained message to a wildcard.",
                "type": "object",
                "properties": { "name": { "type": "string" } },
                "required": ["name"],
            }),
        )],
    };
    let own = Group {
        kind: "node",
        root: format!("{}/_node/{{name}}", plant.prefix),
        names: vec![node.into()],
        leaves,
    };
    groups.into_values().chain([own, owners]).collect()
}

/// Each topic's schema, by topic.
pub(crate) fn json_schemas(plant: &Settings, node: &str) -> Map<String, Value> {
    let mut schemas = Map::new();
    for Group {
        root,
        names,
        leaves,
        ..
    } in groups(plant, node)
    {
        for (leaf, mut schema) in leaves {
            schema["$schema"] = DRAFT.into();
            let stem = root.trim_end_matches("{name}");
            schemas.extend(
                names
                    .iter()
                    .map(|name| (format!("{stem}{name}/{leaf}"), schema.clone())),
            );
        }
    }
    schemas
}

pub(crate) fn async_api(plant: &Settings, node: &str) -> Value {
    let (mut channels, mut operations) = (Map::new(), Map::new());
    for Group {
        kind,
        root,
        names,
        leaves,
    } in groups(plant, node)
    {
        for (leaf, schema) in leaves {
            let key = format!(
                "{kind}_{}",
                leaf.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
            );
            let retained =
                leaf.starts_with("state") || ["status", "health", "owner"].contains(&&*leaf);
            let mut operation = json!({ "action": "receive", "channel": { "$ref": format!("#/channels/{key}") }, "bindings": { "mqtt": { "qos": 1 } } });
            if !leaf.starts_with("in/") {
                (operation["action"], operation["bindings"]["mqtt"]["retain"]) =
                    ("send".into(), retained.into());
            }
            let content_type = if schema["type"] == "string" {
                "text/plain"
            } else {
                "application/json"
            };
            let channel = json!({
                "address": format!("{root}/{leaf}"),
                "description": schema["description"],
                "parameters": { "name": { "enum": names } },
                "messages": { "message": { "contentType": content_type, "payload": schema } },
            });
            operations.insert(key.clone(), operation);
            channels.insert(key, channel);
        }
    }
    json!({
        "asyncapi": "3.0.0",
        "info": { "title": "packd", "version": env!("CARGO_PKG_VERSION"), "description": "The MQTT topics that packd reads and writes." },
        "channels": channels,
        "operations": operations,
    })
}
