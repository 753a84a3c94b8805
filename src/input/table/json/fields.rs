//! Walks one record's fields by their dotted names, and builds only the values that are wanted.

use crate::feedback::{Position, Result};
use crate::input::table::Row;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Number, Value};
use std::fmt;
use std::ops::ControlFlow;

/// From here on, a whole number may be an id that a float would round.
const LONG_NUMBER: f64 = 1e18;

pub enum Leaf<'a> {
    Null,
    Text(&'a str),
    Number(Number),
    Other(Value),
}

/// What becomes of the records.
pub(super) trait Sink {
    /// Whether lists are built; if not, each is taken as null.
    const READS_LISTS: bool;

    /// A record may be begun again, if its text has to be mended.
    fn begin(&mut self, position: Position);

    /// Whether the field with this name, or one inside it, is wanted. Its value is then the next to be taken.
    fn wants(&mut self, name: &str) -> bool;

    fn take(&mut self, name: &str, leaf: Leaf);

    fn end(&mut self, position: Position) -> Result<ControlFlow<()>>;

    /// The column that a field is wanted for.
    fn column(&self, name: &str) -> Option<usize>;

    /// Takes a whole record, whose fields are like an earlier one's.
    fn take_alike(&mut self, row: &Row) -> Result<ControlFlow<()>>;
}

pub(super) struct Walk<S> {
    pub sink: S,
    name: String,
    /// Whether a wanted value has a number that may have been rounded.
    pub has_long_number: bool,
}

fn has_long_number(value: &Value) -> bool {
    match value {
        Value::Number(number) => number.as_f64().is_some_and(|own| own.abs() >= LONG_NUMBER),
        Value::Array(values) => values.iter().any(has_long_number),
        Value::Object(fields) => fields.values().any(has_long_number),
        _ => false,
    }
}

impl<S: Sink> Walk<S> {
    pub fn new(sink: S) -> Self {
        Self { sink, name: String::new(), has_long_number: false }
    }

    /// For a parser to give the record at this position to. It then says whether that was an object.
    pub fn record(&mut self, position: Position) -> &mut Self {
        self.name.clear();
        self.has_long_number = false;
        self.sink.begin(position);
        self
    }

    fn leaf<E>(&mut self, leaf: Leaf) -> Result<bool, E> {
        self.sink.take(&self.name, leaf);
        Ok(false)
    }

    fn number<E>(&mut self, number: Option<Number>, size: f64) -> Result<bool, E> {
        self.has_long_number |= size.abs() >= LONG_NUMBER;
        self.leaf(number.map_or(Leaf::Null, Leaf::Number))
    }
}

impl<'de, S: Sink> DeserializeSeed<'de> for &mut Walk<S> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<bool, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de, S: Sink> Visitor<'de> for &mut Walk<S> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<bool, E> {
        self.leaf(Leaf::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<bool, E> {
        self.leaf(Leaf::Text(if flag { "true" } else { "false" }))
    }

    fn visit_i64<E>(self, number: i64) -> Result<bool, E> {
        self.number(Some(number.into()), number as f64)
    }

    fn visit_u64<E>(self, number: u64) -> Result<bool, E> {
        self.number(Some(number.into()), number as f64)
    }

    fn visit_f64<E>(self, number: f64) -> Result<bool, E> {
        self.number(Number::from_f64(number), number)
    }

    fn visit_str<E>(self, text: &str) -> Result<bool, E> {
        self.leaf(Leaf::Text(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<bool, A::Error> {
        if !S::READS_LISTS {
            IgnoredAny.visit_seq(elements)?;
            return self.leaf(Leaf::Null);
        }
        let list = Value::deserialize(SeqAccessDeserializer::new(elements))?;
        self.has_long_number |= has_long_number(&list);
        self.leaf(Leaf::Other(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<bool, A::Error> {
        let length = self.name.len();
        while fields.next_key_seed(Key(&mut self.name))?.is_some() {
            if self.sink.wants(&self.name) {
                fields.next_value_seed(&mut *self)?;
            } else {
                fields.next_value::<IgnoredAny>()?;
            }
            self.name.truncate(length);
        }
        Ok(true)
    }
}

/// Adds a field's name to that of the object around it.
struct Key<'a>(&'a mut String);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_str<E>(self, name: &str) -> Result<(), E> {
        if !self.0.is_empty() {
            self.0.push('.');
        }
        self.0.push_str(name);
        Ok(())
    }
}
