//! The simulator, and the estimates that only a simulated truth can test.

mod audit;
mod bounds;
mod calibration;
mod dives;
mod navigation;
mod parts;
mod point_estimate;
mod scenarios;

use estimator::{Options, Solution};
use simulator::{Noise, Run, Scenario, simulate};

fn scenario(name: &str, duration: f64, noise: Noise) -> Scenario {
    Scenario { duration, noise, ..Scenario::built_in(name).unwrap() }
}

fn run(name: &str, duration: f64, noise: Noise) -> Run {
    simulate(&scenario(name, duration, noise), 1).unwrap()
}

fn solve(run: &Run) -> Solution {
    let measurements = estimator::measurements(&run.model, &run.recording).unwrap();
    let options = Options { heading_slices: 8, max_sweeps: 2, ..Options::default() };
    estimator::solve(&run.model, &measurements, &options, &|_| ()).unwrap()
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}
