//! Cutting the lines of a table into cells, and finding its header.

use std::path::Path;

use super::Column;
use crate::{Error, Result, limits};

/// A space stands for any run of blanks. Among equals the last wins.
const SEPARATORS: [u8; 5] = [b' ', b'|', b'\t', b';', b','];

/// What a spreadsheet writes for a failed formula. A row that starts so is no comment.
const CELL_ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// Text is shared among the cores in blocks of about this size.
pub(super) const BLOCK_BYTES: usize = 1 << 17;

pub(super) fn blocks_of_lines(mut text: &str) -> Vec<&str> {
    let mut blocks = Vec::new();
    while let Some(extra) = text.bytes().skip(BLOCK_BYTES).position(|byte| byte == b'\n') {
        let (block, rest) = text.split_at(BLOCK_BYTES + extra + 1);
        blocks.push(block);
        text = rest;
    }
    blocks.push(text);
    blocks
}

/// [`str::trim`], but quick for the usual cell, which has no padding.
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim(),
    }
}

pub(super) fn is_comment(line: &str) -> bool {
    if line.as_bytes().first().is_some_and(u8::is_ascii_digit) {
        return false;
    }
    let line = line.trim_start();
    let is_cell_error =
        || CELL_ERRORS.iter().any(|error| line.trim_start_matches('"').starts_with(error));
    let is_marked =
        line.starts_with(['#', '%']) || line.starts_with("//") || line.starts_with("\"#");
    is_marked && !is_cell_error()
}

/// Splits a line into trimmed cells, or returns false if it has quotes or is too long.
pub(super) fn split_plain<'a>(line: &'a str, separator: u8, cells: &mut Vec<&'a str>) -> bool {
    cells.clear();
    if line.len() > limits::ROW_BYTES {
        return false;
    }
    if separator == b' ' {
        cells.extend(line.split_whitespace());
        return !line.contains('"');
    }
    let mut start = 0;
    for (at, byte) in line.bytes().enumerate() {
        if byte == separator {
            cells.push(trimmed(&line[start..at]));
            start = at + 1;
        } else if byte == b'"' {
            return false;
        }
    }
    cells.push(trimmed(&line[start..]));
    true
}

/// Splits a row with quotes, taking `more` lines while a quoted cell is open.
pub(super) fn split_quoted(
    line: &str,
    more: &mut dyn Iterator<Item = &str>,
    separator: u8,
) -> std::result::Result<Vec<String>, String> {
    let mut row = Vec::new();
    let mut open = push_unpadded(&mut row, line, separator, false);
    while open && row.len() <= limits::ROW_BYTES {
        row.push(b' ');
        let line = more.next().ok_or("a quote opens here and is never closed")?;
        open = push_unpadded(&mut row, line, separator, true);
    }
    if row.len() > limits::ROW_BYTES {
        return Err(format!("this row is over the limit of {} bytes", limits::ROW_BYTES));
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(separator).buffer_capacity(256);
    let mut record = csv::StringRecord::new();
    builder.from_reader(&row[..]).read_record(&mut record).map_err(|error| error.to_string())?;
    Ok(record.iter().map(|cell| cell.trim().to_owned()).collect())
}

/// Copies a line without the blanks before each cell, which would hide its opening quote.
/// Returns whether it ends inside quotes.
fn push_unpadded(row: &mut Vec<u8>, line: &str, separator: u8, mut open: bool) -> bool {
    let (mut at_start, mut just_closed) = (!open, false);
    for byte in line.bytes() {
        if at_start && (byte == b' ' || (byte == b'\t' && separator != b'\t')) {
            continue;
        }
        let toggles = byte == b'"' && (open || at_start || just_closed);
        just_closed = toggles && open;
        open ^= toggles;
        at_start = !open && byte == separator;
        row.push(byte);
    }
    open
}

/// The header's line, the separator and the headings.
pub(super) fn find_header(
    text: &str,
    columns: &[Column],
    path: &Path,
) -> Result<(usize, u8, Vec<String>)> {
    let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let (mut best, mut first_row, mut titles) = (None, None, 0);
    for (line, number) in lines.take(100 * limits::TITLE_LINES) {
        // NumPy and gnuplot write the header as a comment.
        let bare = line.trim_start_matches([' ', '#', '%']);
        let candidate = SEPARATORS.iter().filter_map(|&s| Candidate::new(bare, s, columns));
        if let Some(candidate) = candidate.max_by_key(Candidate::rank) {
            let rank = (
                candidate.complete,
                candidate.complete && !is_comment(line),
                candidate.known,
                !is_comment(line),
            );
            if best.as_ref().is_none_or(|(other, _, _)| rank >= *other) {
                best = Some((rank, number, candidate));
            }
        } else if !is_comment(line) {
            first_row.get_or_insert(number);
            titles += 1;
            let has_digit = line.bytes().any(|byte| byte.is_ascii_digit());
            let complete = best.as_ref().is_some_and(|((complete, ..), ..)| *complete);
            if (complete && has_digit) || titles > limits::TITLE_LINES {
                break;
            }
        }
    }
    best.map(|(_, line, header)| (line, header.separator, header.headings)).ok_or_else(|| {
        let names: Vec<_> = columns.iter().map(|column| column.name).collect();
        let expected = format!("a header with the column `{}` ({})", names[0], names.join(","));
        match first_row {
            Some(line) => Error::at(path, line, format!("expected {expected}")),
            None => Error::input(path, format!("is empty: expected {expected}")),
        }
    })
}

/// A line read as the header with one separator.
struct Candidate {
    separator: u8,
    headings: Vec<String>,
    complete: bool,
    known: usize,
}

impl Candidate {
    fn new(line: &str, separator: u8, columns: &[Column]) -> Option<Self> {
        let mut headings =
            split_quoted(line.trim_end(), &mut std::iter::empty(), separator).ok()?;
        if separator == b' ' {
            headings = join_units(headings.iter().flat_map(|cell| cell.split('\t')));
        }
        // A bracket that runs across another separator is not a unit.
        let has =
            |c: &Column| headings.iter().any(|h| c.matches(h) && !h.contains([',', ';', '\t']));
        if !has(&columns[0]) {
            return None;
        }
        let known = columns.iter().filter(|column| has(column)).count();
        let complete = known > 1 && columns.iter().all(|column| !column.required || has(column));
        Some(Self { separator, headings, complete, known })
    }

    fn rank(&self) -> (bool, usize) {
        (self.complete, self.known)
    }
}

/// Between spaces, `yaw [deg]` is still one heading.
fn join_units<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for word in words.filter(|word| !word.is_empty()) {
        match headings.last_mut() {
            Some(last) if word.starts_with(['[', '(']) => last.push_str(word),
            _ => headings.push(word.to_owned()),
        }
    }
    headings
}
