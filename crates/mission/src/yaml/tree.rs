//! The tree of a YAML file: keys stay text, duplicates are refused, and its size is limited.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;
use std::path::Path;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::limits::{YAML_BYTES, YAML_DEPTH, YAML_VALUES};
use crate::text::quoted;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Mapping(Vec<(String, Value)>),
}

impl Value {
    pub fn describe(&self) -> String {
        match self {
            Self::Null => "nothing".to_owned(),
            Self::Flag(flag) => format!("`{flag}`"),
            Self::Number(number) => format!("`{number}`"),
            Self::Text(text) => quoted(text),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Mapping(_) => "`key: value` entries".to_owned(),
        }
    }
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Value> {
    check_brackets(path, text)?;
    let (values, bytes) = (Cell::new(0), Cell::new(0));
    let builder = Builder { depth: 0, values: &values, bytes: &bytes };
    builder.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let line = error.location().map_or(1, |location| location.line());
        let indent = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        let indent = &indent[..indent.len() - indent.trim_start().len()];
        // A key that runs on into its value shows only on the next line.
        let mut lately = text.lines().take(line).skip(line.saturating_sub(2));
        let hint = match indent {
            _ if indent.contains('\t') => " (indent with spaces, not tabs)",
            _ if !indent.is_ascii() => " (indent with plain spaces)",
            _ if lately.any(|text| text.contains(":\u{a0}")) => {
                " (a colon is followed by a no-break space: type a plain one)"
            }
            _ => "",
        };
        Error::at(path, line, format!("{error}{hint}"))
    })
}

/// The parser takes quadratic time on deep brackets, before it reports any value.
fn check_brackets(path: &Path, text: &str) -> Result<()> {
    let mut depth = 0usize;
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().starts_with('#')) {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > 4 * YAML_DEPTH {
                return Err(Error::at(path, number, too_deep()));
            }
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("nesting is over the limit of {YAML_DEPTH} levels")
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    depth: usize,
    values: &'a Cell<usize>,
    bytes: &'a Cell<u64>,
}

impl Builder<'_> {
    fn deeper<E: de::Error>(self) -> std::result::Result<Self, E> {
        if self.depth == YAML_DEPTH {
            return Err(E::custom(too_deep()));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> std::result::Result<Value, D::Error> {
        self.values.set(self.values.get() + 1);
        if self.values.get() > YAML_VALUES || self.bytes.get() > 4 * YAML_BYTES {
            return Err(de::Error::custom(format!(
                "it expands past the limit of {YAML_VALUES} values"
            )));
        }
        input.deserialize_any(self)
    }
}

macro_rules! visit_numbers {
    ($($method:ident $type:ty),*) => {$(
        fn $method<E>(self, number: $type) -> std::result::Result<Value, E> {
            Ok(Value::Number(number as f64))
        }
    )*};
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value without a tag")
    }

    visit_numbers!(visit_i64 i64, visit_u64 u64, visit_i128 i128, visit_u128 u128, visit_f64 f64);

    fn visit_unit<E>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> std::result::Result<Value, E> {
        Ok(Value::Flag(flag))
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Value, E> {
        self.bytes.set(self.bytes.get() + text.len() as u64);
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Value, A::Error> {
        let inner = self.deeper()?;
        let items = std::iter::from_fn(|| list.next_element_seed(inner).transpose());
        items.collect::<std::result::Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Value, A::Error> {
        let inner = self.deeper()?;
        let (mut seen, mut entries, mut merged) = (HashSet::new(), Vec::new(), Vec::new());
        while let Some(key) = map.next_key_seed(NewKey(&mut seen))? {
            self.bytes.set(self.bytes.get() + key.len() as u64);
            match map.next_value_seed(inner)? {
                Value::List(bases) if key == "<<" => merged = bases,
                base if key == "<<" => merged = vec![base],
                value => entries.push((key, value)),
            }
        }
        for base in merged {
            let Value::Mapping(base) = base else {
                return Err(de::Error::custom("`<<` merges `key: value` entries only"));
            };
            entries.extend(base.into_iter().filter(|(key, _)| seen.insert(key.clone())));
        }
        Ok(Value::Mapping(entries))
    }
}

/// A key that its mapping has not had yet.
struct NewKey<'a>(&'a mut HashSet<String>);

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> std::result::Result<String, D::Error> {
        input.deserialize_str(self)
    }
}

impl Visitor<'_> for NewKey<'_> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> std::result::Result<String, E> {
        if !self.0.insert(key.to_owned()) {
            return Err(E::custom(format!("duplicate key {}", quoted(key))));
        }
        Ok(key.to_owned())
    }
}
