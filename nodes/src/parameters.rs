//! Parameters that are described, checked, logged, and read once at start-up.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use anyhow::{Result, bail, ensure};
use r2r::indexmap::IndexMap;
use r2r::{Parameter, ParameterValue as Value};
use serde_yaml::Value as Yaml;

use crate::log;
use crate::names::Resolver;

/// The values given on the command line and in files, and those declared so far.
pub struct Parameters {
    given: BTreeMap<String, Value>,
    declared: IndexMap<String, Parameter>,
}

impl Parameters {
    pub(crate) fn new(ros: &r2r::Node, resolver: &Resolver) -> Self {
        let mut table = ros.params.lock().unwrap_or_else(PoisonError::into_inner);
        let mut given = wildcard_sections(resolver);
        given.extend(table.drain(..).map(|(name, parameter)| (name, parameter.value)));
        Self { given, declared: IndexMap::new() }
    }

    fn declare(&mut self, name: &str, value: Value, description: &'static str) {
        self.declared.insert(name.to_owned(), Parameter { value, description });
    }

    /// True or false.
    pub fn flag(&mut self, name: &str, default: bool, description: &'static str) -> Result<bool> {
        let flag = match self.given.remove(name) {
            None => default,
            Some(Value::Bool(flag)) => flag,
            Some(other) => bail!("parameter `{name}` must be true or false, not {}", show(&other)),
        };
        self.declare(name, Value::Bool(flag), description);
        Ok(flag)
    }

    /// Any number; an integer will do.
    pub fn number(&mut self, name: &str, default: f64, description: &'static str) -> Result<f64> {
        let number = match self.given.remove(name) {
            None => default,
            Some(Value::Integer(number)) => number as f64,
            Some(Value::Double(number)) if !number.is_nan() => number,
            Some(other) => bail!("parameter `{name}` must be a number, not {}", show(&other)),
        };
        self.declare(name, Value::Double(number), description);
        Ok(number)
    }

    /// A finite number above zero.
    pub fn positive(&mut self, name: &str, default: f64, description: &'static str) -> Result<f64> {
        let number = self.number(name, default, description)?;
        ensure!(
            number > 0.0 && number <= 1e9,
            "parameter `{name}` must be above 0 and at most 1e9"
        );
        Ok(number)
    }

    /// A whole number, `least` or more.
    pub fn count(
        &mut self,
        name: &str,
        default: usize,
        least: usize,
        description: &'static str,
    ) -> Result<usize> {
        let count = match self.given.remove(name) {
            None => default,
            Some(Value::Integer(count)) if count >= least as i64 => count as usize,
            Some(other) => {
                bail!(
                    "parameter `{name}` must be a whole number from {least}, not {}",
                    show(&other)
                )
            }
        };
        self.declare(name, Value::Integer(count as i64), description);
        Ok(count)
    }

    /// Text. A name made of digits arrives as an integer, and is taken too.
    pub fn text(&mut self, name: &str, default: &str, description: &'static str) -> Result<String> {
        // Several parts of a node may ask for the same text.
        let known = self.declared.get(name).map(|parameter| parameter.value.clone());
        let text = match self.given.remove(name).or(known) {
            None | Some(Value::NotSet) => default.to_owned(),
            Some(Value::String(text)) => text,
            Some(Value::Integer(digits)) => digits.to_string(),
            Some(other) => bail!("parameter `{name}` must be text, not {}", show(&other)),
        };
        self.declare(name, Value::String(text.clone()), description);
        Ok(text)
    }

    /// One of some words, each with its meaning; the first is the default.
    pub fn choice<T: Copy>(
        &mut self,
        name: &str,
        choices: &[(&str, T)],
        description: &'static str,
    ) -> Result<T> {
        let text = self.text(name, choices[0].0, description)?;
        let words = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
        match choices.iter().find(|choice| choice.0 == text) {
            Some(choice) => Ok(choice.1),
            None => bail!("parameter `{name}` must be one of {words}, not `{text}`"),
        }
    }

    /// Names, as a list or separated by commas. Empty by default.
    pub fn names(&mut self, name: &str, description: &'static str) -> Result<Vec<String>> {
        let names = match self.given.remove(name) {
            None | Some(Value::NotSet) => Vec::new(),
            Some(Value::StringArray(names)) => names,
            Some(Value::String(text)) => {
                text.split([',', ' ']).filter(|name| !name.is_empty()).map(String::from).collect()
            }
            Some(other) => {
                bail!("parameter `{name}` must be a list of names, not {}", show(&other))
            }
        };
        self.declare(name, Value::StringArray(names.clone()), description);
        Ok(names)
    }

    /// Warns of names that nothing declared, logs the rest, and offers them to `ros2 param`.
    pub(crate) fn publish(self, ros: &r2r::Node) {
        for unknown in self.given.keys() {
            let hint =
                mission::names::suggestion(unknown, self.declared.keys().map(String::as_str));
            log::warn(format!("unknown parameter `{unknown}` is ignored{hint}"));
        }
        let values = self.declared.iter().map(|(name, p)| format!("{name}={}", show(&p.value)));
        log::info(format!("parameters: {}", Vec::from_iter(values).join(" ")));
        *ros.params.lock().unwrap_or_else(PoisonError::into_inner) = self.declared;
    }
}

fn show(value: &Value) -> String {
    match value {
        Value::Bool(flag) => flag.to_string(),
        Value::Integer(number) => number.to_string(),
        Value::Double(number) => number.to_string(),
        Value::String(text) => format!("'{text}'"),
        Value::StringArray(names) => format!("[{}]", names.join(",")),
        other => other.type_name().to_owned(),
    }
}

/// rclcpp and rclpy apply sections such as `/**/solver` and `/eel1/*`; r2r passes them over.
fn wildcard_sections(resolver: &Resolver) -> BTreeMap<String, Value> {
    let name = resolver.expand("~");
    let name = Vec::from_iter(name.split('/').skip(1));
    let mut values = BTreeMap::new();
    for file in resolver.values(&["--params-file"]) {
        let text = std::fs::read_to_string(file).unwrap_or_default();
        collect_sections(&serde_yaml::from_str(&text).unwrap_or_default(), &[], &name, &mut values);
    }
    values
}

fn collect_sections(yaml: &Yaml, path: &[&str], name: &[&str], out: &mut BTreeMap<String, Value>) {
    for (key, inner) in entries(yaml) {
        if key != "ros__parameters" {
            let parts = path.iter().copied().chain(key.split('/').filter(|part| !part.is_empty()));
            collect_sections(inner, &Vec::from_iter(parts), name, out);
        } else if matches(path, name) {
            out.extend(entries(inner).map(|(key, value)| (key.to_owned(), from_yaml(value))));
        }
    }
}

fn entries(yaml: &Yaml) -> impl Iterator<Item = (&str, &Yaml)> {
    yaml.as_mapping().into_iter().flatten().filter_map(|(key, value)| Some((key.as_str()?, value)))
}

/// `*` stands for one part of a name and `**` for any number.
fn matches(pattern: &[&str], name: &[&str]) -> bool {
    match (pattern, name) {
        (["**", rest @ ..], _) => (0..=name.len()).any(|skip| matches(rest, &name[skip..])),
        ([part, rest @ ..], [first, others @ ..]) => {
            (*part == "*" || part == first) && matches(rest, others)
        }
        _ => pattern.is_empty() && name.is_empty(),
    }
}

fn from_yaml(yaml: &Yaml) -> Value {
    match yaml {
        Yaml::Bool(flag) => Value::Bool(*flag),
        Yaml::Number(number) => match number.as_i64() {
            Some(integer) => Value::Integer(integer),
            None => Value::Double(number.as_f64().unwrap_or(f64::NAN)),
        },
        Yaml::String(text) => Value::String(text.clone()),
        Yaml::Sequence(items) => {
            Value::StringArray(items.iter().filter_map(Yaml::as_str).map(String::from).collect())
        }
        _ => Value::NotSet,
    }
}

/// Refuses every change: a value that was accepted and then had no effect would mislead.
pub(crate) struct ReadOnly;

impl r2r::RosParams for ReadOnly {
    fn register_parameters(
        &mut self,
        _: &str,
        _: Option<Parameter>,
        _: &mut IndexMap<String, Parameter>,
    ) -> r2r::Result<()> {
        Ok(())
    }

    /// The error makes r2r answer from the node's table.
    fn get_parameter(&mut self, name: &str) -> r2r::Result<Value> {
        Err(r2r::Error::InvalidParameterName { name: name.to_owned() })
    }

    fn set_parameter(&mut self, name: &str, value: &Value) -> r2r::Result<()> {
        self.check_parameter(name, value)
    }

    fn check_parameter(&self, name: &str, _: &Value) -> r2r::Result<()> {
        Err(r2r::Error::ParameterValueConv {
            name: name.to_owned(),
            msg: "parameters are read at start-up only; restart the node to change one".to_owned(),
        })
    }
}
