//! The part of Sparkplug B's protobuf schema that packd uses. The tags are the specification's.

use prost::{Message, Oneof};
use serde_json::Value as Json;

const INT64: u32 = 4;
const DOUBLE: u32 = 10;
const BOOLEAN: u32 = 11;
const STRING: u32 = 12;
const DATE_TIME: u32 = 13;

/// How the name of a state's field ends if it holds an instant.
const INSTANTS: [&str; 3] = ["_at", "_start", "_end"];
/// The same for each unit.
const UNITS: [(&str, &str); 4] = [
    ("_mass", "kg"),
    ("_height", "mm"),
    ("_ms", "ms"),
    ("_rate", "1/min"),
];

pub(super) const REBIRTH: &str = "Node Control/Rebirth";

#[derive(Clone, PartialEq, Message)]
pub(super) struct Payload {
    #[prost(uint64, optional, tag = "1")]
    pub(super) timestamp: Option<u64>,
    #[prost(message, repeated, tag = "2")]
    pub(super) metrics: Vec<Metric>,
    #[prost(uint64, optional, tag = "3")]
    pub(super) seq: Option<u64>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Metric {
    #[prost(string, optional, tag = "1")]
    name: Option<String>,
    #[prost(uint64, optional, tag = "3")]
    pub(super) timestamp: Option<u64>,
    #[prost(uint32, optional, tag = "4")]
    datatype: Option<u32>,
    #[prost(bool, optional, tag = "7")]
    is_null: Option<bool>,
    /// Only a birth has them.
    #[prost(message, optional, tag = "9")]
    pub(super) properties: Option<PropertySet>,
    #[prost(oneof = "Value", tags = "11, 13, 14, 15")]
    value: Option<Value>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct PropertySet {
    #[prost(string, repeated, tag = "1")]
    keys: Vec<String>,
    #[prost(message, repeated, tag = "2")]
    values: Vec<PropertyValue>,
}

#[derive(Clone, PartialEq, Message)]
struct PropertyValue {
    #[prost(uint32, optional, tag = "1")]
    datatype: Option<u32>,
    #[prost(string, optional, tag = "8")]
    text: Option<String>,
}

#[derive(Clone, PartialEq, Oneof)]
enum Value {
    #[prost(uint64, tag = "11")]
    Long(u64),
    #[prost(double, tag = "13")]
    Double(f64),
    #[prost(bool, tag = "14")]
    Boolean(bool),
    #[prost(string, tag = "15")]
    Text(String),
}

impl Metric {
    pub(super) fn new(name: &str, json: &Json) -> Self {
        let ends_with = |ending: &str| format!("_{name}").ends_with(ending);
        let unit = UNITS.iter().find(|(ending, _)| ends_with(ending));
        let (datatype, value) = match json {
            _ if INSTANTS.into_iter().any(ends_with) => (DATE_TIME, instant(json).map(Value::Long)),
            Json::Null => (STRING, None),
            Json::Bool(flag) => (BOOLEAN, Some(Value::Boolean(*flag))),
            Json::Number(number) => match number.as_i64() {
                Some(whole) => (INT64, Some(Value::Long(whole.cast_unsigned()))),
                None => (DOUBLE, number.as_f64().map(Value::Double)),
            },
            Json::String(text) => (STRING, Some(Value::Text(text.clone()))),
            nested => (STRING, Some(Value::Text(nested.to_string()))),
        };
        Self {
            name: Some(name.into()),
            timestamp: None,
            datatype: Some(datatype),
            is_null: value.is_none().then_some(true),
            properties: unit.map(|&(_, unit)| PropertySet {
                keys: vec!["engUnit".into()],
                values: vec![PropertyValue {
                    datatype: Some(STRING),
                    text: Some(unit.into()),
                }],
            }),
            value,
        }
    }

    /// Whether a birth that declared it also covers `other`.
    pub(super) fn declares(&self, other: &Self) -> bool {
        (&self.name, self.datatype) == (&other.name, other.datatype)
    }
}

/// In milliseconds since 1970. A state has 0 or an empty text where there is no instant.
fn instant(json: &Json) -> Option<u64> {
    let written = || json.as_str()?.parse::<jiff::Timestamp>().ok();
    let written = || written()?.as_millisecond().try_into().ok();
    json.as_u64().or_else(written).filter(|&at| at > 0)
}

/// Whether a node command asks for the births again.
pub(super) fn asks_for_rebirth(command: &[u8]) -> bool {
    let asks =
        |it: &Metric| it.name.as_deref() == Some(REBIRTH) && it.value == Some(Value::Boolean(true));
    // A small command could otherwise be decoded into millions of empty metrics.
    command.len() < 1 << 16 && Payload::decode(command).is_ok_and(|it| it.metrics.iter().any(asks))
}
