//! A position fix, and what is declared of the sensor that makes it.

use std::sync::Arc;

use enclosure::Interval;

use crate::basics::{Mount, OutlierBudget, Rejection, Stamp, is_size, require};

/// A sensor of position, such as a GPS, a USBL or an LBL.
///
/// An explorer may have several, so they are numbered from zero through the whole team. Number
/// them explorer by explorer, as a mission file does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Receiver {
    /// The index of the explorer that carries it.
    pub explorer: usize,
    /// Unique among that explorer's receivers.
    pub name: String,
    /// Its true place is no further than this from a fix, in metres, as seen from above.
    pub error: f64,
    /// Where it sits in the body frame, in metres. Without it, each fix's own mount counts, and
    /// failing that the body's origin.
    pub offset: Option<[f64; 3]>,
    /// How many fixes may break the bound.
    pub outliers: Option<OutlierBudget>,
}

/// One measured position of a receiver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// When it was measured.
    pub stamp: Stamp,
    /// Holds the measured x and y, in metres. A conversion from latitude and longitude gives it
    /// some width; the receiver's error is not part of it.
    pub position: [Interval; 2],
    /// Where the receiver sat, if the robot said so. Only its offset matters.
    pub mount: Option<Arc<Mount>>,
    /// Its number in the receiver's time order. An outlier budget needs it when fixes can be lost,
    /// late or repeated; without it, those that have arrived are taken to be consecutive.
    pub rank: Option<u64>,
}

impl Receiver {
    /// At the body's origin, with no false fixes.
    pub fn new(explorer: usize, name: impl Into<String>, error: f64) -> Self {
        Self { explorer, name: name.into(), error, offset: None, outliers: None }
    }

    /// Its outlier budget, if that allows any.
    pub(crate) fn budget(&self) -> Option<OutlierBudget> {
        self.outliers.filter(|budget| budget.at_most > 0)
    }

    /// Where it sat in the body frame when it made this fix.
    pub(crate) fn lever(&self, fix: &Fix) -> [f64; 3] {
        self.offset.or(fix.mount.as_ref().map(|mount| mount.offset)).unwrap_or_default()
    }

    pub(super) fn validate(&self) -> Result<(), String> {
        let checks = [
            (is_size(self.error), "the error is negative or not finite"),
            (self.offset.iter().flatten().all(|x| x.is_finite()), "the offset is not finite"),
            (self.outliers.is_none_or(|b| b.among > 0), "outliers need a run of at least one"),
        ];
        let name = &self.name;
        checks.iter().try_for_each(|(holds, cause)| require(*holds, format!("`{name}`: {cause}")))
    }
}

impl Fix {
    /// At this x and y, in metres.
    pub fn new(stamp: Stamp, position: [f64; 2]) -> Self {
        Self::within(stamp, position.map(Interval::point))
    }

    /// At an x and a y in these intervals.
    pub fn within(stamp: Stamp, position: [Interval; 2]) -> Self {
        Self { stamp, position, mount: None, rank: None }
    }

    /// The middle of its position.
    pub fn point(&self) -> [f64; 2] {
        self.position.map(Interval::mid)
    }

    pub(super) fn check(&self) -> Result<(), Rejection> {
        let is_placed = self.position.iter().all(|axis| !axis.is_empty() && axis.is_bounded());
        let is_mounted = self.mount.iter().flat_map(|mount| mount.offset).all(f64::is_finite);
        Rejection::unless(is_placed && is_mounted, "a value of the fix is not a finite number")
    }
}
