//! Signs that a bag's streams do not mean what they are taken to.

use estimator::{ExplorerLog, Stamp};

use crate::streams::{SUSPECT_ANGLE, SUSPECT_TURN_RATE, span};
use crate::{ExplorerSources, limits};

/// Stamps that fall back by more seconds than this are not just a little out of order.
const RESTART: f64 = 2.0;

pub(super) const SEQUEL: &str = "by its name, its first file is a later part of a split bag; \
    the `start` boxes are taken to hold at the first row of that file";

/// `stamps` are in order of receipt.
pub(super) fn time_restarts(
    topic: &str,
    stamps: impl Iterator<Item = Stamp> + Clone,
) -> Option<String> {
    let mut pairs = stamps.clone().zip(stamps.skip(1));
    let (from, to) = pairs.find(|&(from, to)| to < from.plus(-RESTART))?;
    Some(format!(
        "the stamps of {topic} fall back from {from} to {to} s; rows are sorted by stamp, so if \
         the clock was reset, two runs are being solved as one"
    ))
}

/// The error is the cause.
pub(super) fn check_span(topic: &str, log: &ExplorerLog) -> Result<(), String> {
    match span(log.odometry.iter().map(|row| row.stamp)) {
        Some([first, last]) if last.seconds_since(first) > limits::SPAN_SECONDS => Err(format!(
            "the stamps of {topic} run from {first} to {last} s, over the limit of ten years: \
             was the clock set while it was recorded?"
        )),
        _ => Ok(()),
    }
}

pub(super) fn degrees(sources: &ExplorerSources, log: &ExplorerLog) -> Vec<String> {
    let doubt = |topic: &str, what: &str, values: &mut dyn Iterator<Item = f64>, largest: f64| {
        let peak = values.map(f64::abs).fold(0.0, f64::max);
        (peak > largest).then(|| {
            format!(
                "{topic}: {what} reaches {peak:.1}, which looks like degrees but is read as radians"
            )
        })
    };
    let rates = &mut log.odometry.iter().map(|row| row.yaw_rate);
    let angles =
        &mut log.detections.iter().flat_map(|seen| [seen.bearing, seen.elevation]).flatten();
    let turning = doubt(&sources.odometry.source.topic, "the yaw rate", rates, SUSPECT_TURN_RATE);
    let seeing = sources
        .detections
        .as_ref()
        .and_then(|source| doubt(&source.topic, "an angle", angles, SUSPECT_ANGLE));
    turning.into_iter().chain(seeing).collect()
}
