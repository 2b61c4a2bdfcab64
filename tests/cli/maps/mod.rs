//! Coverage, objects, the map files and `electroloc plan`.

mod coverage;
mod files;
mod networks;
mod objects;
mod plan;

use estimator::{Options, Solution};
use simulator::{Run, Scenario, simulate};

/// Simulates a built-in scenario, lets `adjust` change the run, and solves it.
fn solved(name: &str, seconds: f64, seed: u64, adjust: impl Fn(&mut Run)) -> (Run, Solution) {
    let mut scenario = Scenario::built_in(name).unwrap();
    scenario.duration = seconds;
    let mut run = simulate(&scenario, seed).unwrap();
    adjust(&mut run);
    let measurements = estimator::measurements(&run.model, &run.recording).unwrap();
    let solution =
        estimator::solve(&run.model, &measurements, &Options::default(), &|_| ()).unwrap();
    (run, solution)
}
