//! Data that break their bounds are reported, and the solver goes on.

use estimator::*;

use crate::scene::{Scene, at, last_width, square};

/// Solves, and insists on one stream being blamed at about `time`, and on a recovery.
#[track_caller]
fn blamed(scene: &Scene, recording: &Recording, time: f64) -> Contradiction {
    let solution = scene.solve_with(recording, Options::default());
    let (first, poses) = (solution.contradictions[0].clone(), &solution.explorers[0].poses);
    assert!(first.from <= at(time) && at(time) <= first.to, "{first:?}");
    assert!(
        poses.iter().any(|pose| !pose.guaranteed)
            && poses[0].guaranteed
            && poses.last().unwrap().guaranteed
    );
    assert!(last_width(&solution.explorers[0]) < 0.6);
    first
}

#[test]
fn one_wrong_range_is_named_with_its_size() {
    let mut scene = Scene::orchard(1).surveyed();
    scene.named = true;
    let mut recording = scene.record(40);
    let wrong = recording.explorers[0]
        .detections
        .iter_mut()
        .find(|detection| detection.stamp > at(20.0))
        .unwrap();
    wrong.range += 2.0;
    let found = blamed(&scene, &recording, 20.0);
    assert_eq!(
        (found.stream, found.stamp, found.unit, found.count),
        (Stream::Detections(0), at(20.03), Unit::Metres, 1)
    );
    assert!((1.7..=2.0).contains(&found.excess), "{found:?}");
}

#[test]
fn after_a_wheel_slip_the_explorer_finds_itself_again() {
    for named in [true, false] {
        let mut scene = Scene::orchard(2).surveyed();
        scene.named = named;
        let mut recording = scene.record(40);
        recording.explorers[0].odometry[200].velocity[0] += 12.0;
        blamed(&scene, &recording, 20.0);
    }
}

#[test]
fn a_compass_glitch_costs_only_its_own_readings() {
    let mut scene = Scene::orchard(3).surveyed();
    let mut recording = scene.record(40);
    *recording.explorers[0].odometry[200].yaw.as_mut().unwrap() += 1.0;
    let found = blamed(&scene, &recording, 20.0);
    assert_eq!((found.stream, found.unit), (Stream::Compass(0), Unit::Radians));
    assert!((0.9..=1.0).contains(&found.excess));
}

#[test]
fn a_beacon_that_is_stuck_for_a_while_is_blamed_itself() {
    let mut scene = Scene::orchard(4).surveyed();
    scene.add_beacon(BeaconSite::Fixed(square(0.0, 0.0, 0.01)));
    let mut recording = scene.record(40);
    recording.beacons[0][40..46]
        .iter_mut()
        .for_each(|sample| sample.signal = Signal::Current(50.0));
    let found = blamed(&scene, &recording, 21.0);
    assert_eq!((found.stream, found.unit, found.count), (Stream::Beacon(0), Unit::Current, 6));
}

#[test]
fn an_end_box_narrows_the_track_or_contradicts_it() {
    let mut scene = Scene::new(5);
    scene.add([0.0, 0.0, 0.0], 0.5, 0.1);
    let [x, y, _] = scene.pose(0, at(30.0)).position;
    scene.model.explorers[0].end =
        Some(PoseBox { position: square(x, y, 0.02), ..PoseBox::UNKNOWN });
    let poses = &scene.run(30).explorers[0].poses;
    assert!(
        poses[290].enclosure.position.width() < 0.15 && poses[150].enclosure.position.width() > 0.5
    );

    scene.model.explorers[0].end =
        Some(PoseBox { position: square(x + 9.0, y, 0.02), ..PoseBox::UNKNOWN });
    let recording = scene.record(30);
    let found = scene.solve_with(&recording, Options::default()).contradictions;
    assert_eq!((found.len(), found[0].stream, found[0].stamp), (1, Stream::Odometry(0), at(30.0)));
}

#[test]
fn a_model_that_makes_no_sense_is_refused_with_the_cause() {
    let mut scene = Scene::orchard(6);
    scene.detector(0).range.abs = -1.0;
    assert_eq!(
        scene.model.validate().unwrap_err(),
        "explorer `eel0`: an error bound is negative or not finite"
    );
}
