//! `summary.json`: a result in a few figures, for scripts.

use std::fmt;

use enclosure::Interval;
use estimator::engine::{Contradiction, Model, Solution, Trajectory};
use estimator::{PoseEstimate, Stamp};
use serde::Serialize;

use super::guard::Watch;
use crate::text::when;
use crate::truth::Verdict;
use crate::{Error, OutputFolder, Result, Warning};

/// The content of `summary.json`. An unbounded width is `null` there.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Of this format.
    pub version: u32,
    /// The release that wrote it.
    pub electroloc: &'static str,
    /// 2 or 3.
    pub dimension: usize,
    /// False when there is a contradiction.
    pub guaranteed: bool,
    /// Over all explorers.
    #[serde(flatten)]
    pub widths: Widths,
    /// In the mission's order.
    pub explorers: Vec<ExplorerSummary>,
    /// Rows of `landmarks.csv`.
    pub landmarks: usize,
    /// In time order.
    pub contradictions: Vec<ContradictionSummary>,
    /// How each explorer kept each limit of the guard.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guard: Vec<Watch>,
    /// Forward and backward sweeps of the solver.
    pub sweeps: usize,
    /// The comparison with the truth, when there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth: Option<Verdict>,
    /// What looked odd in the input.
    pub warnings: Vec<Warning>,
    /// Further top-level entries, such as `coverage`.
    #[serde(flatten)]
    pub more: serde_json::Map<String, serde_json::Value>,
    /// Of the first pose. Messages count from it.
    #[serde(skip)]
    start: Stamp,
}

/// The longest sides of position boxes, in metres.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Widths {
    /// How many boxes.
    pub poses: usize,
    /// The middle one.
    pub median_width: f64,
    /// The widest.
    pub max_width: f64,
}

/// One explorer's figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExplorerSummary {
    /// Its name.
    pub name: String,
    /// Of its enclosures.
    #[serde(flatten)]
    pub widths: Widths,
    /// Poses in the stretch of a contradiction.
    pub not_guaranteed: usize,
    /// How many detections it made.
    pub detections: usize,
    /// Those whose target is proven.
    pub matched: usize,
    /// Those proven false, by their number in input order, from one.
    pub outliers: Vec<usize>,
    /// How many position fixes it had.
    pub fixes: usize,
    /// Those proven false.
    pub false_fixes: usize,
    /// What is left of its unknown constants, laid out as in the mission file.
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    pub unknown: serde_json::Map<String, serde_json::Value>,
}

/// A contradiction, with names for indices and seconds for stamps.
#[derive(Clone, Debug, Serialize)]
pub struct ContradictionSummary {
    /// When it first showed.
    pub time: f64,
    /// Where it showed, such as `eel1 odometry`.
    pub stream: String,
    /// Roughly how far the measurements are from agreeing.
    pub excess: f64,
    /// The unit of `excess`.
    pub unit: &'static str,
    /// How many measurements were set aside.
    pub set_aside: usize,
    /// The start of the stretch that is not guaranteed.
    pub from: f64,
    /// Its end.
    pub to: f64,
    /// The explorers it touches.
    pub explorers: Vec<String>,
}

impl Summary {
    /// The figures of a solution, with no verdict and no warnings yet.
    pub fn of(model: &Model, solution: &Solution) -> Self {
        let explorers = model.world.explorers.iter().zip(&solution.explorers);
        let contradictions = solution.contradictions.iter();
        let starts = solution.explorers.iter().filter_map(|one| one.poses.first());
        Self {
            version: 1,
            electroloc: env!("CARGO_PKG_VERSION"),
            dimension: model.world.dimension.axes(),
            guaranteed: solution.contradictions.is_empty(),
            widths: Widths::of_poses(solution.explorers.iter().flat_map(|one| &one.poses)),
            explorers: explorers
                .map(|(e, trajectory)| ExplorerSummary::of(&e.name, trajectory))
                .collect(),
            landmarks: solution.landmarks.len(),
            contradictions: contradictions.map(|c| ContradictionSummary::of(model, c)).collect(),
            guard: Watch::all(model, solution),
            sweeps: solution.sweeps,
            truth: None,
            warnings: Vec::new(),
            more: serde_json::Map::new(),
            start: starts.map(|pose| pose.stamp).min().unwrap_or_default(),
        }
    }

    /// Each contradiction in a sentence, with its times counted from the start of the mission.
    pub fn contradictions_in_words(&self) -> impl Iterator<Item = String> {
        self.contradictions.iter().map(|contradiction| contradiction.in_words(self.start))
    }

    /// Writes `summary.json`.
    pub fn write(&self, folder: &OutputFolder) -> Result<()> {
        write_summary(folder, self)
    }
}

pub(crate) fn write_summary(folder: &OutputFolder, summary: &impl Serialize) -> Result<()> {
    let name = "summary.json";
    let text =
        serde_json::to_string_pretty(summary).map_err(|e| Error::output(name.as_ref(), e))?;
    folder.write(name, (text + "\n").as_bytes())
}

impl Widths {
    /// Over these poses.
    pub fn of_poses<'a>(poses: impl IntoIterator<Item = &'a PoseEstimate>) -> Self {
        let mut widths: Vec<f64> =
            poses.into_iter().map(|pose| pose.enclosure.position.width()).collect();
        let (poses, max_width) = (widths.len(), widths.iter().copied().fold(0.0, f64::max));
        if poses == 0 {
            return Self::default();
        }
        let (below, &mut upper, _) = widths.select_nth_unstable_by(poses / 2, f64::total_cmp);
        let lower = if poses % 2 == 0 { below.iter().copied().fold(0.0, f64::max) } else { upper };
        Self { poses, median_width: (lower + upper) / 2.0, max_width }
    }
}

impl ExplorerSummary {
    fn of(name: &str, trajectory: &Trajectory) -> Self {
        let numbered = trajectory.detections.iter().zip(1..);
        Self {
            name: name.to_owned(),
            widths: Widths::of_poses(&trajectory.poses),
            not_guaranteed: trajectory.poses.iter().filter(|pose| !pose.guaranteed).count(),
            detections: trajectory.detections.len(),
            matched: trajectory
                .detections
                .iter()
                .filter(|detection| detection.target.is_some())
                .count(),
            outliers: numbered.filter(|(detection, _)| detection.outlier).map(|(_, n)| n).collect(),
            fixes: trajectory.fixes.len(),
            false_fixes: trajectory.fixes.iter().filter(|fix| fix.outlier).count(),
            unknown: nested(&trajectory.constants),
        }
    }
}

/// A name such as `current.x` is a key within a key.
fn nested(constants: &[(&str, Interval)]) -> serde_json::Map<String, serde_json::Value> {
    let mut all = serde_json::Value::Null;
    for (name, range) in constants {
        // The shortest digits of a float may lie just inside it.
        let ends = [range.lo().next_down(), range.hi().next_up()];
        *name.split('.').fold(&mut all, |within, key| &mut within[key]) = ends.into();
    }
    all.as_object().cloned().unwrap_or_default()
}

impl ContradictionSummary {
    fn of(model: &Model, contradiction: &Contradiction) -> Self {
        let explorers = contradiction.explorers.iter();
        Self {
            time: contradiction.stamp.seconds(),
            stream: model.describe(contradiction.stream),
            excess: contradiction.excess,
            unit: contradiction.unit.symbol(),
            set_aside: contradiction.count,
            from: contradiction.from.seconds(),
            to: contradiction.to.seconds(),
            explorers: explorers.map(|&index| model.world.explorers[index].name.clone()).collect(),
        }
    }

    fn in_words(&self, start: Stamp) -> String {
        let Self { time, stream, excess, unit, set_aside, from, to, explorers } = self;
        // The seconds are floats, whose last digits are noise.
        let [time, from, to] = [time, from, to].map(|seconds| {
            when(Stamp(((seconds * 1e3).round() as i64).saturating_mul(1_000_000)), start)
        });
        let fault = match *excess {
            0.0 => "breaks its bounds".to_owned(),
            _ => format!("is off by about {excess:.3} {unit}"),
        };
        format!(
            "at {time}, {stream} {fault} ({set_aside} set aside); \
             not guaranteed from {from} to {to}: {}",
            explorers.join(", ")
        )
    }
}

impl fmt::Display for ContradictionSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_words(Stamp(0)))
    }
}
