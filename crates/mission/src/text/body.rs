//! The rows below a table's header.

use std::cell::{Cell, RefCell};

use estimator::Stamp;
use rayon::prelude::*;

use super::clock::Timed;
use super::header::is_number;
use super::row::{is_blank, number};
use super::split::{BLOCK_BYTES, blocks_of_lines, split_plain, split_quoted};
use super::{Row, Table};
use crate::{Error, Result, Warning};

/// What the rows read so far have shown of how the file is written.
#[derive(Default)]
pub(super) struct Habits {
    /// The decimal mark, and the line that first used it.
    pub decimal_mark: Cell<Option<(u8, usize)>>,
    /// Some number has a comma that cannot be a thousands separator.
    pub comma_is_decimal: Cell<bool>,
    pub zone_assumed: Cell<bool>,
    /// The time of the row that is being read, once the reader has asked for it.
    pub stamp: Cell<Option<Stamp>>,
    pub times: RefCell<Vec<Timed>>,
}

impl Habits {
    /// The line of the first comma, if every one could be a thousands separator.
    fn doubtful_comma(&self) -> Option<usize> {
        let (mark, line) = self.decimal_mark.get()?;
        (mark == b',' && !self.comma_is_decimal.get()).then_some(line)
    }
}

impl Table {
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
        if let Some(line) = habits.doubtful_comma() {
            let doubt = "every comma in a number could be a thousands separator";
            if self.separator == b',' {
                return Err(Error::at(
                    &self.path,
                    line,
                    format!("{doubt}: use a decimal point, and no separator"),
                ));
            }
            warnings.push(
                Error::at(&self.path, line, format!("{doubt}; it is read as a decimal mark"))
                    .to_string(),
            );
        }
        warnings.extend(self.check_times(&habits.times.take())?);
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
            (!habits.zone_assumed.get() && habits.doubtful_comma().is_none()).then_some((
                values,
                habits.decimal_mark.get(),
                habits.times.take(),
            ))
        });
        let blocks: Vec<_> = blocks.collect::<Option<_>>()?;
        let uses = |mark| blocks.iter().any(|block| block.1.is_some_and(|used| used.0 == mark));
        let times = Vec::from_iter(blocks.iter().flat_map(|block| &block.2).copied());
        if uses(b'.') && uses(b',') || self.check_times(&times) != Ok(None) {
            return None;
        }
        let mut values = Vec::with_capacity(blocks.iter().map(|block| block.0.len()).sum());
        blocks.into_iter().for_each(|(block, ..)| values.extend(block));
        Some(values)
    }

    /// Whether more lines than this are neither blank nor comments.
    pub(crate) fn has_more_rows_than(&self, most: usize) -> bool {
        let is_row = |text: &&str| !text.trim().is_empty() && !self.is_comment(text);
        self.text.len() > 2 * most && self.body().lines().filter(is_row).nth(most).is_some()
    }

    /// The text below the header.
    pub(super) fn body(&self) -> &str {
        self.text.splitn(self.header_line + 1, '\n').nth(self.header_line).unwrap_or_default()
    }

    /// The cells of the lines that are whole rows, for a look at how a column is written.
    pub(super) fn raw_rows(&self) -> impl Iterator<Item = Vec<String>> {
        let mut plain = Vec::new();
        let rows =
            self.body().lines().filter(|text| !self.is_comment(text)).filter_map(move |text| {
                if split_plain(text, self.separator, &mut plain) {
                    return Some(Vec::from_iter(plain.iter().map(|&cell| cell.to_owned())));
                }
                split_quoted(text, &mut std::iter::empty(), self.separator).ok()
            });
        let is_row =
            |cells: &Vec<String>| *cells != self.headings && cells.iter().any(|c| !c.is_empty());
        rows.filter(is_row).map(|mut cells| {
            cells.resize(self.headings.len(), String::new());
            cells
        })
    }

    /// The filled cells at one index of the file.
    pub(super) fn cells_of(&self, index: usize) -> impl Iterator<Item = String> {
        self.raw_rows()
            .map(move |mut cells| cells.swap_remove(index))
            .filter(|cell| !is_blank(cell))
    }

    /// The cells of a column that are plain numbers, in the unit that it names, if any.
    pub(crate) fn numbers(&self, column: usize) -> Vec<f64> {
        let Some(place) = self.places[column] else { return Vec::new() };
        let cells = self.cells_of(place.index);
        let numbers = cells.filter_map(|cell| number(&cell));
        numbers.map(|number| number * place.unit.unwrap_or(1.0)).collect()
    }

    /// Whether a row of a table of many topics holds nothing of those that are read.
    fn is_of_another_topic(&self, cells: &[&str]) -> bool {
        let mut readings = self.places.iter().skip(1).flatten().peekable();
        readings.peek().is_some() && readings.all(|place| cells[place.index].is_empty())
    }

    fn read_lines<T>(
        &self,
        text: &str,
        habits: &Habits,
        mut read: impl FnMut(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut values = Vec::new();
        let mut lines = text.lines().zip(self.header_line + 1..);
        let (mut plain, is_of_many_topics) = (Vec::new(), self.is_of_many_topics());
        while let Some((text, line)) = lines.next() {
            if self.is_comment(text) {
                continue;
            }
            let fail = |cause| Error::at(&self.path, line, cause);
            let unquoted;
            let borrowed: Vec<&str>;
            let cells = if split_plain(text, self.separator, &mut plain) {
                &plain
            } else {
                let mut swallowed = None;
                let more = lines.by_ref().inspect(|&(next, number)| {
                    swallowed = swallowed
                        .or((self.is_as_wide(text) && self.is_as_wide(next)).then_some(number));
                });
                unquoted = split_quoted(text, &mut more.map(|(text, _)| text), self.separator)
                    .map_err(fail)?;
                if let Some(row) = swallowed {
                    return Err(fail(format!(
                        "a quote opens here and takes in the row on line {row}"
                    )));
                }
                borrowed = unquoted.iter().map(String::as_str).collect();
                &borrowed
            };
            if !cells.iter().all(|cell| cell.is_empty()) && *cells != self.headings {
                self.check_width(cells).map_err(fail)?;
                if !(is_of_many_topics && self.is_of_another_topic(cells)) {
                    let value = read(&Row { table: self, habits, cells, line });
                    values.push(value.map_err(|error| self.hint_at_units(error, cells, line))?);
                    let timed = |stamp| Timed { stamp, line, series: self.series_of(cells) };
                    habits.times.borrow_mut().extend(habits.stamp.take().map(timed));
                }
            }
        }
        Ok(values)
    }

    /// Adds to the error of a row that is more likely the header's second line.
    fn hint_at_units(&self, mut error: Error, cells: &[&str], line: usize) -> Error {
        if line == self.header_line + 1 && !cells.iter().any(|cell| is_number(cell)) {
            error.cause +=
                "; if this is a row of units, move each into its heading, as in `vx [mm/s]`";
        }
        error
    }

    /// Whether a line has separators enough for a whole row.
    fn is_as_wide(&self, line: &str) -> bool {
        line.bytes().filter(|&byte| byte == self.separator).count() + 1 >= self.headings.len()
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
