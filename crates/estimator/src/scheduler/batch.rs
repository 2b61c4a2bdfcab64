//! Solving a whole recording with the same solver that runs live.

use std::collections::HashSet;

use super::faults::merge;
use super::live::Solver;
use super::parts::Parts;
use super::shaving::with_alphas;
use crate::basics::{Effort, Options, Rejection, Solution, Stamp};
use crate::fit::{Problem, descend};
use crate::kind::Fault;
use crate::registry::{AllTerms, Measurement, Model};
use crate::tuning::{QUARANTINE_ROUNDS, UPDATE_PERIOD};

/// Solves a mission. `progress` hears a share from 0 to 1.
///
/// A measurement that breaks its bounds narrows sets wrongly before it empties one. So after a
/// contradiction the mission is solved again without the suspect stretch, and the sets outside it
/// hold the truth as long as the fault lay inside.
pub fn solve(
    model: &Model,
    measurements: &[Measurement],
    options: &Options,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Solution, Rejection> {
    let shaved = with_alphas(model, measurements, options);
    let model = shaved.as_ref().unwrap_or(model);
    let in_parts = Parts::of(model, measurements, options).map(|parts| {
        parts
            .solve(&|model, given, progress| solve_whole(model, given, options, progress), progress)
    });
    in_parts
        .and_then(Result::transpose)
        .unwrap_or_else(|| solve_whole(model, measurements, options, progress))
}

fn solve_whole(
    model: &Model,
    measurements: &[Measurement],
    options: &Options,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Solution, Rejection> {
    let mut order = Vec::from_iter(measurements.iter().map(Measurement::stamp).zip(0..));
    order.sort();
    let (mut quarantine, mut rounds_left) = (Vec::new(), QUARANTINE_ROUNDS);
    let mut solution = loop {
        let mut solver = Solver::new(model.clone(), *options);
        solver.scheduler.timeline.tracks.iter_mut().for_each(|track| track.lists_readings = true);
        let mut updated = Stamp::MIN;
        for (done, &(stamp, index)) in order.iter().enumerate() {
            if options.window.is_some() && stamp.seconds_since(updated) >= UPDATE_PERIOD {
                solver.update(Effort::Full);
                updated = stamp;
                progress(done as f64 / order.len() as f64);
            }
            let faults =
                Vec::from_iter(quarantine.iter().filter(|fault: &&Fault| fault.covers(stamp)));
            solver.admit(&measurements[index], index, &faults)?;
        }
        solver
            .scheduler
            .converge(&model.world, if options.window.is_none() { progress } else { &|_| {} });
        let found = std::mem::take(&mut solver.scheduler.faults.found);
        let is_clean = found.is_empty();
        found.into_iter().for_each(|fault| merge(&mut quarantine, fault));
        if is_clean || rounds_left == 0 {
            solver.scheduler.faults.found = quarantine;
            break solver.into_solution();
        }
        rounds_left -= 1;
    };
    for (trajectory, explorer) in solution.explorers.iter_mut().zip(&model.world.explorers) {
        trajectory.constants.extend(explorer.alpha.map(|alpha| ("alpha", alpha)));
    }
    fit_estimates(model, measurements, &mut solution);
    keep_rows(measurements, &mut solution);
    Ok(solution)
}

/// Takes out the poses at readings between rows, which only the fit needs.
fn keep_rows(measurements: &[Measurement], solution: &mut Solution) {
    let mut readings = HashSet::new();
    let steps = || {
        measurements.iter().filter_map(|measurement| match measurement {
            Measurement::Odometry(explorer, movement) => {
                Some(((*explorer, movement.step()?.to), movement.is_row()))
            }
            _ => None,
        })
    };
    readings.extend(steps().filter(|&(_, is_row)| !is_row).map(|(end, _)| end));
    if readings.is_empty() {
        return;
    }
    steps().filter(|&(_, is_row)| is_row).for_each(|(end, _)| _ = readings.remove(&end));
    for (explorer, trajectory) in solution.explorers.iter_mut().enumerate() {
        let mut travelled = 0.0;
        trajectory.poses.retain_mut(|pose| {
            if travelled > 0.0 {
                pose.travel = (pose.travel + travelled).next_up();
            }
            let is_reading = readings.contains(&(explorer, pose.stamp));
            travelled = if is_reading { pose.travel } else { 0.0 };
            !is_reading
        });
    }
}

/// Replaces every point estimate by a least-squares fit, which stays inside its enclosure.
pub(crate) fn fit_estimates(model: &Model, measurements: &[Measurement], solution: &mut Solution) {
    let mut problem = Problem::new(model.world.dimension, solution, model.locates());
    let terms = AllTerms::new(&mut problem, model, measurements, solution);
    descend(&mut problem, &terms);
    let poses = solution.explorers.iter_mut().flat_map(|trajectory| &mut trajectory.poses);
    poses.zip(&problem.variables).for_each(|(pose, variable)| pose.estimate = variable.pose());
    for (chain, trajectory) in problem.chains.iter_mut().zip(&mut solution.explorers) {
        for (stamp, offset, pose) in &mut trajectory.marks {
            if let Some(moment) = chain.moment(*stamp) {
                pose.estimate = moment.of_point(&problem.variables, *offset, pose.enclosure);
            }
        }
    }
}
