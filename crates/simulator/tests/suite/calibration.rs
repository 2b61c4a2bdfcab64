use enclosure::Interval;
use estimator::ErrorBound;
use estimator::calibration::{Calibration, Reference, calibrate};
use simulator::scenario::Path;
use simulator::{Noise, Run, simulate};

use crate::{run, scenario};

/// From every `stride`th true pose, with no help on what each detection was of.
fn calibrated(run: &Run, stride: usize, margin: f64) -> Calibration {
    let mut reference = Reference::new(&run.model);
    for (explorer, track) in run.truth.explorers.iter().enumerate() {
        reference.set_poses(explorer, track.poses.iter().copied().step_by(stride).collect());
    }
    for mark in &run.truth.landmarks {
        reference.set_landmark(mark.id.clone(), mark.position);
    }
    calibrate(&run.model, &run.recording, &reference, margin)
}

#[test]
fn the_bounds_that_made_a_run_are_found_again_with_the_margin() {
    for (name, stride, quantities) in [("cycloid", 1, 6), ("cycloid", 2, 6), ("survey", 1, 9)] {
        let found = &calibrated(&run(name, 300.0, Noise::Uniform), stride, 0.25).explorers[0];
        assert_eq!(
            (found.odometry.len() + found.detections.len(), found.outliers),
            (quantities, None)
        );
        for proposal in found.odometry.iter().chain(&found.detections) {
            let ratio = proposal.proposed.abs / proposal.declared.abs;
            assert!(
                (1.15..2.4).contains(&ratio) && proposal.proposed.rel == 0.0,
                "{name}: {proposal:?}"
            );
        }
    }
}

#[test]
fn alpha_and_ambient_are_found_again_for_conductors_and_insulators() {
    for alpha in [Interval::new(0.8, 1.2), Interval::new(-1.2, -0.8)] {
        let mut cave = scenario("cave", 100.0, Noise::Uniform);
        cave.electric.as_mut().unwrap().alpha = alpha;
        cave.beacons.as_mut().unwrap().survey_error = 0.005;
        let law = calibrated(&simulate(&cave, 1).unwrap(), 1, 0.25).electric.unwrap();
        assert!(alpha.is_subset(law.alpha.unwrap()) && law.alpha.unwrap().width() < 1.1, "{law:?}");
        assert!(
            Interval::symmetric(0.5).is_subset(law.ambient) && law.ambient.width() < 1.5,
            "{law:?}"
        );
        assert!((law.fitted_exponent.unwrap() - 3.0).abs() < 0.2 && law.breaches == 0, "{law:?}");
    }
}

#[test]
fn false_detections_go_into_a_budget_when_the_truth_marks_them() {
    let mut team = scenario("team", 200.0, Noise::Uniform);
    team.explorers[0].detections.as_mut().unwrap().0.range = ErrorBound { abs: 0.02, rel: 0.05 };
    let run = simulate(&team, 1).unwrap();
    let (mut reference, track) = (Reference::new(&run.model), &run.truth.explorers[0]);
    reference.set_poses(0, track.poses.clone());
    run.truth
        .landmarks
        .iter()
        .for_each(|mark| reference.set_landmark(mark.id.clone(), mark.position));
    let targets =
        track.sightings.iter().map(|s| if s.outlier { String::new() } else { s.target.clone() });
    reference.set_targets(0, targets.collect());
    let found = &calibrate(&run.model, &run.recording, &reference, 0.25).explorers[0];
    let [range, bearing] = found.detections[..] else { panic!("{found:?}") };
    assert!(range.proposed.rel > 0.02 && bearing.proposed.abs < 0.08, "{found:?}");
    assert!((4..=6).contains(&found.outliers.unwrap().at_most), "{found:?}");
}

#[test]
fn a_robot_at_rest_gives_its_noise_and_no_alpha() {
    let mut cave = scenario("cave", 60.0, Noise::Uniform);
    cave.beacons.as_mut().unwrap().layout.grid = vec![1, 1];
    let team = &mut cave.explorers[0];
    let place = simulator::scenario::Point { x: 2.0, ..Default::default() };
    (team.count, team.path) = (None, Path::Route { speed: 1.0, through: vec![place; 2] });
    (team.start_error.position, team.start_error.yaw) = (Some(0.0), Some(0.0));
    let run = simulate(&cave, 1).unwrap();
    let found =
        calibrate(&run.model, &run.recording, &Reference::at_rest(&run.model).unwrap(), 0.25);
    let proposed: Vec<_> = found.explorers[0].odometry.iter().map(|one| one.proposed.abs).collect();
    assert_eq!(proposed, [0.025, 0.025, 0.025, 0.038]);
    let law = found.electric.unwrap();
    assert!(law.alpha.is_none() && Interval::symmetric(0.5).is_subset(law.ambient), "{law:?}");
}
