//! Home Assistant's MQTT discovery: one device for each cell.

use std::fmt::Write;

use packers::Invalid;
use plant::internal::Measure::{self, In, Instant, Level, Share, Text, Total};
use plant::{CellSettings, Settings, check_name};
use serde::Deserialize;
use serde_json::{Map, Value, json};

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct HomeAssistant {
    pub(crate) discovery: bool,
    pub(crate) prefix: String,
}

impl Default for HomeAssistant {
    fn default() -> Self {
        Self {
            discovery: false,
            prefix: "homeassistant".into(),
        }
    }
}

impl HomeAssistant {
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        self.prefix
            .split('/')
            .try_for_each(|level| check_name("prefix", level))
    }

    /// Where Home Assistant says `online` when it starts.
    pub(crate) fn birth_topic(&self) -> Option<String> {
        self.discovery.then(|| format!("{}/status", self.prefix))
    }

    /// The topic and payload of each cell's retained message.
    pub(crate) fn announcements(&self, plant: &Settings, node: &str) -> Vec<(String, String)> {
        let announce = |(name, cell): (&String, &CellSettings)| {
            let shared = cell.is_shared();
            let (root, own) = (
                format!("{}/{name}", plant.prefix),
                if shared {
                    format!("/{node}")
                } else {
                    String::new()
                },
            );
            let id = object_id(&format!("{root}{own}"));
            let readings = cell.description().readings.iter();
            let mut components: Map<_, _> = readings
                .filter_map(|it| Some((it.field.into(), sensor(it.field, it.label?, it.measure))))
                .collect();
            // A shared cell has no loader to pause.
            if !shared {
                components.extend(buttons(&root));
            }
            components.iter_mut().for_each(|(key, component)| {
                component["unique_id"] = format!("{id}--{key}").into()
            });
            let version = env!("CARGO_PKG_VERSION");
            let payload = json!({
                "device": { "identifiers": [id], "name": format!("{name}{own}"), "manufacturer": "packd", "model": format!("{} cell", cell.kind()), "sw_version": version },
                "origin": { "name": "packd", "sw_version": version },
                "state_topic": format!("{root}/state{own}"),
                "availability_topic": format!("{}/_node/{node}/status", plant.prefix),
                "components": components,
            });
            (
                format!("{}/device/{id}/config", self.prefix),
                payload.to_string(),
            )
        };
        plant
            .cells
            .iter()
            .filter(|_| self.discovery)
            .map(announce)
            .collect()
    }
}

/// Resume names the stop that Home Assistant shows, which it keeps as the button's attribute `hold`.
fn buttons(root: &str) -> [(String, Value); 2] {
    let button = |action: &str, name: &str| {
        let press = json!({ "action": action, "by": "Home Assistant" }).to_string();
        json!({ "platform": "button", "name": name, "command_topic": format!("{root}/in/operator"), "payload_press": press, "qos": 1 })
    };
    let mut resume = button("resume", "Resume");
    resume["json_attributes_topic"] = format!("{root}/state").into();
    resume["json_attributes_template"] = r#"{"hold": {{ value_json['hold'] }}}"#.into();
    resume["command_template"] =
        r#"{"action": "resume", "by": "Home Assistant", "hold": {{ this.attributes.get('hold') | tojson }}}"#.into();
    [
        ("pause".into(), button("pause", "Pause")),
        ("resume".into(), resume),
    ]
}

fn sensor(field: &str, name: &str, measure: Measure) -> Value {
    let (filter, mut sensor) = match measure {
        // A longer state is refused.
        Text => ("[:255]", json!({})),
        Total => ("", json!({ "state_class": "total_increasing" })),
        Level => (
            "",
            json!({ "state_class": "measurement", "suggested_display_precision": 0 }),
        ),
        In(unit) => (
            " | round(1)",
            json!({ "state_class": "measurement", "unit_of_measurement": unit }),
        ),
        Share => (
            " * 100",
            json!({ "state_class": "measurement", "unit_of_measurement": "%", "suggested_display_precision": 1 }),
        ),
        Instant => (" or None", json!({ "device_class": "timestamp" })),
    };
    (sensor["platform"], sensor["name"]) = ("sensor".into(), name.into());
    sensor["value_template"] = format!("{{{{ value_json['{field}']{filter} }}}}").into();
    sensor
}

/// Only letters, digits, `_` and `-` may stand in a discovery topic. No two paths give one id.
fn object_id(path: &str) -> String {
    path.bytes().fold(String::new(), |mut id, byte| {
        match byte {
            b'/' => id.push('_'),
            _ if byte.is_ascii_alphanumeric() => id.push(byte.into()),
            _ => _ = write!(id, "-{byte:02x}"),
        }
        id
    })
}
