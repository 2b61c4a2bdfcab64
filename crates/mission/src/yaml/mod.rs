//! YAML read by key, with errors that give the line and the nearest right word.
//!
//! ```
//! use mission::yaml::Document;
//!
//! let document = Document::parse("a.yaml".as_ref(), "speed: 1e-3\nrnage: 2\n".into())?;
//! let error = document.root().keys(&["speed", "range"]).unwrap_err();
//! assert_eq!(error.to_string(), "a.yaml:2: unknown key `rnage`; did you mean `range`?");
//! # Ok::<(), mission::Error>(())
//! ```

mod locate;
mod tree;

use std::cell::RefCell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use enclosure::Interval;
use estimator::Stamp;

use self::locate::Step;
use self::tree::Value;
use crate::text::{Measure, degrees, parse_time, quoted, read_text};
use crate::{Error, Result, Warning, limits, names};

/// Each warning parses the file again to find its line, so there are only so many.
const MAX_WARNINGS: usize = 20;

/// A parsed file.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    text: String,
    root: Value,
    warnings: RefCell<Vec<Warning>>,
}

impl Document {
    /// Reads a file in any encoding.
    pub fn load(path: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        let text = read_text(path, limits::YAML_BYTES, &mut warnings)?;
        Ok(Self { warnings: warnings.into(), ..Self::parse(path, text)? })
    }

    /// Parses text; `path` is for messages.
    pub fn parse(path: &Path, text: String) -> Result<Self> {
        let root = tree::parse(path, &text)?;
        Ok(Self { path: path.to_owned(), text, root, warnings: RefCell::default() })
    }

    /// As it was typed, comments included.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The top-level value.
    pub fn root(&self) -> Node<'_> {
        Node { document: self, value: &self.root, trail: Vec::new() }
    }

    /// The warnings raised so far.
    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings.borrow().clone()
    }
}

/// A value that knows where it stands in its document.
#[derive(Clone, Debug)]
pub struct Node<'a> {
    document: &'a Document,
    value: &'a Value,
    trail: Vec<Step<'a>>,
}

impl<'a> Node<'a> {
    /// An error on this value's line, led by its keys.
    pub fn error(&self, cause: impl Display) -> Error {
        let place: Vec<String> = self.trail.iter().map(Step::to_string).collect();
        let lead = if place.is_empty() { String::new() } else { place.join(".") + ": " };
        self.bare_error(format!("{lead}{cause}"))
    }

    fn bare_error(&self, cause: String) -> Error {
        let line = locate::line(&self.document.text, &self.trail);
        Error::at(&self.document.path, line.unwrap_or(1), cause)
    }

    /// Adds a warning on this value's line to the document.
    pub fn warn(&self, cause: impl Display) {
        let mut warnings = self.document.warnings.borrow_mut();
        if warnings.len() < MAX_WARNINGS {
            let warning = self.error(cause).to_string();
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }

    fn child(&self, step: Step<'a>, value: &'a Value) -> Self {
        Self { document: self.document, value, trail: [&self.trail[..], &[step]].concat() }
    }

    fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", self.value.describe()))
    }

    /// Whether it is a mapping.
    pub fn is_mapping(&self) -> bool {
        matches!(self.value, Value::Mapping(_))
    }

    /// Whether it is a list.
    pub fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    /// The entries of a mapping, in the file's order. An empty value has none.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        match self.value {
            Value::Null => Ok(Vec::new()),
            Value::Mapping(entries) => Ok(entries
                .iter()
                .map(|(key, value)| (key.as_str(), self.child(Step::Key(key), value)))
                .collect()),
            _ => Err(self.expected("`key: value` entries")),
        }
    }

    /// Insists on a mapping with no keys but `known`, and warns of those that were left blank.
    pub fn keys(&self, known: &[&str]) -> Result<&Self> {
        let entries = self.entries()?;
        let Some((key, node)) = entries.iter().find(|(key, _)| !known.contains(key)) else {
            for (_, blank) in entries.iter().filter(|(_, node)| *node.value == Value::Null) {
                blank.warn("it has no value, so it counts as left out: fill it in, or remove it");
            }
            return Ok(self);
        };
        let hint = match names::suggestion(key, known.iter().copied()) {
            _ if key.bytes().all(|b| b.is_ascii_digit()) => "; decimals take a point".to_owned(),
            _ if key.contains(':') => "; a colon needs a space after it".to_owned(),
            hint if hint.is_empty() => format!("; the keys here are {}", known.join(", ")),
            hint => hint,
        };
        Err(node.bare_error(format!("unknown key {}{hint}", quoted(key))))
    }

    /// The value under `key`, unless it is absent or empty.
    pub fn get(&self, key: &str) -> Option<Self> {
        let Value::Mapping(entries) = self.value else { return None };
        let (key, value) = entries.iter().find(|(k, v)| k == key && *v != Value::Null)?;
        Some(self.child(Step::Key(key), value))
    }

    /// The value under `key`, which must be there.
    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    /// Reads the value under `key`, if there is one.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// The items of a list.
    pub fn items(&self) -> Result<Vec<Self>> {
        let Value::List(items) = self.value else { return Err(self.expected("a list")) };
        Ok(items.iter().enumerate().map(|(i, item)| self.child(Step::Index(i), item)).collect())
    }

    /// A scalar as it was typed.
    pub fn text(&self) -> Result<String> {
        match self.value {
            Value::Text(text) => Ok(text.clone()),
            Value::Number(_) | Value::Flag(_) => locate::scalar(&self.document.text, &self.trail)
                .ok_or_else(|| self.error("put this value in quotes")),
            _ => Err(self.expected("text")),
        }
    }

    /// A number that may be infinite.
    fn end(&self) -> Result<f64> {
        let value = match self.value {
            Value::Number(value) => Some(*value),
            Value::Text(text) => text.trim().replace('−', "-").parse().ok(),
            _ => None,
        };
        match value {
            Some(value) if value.abs() <= limits::MAGNITUDE || value.is_infinite() => Ok(value),
            Some(value) if !value.is_nan() => Err(self.error("this number is too large")),
            _ => Err(self.expected("a number (in SI units, with a decimal point)")),
        }
    }

    /// A finite number.
    pub fn number(&self) -> Result<f64> {
        Some(self.end()?).filter(|x| x.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    /// A finite number that is zero or more.
    pub fn non_negative(&self) -> Result<f64> {
        Some(self.number()?).filter(|&x| x >= 0.0).ok_or_else(|| self.expected("zero or more"))
    }

    /// A finite number above zero.
    pub fn positive(&self) -> Result<f64> {
        Some(self.number()?).filter(|&x| x > 0.0).ok_or_else(|| self.expected("more than zero"))
    }

    /// A whole number from zero to `limit`.
    pub fn count(&self, limit: usize) -> Result<usize> {
        let value = self.number()?;
        if value.fract() != 0.0 || !(0.0..=limit as f64).contains(&value) {
            return Err(self.expected(&format!("a whole number from 0 to {limit}")));
        }
        Ok(value as usize)
    }

    /// A time, exactly: seconds, integer nanoseconds or ISO 8601.
    pub fn time(&self) -> Result<Stamp> {
        parse_time(&self.text()?).map_err(|cause| self.error(cause))
    }

    /// A latitude or a longitude as people write it, in signed degrees.
    pub fn degrees(&self, quantity: Measure) -> Result<f64> {
        degrees(&self.text()?, quantity).map_err(|cause| self.error(cause))
    }

    /// `[low, high]` or a bare number, widened to hold the decimals that were typed.
    pub fn interval(&self) -> Result<Interval> {
        if self.is_mapping() {
            return Err(self.expected("[low, high] or a number"));
        }
        if !self.is_list() {
            return Ok(Interval::point(self.number()?).widen_ulp());
        }
        let [low, high] = &self.items()?[..] else {
            return Err(self.expected("[low, high] (decimals take a point)"));
        };
        let (low, high) = (low.end()?, high.end()?);
        let interval = Interval::new(low, high);
        if interval.is_empty() {
            return Err(self.error(format!("[{low}, {high}] is empty: the low end comes first")));
        }
        Ok(interval.widen_ulp())
    }

    /// The value that goes with one of some words, in any letter case.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let words: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        let chosen = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&text));
        chosen.map(|choice| choice.1).ok_or_else(|| self.expected(&words.join(" or ")))
    }
}
