//! The navigator beside a running solver, on what the simulator measures.

use estimator::engine::{Log, Measurement, Solver};
use estimator::navigation::Navigator;
use estimator::{Effort, Options, Stamp};
use simulator::{Dive, DiveRun};

use crate::distance;

/// The root mean square of the horizontal errors: the navigator's, and the solver's own.
fn errors(run: &DiveRun, fix_delay: f64) -> [f64; 2] {
    let model = &run.model;
    let options = Options { window: Some(60.0), heading_slices: 16, ..Options::default() };
    let mut solver = Solver::new(model.clone(), options);
    let mut navigator = Navigator::new(*model.odometry().get(0).unwrap(), model.world.dimension);
    let own = run
        .logs
        .iter()
        .find_map(|log| if let Log::Odometry(0, rows) = log { Some(rows) } else { None });
    let mut rows = own.unwrap().iter().peekable();
    let arrival = |one: &Measurement| {
        one.stamp().plus(fix_delay * f64::from(matches!(one, Measurement::Fixes(..))))
    };
    let mut measurements = model.measurements(run.logs.clone()).unwrap();
    measurements.sort_by_key(arrival);
    let (mut squares, mut count) = ([0.0; 2], 0.0);
    for instant in measurements.chunk_by(|a, b| arrival(a) == arrival(b)) {
        let now = arrival(&instant[0]);
        while let Some(row) = rows.next_if(|row| row.stamp <= now) {
            navigator.take_row(row);
        }
        for measurement in instant {
            solver.push(measurement).unwrap();
            match measurement {
                Measurement::Fixes(number, fix) => {
                    navigator.take_fix(model.fixes().get(*number).unwrap(), fix)
                }
                Measurement::Detections(0, row) => {
                    navigator.take_detection(model.detections().get(0).unwrap(), row)
                }
                _ => {}
            }
        }
        solver.update(Effort::Full);
        solver.take_settled();
        let Some(set) = solver.latest(0).filter(|set| set.stamp == now) else { continue };
        navigator.take_set(now, set.enclosure);
        let Some(place) = navigator.at(now).unwrap().place else { continue };
        assert!(set.enclosure.holds(&place.pose, 1e-9), "at {now}: {place:?} is outside {set:?}");
        // Before the first fix, a ring of ranges is all that is known.
        if set.enclosure.position[0].width() > 100.0 {
            continue;
        }
        let truth = truth_at(run, now);
        for (sum, [x, y, _]) in squares.iter_mut().zip([place.pose.position, set.estimate.position])
        {
            *sum += distance([x, y, truth[2]], truth).powi(2);
        }
        count += 1.0;
    }
    assert!(count > 100.0);
    squares.map(|sum| (sum / count).sqrt())
}

fn truth_at(run: &DiveRun, stamp: Stamp) -> [f64; 3] {
    let poses = &run.truth().explorers[0].poses;
    poses[poses.partition_point(|pose| pose.0 < stamp)].1.position
}

fn run(name: &str, duration: f64, seed: u64) -> DiveRun {
    let mut dive = Dive::load(name).unwrap();
    dive.set_duration(duration);
    dive.simulate(seed, |_| ()).unwrap()
}

#[test]
fn on_a_dive_with_late_fixes_the_filter_is_inside_the_set_and_nearer_than_the_solvers_estimate() {
    for seed in 1..=3 {
        let [filtered, drawn] = errors(&run("dive", 400.0, seed), 3.0);
        assert!(filtered < 0.8 * drawn, "{filtered} against {drawn}");
    }
}

#[test]
fn where_only_the_sets_tell_of_beacons_and_landmarks_the_filter_is_as_near() {
    for (name, duration) in
        [("cave", 100.0), ("one_bit", 100.0), ("cycloid", 40.0), ("survey", 200.0), ("team", 20.0)]
    {
        let [filtered, drawn] = errors(&run(name, duration, 1), 0.0);
        assert!(filtered < 1.2 * drawn, "{name}: {filtered} against {drawn}");
    }
}
