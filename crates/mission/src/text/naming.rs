//! The key `columns`, by which a mission file names and scales the columns of a table.

use super::columns::{Wanted, ends_with_path, name_and_unit};
use super::quoted;
use crate::names;

/// What a mission says of a table's columns. By default, nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Naming(pub Vec<Named>);

/// What it says of one column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Named {
    pub key: String,
    /// None to find it by its usual names, and two for a value that is written in two parts.
    pub headings: Vec<String>,
    pub unit: Option<String>,
    pub scale: Option<f64>,
}

impl Naming {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What is said of each of `columns`. The error is the cause.
    pub(super) fn of(&self, columns: &[Wanted]) -> Result<Vec<Option<&Named>>, String> {
        let mut said = vec![None; columns.len()];
        for named in &self.0 {
            let key = named.key.as_str();
            let own = columns.iter().position(|column| column.name == key);
            let index = own.or_else(|| columns.iter().position(|c| c.names().any(|n| n == key)));
            let index = index.ok_or_else(|| unknown_key(key, columns))?;
            if said[index].replace(named).is_some() {
                return Err(format!(
                    "`columns` in the mission names `{}` twice",
                    columns[index].name
                ));
            }
        }
        Ok(said)
    }
}

fn unknown_key(key: &str, columns: &[Wanted]) -> String {
    let known = Vec::from_iter(columns.iter().map(|column| column.name));
    format!(
        "`columns` in the mission has the unknown key {}; each key is one of {}, and its value is \
         this file's heading{}",
        quoted(key),
        known.join(", "),
        names::suggestion(key, known.iter().copied())
    )
}

/// The headings that fit a typed one best: to the letter, else loosely, else by their path's end.
pub(super) fn find_typed(typed: &str, headings: &[String]) -> Vec<usize> {
    let (name, unit) = name_and_unit(typed);
    let looseness = |heading: &String| {
        let (other, other_unit) = name_and_unit(heading);
        let unit_fits = unit.is_empty() || unit == other_unit;
        let is_alike = !name.is_empty() && unit_fits;
        let fits = [
            heading == typed,
            is_alike && other == name,
            is_alike && ends_with_path(&other, &name),
        ];
        fits.iter().position(|&fits| fits)
    };
    let ranks = Vec::from_iter(headings.iter().map(looseness));
    let best = ranks.iter().flatten().min().copied();
    (0..headings.len()).filter(|&index| best.is_some() && ranks[index] == best).collect()
}
