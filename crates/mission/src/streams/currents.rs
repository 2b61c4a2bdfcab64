//! Files of an electric sensor: `time,current` or `time,detected`.

use std::path::Path;

use estimator::{ElectricSample, Signal};

use super::{TIME, check_span};
use crate::text::print::Rows;
use crate::text::{Column, Quantity, Row, Table};
use crate::{Result, Warning};

const COLUMNS: [Column; 3] = [
    TIME,
    Column::optional("current", Quantity::Plain),
    Column::optional("detected", Quantity::Plain),
];
const CURRENT: usize = 1;
const DETECTED: usize = 2;

pub(super) fn read(path: &Path, warnings: &mut Vec<Warning>) -> Result<Vec<ElectricSample>> {
    let table = Table::open(path, &COLUMNS, warnings)?;
    if !table.has(CURRENT) && !table.has(DETECTED) {
        let mut error = table.missing(CURRENT);
        error.cause += ", nor one named `detected`";
        return Err(error);
    }
    let rows = table.rows_in_parallel(warnings, |row| {
        let stamp = row.time(0)?;
        Ok(signal(row)?.map(|signal| ElectricSample { stamp, signal }))
    })?;
    let samples: Vec<_> = rows.iter().flatten().copied().collect();
    if samples.len() < rows.len() {
        let cause = format!("{} rows below hold no reading", rows.len() - samples.len());
        warnings.push(table.error(cause).to_string());
    }
    check_span(&table, samples.iter().map(|sample| sample.stamp))?;
    Ok(samples)
}

/// The current where a row has one, since it says more than the bit.
fn signal(row: &Row) -> Result<Option<Signal>> {
    if let Some(current) = row.optional(CURRENT)? {
        return Ok(Some(Signal::Current(current)));
    }
    let is = |words: [&str; 2]| words.iter().any(|w| w.eq_ignore_ascii_case(row.text(DETECTED)));
    match row.optional(DETECTED) {
        Ok(None) => Ok(None),
        Ok(Some(bit @ (0.0 | 1.0))) => Ok(Some(Signal::Detected(bit == 1.0))),
        _ if is(["true", "yes"]) => Ok(Some(Signal::Detected(true))),
        _ if is(["false", "no"]) => Ok(Some(Signal::Detected(false))),
        _ => Err(row.fault(DETECTED, "is neither 0 nor 1")),
    }
}

pub(crate) fn print_currents(samples: &[ElectricSample]) -> Rows {
    let is_bit = |sample: &ElectricSample| matches!(sample.signal, Signal::Detected(_));
    let (bits, only_bits) = (samples.iter().any(is_bit), samples.iter().all(is_bit));
    let mixed = bits && !only_bits;
    let mut rows = Rows::new(b',');
    let header = match (mixed, bits) {
        (true, _) => "time,current,detected",
        (_, true) => "time,detected",
        _ => "time,current",
    };
    rows.word(header).end();
    for sample in samples {
        let row = rows.time(sample.stamp);
        match sample.signal {
            Signal::Current(current) if mixed => row.exact(current).word(""),
            Signal::Current(current) => row.exact(current),
            Signal::Detected(bit) if mixed => row.word("").flag(bit),
            Signal::Detected(bit) => row.flag(bit),
        }
        .end();
    }
    rows
}
