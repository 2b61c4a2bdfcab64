//! Tables as people save them.
//!
//! The header is the first line on which some separator sets the key column apart. That settles
//! the separator, and what is above it is a title. A file keeps to one decimal mark, so a
//! thousands separator is never mistaken for one.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::columns::{self, Column, Place};
use super::split::find_header;
use super::{quoted, read_text};
use crate::{Error, Result, Warning, limits, names};

/// A table with its header read. Columns are addressed by their index among those asked for.
pub struct Table {
    pub(super) path: PathBuf,
    pub(super) text: String,
    pub(super) columns: Vec<Column>,
    pub(super) places: Vec<Option<Place>>,
    pub(super) headings: Vec<String>,
    pub(super) separator: u8,
    pub(super) header_line: usize,
}

impl Table {
    /// Opens a file and finds `columns` in it. The first of them is the key that marks the header.
    pub fn open(path: &Path, columns: &[Column], warnings: &mut Vec<Warning>) -> Result<Self> {
        let text = read_text(path, limits::TABLE_BYTES, warnings)?;
        // An accented name is the same name whether its accent is a character of its own or not.
        let text = if text.is_ascii() { text } else { text.nfc().collect() };
        let (header_line, separator, headings) = find_header(&text, columns, path)?;
        let places = columns.iter().map(|column| columns::place(column, &headings));
        let places = places.collect::<std::result::Result<_, _>>();
        let table = Self {
            path: path.to_owned(),
            text,
            columns: columns.to_vec(),
            places: places.map_err(|cause| Error::at(path, header_line, cause))?,
            headings,
            separator,
            header_line,
        };
        if let Some(column) =
            (0..columns.len()).find(|&column| columns[column].required && !table.has(column))
        {
            return Err(table.missing(column));
        }
        table.check_comments()?;
        warnings.extend(table.units_in_comments());
        Ok(table)
    }

    /// Whether the file has this column.
    pub fn has(&self, column: usize) -> bool {
        self.places[column].is_some()
    }

    /// Whether the header names this column's unit.
    pub fn has_unit(&self, column: usize) -> bool {
        self.places[column].is_some_and(|place| place.scale.is_some())
    }

    /// The name that a column was asked for by.
    pub fn name(&self, column: usize) -> &'static str {
        self.columns[column].name
    }

    /// An error on the header's line.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::at(&self.path, self.header_line, cause)
    }

    /// The error for an absent column.
    pub fn missing(&self, column: usize) -> Error {
        let found = quoted(&self.headings.join(", "));
        self.error(format!("there is no column `{}` among {found}", self.name(column)))
    }

    /// The heading of an unused column that looks like a misspelling of this absent one.
    pub fn lookalike(&self, column: usize) -> Option<&str> {
        let wanted = self.name(column);
        let alike = |heading: &str| {
            let name = columns::name_and_unit(heading).0;
            name.starts_with(&format!("{wanted}_"))
                || (wanted.len() > 2 && names::nearest(&name, [wanted]).is_some())
        };
        self.unused_headings().find(|heading| alike(heading))
    }

    /// The headings of the columns that were not asked for.
    pub fn unused_headings(&self) -> impl Iterator<Item = &str> {
        let used = |index| self.places.iter().flatten().any(|place| place.index == index);
        let unused = self.headings.iter().enumerate().filter(move |&(index, _)| !used(index));
        unused.map(|(_, heading)| heading.as_str()).filter(|heading| !heading.is_empty())
    }
}
