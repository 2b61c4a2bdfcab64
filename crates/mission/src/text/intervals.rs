//! A column of times that is the interval between rows, as some DVLs log it, and no clock.

use estimator::Stamp;

use super::clock::{ENOUGH, EPOCH, Timed};
use super::places::naming_advice;
use super::{Table, parse_time, quoted};
use crate::span::usual_step;
use crate::{Error, Result};

/// Rows enough to compare two columns.
pub(super) const SAMPLE: usize = 1000;
/// An interval between pings is no more than this, even in milliseconds.
const LONGEST: f64 = 10_000.0;

impl Table {
    /// A DVL may head the time since its last ping `time`, and its clock something else.
    pub(super) fn refuse_interval(&self) -> Result<()> {
        let Some(own) = self.places[0].filter(|place| place.part.is_none()) else { return Ok(()) };
        for other in self.other_clocks().filter(|_| !self.is_time_named) {
            let pair = |row: Vec<String>| Some([number(&row[other])?, number(&row[own.index])?]);
            if is_interval(Vec::from_iter(self.raw_rows().take(SAMPLE).filter_map(pair))) {
                let (own, other) = (self.time_heading(), &self.headings[other]);
                return Err(self.error(format!(
                    "{} does not advance with {}, so it looks like the interval between rows and \
                     not a clock; write {} in the mission, with a `unit` unless it is in seconds",
                    quoted(own),
                    quoted(other),
                    naming_advice("time", other)
                )));
            }
        }
        Ok(())
    }

    /// With no clock beside them, intervals show as odometry in no order, whose times crowd unevenly
    /// around one value. `stamps` are sorted and distinct.
    pub(super) fn scattered(&self, rows: &[Timed], stamps: &[Stamp]) -> Option<Error> {
        let [low, high] =
            [stamps.first()?, stamps.last()?].map(|s| s.seconds_since(self.time_offset));
        if !self.is_odometry() || stamps.len() < 4 * ENOUGH || high > LONGEST || high > 2.0 * low {
            return None;
        }
        let falls = rows.windows(2).filter(|pair| pair[1].stamp < pair[0].stamp).count();
        let step = usual_step(stamps)?;
        let is_usual = |pair: &&[Stamp]| (pair[1].seconds_since(pair[0]) / step - 1.0).abs() < 0.25;
        let is_uneven = 3 * stamps.windows(2).filter(is_usual).count() < stamps.len();
        (3 * falls > rows.len() && is_uneven).then(|| {
            self.error(format!(
                "{} jumps about between {low} and {high}, like the interval between rows and unlike \
                 a clock; if it is one, add a column of its running sum, and name that under `columns`",
                quoted(self.time_heading())
            ))
        })
    }
}

/// A number, or a date in seconds.
pub(super) fn number(cell: &str) -> Option<f64> {
    let date = || parse_time(cell).ok().map(Stamp::seconds);
    super::row::number(cell).or_else(date).filter(|number| number.is_finite())
}

/// Whether the second of each pair is the time since the row before, by the clock in the first.
fn is_interval(mut pairs: Vec<[f64; 2]>) -> bool {
    let rows = pairs.len();
    let rises = pairs.windows(2).filter(|pair| pair[0][0] < pair[1][0]).count();
    let is_in_order = rows >= ENOUGH && 10 * rises >= 9 * (rows - 1);
    pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if rows < ENOUGH || !pairs.iter().all(|pair| (0.0..EPOCH.start).contains(&pair[1])) {
        return false;
    }
    let falls = pairs.windows(2).filter(|pair| pair[1][1] < pair[0][1]).count();
    let matches_steps = [1e-9, 1e-6, 1e-3, 1.0, 1e3, 1e6].into_iter().any(|unit| {
        let fits = |pair: &&[[f64; 2]]| {
            (pair[1][1] / (unit * (pair[1][0] - pair[0][0])) - 1.0).abs() < 0.1
        };
        5 * pairs.windows(2).filter(fits).count() >= 4 * (rows - 1)
    });
    // However late or rounded its rows, a clock is further on a third of the way through the file.
    let apart = || pairs.iter().zip(&pairs[rows / 3..]).map(|(a, b)| b[1] - a[1]);
    let wanders = is_in_order && 5 * apart().filter(|&on| on < 0.0).count() > apart().count();
    (matches_steps && 10 * falls > rows) || (wanders && 5 * falls > rows)
}
