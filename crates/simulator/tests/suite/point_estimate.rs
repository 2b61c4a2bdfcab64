use estimator::{PoseBox, Solution};
use simulator::{Noise, Run};

use crate::{distance, run, solve};

fn centres(solution: &Solution) -> Solution {
    let mut solution = solution.clone();
    let poses = solution.explorers.iter_mut().flat_map(|explorer| &mut explorer.poses);
    poses.for_each(|pose| pose.estimate = pose.enclosure.mid());
    solution
}

fn mean_error(run: &Run, solution: &Solution, rows: std::ops::Range<usize>) -> f64 {
    let pairs = solution.explorers[0].poses[rows.clone()]
        .iter()
        .zip(&run.truth.explorers[0].poses[rows.clone()]);
    pairs.map(|(said, real)| distance(said.estimate.position, real.1.position)).sum::<f64>()
        / rows.len() as f64
}

#[test]
fn least_squares_beats_the_centres_with_beacons_landmarks_and_teammates() {
    for (name, duration) in [("cave", 60.0), ("one_bit", 100.0), ("team", 15.0), ("survey", 300.0)]
    {
        let run = run(name, duration, Noise::Uniform);
        let solution = solve(&run);
        let (fitted, central) = (run.truth.judge(&solution), run.truth.judge(&centres(&solution)));
        assert_eq!(fitted.first_false_claim, None, "{name}");
        assert!(
            fitted.rmse < 0.7 * central.rmse,
            "{name}: {} against {}",
            fitted.rmse,
            central.rmse
        );
    }
}

#[test]
fn with_an_unknown_start_the_estimate_is_dead_reckoning_from_the_origin() {
    let mut run = run("cycloid", 10.0, Noise::Uniform);
    run.model.explorers[0].start = PoseBox::UNKNOWN;
    let (solution, truth) = (solve(&run), &run.truth.explorers[0].poses);
    let poses = &solution.explorers[0].poses;
    let chord = distance(poses[0].estimate.position, poses[100].estimate.position);
    assert!((chord - distance(truth[0].1.position, truth[100].1.position)).abs() < 0.1, "{chord}");
}

#[test]
fn a_stretch_of_false_odometry_does_not_spoil_the_rest() {
    let mut run = run("cave", 60.0, Noise::Uniform);
    run.recording.explorers[0].odometry[300..305].iter_mut().for_each(|row| row.velocity[1] += 4.0);
    let solution = solve(&run);
    assert!(!solution.contradictions.is_empty());
    let error = mean_error(&run, &solution, 0..150);
    assert!(error < 0.05, "{error}");
}
