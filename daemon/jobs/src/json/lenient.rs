//! A deserializer that takes a value in any spelling that has one meaning.

use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};
use serde_json::Value;

/// Past this, a float no longer names one whole number.
const EXACT_FLOATS: f64 = 9_007_199_254_740_992.0;

#[derive(Clone, Copy)]
pub(super) struct Lenient<'a>(pub(super) &'a Value);

impl Lenient<'_> {
    fn number(self) -> Option<f64> {
        let quoted = || self.0.as_str()?.trim().parse().ok();
        self.0
            .as_f64()
            .or_else(quoted)
            .filter(|number| number.is_finite())
    }

    fn whole(self) -> Option<i128> {
        let float = || {
            self.number()
                .filter(|n| n.fract() == 0.0 && n.abs() <= EXACT_FLOATS)
        };
        match self.0 {
            Value::Number(number) => number.as_i128(),
            other => other.as_str().and_then(|text| text.trim().parse().ok()),
        }
        .or_else(|| float().map(|number| number as i128))
    }

    fn must(self, rule: &str) -> Error {
        match self.0 {
            Value::Array(_) => Error::custom(format!("must {rule}, not a list")),
            Value::Object(_) => Error::custom(format!("must {rule}, not an object")),
            value => Error::custom(format!("must {rule}, not {:.80}", value.to_string())),
        }
    }
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.whole().map(|whole| (whole, <$type>::try_from(whole))) {
                Some((_, Ok(whole))) => visitor.$visit(whole),
                Some((..0, _)) => Err(self.must("not be negative")),
                None if !self.number().is_some_and(|n| n.abs() > EXACT_FLOATS) => {
                    Err(self.must("be a whole number"))
                }
                _ => Err(self.must(&format!("be at most {}", <$type>::MAX))),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Lenient<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Array(items) => {
                SeqDeserializer::new(items.iter().map(Lenient)).deserialize_any(visitor)
            }
            Value::Object(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, value)| (name.as_str(), Lenient(value)));
                MapDeserializer::new(fields).deserialize_any(visitor)
            }
            plain => plain.deserialize_any(visitor).map_err(Error::custom),
        }
    }

    whole_numbers! {
        deserialize_u8 visit_u8 u8;
        deserialize_u16 visit_u16 u16;
        deserialize_u32 visit_u32 u32;
        deserialize_u64 visit_u64 u64;
        deserialize_i32 visit_i32 i32;
        deserialize_i64 visit_i64 i64;
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.number().ok_or_else(|| self.must("be a number"))?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let quoted = || self.0.as_str()?.trim().to_lowercase().parse().ok();
        visitor.visit_bool(
            self.0
                .as_bool()
                .or_else(quoted)
                .ok_or_else(|| self.must("be true or false"))?,
        )
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::String(text) => visitor.visit_borrowed_str(text),
            Value::Number(number) => visitor.visit_string(
                self.whole()
                    .map_or_else(|| number.to_string(), |n| n.to_string()),
            ),
            _ => Err(self.must("be text")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_null() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_array() {
            self.deserialize_any(visitor)
        } else {
            Err(self.must("be a list"))
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.0.as_array() {
            Some(items) if items.len() == length => self.deserialize_any(visitor),
            Some(items) => Err(Error::custom(format!(
                "must be a list of {length}, not of {}",
                items.len()
            ))),
            None => Err(self.must(&format!("be a list of {length}"))),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let fields = self
            .0
            .as_object()
            .ok_or_else(|| self.must("be an object"))?;
        let given = fields
            .iter()
            .map(|(name, value)| (name.as_str(), Lenient(value)))
            .filter(|(name, value)| !(value.0.is_null() && known.contains(name)));
        MapDeserializer::new(given).deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        words: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let word = self.0.as_str().map(str::trim).unwrap_or_default();
        match words.iter().find(|known| known.eq_ignore_ascii_case(word)) {
            Some(known) => visitor.visit_enum(known.into_deserializer()),
            None => Err(self.must(&format!("be one of {}", words.join(", ")))),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        i8 i16 f32 char str bytes byte_buf unit unit_struct tuple_struct map identifier
    }
}

impl<'de> IntoDeserializer<'de, Error> for Lenient<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
