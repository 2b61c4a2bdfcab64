//! Tables of photographs, water samples and the like, whose rows are to be placed.
//!
//! They tell the solver nothing. Each time becomes a mark, at which it reports where a point of
//! the explorer was.

mod key;
mod verbatim;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use estimator::Stamp;
use estimator::engine::{Measurement, Model};
use estimator::sensors::odometry::Movement;

pub(crate) use self::key::{KEY, SampleSource};
use super::mission::Mission;
use crate::span::span;
use crate::stream::Source;
use crate::stream::checks::TIME;
use crate::text::{Row, quoted, read_text, when};
use crate::{Error, Result, Warning, limits, names};

/// A table with a time in each row, and any other cells.
#[derive(Clone, Debug)]
pub struct SampleTable {
    pub(super) explorer: String,
    pub(super) name: String,
    path: PathBuf,
    pub(super) offset: [f64; 3],
    pub(super) headings: Vec<String>,
    pub(super) rows: Vec<Sample>,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    line: usize,
    /// With the table's `time_offset`. A row may lack its time.
    pub stamp: Option<Stamp>,
    /// One for each heading.
    pub cells: Vec<String>,
    /// The solver was asked for its place.
    pub is_marked: bool,
}

impl Mission {
    /// Declares a table of samples that an explorer took at this offset in its body frame.
    pub fn declare_samples(&mut self, explorer: &str, name: &str, file: PathBuf, offset: [f64; 3]) {
        let (explorer, name) = (explorer.to_owned(), name.to_owned());
        let source = Source { file: Some(file), ..Source::on(String::new()) };
        self.samples.push(SampleSource { explorer, name, source, offset });
    }

    /// Reads the tables of `samples`. They are files, wherever the streams come from.
    pub fn read_samples(&self, warnings: &mut Vec<Warning>) -> Result<Vec<SampleTable>> {
        self.samples.iter().map(|source| SampleTable::read(source, warnings)).collect()
    }
}

/// Whether a time is written as spreadsheets show a large number, such as `1.75E+09`.
fn is_coarse(time: &str) -> bool {
    time.split_once(['e', 'E']).is_some_and(|(digits, power)| {
        power.parse::<usize>().is_ok_and(|power| power >= digits.len())
    })
}

impl SampleTable {
    fn read(declared: &SampleSource, warnings: &mut Vec<Warning>) -> Result<Self> {
        let path = declared.path();
        let table = declared.source.open(path, &[TIME], warnings)?;
        let headings = table.headings().to_vec();
        // Its warnings have just been given.
        let text = read_text(path, limits::TABLE_BYTES, &mut Vec::new())?;
        let starts = text.match_indices('\n').map(|(at, _)| at + 1);
        let starts = Vec::from_iter([0].into_iter().chain(starts));
        let (mut coarse, mut rounded) = (BTreeSet::new(), None);
        let rows = table.rows(warnings, |row| {
            if is_coarse(row.text(0)) && !coarse.insert(row.text(0).to_owned()) {
                rounded.get_or_insert_with(|| {
                    row.error(format!(
                        "the time {} is repeated, and has so few digits that it looks rounded on \
                         saving; the places are of the times as written, so export them in full",
                        quoted(row.text(0))
                    ))
                });
            }
            let start = starts.get(row.line() - 1).ok_or_else(|| row.error("the file changed"))?;
            let mut cells = verbatim::cells(&text[*start..], table.separator().into());
            cells.resize(headings.len(), String::new());
            Ok(Sample { line: row.line(), stamp: time(row)?, cells, is_marked: false })
        })?;
        warnings.extend(rounded.map(|doubt| doubt.to_string()));
        if rows.is_empty() {
            warnings.push(Error::input(path, "has no rows").to_string());
        }
        let SampleSource { explorer, name, offset, .. } = declared.clone();
        let table = Self { explorer, name, path: path.to_owned(), offset, headings, rows };
        let timeless = table.rows.iter().filter(|row| row.stamp.is_none());
        warnings.extend(table.unplaced(timeless, "no time", ""));
        Ok(table)
    }

    /// The explorer that took the samples.
    pub fn explorer(&self) -> &str {
        &self.explorer
    }

    /// Its key under `samples`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The name of its result file.
    pub fn file_name(&self) -> String {
        format!("{}_{}.csv", self.explorer, self.name)
    }

    /// The times of its rows, in input order.
    pub fn stamps(&self) -> impl Iterator<Item = Stamp> {
        self.rows.iter().filter_map(|row| row.stamp)
    }

    /// Adds the marks that make the solver place the rows, and warns of rows that it cannot place.
    /// The model may be another than that of the table's mission, such as a journal's.
    pub fn mark(
        &mut self,
        model: &Model,
        measurements: &mut Vec<Measurement>,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let explorer = self.explorer_in(model)?;
        let own = measurements.iter().filter(|measurement| {
            matches!(measurement, Measurement::Odometry(by, _) if *by == explorer)
                && measurement.is_row()
        });
        let odometry = span(own.map(Measurement::stamp));
        let is_inside =
            |stamp| odometry.is_some_and(|[first, last]| (first..=last).contains(&stamp));
        self.rows.iter_mut().for_each(|row| row.is_marked = row.stamp.is_some_and(is_inside));
        let stamps = BTreeSet::from_iter(self.stamps().filter(|&stamp| is_inside(stamp)));
        warnings.extend(self.outside(odometry, stamps.is_empty()));
        let marks = stamps.into_iter().map(|stamp| Movement::Mark(stamp, self.offset));
        measurements.extend(marks.map(|mark| Measurement::Odometry(explorer, mark)));
        Ok(())
    }

    fn explorer_in(&self, model: &Model) -> Result<usize> {
        let names = || model.world.explorers.iter().map(|explorer| explorer.name.as_str());
        let (explorer, fail) = (&self.explorer, |cause| Error::input(&self.path, cause));
        names::Stems::of(names()).claim(explorer, &self.name).map_err(fail)?;
        names().position(|name| name == explorer).ok_or_else(|| {
            let known = Vec::from_iter(names()).join(", ");
            fail(format!("these samples are of `{explorer}`, and the recording has only {known}"))
        })
    }

    fn outside(&self, odometry: Option<[Stamp; 2]>, is_all: bool) -> Option<Warning> {
        let rows = self.rows.iter().filter(|row| row.stamp.is_some() && !row.is_marked);
        let stamp = rows.clone().next()?.stamp?;
        let Some([first, last]) = odometry else { return self.unplaced(rows, "no odometry", "") };
        let hint = "; if the clocks differ, give `time_offset`, and if the times are not in \
                    seconds, give their `unit` under `columns`";
        let [stamp, from, to] = [stamp, first, last].map(|stamp| when(stamp, first));
        let detail = format!(
            ": this one is at {stamp}, and the odometry runs from {from} to {to}{}",
            if is_all { hint } else { "" }
        );
        self.unplaced(rows, "a time outside the odometry", &detail)
    }

    /// A warning on the line of the first of some rows, which all have the same `lack`.
    pub(super) fn unplaced<'a>(
        &self,
        mut rows: impl Iterator<Item = &'a Sample>,
        lack: &str,
        detail: &str,
    ) -> Option<Warning> {
        let (line, count, all) = (rows.next()?.line, 1 + rows.count(), self.rows.len());
        let cause =
            format!("the box is unbounded for {count} of {all} samples, with {lack}{detail}");
        Some(Error::at(&self.path, line, cause).to_string())
    }
}

fn time(row: &Row) -> Result<Option<Stamp>> {
    match row.time(0) {
        // pandas writes a missing time as NaT.
        Err(_) if matches!(row.label(0), Ok(None | Some("NaT"))) => Ok(None),
        time => time.map(Some),
    }
}
