//! A mission that is solved part by part, against its truth and against the whole.

use enclosure::Box3;
use estimator::engine::{self, Measurement, Solution};
use estimator::sensors::odometry::Movement;
use estimator::{Options, PoseBox, Rejection, Stamp};
use simulator::{Dive, DiveRun};

fn solve(run: &DiveRun, stretch: usize) -> Solution {
    let measurements = run.model.measurements(run.logs.clone()).unwrap();
    let options = Options { stretch, heading_slices: 8, ..Options::default() };
    engine::solve(&run.model, &measurements, &options, &|_| ()).unwrap()
}

/// Returns the mean width in parts over that of the whole.
fn compare(run: &DiveRun) -> f64 {
    let (parts, whole) = (solve(run, 12), solve(run, usize::MAX));
    assert_eq!(parts.contradictions, []);
    let mut sums = [0.0; 2];
    for (explorer, (own, all)) in parts.explorers.iter().zip(&whole.explorers).enumerate() {
        let truth = &run.truth().explorers[explorer].poses;
        assert_eq!((own.poses.len(), own.detections.len()), (truth.len(), all.detections.len()));
        for ((pose, other), (stamp, true_pose)) in own.poses.iter().zip(&all.poses).zip(truth) {
            assert!(pose.stamp == *stamp && pose.enclosure.holds(true_pose, 1e-6), "{pose:?}");
            assert_eq!(pose.travel, other.travel);
            sums[0] += pose.enclosure.position.width();
            sums[1] += other.enclosure.position.width();
        }
        for (one, other) in own.detections.iter().zip(&all.detections) {
            assert!(one.stamp == other.stamp && one.position.intersects(&other.position));
        }
    }
    assert!(parts.explorers != solve(run, 24).explorers && parts.explorers != whole.explorers);
    sums[0] / sums[1]
}

fn run(mut dive: Dive) -> DiveRun {
    dive.set_duration(130.0);
    dive.simulate(1, |_| ()).unwrap()
}

#[test]
fn teams_beacons_and_halts_keep_their_truth_and_nearly_their_width_across_the_seams() {
    for name in ["cave", "start_up", "team"] {
        let ratio = compare(&run(Dive::load(name).unwrap()));
        assert!(ratio < 1.15, "{name}: {ratio}");
    }
}

#[test]
fn an_end_box_narrows_every_part_before_it() {
    let lone = "
        version: 1
        dimension: 2
        duration: 130
        explorers:
          - name: auv
            start_error: {position: 50, yaw: 0.05}
            path: {kind: cycloid, radius: 4, period: 30, drift_radius: 10, drift_period: 200}
            odometry: {error: {vx: 0.02, vy: 0.02, yaw_rate: 0.01, yaw: 0.01}}
            fixes: {gps: {rate: 0.01, error: 40}}";
    let mut run = run(Dive::parse(lone).unwrap());
    let last = run.truth().explorers[0].poses.last().unwrap().1;
    let position = Box3::point(last.position).inflate(0.01);
    run.model.world.explorers[0].end = Some(PoseBox { position, ..PoseBox::UNKNOWN });
    let ratio = compare(&run);
    assert!(ratio < 1.05, "{ratio}");
}

#[test]
fn a_halt_of_an_undeclared_explorer_is_refused_as_in_a_short_mission() {
    let run = run(Dive::load("cave").unwrap());
    let mut measurements = run.model.measurements(run.logs.clone()).unwrap();
    measurements.push(Measurement::Odometry(9, Movement::Halt(Stamp(0))));
    let options = Options { stretch: 12, ..Options::default() };
    let outcome = engine::solve(&run.model, &measurements, &options, &|_| ());
    assert_eq!(outcome.err(), Some(Rejection::UnknownSource));
}

#[test]
fn a_large_team_that_is_cut_in_two_keeps_its_truth_and_nearly_its_width() {
    let dive = Dive::parse(
        "
        version: 1
        dimension: 2
        duration: 20
        arena: {x: [-7, 7], y: [-7, 7]}
        electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5], threshold: 12}
        beacons: {layout: {grid: [9, 9], jitter: 0.2}, survey_error: 0.02}
        explorers:
          - name: eel
            count: 33
            start_error: {position: 0.3, yaw: 0.05}
            path: {kind: wander, speed: 0.2}
            odometry: {error: {vx: 0.02, vy: 0.02, yaw_rate: 0.02, yaw: 0.03}}",
    )
    .unwrap();
    let run = dive.simulate(1, |_| ()).unwrap();
    let [cut, whole] = [150, usize::MAX].map(|stretch| {
        let solution = solve(&run, stretch);
        assert_eq!(solution.contradictions, []);
        let poses = solution.explorers.iter().flat_map(|own| &own.poses);
        let truth = run.truth().explorers.iter().flat_map(|own| &own.poses);
        assert!(poses.clone().zip(truth).all(|(pose, (_, it))| pose.enclosure.holds(it, 1e-6)));
        poses.map(|pose| pose.enclosure.position.width()).sum::<f64>()
    });
    assert!(cut != whole && cut < 1.05 * whole, "{cut} {whole}");
}
