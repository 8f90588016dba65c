//! The part of Sparkplug B's protobuf schema that packd uses. The tags are the specification's.

use prost::{Message, Oneof};
use serde_json::Value as Json;

const INT64: u32 = 4;
const DOUBLE: u32 = 10;
const BOOLEAN: u32 = 11;
const STRING: u32 = 12;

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
    pub(super) datatype: Option<u32>,
    #[prost(bool, optional, tag = "7")]
    is_null: Option<bool>,
    #[prost(oneof = "Value", tags = "11, 13, 14, 15")]
    value: Option<Value>,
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
        let (datatype, value) = match json {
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
            value,
        }
    }

    /// Whether a birth that declared it also covers `other`.
    pub(super) fn declares(&self, other: &Self) -> bool {
        (&self.name, self.datatype) == (&other.name, other.datatype)
    }
}

/// Whether a node command asks for the births again.
pub(super) fn asks_for_rebirth(command: &[u8]) -> bool {
    let asks =
        |it: &Metric| it.name.as_deref() == Some(REBIRTH) && it.value == Some(Value::Boolean(true));
    // A small command could otherwise be decoded into millions of empty metrics.
    command.len() < 1 << 16 && Payload::decode(command).is_ok_and(|it| it.metrics.iter().any(asks))
}
