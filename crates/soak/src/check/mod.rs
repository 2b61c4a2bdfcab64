//! Holding every claim against the truth.
//!
//! Most claims are that a set holds the truth, give or take the generator's own rounding. An
//! unbounded set would pass those, so `ceilings` also limits the widths. The nodes, the live maps,
//! the Nav2 image, the report and damaged files are left to other tests.

mod ceilings;
mod earth;
mod estimate;
mod files;
mod fixes;
mod guard;
mod landmarks;
mod maps;
mod poses;
mod report;
mod summary;

use std::collections::BTreeMap;
use std::path::Path;

pub use self::report::Report;
use crate::Outcome;
use crate::geometry::{Block, Vector, distance_to};
use crate::run::options::{Invocation, SolverOptions};
use crate::world::World;

/// What a report can be held to.
pub struct Terms {
    /// For each explorer, the index of the detection that each of its detections is of.
    pub order: Option<Vec<Vec<usize>>>,
    /// Every measurement was given to the solver.
    pub is_whole: bool,
    /// No operator placed an explorer.
    pub is_undisturbed: bool,
    pub window: Option<f64>,
}

impl Terms {
    pub fn whole(options: &SolverOptions, order: Vec<Vec<usize>>) -> Self {
        Self { order: Some(order), is_whole: true, is_undisturbed: true, window: options.window }
    }

    pub fn partial(order: Option<Vec<Vec<usize>>>) -> Self {
        Self { order, is_whole: false, is_undisturbed: false, window: None }
    }

    /// Whether the solver had every measurement in view at once.
    fn sees_all(&self) -> bool {
        self.is_whole && self.window.is_none()
    }
}

/// What became of one kind of claim.
#[derive(Clone, Debug, Default)]
pub struct Score {
    pub checked: usize,
    pub first_false: Option<String>,
}

/// By the name of the claim.
pub type Scores = BTreeMap<&'static str, Score>;

pub struct Judge<'a> {
    pub world: &'a World,
    pub scores: Scores,
}

impl<'a> Judge<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, scores: Scores::new() }
    }

    pub fn require(&mut self, claim: &'static str, holds: bool, detail: impl FnOnce() -> String) {
        let score = self.scores.entry(claim).or_default();
        score.checked += 1;
        if !holds {
            score.first_false.get_or_insert_with(detail);
        }
    }

    fn holds(&self, block: &Block, point: Vector) -> bool {
        distance_to(block, point) <= self.world.setting.tolerance()
    }

    pub fn report(&mut self, report: &Report, terms: &Terms) {
        let contradiction = &report.contradiction;
        self.require("no contradiction", contradiction.is_none(), || format!("{contradiction:?}"));
        for (explorer, track) in self.world.explorers.iter().zip(&report.tracks) {
            self.poses(explorer, track, terms);
            self.constants(explorer, &track.constants);
            self.fixes(explorer, track, terms);
            self.samples(explorer, track, terms);
            if terms.is_whole && terms.is_undisturbed {
                self.ceilings(explorer, track);
                self.estimate(explorer, track);
            }
        }
        self.landmarks_and_sightings(report, terms);
    }

    /// Everything in a folder that the command wrote.
    pub fn results(
        &mut self,
        folder: &Path,
        invocation: &Invocation,
        terms: &Terms,
    ) -> Outcome<()> {
        let report = files::report(folder, self.world)?;
        self.report(&report, terms);
        let summary = serde_json::from_slice(&std::fs::read(folder.join("summary.json"))?)?;
        self.summary(&summary, &report, invocation, terms);
        self.earth(folder, &report)?;
        self.guard(folder)?;
        self.maps(folder)
    }
}
