//! Finding the wanted columns in a header, whatever its case, padding, order and units.

use super::{Quantity, quoted};

/// A column that a reader wants.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// In lower case, with underscores.
    pub name: &'static str,
    /// What it measures.
    pub quantity: Quantity,
    /// Whether a file without it is refused.
    pub required: bool,
}

impl Column {
    /// A column that must be there.
    pub const fn required(name: &'static str, quantity: Quantity) -> Self {
        Self { name, quantity, required: true }
    }

    /// A column that may be absent.
    pub const fn optional(name: &'static str, quantity: Quantity) -> Self {
        Self { name, quantity, required: false }
    }

    /// Whether `heading` is this column, and if so the unit it names, which may be empty.
    fn unit_in(&self, heading: &str) -> Option<String> {
        let (name, unit) = name_and_unit(heading);
        let synonyms: &[&str] = if self.name == "time" { &["timestamp", "stamp"] } else { &[] };
        [self.name].iter().chain(synonyms).find_map(|known| {
            if name.replace('_', "") == known.replace('_', "") {
                return Some(unit.clone());
            }
            let suffix = name.strip_prefix(known)?.strip_prefix(['_', '/'])?;
            let suffix = suffix.trim_start_matches(['_', '/']);
            let is_unit = self.quantity != Quantity::Plain && self.quantity.scale(suffix).is_some();
            (is_unit && unit.is_empty()).then(|| suffix.to_owned())
        })
    }

    pub(super) fn matches(&self, heading: &str) -> bool {
        self.unit_in(heading).is_some()
    }
}

/// Where a wanted column is in the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub index: usize,
    /// The size in SI of the unit that the header names.
    pub scale: Option<f64>,
}

/// `Yaw Rate [deg/s]` gives `yaw_rate` and `deg/s`.
pub(super) fn name_and_unit(heading: &str) -> (String, String) {
    let heading = heading.to_lowercase();
    let (name, unit) = heading.split_once(['[', '(']).unwrap_or((&heading, ""));
    let tidy = |text: &str| {
        let words = text.split(|c: char| c.is_whitespace() || "_-".contains(c));
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
    };
    (tidy(name.trim_matches('\'')), tidy(unit.trim_end().trim_end_matches([']', ')'])))
}

/// Where `column` is among `headings`. The error is the cause.
pub(super) fn place(column: &Column, headings: &[String]) -> Result<Option<Place>, String> {
    // Beside `time`, a column `timestamp` or `time_ms` is just an extra one.
    let is_exact = |heading: &String| name_and_unit(heading).0 == column.name;
    let has_exact = headings.iter().any(is_exact);
    let candidates = headings.iter().enumerate().filter(|(_, h)| !has_exact || is_exact(h));
    let mut found = candidates.filter_map(|(index, h)| Some((index, column.unit_in(h)?)));
    let Some((index, unit)) = found.next() else { return Ok(None) };
    let heading = quoted(&headings[index]);
    if let Some((other, _)) = found.next() {
        let other = quoted(&headings[other]);
        return Err(format!("both {heading} and {other} are the column `{}`", column.name));
    }
    if unit.is_empty() {
        return Ok(Some(Place { index, scale: None }));
    }
    let scale = column.quantity.scale(&unit).ok_or_else(|| {
        format!("the unit of {heading} is not known: use one of {}", column.quantity.unit_names())
    })?;
    Ok(Some(Place { index, scale: Some(scale) }))
}
