//! `max_tilt_rate` has a default, so a robot can break it without anyone having declared it.

use enclosure::Interval;
use estimator::{Explorer, ExplorerLog, Stamp};

use crate::Warning;

/// Readings this many rows apart are compared: between neighbours the errors can hide the change.
const LAGS: [usize; 4] = [1, 2, 4, 8];

/// Warns when the readings prove that pitch or roll changed faster than the bound.
pub(super) fn too_fast(explorer: &Explorer, log: &ExplorerLog) -> Option<Warning> {
    let model = &explorer.odometry;
    let readings = |axis: usize| {
        let rows = log.odometry.iter().filter_map(|row| {
            let (angle, bound) =
                [row.pitch, row.roll][axis].zip([model.pitch, model.roll][axis])?;
            Some((row.stamp, bound.enclose(angle)))
        });
        let mut rows = Vec::from_iter(rows);
        rows.sort_by_key(|row| row.0);
        rows
    };
    let rates = [0, 1].into_iter().filter_map(|axis| fastest(&readings(axis)));
    let (rate, when) = rates.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (rate > model.max_tilt_rate).then(|| {
        format!(
            "the pitch or roll of {} changes by at least {rate:.2} rad/s at {when} s, and its \
             `max_tilt_rate` is {}: raise that, or the sets are not guaranteed",
            explorer.name, model.max_tilt_rate
        )
    })
}

/// The highest rate that the readings prove, and when it began.
fn fastest(readings: &[(Stamp, Interval)]) -> Option<(f64, Stamp)> {
    let pairs = LAGS.iter().flat_map(|&lag| readings.iter().zip(readings.iter().skip(lag)));
    let rates = pairs
        .filter(|(from, to)| from.0 < to.0)
        .map(|(from, to)| (to.1.angle_gap(from.1) / to.0.seconds_since(from.0), from.0));
    rates.max_by(|a, b| a.0.total_cmp(&b.0))
}
