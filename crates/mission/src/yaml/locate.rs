//! Going back to the text for what the tree does not keep.
//!
//! `serde_yaml` tells positions only in errors. So to find a value's line, the text is parsed
//! again by a visitor that follows the value's trail and fails on purpose at its end.

use std::cell::Cell;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// One step from a value down to a part of it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) => f.write_str(crate::text::quoted(key).trim_matches('`')),
            Self::Index(index) => write!(f, "{}", index + 1),
        }
    }
}

/// The line of the value at the end of `trail`, or of the nearest value above it.
pub(super) fn line(text: &str, trail: &[Step]) -> Option<usize> {
    let walk = Walk { trail, scalar: None };
    Some(walk.deserialize(serde_yaml::Deserializer::from_str(text)).err()?.location()?.line())
}

/// The scalar at the end of `trail`, as it was typed.
pub(super) fn scalar(text: &str, trail: &[Step]) -> Option<String> {
    let scalar = Cell::new(None);
    let walk = Walk { trail, scalar: Some(&scalar) };
    walk.deserialize(serde_yaml::Deserializer::from_str(text)).err().and(scalar.take())
}

#[derive(Clone, Copy)]
struct Walk<'a> {
    trail: &'a [Step<'a>],
    scalar: Option<&'a Cell<Option<String>>>,
}

fn stop<T, E: de::Error>() -> Result<T, E> {
    Err(E::custom("the end of the trail"))
}

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        match (self.trail, self.scalar) {
            ([], Some(scalar)) => {
                scalar.set(Some(String::deserialize(input)?));
                stop()
            }
            _ => input.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list or a mapping")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let [Step::Index(index), trail @ ..] = self.trail {
            for _ in 0..*index {
                list.next_element::<IgnoredAny>()?;
            }
            list.next_element_seed(Self { trail, ..self })?;
        }
        stop()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if let [Step::Key(key), trail @ ..] = self.trail {
            let seek = Seek { key, stops: trail.is_empty() && self.scalar.is_none() };
            while let Some(found) = map.next_key_seed(seek)? {
                if found {
                    map.next_value_seed(Self { trail, ..self })?;
                } else {
                    map.next_value::<IgnoredAny>()?;
                }
            }
        }
        stop()
    }
}

/// Says whether a key is the one sought; or fails on it, which gives the key's own line.
#[derive(Clone, Copy)]
struct Seek<'a> {
    key: &'a str,
    stops: bool,
}

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<bool, D::Error> {
        input.deserialize_str(self)
    }
}

impl Visitor<'_> for Seek<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        if key == self.key && self.stops { stop() } else { Ok(key == self.key) }
    }
}
