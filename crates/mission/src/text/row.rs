//! The cells of one row, read as numbers, times and names.

use std::fmt::Display;

use enclosure::Interval;
use estimator::Stamp;

use super::body::Habits;
use super::time::parse_time_in;
use super::{Table, quoted};
use crate::{Error, Result, limits, names};

/// What programs write for "no reading".
const BLANKS: [&str; 7] = ["nan", "na", "n/a", "#n/a", "null", "none", "-"];

fn is_blank(text: &str) -> bool {
    text.is_empty() || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

/// Whether a number such as `1,250` could be a whole one with a thousands separator.
fn may_be_thousands(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '−']).as_bytes();
    digits.len() <= 7 && matches!(digits, [b'1'..=b'9', .., b',', _, _, b'0'..=b'9'])
}

/// One row of a [`Table`].
pub struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) habits: &'a Habits,
    pub(super) cells: &'a [&'a str],
    pub(super) line: usize,
}

impl Row<'_> {
    /// An error on this row's line.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::at(&self.table.path, self.line, cause)
    }

    /// A cell as it stands; empty when the column is absent.
    pub fn text(&self, column: usize) -> &str {
        self.table.places[column].map_or("", |place| self.cells[place.index])
    }

    /// A cell that holds a name, or `None` when it is empty or says so, as `NA` does.
    pub fn label(&self, column: usize) -> Result<Option<&str>> {
        let text = self.text(column);
        if is_blank(text) {
            return Ok(None);
        }
        names::check_label(text).map_err(|cause| self.error(cause))?;
        Ok(Some(text))
    }

    /// A time, exactly.
    pub fn time(&self, column: usize) -> Result<Stamp> {
        let text = self.text(column);
        if text.is_empty() {
            return Err(self.fault(column, "is empty"));
        }
        let scale = self.table.places[column].and_then(|place| place.scale);
        let unit = scale.map(|scale| 9 + scale.log10().round() as i32);
        let time = parse_time_in(text, unit).map_err(|cause| self.error(cause))?;
        if time.zone_assumed {
            self.habits.zone_assumed.set(true);
        }
        // Times often have a format of their own. Only one like `1,250` could be a thousand.
        if text.len() <= 7 && matches!(text.as_bytes(), [_, .., b'.' | b',', _, _, _]) {
            self.keep_decimal_mark(text)?;
        } else if text.contains(',') {
            self.habits.comma_is_decimal.set(true);
        }
        Ok(time.stamp)
    }

    /// A finite number in SI units, or `None` for no reading.
    pub fn optional(&self, column: usize) -> Result<Option<f64>> {
        let Some(value) = self.unscaled(column)? else { return Ok(None) };
        if value.abs() > limits::MAGNITUDE {
            return Err(self.fault(column, "is infinite or too large"));
        }
        Ok(Some(value * self.scale(column)))
    }

    /// A finite number in SI units.
    pub fn number(&self, column: usize) -> Result<f64> {
        self.optional(column)?.ok_or_else(|| self.fault(column, "is not a number"))
    }

    /// The interval between two cells, widened to hold their decimals. An end may be infinite.
    pub fn interval(&self, low: usize, high: usize) -> Result<Interval> {
        let end = |column| -> Result<Interval> {
            let value =
                self.unscaled(column)?.ok_or_else(|| self.fault(column, "is not a number"))?;
            let side =
                if column == low { [value, f64::INFINITY] } else { [f64::NEG_INFINITY, value] };
            let (side, scale) = (Interval::from(side).widen_ulp(), self.scale(column));
            Ok(if scale == 1.0 { side } else { side * Interval::point(scale).widen_ulp() })
        };
        let interval = end(low)?.intersect(end(high)?);
        if interval.is_empty() {
            return Err(self.fault(low, &format!("is above `{}`", self.table.name(high))));
        }
        Ok(interval)
    }

    /// An error that shows a cell.
    pub fn fault(&self, column: usize, what: &str) -> Error {
        match (self.table.name(column), self.text(column)) {
            (name, "") => self.error(format!("`{name}` is empty")),
            (name, text) => self.error(format!("{} in the column `{name}` {what}", quoted(text))),
        }
    }

    fn scale(&self, column: usize) -> f64 {
        self.table.places[column].and_then(|place| place.scale).unwrap_or(1.0)
    }

    fn unscaled(&self, column: usize) -> Result<Option<f64>> {
        let text = self.text(column);
        let value = match text.parse::<f64>() {
            Ok(value) => value,
            Err(_) if is_blank(text) => return Ok(None),
            Err(_) => (text.replace(',', ".").replace('−', "-").parse())
                .map_err(|_| self.fault(column, "is not a number"))?,
        };
        self.keep_decimal_mark(text)?;
        Ok((!value.is_nan()).then_some(value))
    }

    fn keep_decimal_mark(&self, text: &str) -> Result<()> {
        let Some(mark) = text.bytes().find(|byte| matches!(byte, b'.' | b',')) else {
            return Ok(());
        };
        if mark == b',' && !may_be_thousands(text) {
            self.habits.comma_is_decimal.set(true);
        }
        match self.habits.decimal_mark.get() {
            None => self.habits.decimal_mark.set(Some((mark, self.line))),
            Some((first, line)) if first != mark => {
                return Err(self.error(format!(
                    "{} is ambiguous, since line {line} has `{}` for its decimal mark: \
                     keep to one mark, with no thousands separator",
                    quoted(text),
                    char::from(first)
                )));
            }
            Some(_) => {}
        }
        Ok(())
    }
}
