//! Reading and printing the key `columns`.

use serde_json::{Value, json};

use crate::Result;
use crate::text::{Named, Naming};
use crate::yaml::Node;

impl Naming {
    /// Reads `columns` in a section, if it is there.
    pub fn read(section: &Node) -> Result<Self> {
        let entries = section.optional("columns", Node::entries)?.unwrap_or_default();
        let named = entries.iter().map(|(key, node)| Named::read(key, node));
        named.collect::<Result<_>>().map(Self)
    }

    /// The value of `columns`, which is null when nothing is said.
    pub fn print(&self) -> Value {
        let entries = self.0.iter().map(|named| (named.key.as_str(), named.print()));
        if self.is_empty() { Value::Null } else { entries.collect() }
    }
}

impl Named {
    fn read(key: &str, node: &Node) -> Result<Self> {
        let key = key.to_owned();
        if !node.is_mapping() {
            return Ok(Self { key, headings: headings(node)?, unit: None, scale: None });
        }
        node.keys(&["name", "unit", "scale"])?;
        let scale = |node: &Node| match node.number()? {
            0.0 => Err(node.error("a scale of zero would erase the column")),
            scale => Ok(scale),
        };
        Ok(Self {
            key,
            headings: node.optional("name", headings)?.unwrap_or_default(),
            unit: node.optional("unit", Node::text)?,
            scale: node.optional("scale", scale)?,
        })
    }

    fn print(&self) -> Value {
        let name = match &self.headings[..] {
            [] => Value::Null,
            [only] => json!(only),
            both => json!(both),
        };
        if self.unit.is_none() && self.scale.is_none() {
            return name;
        }
        json!({"name": name, "unit": self.unit, "scale": self.scale})
    }
}

fn headings(node: &Node) -> Result<Vec<String>> {
    let items = if node.is_list() { node.items()? } else { vec![node.clone()] };
    let headings = items.iter().map(Node::text).collect::<Result<Vec<_>>>()?;
    if !(1..=2).contains(&headings.len()) || headings.iter().any(|name| name.trim().is_empty()) {
        return Err(node.error("expected a heading, or two as in [sec, nanosec] or [date, time]"));
    }
    Ok(headings)
}
