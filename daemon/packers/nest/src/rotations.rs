//! The turns allowed to a part, written as a list of degrees or as `"any"`.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const ANY: &str = "any";
pub(super) const RIGHT_ANGLES: [f64; 4] = [0.0, 90.0, 180.0, 270.0];

/// How a part may be turned.
#[derive(Debug, Clone, PartialEq)]
pub enum Rotations {
    /// By one of these angles, in degrees counter-clockwise.
    Listed(Vec<f64>),
    /// By any angle.
    Any,
}

impl Default for Rotations {
    fn default() -> Self {
        Self::Listed(RIGHT_ANGLES.into())
    }
}

impl Serialize for Rotations {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Listed(degrees) => degrees.serialize(serializer),
            Self::Any => serializer.serialize_str(ANY),
        }
    }
}

impl<'de> Deserialize<'de> for Rotations {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ListOrAny)
    }
}

struct ListOrAny;

impl<'de> Visitor<'de> for ListOrAny {
    type Value = Rotations;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of degrees, or \"any\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Rotations, E> {
        let is_any = text.trim().eq_ignore_ascii_case(ANY);
        is_any
            .then_some(Rotations::Any)
            .ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Rotations, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Rotations::Listed)
    }
}

impl JsonSchema for Rotations {
    fn schema_name() -> Cow<'static, str> {
        "Rotations".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "A list of degrees counter-clockwise, or \"any\".",
            "anyOf": [
                {"type": "array", "items": {"type": "number"}, "minItems": 1},
                {"type": "string", "const": ANY},
            ],
        })
    }
}
