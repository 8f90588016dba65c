//! A box's strength, written as one number or as one for each vertical side.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// The most mass per area that any point of a box bears, by the side that stands vertical.
/// An absent side has no limit.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MaxPressure {
    /// When its length stands vertical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// When its width stands vertical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// When its height stands vertical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
}

/// The limits when the length, the width and the height stand vertical.
pub fn by_side(limit: MaxPressure) -> [Option<f64>; 3] {
    [limit.length, limit.width, limit.height]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct BySide {
    length: Option<f64>,
    width: Option<f64>,
    height: Option<f64>,
}

impl<'de> Deserialize<'de> for MaxPressure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberOrSides)
    }
}

impl JsonSchema for MaxPressure {
    fn schema_name() -> Cow<'static, str> {
        "MaxPressure".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [{ "type": "number" }, BySide::json_schema(generator)] })
    }
}

struct NumberOrSides;

impl<'de> Visitor<'de> for NumberOrSides {
    type Value = MaxPressure;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number, or an object with `length`, `width` or `height`")
    }

    fn visit_f64<E: de::Error>(self, limit: f64) -> Result<MaxPressure, E> {
        Ok(MaxPressure {
            length: Some(limit),
            width: Some(limit),
            height: Some(limit),
        })
    }

    fn visit_i64<E: de::Error>(self, limit: i64) -> Result<MaxPressure, E> {
        self.visit_f64(limit as f64)
    }

    fn visit_u64<E: de::Error>(self, limit: u64) -> Result<MaxPressure, E> {
        self.visit_f64(limit as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<MaxPressure, E> {
        match text.trim().parse() {
            Ok(limit) => self.visit_f64(limit),
            Err(_) => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<MaxPressure, A::Error> {
        let sides = BySide::deserialize(MapAccessDeserializer::new(map))?;
        Ok(MaxPressure {
            length: sides.length,
            width: sides.width,
            height: sides.height,
        })
    }
}
