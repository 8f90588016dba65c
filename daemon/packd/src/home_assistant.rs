//! Home Assistant's MQTT discovery: one device for each cell.

use std::fmt::Write;

use packers::Invalid;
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

#[derive(Clone, Copy)]
enum Reading {
    Text,
    Total,
    Level(Option<&'static str>),
    Share,
    Instant,
}

use Reading::{Instant, Level, Share, Text, Total};

const FISH_SENSORS: &[(&str, &str, Reading)] = &[
    ("status", "Status", Text),
    ("fault", "Fault", Text),
    ("fish_packed", "Fish packed", Total),
    ("fish_missed", "Fish missed", Total),
    ("rate", "Rate", Level(Some("fish/min"))),
    ("fill", "Fill", Share),
    ("overlap", "Overlap", Share),
    ("quality", "Quality", Level(None)),
    ("container", "Container", Text),
    ("layer", "Layer", Level(None)),
    ("queue", "Queue", Level(None)),
    ("decision_ms", "Decision time", Level(Some("ms"))),
];

const PALLET_SENSORS: &[(&str, &str, Reading)] = &[
    ("status", "Status", Text),
    ("fault", "Fault", Text),
    ("boxes_packed", "Boxes packed", Total),
    ("boxes_missed", "Boxes missed", Total),
    ("rate", "Rate", Level(Some("boxes/min"))),
    ("utilisation", "Utilisation", Share),
    ("container", "Pallet", Text),
    ("queue", "Queue", Level(None)),
    ("decision_ms", "Decision time", Level(Some("ms"))),
];

const JOB_SENSORS: &[(&str, &str, Reading)] = &[
    ("status", "Status", Text),
    ("fault", "Fault", Text),
    ("job", "Job", Text),
    ("queue", "Queue", Level(None)),
    ("jobs_done", "Jobs done", Total),
    ("jobs_failed", "Jobs failed", Total),
    ("boxes_to_load", "Boxes to load", Level(None)),
    ("now", "On air", Text),
    ("playout_fault", "Playout fault", Text),
    ("next", "Next", Text),
    ("next_start", "Next start", Instant),
];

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
            let sensors = match cell {
                CellSettings::Fish(_) => FISH_SENSORS,
                CellSettings::Pallet(_) => PALLET_SENSORS,
                _ => JOB_SENSORS,
            };
            let mut components: Map<_, _> = sensors
                .iter()
                .map(|&(field, name, reading)| (field.into(), sensor(field, name, reading)))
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

fn sensor(field: &str, name: &str, reading: Reading) -> Value {
    let (filter, mut sensor) = match reading {
        // A longer state is refused.
        Text => ("[:255]", json!({})),
        Total => ("", json!({ "state_class": "total_increasing" })),
        Level(None) => (
            "",
            json!({ "state_class": "measurement", "suggested_display_precision": 0 }),
        ),
        Level(Some(unit)) => (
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
