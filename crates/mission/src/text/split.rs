//! Cutting the lines of a table into cells.

use crate::limits;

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
) -> Result<Vec<String>, String> {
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
    // A CSV reader takes longer to set up than a short table takes to read.
    let mut cells = Vec::new();
    let is_simple =
        separator != b' ' && !line.is_empty() && !line.contains(['\r', '\n', '\u{feff}']);
    if is_simple && split_plain(line, separator, &mut cells) {
        return Ok(cells.into_iter().map(str::to_owned).collect());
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
