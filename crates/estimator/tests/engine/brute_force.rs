//! Each contractor of the solver at a single instant, against a grid of all the poses.

use enclosure::{Box3, Interval};
use estimator::*;
use rand::Rng;

use crate::scene::{Scene, square};

fn steps(axis: Interval, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |step| axis.lo() + axis.width() * f64::from(step) / f64::from(count))
}

fn grid(place: Box3, count: u32) -> impl Iterator<Item = [f64; 2]> + Clone {
    steps(place[0], count).flat_map(move |x| steps(place[1], count).map(move |y| [x, y]))
}

/// The pieces of each explorer's set after these measurements at time zero.
fn pieces(scene: &Scene, mut recording: Recording) -> Vec<Vec<PoseBox>> {
    recording.explorers.resize(scene.drives.len(), ExplorerLog::default());
    recording.explorers.iter_mut().for_each(|log| log.odometry = vec![OdometrySample::default()]);
    let mut solver = Solver::new(scene.model.clone(), Options::default());
    measurements(&scene.model, &recording)
        .unwrap()
        .into_iter()
        .for_each(|one| solver.push(one).unwrap());
    solver.update(Effort::Full);
    assert_eq!(solver.contradictions(), []);
    (0..scene.drives.len()).map(|explorer| solver.pieces(explorer)).collect()
}

/// Insists that the pieces hold every feasible pose; returns how much wider they are than those.
fn looseness(pieces: &[PoseBox], feasible: impl Iterator<Item = Pose>) -> f64 {
    let hull = feasible.fold(Box3::EMPTY, |hull, pose| {
        assert!(pieces.iter().any(|piece| piece.holds(&pose, 1e-9)), "{pose:?} was lost");
        hull.hull(&Box3::point(pose.position))
    });
    pieces.iter().fold(Box3::EMPTY, |hull, piece| hull.hull(&piece.position)).width() - hull.width()
}

#[test]
fn the_sum_law_keeps_every_pair_of_places_that_explains_the_currents() {
    let mut slack = 0.0;
    for seed in 0..20 {
        let mut scene = Scene::new(seed);
        let mut place = |x: f64| {
            [x + scene.random.random_range(-0.3..0.3), scene.random.random_range(-0.3..0.3)]
        };
        let (truth, beacons) = ([place(0.0), place(2.0)], [place(0.5), place(1.6), place(-0.7)]);
        for x in [0.0, 2.0] {
            scene.add([x, 0.0, 0.0], 1.0, 1.0).start.position = square(x, 0.0, 0.5);
        }
        beacons.iter().for_each(|&[x, y]| scene.add_beacon(BeaconSite::Fixed(square(x, y, 0.0))));
        let sums = |team: [[f64; 2]; 2]| {
            beacons
                .map(|[x, y]| team.iter().map(|[u, v]| (u - x).hypot(v - y).powi(-3)).sum::<f64>())
        };
        let currents = sums(truth);
        let samples = currents.map(|current| {
            vec![ElectricSample { stamp: Stamp(0), signal: Signal::Current(current) }]
        });
        let sets = pieces(&scene, Recording { beacons: samples.to_vec(), explorers: Vec::new() });

        let explains = |team| {
            sums(team)
                .iter()
                .zip(currents)
                .all(|(sum, current)| (0.8 * sum - 0.5..=1.2 * sum + 0.5).contains(&current))
        };
        let feasible = grid(square(0.0, 0.0, 0.5), 40).chain([truth[0]]).filter(|&first| {
            grid(square(2.0, 0.0, 0.5), 25)
                .chain([truth[1]])
                .any(|second| explains([first, second]))
        });
        slack +=
            looseness(&sets[0], feasible.map(|[x, y]| Pose { position: [x, y, 0.0], yaw: 0.0 }))
                / 20.0;
    }
    assert!(slack < 0.25, "{slack} m wider than brute force, in boxes of 1 m");
}

#[test]
fn a_scan_keeps_every_pose_that_explains_it_with_and_without_outliers() {
    for (seed, outliers) in (0..12).map(|seed| (seed, seed as usize % 2)) {
        let mut scene = Scene::new(seed);
        scene.add([0.0; 3], 1.0, 1.0).start =
            PoseBox { position: square(0.0, 0.0, 1.0), yaw: Interval::symmetric(0.6) };
        let mut mark = |angle: f64| {
            [angle.cos(), angle.sin()].map(|axis| axis * scene.random.random_range(1.5..3.0))
        };
        scene.marks = vec![mark(0.2), mark(1.9), mark(3.5), mark(5.0)];
        let mut scene = scene.surveyed();
        *scene.detector(0) = DetectorModel {
            range: ErrorBound::absolute(0.2),
            bearing: Some(ErrorBound::absolute(0.15)),
            outliers: Some(OutlierBudget { at_most: outliers, among: 10 }),
            ..Default::default()
        };
        let seen = |&[x, y]: &[f64; 2]| Detection {
            range: x.hypot(y),
            bearing: Some(y.atan2(x)),
            ..Default::default()
        };
        let detections: Vec<Detection> = scene.marks.iter().map(seen).collect();
        let log = ExplorerLog { detections: detections.clone(), ..Default::default() };
        let sets = pieces(&scene, Recording { explorers: vec![log], beacons: Vec::new() });

        let explains = |pose: &Pose, detection: &Detection| {
            scene.marks.iter().any(|[x, y]| {
                let (x, y) = (x - pose.position[0], y - pose.position[1]);
                let off = y.atan2(x) - pose.yaw - detection.bearing.unwrap();
                (x.hypot(y) - detection.range).abs() <= 0.2 && off.cos() >= 0.15_f64.cos()
            })
        };
        let poses = grid(square(0.0, 0.0, 1.0), 60).flat_map(|[x, y]| {
            steps(Interval::symmetric(0.6), 30).map(move |yaw| Pose { position: [x, y, 0.0], yaw })
        });
        let feasible = poses.filter(|pose| {
            detections.iter().filter(|one| !explains(pose, one)).count() <= outliers
        });
        let slack = looseness(&sets[0], feasible);
        assert!(slack < [0.15, 0.4][outliers], "seed {seed}: {slack} m wider than brute force");
    }
}
