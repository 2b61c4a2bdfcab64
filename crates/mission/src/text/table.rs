//! Tables as people save them.
//!
//! The header is the first line on which some separator sets the key column apart. That settles
//! the separator, and what is above it is a title. A file keeps to one decimal mark, so a
//! thousands separator is never mistaken for one.

use std::cell::Cell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use super::columns::{self, Column, Place};
use super::split::{
    BLOCK_BYTES, blocks_of_lines, find_header, is_comment, split_plain, split_quoted,
};
use super::{Row, quoted, read_text};
use crate::{Error, Result, Warning, limits, names};

/// A table with its header read. Columns are addressed by their index among those asked for.
pub struct Table {
    pub(super) path: PathBuf,
    text: String,
    columns: Vec<Column>,
    pub(super) places: Vec<Option<Place>>,
    headings: Vec<String>,
    separator: u8,
    header_line: usize,
}

/// What the rows read so far have shown of how the file is written.
#[derive(Default)]
pub(super) struct Habits {
    /// The decimal mark, and the line that first used it.
    pub decimal_mark: Cell<Option<(u8, usize)>>,
    pub zone_assumed: Cell<bool>,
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
        match (0..columns.len()).find(|&column| columns[column].required && !table.has(column)) {
            Some(column) => Err(table.missing(column)),
            None => Ok(table),
        }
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
        let used = |index| self.places.iter().flatten().any(|place| place.index == index);
        let wanted = self.name(column);
        let alike = |heading: &str| {
            let name = columns::name_and_unit(heading).0;
            name.starts_with(&format!("{wanted}_"))
                || (wanted.len() > 2 && names::nearest(&name, [wanted]).is_some())
        };
        let mut unused = self.headings.iter().enumerate().filter(|&(index, _)| !used(index));
        unused.find(|(_, heading)| alike(heading)).map(|(_, heading)| heading.as_str())
    }

    /// Reads every row, passing over comments, empty rows and repeats of the header.
    pub fn rows<T>(
        &self,
        warnings: &mut Vec<Warning>,
        read: impl FnMut(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let habits = Habits::default();
        let mut values = self.read_lines(self.body(), &habits, read)?;
        if habits.zone_assumed.get() {
            let cause = "its times name no zone, and were read as UTC";
            warnings.push(Error::input(&self.path, cause).to_string());
        }
        values.shrink_to_fit();
        Ok(values)
    }

    /// As [`Self::rows`], on all cores. When there is anything to report, the table is read again
    /// in order, so no message depends on the threads.
    pub fn rows_in_parallel<T: Send>(
        &self,
        warnings: &mut Vec<Warning>,
        read: impl Fn(&Row) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.read_blocks(&read).map_or_else(|| self.rows(warnings, &read), Ok)
    }

    fn read_blocks<T: Send>(&self, read: &(impl Fn(&Row) -> Result<T> + Sync)) -> Option<Vec<T>> {
        // A quoted cell may run across the end of a block.
        let body =
            Some(self.body()).filter(|body| body.len() > BLOCK_BYTES && !body.contains('"'))?;
        let blocks = blocks_of_lines(body).into_par_iter().map(|block| {
            let habits = Habits::default();
            let values = self.read_lines(block, &habits, read).ok()?;
            (!habits.zone_assumed.get()).then_some((values, habits.decimal_mark.get()))
        });
        let blocks: Vec<_> = blocks.collect::<Option<_>>()?;
        let uses = |mark| blocks.iter().any(|block| block.1.is_some_and(|used| used.0 == mark));
        if uses(b'.') && uses(b',') {
            return None;
        }
        let mut values = Vec::with_capacity(blocks.iter().map(|block| block.0.len()).sum());
        blocks.into_iter().for_each(|(block, _)| values.extend(block));
        Some(values)
    }

    /// The text below the header.
    fn body(&self) -> &str {
        self.text.splitn(self.header_line + 1, '\n').nth(self.header_line).unwrap_or_default()
    }

    fn read_lines<T>(
        &self,
        text: &str,
        habits: &Habits,
        mut read: impl FnMut(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut values = Vec::new();
        let mut lines = text.lines().zip(self.header_line + 1..);
        let mut plain = Vec::new();
        while let Some((text, line)) = lines.next() {
            if is_comment(text) {
                continue;
            }
            let fail = |cause| Error::at(&self.path, line, cause);
            let unquoted;
            let borrowed: Vec<&str>;
            let cells = if split_plain(text, self.separator, &mut plain) {
                &plain
            } else {
                let more = &mut lines.by_ref().map(|(text, _)| text);
                unquoted = split_quoted(text, more, self.separator).map_err(fail)?;
                borrowed = unquoted.iter().map(String::as_str).collect();
                &borrowed
            };
            if !cells.iter().all(|cell| cell.is_empty()) && *cells != self.headings {
                self.check_width(cells).map_err(fail)?;
                values.push(read(&Row { table: self, habits, cells, line })?);
            }
        }
        Ok(values)
    }

    /// The first comment below the header that has as many cells as a row.
    pub fn commented_row(&self) -> Option<usize> {
        let mut cells = Vec::new();
        let mut lines = self.body().lines().zip(self.header_line + 1..);
        let row = lines.find(|(text, _)| {
            is_comment(text)
                && split_plain(text, self.separator, &mut cells)
                && cells.len() == self.headings.len()
        });
        row.map(|(_, line)| line)
    }

    fn check_width(&self, cells: &[&str]) -> std::result::Result<(), String> {
        let named = self.headings.iter().rposition(|h| !h.is_empty()).map_or(0, |last| last + 1);
        if cells.len() >= named && cells[named..].iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let hint = if cells.len() < named {
            "it may have been cut short"
        } else {
            "with decimal commas, separate the columns by semicolons"
        };
        Err(format!("this row has {} cells and the header has {named}; {hint}", cells.len()))
    }
}
