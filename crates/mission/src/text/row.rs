//! The cells of one row, read as numbers, degrees and names.

use std::fmt::Display;

use enclosure::Interval;

use super::body::Habits;
use super::degrees::{Written, in_range, is_negative_side};
use super::places::{Place, as_yaml};
use super::{Table, quoted};
use crate::{Error, Result, limits, names};

/// What programs write for "no reading".
const BLANKS: [&str; 7] = ["nan", "na", "n/a", "#n/a", "null", "none", "-"];

pub(super) fn is_blank(text: &str) -> bool {
    text.is_empty() || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

/// Whether a number such as `1,250` could be a whole one with a thousands separator.
fn may_be_thousands(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '−']).as_bytes();
    digits.len() <= 7 && matches!(digits, [b'1'..=b'9', .., b',', _, _, b'0'..=b'9'])
}

/// A number with either decimal mark and either minus sign, for a look at what a column holds.
pub(super) fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").replace('−', "-").parse().ok()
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

    /// Its first line in the file, counted from one.
    pub(crate) fn line(&self) -> usize {
        self.line
    }

    /// Every cell, one for each of the table's headings.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.table.headings.len()).map(|index| self.cells.get(index).copied().unwrap_or(""))
    }

    /// Yes or no, in any usual spelling, or `None` for no reading.
    pub(crate) fn flag(&self, column: usize) -> Result<Option<bool>> {
        let is = |words: [&str; 5]| words.iter().any(|w| w.eq_ignore_ascii_case(self.text(column)));
        match self.optional(column) {
            Ok(None) => Ok(None),
            Ok(Some(bit @ (0.0 | 1.0))) => Ok(Some(bit == 1.0)),
            _ if is(["true", "t", "yes", "y", "valid"]) => Ok(Some(true)),
            _ if is(["false", "f", "no", "n", "invalid"]) => Ok(Some(false)),
            _ => Err(self.fault(column, "is neither 0 nor 1")),
        }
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

    /// A finite number in SI units, or `None` for no reading. A latitude or a longitude is in
    /// signed degrees.
    pub fn optional(&self, column: usize) -> Result<Option<f64>> {
        let Some(place) = &self.table.places[column] else { return Ok(None) };
        if self.table.columns[column].quantity.is_degrees() {
            return self.degrees(column, place);
        }
        let Some(value) = self.unscaled(column)? else { return Ok(None) };
        let scaled = value * place.unit.unwrap_or(1.0) * place.scale;
        if value.abs().max(scaled.abs()) > limits::MAGNITUDE {
            return Err(self.fault(column, "is infinite or too large"));
        }
        Ok(Some(scaled))
    }

    fn degrees(&self, column: usize, place: &Place) -> Result<Option<f64>> {
        let (text, quantity) = (self.text(column), self.table.columns[column].quantity);
        if is_blank(text) || text.parse().is_ok_and(f64::is_nan) {
            return Ok(None);
        }
        let fault = |cause: String| self.fault(column, &cause);
        let mut written = Written::read(text, quantity).map_err(fault)?;
        self.keep_decimal_mark(text)?;
        if let Some((index, _)) = place.part {
            let (side, own) =
                (is_negative_side(self.cells[index], quantity), written.is_negative_side);
            written.is_negative_side = side.filter(|&side| own.is_none_or(|own| own == side));
            if written.is_negative_side.is_none() {
                let heading = quoted(&self.table.headings[index]);
                return Err(fault(format!("has no hemisphere that fits it in {heading}")));
            }
        }
        let unit = place.unit.unwrap_or(1.0);
        // A cell that names its hemisphere is not turned again by a heading such as `lon [°W]`.
        let unit = if written.is_negative_side.is_some() { unit.abs() } else { unit };
        let value = written.value(place.is_ddmm).map_err(fault)? * unit * place.scale;
        let advice = || {
            let (name, heading) =
                (self.table.name(column), as_yaml(&self.table.headings[place.index]));
            let (what, how) = match value.abs() {
                ..=18_000.0 => ("NMEA's degrees and minutes, ddmm.mmmm", "unit: ddmm"),
                _ => ("in 1e-7 degrees", "scale: 1e-7"),
            };
            format!(
                "if it is {what}, write `columns: {{{name}: {{name: {heading}, {how}}}}}` in the mission"
            )
        };
        in_range(value, quantity).map(Some).map_err(|cause| fault(cause + &advice()))
    }

    /// A finite number in SI units.
    pub fn number(&self, column: usize) -> Result<f64> {
        self.optional(column)?.ok_or_else(|| self.fault(column, "is not a number"))
    }

    /// The interval between two cells, widened to hold their decimals. An end may be infinite.
    pub fn interval(&self, low: usize, high: usize) -> Result<Interval> {
        let end = |column, is_low: bool| -> Result<Interval> {
            let value =
                self.unscaled(column)?.ok_or_else(|| self.fault(column, "is not a number"))?;
            let factors = self.factors(column);
            let opens_upward = is_low == (factors[1] > 0.0);
            let side =
                if opens_upward { [value, f64::INFINITY] } else { [f64::NEG_INFINITY, value] };
            let scaled = |side, factor| side * Interval::point(factor).widen_ulp();
            let factors = factors.into_iter().filter(|&factor| factor != 1.0);
            Ok(factors.fold(Interval::from(side).widen_ulp(), scaled))
        };
        let mut interval = end(low, true)?.intersect(end(high, false)?);
        // A negative scale makes the lower end the higher.
        if interval.is_empty() && self.factors(low)[1] < 0.0 {
            interval = end(low, false)?.intersect(end(high, true)?);
        }
        if interval.is_empty() {
            return Err(self.fault(low, &format!("is above `{}`", self.table.name(high))));
        }
        Ok(interval)
    }

    /// An interval that holds the decimal of a cell, in SI units.
    pub(crate) fn enclosure(&self, column: usize) -> Result<Interval> {
        self.number(column)?;
        self.interval(column, column)
    }

    /// An error that shows a cell.
    pub fn fault(&self, column: usize, what: &str) -> Error {
        match (self.table.name(column), self.text(column)) {
            (name, "") => self.error(format!("`{name}` is empty")),
            (name, text) => self.error(format!("{} in the column `{name}` {what}", quoted(text))),
        }
    }

    /// The size of a column's unit, and its scale.
    fn factors(&self, column: usize) -> [f64; 2] {
        self.table.places[column].map_or([1.0; 2], |place| [place.unit.unwrap_or(1.0), place.scale])
    }

    fn unscaled(&self, column: usize) -> Result<Option<f64>> {
        let text = self.text(column);
        let value = match text.parse::<f64>() {
            Ok(value) => value,
            Err(_) if is_blank(text) => return Ok(None),
            Err(_) => number(text).ok_or_else(|| self.fault(column, "is not a number"))?,
        };
        self.keep_decimal_mark(text)?;
        Ok((!value.is_nan()).then_some(value))
    }

    pub(super) fn keep_decimal_mark(&self, text: &str) -> Result<()> {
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
