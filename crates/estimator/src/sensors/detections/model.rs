//! What is declared of a sensor that makes detections.

use std::f64::consts::TAU;

use enclosure::Interval;

use super::row::DetectionRow;
use crate::basics::{ErrorBound, Mount, OutlierBudget, Rejection, require};
use crate::sets::Resolution;
use crate::tuning::{
    FINEST_SLICE, GENEROUS_SHARE, LARGE_BUDGET, LEAST_LAYER_SLICES, SLICES_PER_BEARING_ERROR,
};

/// A landmark sensor. An angle without a bound is not used, with one exception. In the plane, a
/// tilted sensor's elevation places a measured point, and the other bounds hold for that point as
/// seen from above.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Detector {
    /// Where it sits on the robot.
    pub mount: Mount,
    /// Of the range, in metres.
    pub range: ErrorBound,
    /// Of the bearing, counter-clockwise from the sensor's x axis.
    pub bearing: Option<ErrorBound>,
    /// Of the elevation, upward from the sensor's xy plane.
    pub elevation: Option<ErrorBound>,
    /// How many detections may break these bounds.
    pub outliers: Option<OutlierBudget>,
    /// The budget holds for the detections of each name on their own, and likewise for all those
    /// without a name. Ranks then count within each of these groups: see [`Ranks`](super::Ranks).
    pub outliers_per_target: bool,
    /// With budgets per target: the names that have another budget than `outliers`.
    pub outliers_of: Vec<(String, OutlierBudget)>,
    /// A target that says where it was is within this many metres of there: in space if it gives
    /// its z and the world has one, and else as seen from above.
    pub target: Option<f64>,
}

impl Detector {
    /// Whether it is mounted other than upright.
    pub fn tilts(&self) -> bool {
        self.mount.rotation[..2] != [0.0; 2]
    }

    /// The budget that a detection with this name, or with none, counts against.
    pub fn budget_for(&self, target: Option<&str>) -> Option<OutlierBudget> {
        let own = self.outliers_of.iter().find(|(name, _)| Some(name.as_str()) == target);
        own.map(|own| own.1).or(self.outliers)
    }

    /// The most generous of its budgets, if that allows any outlier.
    pub(super) fn budget(&self) -> Option<OutlierBudget> {
        self.budgets().max_by_key(|budget| budget.at_most).filter(|budget| budget.at_most > 0)
    }

    fn budgets(&self) -> impl Iterator<Item = OutlierBudget> {
        self.outliers.into_iter().chain(self.outliers_of.iter().map(|own| own.1))
    }

    /// Whether its budgets look ahead, and meet from both sides. That pays for few detections, and for
    /// a generous budget.
    pub(super) fn looks_ahead(&self) -> bool {
        let is_generous = |OutlierBudget { at_most, among }| {
            at_most >= LARGE_BUDGET || at_most as f64 >= GENEROUS_SHARE * among as f64
        };
        self.is_thorough() || self.budget().is_some_and(is_generous)
    }

    /// Whether its detections are worth keeping rings in pieces. Acoustic ones are, being few.
    pub(super) fn is_thorough(&self) -> bool {
        let is_ranging = self.bearing.is_none() && self.budget().is_some();
        is_ranging || self.outliers_per_target || self.target.is_some()
    }

    pub(super) fn validate(&self) -> Result<(), String> {
        require(is_finite(&self.mount), "the offset is not finite")?;
        require(self.budgets().all(|one| one.among > 0), "outliers need a run of at least one")?;
        require(
            self.outliers_of.is_empty() || (self.outliers_per_target && self.outliers.is_some()),
            "a target's own outlier budget needs one per target for the others",
        )?;
        let target = self.target.map(ErrorBound::absolute);
        let mut bounds =
            [Some(self.range), self.bearing, self.elevation, target].into_iter().flatten();
        require(bounds.all(ErrorBound::is_valid), "an error bound is negative or not finite")
    }

    pub(super) fn check(&self, detection: &DetectionRow) -> Result<(), Rejection> {
        let mut values =
            [Some(detection.range), detection.bearing, detection.elevation].into_iter().flatten();
        Rejection::unless(
            values.all(f64::is_finite),
            "a value of the detection is not a finite number",
        )?;
        let is_mounted = detection.mount.as_deref().is_none_or(is_finite);
        Rejection::unless(is_mounted, "the mounting of the detector is not finite")?;
        if let Some(position) = detection.target_position {
            let is_place = |axis: &Interval| {
                *axis == Interval::ENTIRE || (axis.is_bounded() && !axis.is_empty())
            };
            Rejection::unless(
                position.iter().all(is_place),
                "the target's position is not finite",
            )?;
            Rejection::unless(self.target.is_some(), "the target's position has no bound")?;
        }
        let possible = self.outliers.is_some() || self.range.enclose(detection.range).hi() >= 0.0;
        Rejection::unless(possible, "the range is negative by more than its error")
    }

    /// Asks for the slices of headings that its bearings and its outlier layers can use.
    pub(super) fn refine(&self, resolution: &mut Resolution) {
        let (slices, layers) =
            (resolution.heading_slices, self.budget().map_or(0, |b| b.at_most) + 1);
        resolution.heading_slices = (slices / layers).max(LEAST_LAYER_SLICES).min(slices);
        let useful = self.bearing.map_or(TAU, |error| error.abs / SLICES_PER_BEARING_ERROR);
        if self.is_thorough() {
            resolution.slices_with_holes = usize::MAX;
        } else if layers > 1 {
            // Stacked layers are convex in each slice, and would fill the holes in again.
            resolution.slices_with_holes = 1;
        }
        resolution.finest_slice = useful.max(FINEST_SLICE);
    }
}

fn is_finite(mount: &Mount) -> bool {
    mount.offset.iter().chain(&mount.rotation).all(|x| x.is_finite())
}
