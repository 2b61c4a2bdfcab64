//! The solver as a library: all at once, or live over a poor link.

use std::collections::HashSet;

use estimator::engine::{self, Measurement, Solver};
use estimator::{BeaconMethod, Effort, Options, Rejection};

use super::feed::{Feed, Item, detection_order};
use super::options::SolverOptions;
use crate::Outcome;
use crate::check::{Judge, Report, Terms};
use crate::draw::Draw;

fn options(drawn: &SolverOptions, draw: &mut Draw) -> Options {
    let defaults = Options::default();
    Options {
        window: drawn.window,
        beacons: match drawn.beacons {
            Some("none") => BeaconMethod::Ignore,
            Some("separate") => BeaconMethod::SeparateAmong,
            Some("conjunction") => BeaconMethod::Conjunction,
            _ => BeaconMethod::SumLaw,
        },
        nvector: drawn.nvector,
        heading_slices: drawn.heading_slices.unwrap_or(defaults.heading_slices),
        position_pieces: drawn.position_pieces.unwrap_or(defaults.position_pieces),
        max_sweeps: drawn.max_sweeps.unwrap_or(defaults.max_sweeps),
        stretch: draw.pick(&[0, 1, 4, 20, usize::MAX]),
    }
}

pub fn batch(feed: Feed, drawn: &SolverOptions, judge: &mut Judge, draw: &mut Draw) -> Outcome<()> {
    let terms = Terms::whole(drawn, detection_order(&feed.items, feed.model.world.explorers.len()));
    let measurements: Vec<_> =
        feed.items.into_iter().map(|item| item.0).chain(feed.extras).collect();
    let solution = engine::solve(&feed.model, &measurements, &options(drawn, draw), &|_| ())?;
    let terms = Terms { is_undisturbed: !feed.has_placement, ..terms };
    judge.report(&Report::of_solution(&solution, &feed.model, &judge.world.setting), &terms);
    Ok(())
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// The longest delay, in seconds.
    delay: f64,
    /// The shares of measurements that are lost, and that come twice.
    loss: f64,
    repeats: f64,
    /// The chance of an update after each measurement.
    updates: f64,
    /// The share of updates made under overload.
    overload: f64,
    /// Whether what leaves the window is taken out, as a node does.
    drains: bool,
}

impl Link {
    pub fn draw(drawn: &SolverOptions, draw: &mut Draw) -> Self {
        let repeats = draw.pick(&[0.0, 0.1]);
        Self {
            delay: draw.pick(&[0.0, 0.3, 2.0, 10.0]),
            loss: draw.pick(&[0.0, 0.0, 0.02, 0.2]),
            repeats,
            updates: draw.scale(0.02, 0.4),
            overload: draw.pick(&[0.0, 0.0, 0.3, 1.0]),
            // A detection that left the window unused is listed again if it comes again, and the
            // list could then not be paired with its truth.
            drains: draw.chance(0.5) || (repeats > 0.0 && drawn.window.is_some()),
        }
    }

    fn arrivals(self, items: Vec<Item>, draw: &mut Draw) -> Vec<Item> {
        let mut timed = Vec::new();
        for item in items {
            let copies =
                usize::from(!draw.chance(self.loss)) + usize::from(draw.chance(self.repeats));
            for _ in 0..copies {
                let delay = self.delay * draw.between(0.0, 1.0).powi(3);
                timed.push((item.0.stamp().plus(delay), item.clone()));
            }
        }
        timed.sort_by_key(|(arrives, _)| *arrives);
        timed.into_iter().map(|(_, item)| item).collect()
    }

    pub fn solve(
        self,
        mut feed: Feed,
        drawn: &SolverOptions,
        judge: &mut Judge,
        draw: &mut Draw,
    ) -> Outcome<()> {
        if self.loss > 0.0 || self.delay > 0.0 {
            // An end box belongs to the last row, which may never come.
            feed.ignore_end();
        }
        let mut solver = Solver::new(feed.model.clone(), options(drawn, draw));
        let (mut taken, mut known) = (Vec::new(), HashSet::new());
        for item in self.arrivals(feed.items, draw) {
            match (solver.push(&item.0), &item) {
                (Ok(()), (Measurement::Detections(explorer, _), index)) => {
                    taken.extend(known.insert((*explorer, *index)).then(|| item.clone()));
                }
                (Ok(()) | Err(Rejection::TooLate(_)), _) => {}
                (Err(cause), _) => return Err(format!("refused: {cause}").into()),
            }
            if draw.chance(self.updates) {
                solver.update(if draw.chance(self.overload) {
                    Effort::Minimal
                } else {
                    Effort::Full
                });
                self.judge_published(&mut solver, judge);
            }
        }
        let order = (!self.drains).then(|| detection_order(&taken, judge.world.explorers.len()));
        let report = Report::of_solution(&solver.finish(), &feed.model, &judge.world.setting);
        judge.report(&report, &Terms::partial(order));
        Ok(())
    }

    /// All that a node would publish.
    fn judge_published(self, solver: &mut Solver, judge: &mut Judge) {
        let setting = &judge.world.setting;
        let mut report = Report::of_landmarks(&solver.landmarks(), judge.world);
        for explorer in 0..judge.world.explorers.len() {
            report.set_constants(explorer, &solver.constants(explorer));
            let Some(latest) = solver.latest(explorer) else { continue };
            report.add_pose(explorer, &latest, setting);
            judge.pieces(explorer, latest.stamp.0, &solver.pieces(explorer));
        }
        for (explorer, pose) in if self.drains { solver.take_settled() } else { Vec::new() } {
            report.add_pose(explorer, &pose, setting);
        }
        judge.report(&report, &Terms::partial(None));
    }
}
