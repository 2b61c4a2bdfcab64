//! Detections: named and unnamed, surveyed and not, of teammates, and with outliers.

use enclosure::Interval;
use estimator::*;

use crate::scene::{Scene, last_width, median_width, square};

fn matched(trajectory: &Trajectory) -> f64 {
    trajectory.sightings.iter().filter(|sighting| sighting.target.is_some()).count() as f64
        / trajectory.sightings.len() as f64
}

#[test]
fn an_explorer_with_no_start_and_no_compass_finds_itself_on_a_surveyed_map() {
    let mut scene = Scene::orchard(1).surveyed();
    (scene.model.explorers[0].start, scene.model.explorers[0].odometry.yaw) =
        (PoseBox::UNKNOWN, None);
    let trajectory = &scene.run(30).explorers[0];
    assert!(trajectory.poses.iter().all(|pose| pose.enclosure.position.width() < 0.5));
    assert_eq!(matched(trajectory), 1.0);
}

#[test]
fn rival_hypotheses_stay_apart() {
    let mut scene = Scene::new(2);
    scene.add([0.0, -1.0, 0.0], 0.2, 0.2).start = PoseBox::UNKNOWN;
    scene.marks = vec![[0.0, 0.0], [50.0, 0.0]];
    let mut scene = scene.surveyed();
    let recording = scene.record(5);
    let mut solver = Solver::new(scene.model.clone(), Options::default());
    measurements(&scene.model, &recording)
        .unwrap()
        .into_iter()
        .for_each(|one| solver.push(one).unwrap());
    solver.update(Effort::Full);
    let (pieces, latest) = (solver.pieces(0), solver.latest(0).unwrap());
    assert!(
        latest.enclosure.position.width() > 50.0
            && pieces.iter().all(|piece| piece.position.width() < 0.3)
    );
    assert!(pieces.iter().any(|piece| piece.holds(&latest.estimate, 0.0)));
    assert_eq!(matched(&solver.finish().explorers[0]), 0.0);
}

#[test]
fn the_count_of_landmarks_alone_matches_every_detection() {
    let mut scene = Scene::orchard(3);
    scene.model.landmarks.at_most = Some(6);
    let recording = scene.record(100);
    let with = scene.solve_with(&recording, Options::default());
    let without = scene.solve_with(&recording, Options { nvector: false, ..Options::default() });
    assert_eq!(
        (with.landmarks.len(), matched(&with.explorers[0]), without.landmarks.len()),
        (6, 1.0, 0)
    );
    assert!(last_width(&with.explorers[0]) < 0.1 * last_width(&without.explorers[0]));
}

#[test]
fn the_least_separation_matches_before_the_map_is_complete_and_while_the_position_is_poor() {
    let mut scene = Scene::orchard(4);
    scene.model.landmarks =
        LandmarkPrior { surveyed: None, at_most: Some(50), min_separation: Some(2.0) };
    scene.model.explorers[0].start.position = square(0.0, 0.0, 100.0);
    let solution = scene.run(60);
    assert_eq!((solution.landmarks.len(), matched(&solution.explorers[0])), (6, 1.0));
    assert!(last_width(&solution.explorers[0]) < 201.0);
}

#[test]
fn detections_are_chained_through_a_stretch_without_a_compass() {
    let mut scene = Scene::orchard(5);
    scene.model.landmarks.min_separation = Some(2.0);
    let explorer = &mut scene.model.explorers[0];
    (explorer.odometry.yaw, explorer.start.yaw) = (None, Interval::TURN);
    let solution = scene.run(4);
    assert!(
        !solution.landmarks.is_empty() && matched(&solution.explorers[0]) > 0.3,
        "{}",
        matched(&solution.explorers[0])
    );
}

#[test]
fn a_ring_of_ranges_shrinks_to_one_place() {
    let mut scene = Scene::orchard(6);
    (scene.named, scene.sight, scene.detector(0).bearing) = (true, 20.0, None);
    let solution = scene.run(45);
    assert_eq!(solution.landmarks.len(), 6);
    assert!(
        solution.landmarks.iter().all(|landmark| landmark.position.width() < 1.0),
        "{:?}",
        solution.landmarks
    );
}

/// The first explorer knows where it is; the second starts lost by metres.
fn pair(seed: u64, observer: usize) -> Scene {
    let mut scene = Scene::new(seed);
    scene.add([0.0, 0.0, 0.0], 0.1, 0.3);
    scene.add([2.0, 0.0, 1.0], 0.1, -0.2).start.position = square(2.0, 0.0, 3.0);
    scene.model.explorers[1 - observer].detector = None;
    scene.sees_team = true;
    scene
}

#[test]
fn a_detection_of_a_teammate_narrows_whichever_of_the_two_is_lost() {
    for observer in [0, 1] {
        let solution = pair(7, observer).run(5);
        assert!(median_width(&solution.explorers[1]) < 0.4);
        assert_eq!(matched(&solution.explorers[observer]), 1.0);
    }
}

#[test]
fn a_teammate_is_narrowed_even_by_a_sensor_with_outliers() {
    let mut scene = pair(8, 0);
    scene.detector(0).outliers = Some(OutlierBudget { at_most: 2, among: 20 });
    let mut recording = scene.record(10);
    recording.explorers[0].detections[..2].iter_mut().for_each(|detection| detection.range += 1.5);
    assert!(median_width(&scene.solve_with(&recording, Options::default()).explorers[1]) < 0.8);
}

#[test]
fn outliers_within_the_budget_are_survived_and_listed() {
    for (named, surveyed) in [(true, true), (false, true), (true, false)] {
        let mut scene = if surveyed { Scene::orchard(9).surveyed() } else { Scene::orchard(9) };
        (scene.named, scene.detector(0).outliers) =
            (named, Some(OutlierBudget { at_most: 3, among: 30 }));
        let mut recording = scene.record(60);
        // The worst case: they come together, and agree with each other.
        let is_false = |index: usize| index % 30 >= 27;
        for (index, detection) in recording.explorers[0].detections.iter_mut().enumerate() {
            detection.range += if is_false(index) { 1.0 } else { 0.0 };
        }
        let solution = scene.solve_with(&recording, Options::default());
        let sightings = &solution.explorers[0].sightings;
        assert_eq!(solution.contradictions, []);
        assert!(
            sightings
                .iter()
                .enumerate()
                .all(|(index, sighting)| !sighting.outlier || is_false(index))
        );
        assert!(
            !surveyed
                || sightings
                    .iter()
                    .enumerate()
                    .all(|(index, sighting)| sighting.outlier == is_false(index))
        );
        assert!(median_width(&solution.explorers[0]) < if surveyed { 0.4 } else { 1.0 });
    }
}

#[test]
fn stacked_layers_keep_the_truth_through_bursts_that_spend_any_budget_whole() {
    for (seed, (at_most, among)) in
        (0..).zip([(1, 4), (2, 30), (5, 12), (6, 80), (20, 60), (40, 150)])
    {
        let mut scene = Scene::orchard(seed).surveyed();
        (scene.named, scene.detector(0).outliers) = (true, Some(OutlierBudget { at_most, among }));
        let mut recording = scene.record(50);
        // Just past the bound, a burst pulls hardest and is never proven false.
        let off = [0.12, 0.3, 2.0][seed as usize % 3];
        for (index, detection) in recording.explorers[0].detections.iter_mut().enumerate() {
            detection.range += if (index + 7) % among < at_most { off } else { 0.0 };
        }
        for window in [None, Some(10.0)] {
            let solution = scene.solve_with(&recording, Options { window, ..Options::default() });
            assert_eq!(solution.contradictions, []);
            scene.assert_sound(&solution);
            assert!(median_width(&solution.explorers[0]) < 1.5, "{at_most} in {among}");
        }
    }
}

#[test]
fn a_name_that_is_not_on_the_surveyed_map_is_refused() {
    let mut solver = Solver::new(Scene::orchard(10).surveyed().model, Options::default());
    let detection = Detection { range: 1.0, target: Some("L9".into()), ..Default::default() };
    assert_eq!(
        solver.push(Measurement::Detection { explorer: 0, detection }),
        Err(Rejection::UnknownTarget("L9".into()))
    );
}

#[test]
fn scans_longer_than_a_run_of_the_outlier_budget_are_not_joined_out_of_order() {
    let mut scene = Scene::orchard(11).surveyed();
    (scene.named, scene.sight) = (true, 20.0);
    scene.detector(0).outliers = Some(OutlierBudget { at_most: 1, among: 4 });
    let mut recording = scene.record(5);
    // The first of one scan and the last of the next: far apart, unless read backward scan by scan.
    [12, 23].into_iter().for_each(|index| recording.explorers[0].detections[index].range += 2.0);
    assert_eq!(scene.solve_with(&recording, Options::default()).contradictions, []);
}

#[test]
fn in_the_plane_an_elevation_turns_a_slant_range_into_a_level_one() {
    let mut scene = Scene::orchard(12).surveyed();
    scene.detector(0).elevation = Some(ErrorBound::absolute(0.05));
    let mut recording = scene.record(10);
    for detection in &mut recording.explorers[0].detections {
        (detection.range, detection.elevation) = (detection.range / 0.8, Some(0.8_f64.acos()));
    }
    assert_eq!(scene.solve_with(&recording, Options::default()).contradictions, []);
}

#[test]
fn three_times_the_true_count_is_no_wider_than_none() {
    for seed in 0..4 {
        let mut scene = Scene::orchard(seed);
        scene.model.landmarks.min_separation = Some([0.3, 2.0][seed as usize % 2]);
        let recording = scene.record(40);
        let [none, loose] = [None, Some(18)].map(|at_most| {
            scene.model.landmarks.at_most = at_most;
            scene.solve_with(&recording, Options::default()).explorers.remove(0).poses
        });
        assert!(
            none.iter()
                .zip(&loose)
                .all(|(a, b)| b.enclosure.position.is_subset(&a.enclosure.position))
        );
    }
}

#[test]
fn unnamed_detections_under_a_budget_make_a_map_with_no_ghost() {
    for (seed, at_most, min_separation) in
        [(1, Some(6), None), (2, None, Some(2.0)), (3, None, None)]
    {
        let mut scene = Scene::orchard(seed);
        scene.model.landmarks = LandmarkPrior { surveyed: None, at_most, min_separation };
        scene.detector(0).outliers = Some(OutlierBudget { at_most: 2, among: 30 });
        let mut recording = scene.record(120);
        // As many as are allowed agree with each other, a little off a real landmark or far from any.
        for (run, detections) in recording.explorers[0].detections.chunks_exact_mut(30).enumerate()
        {
            let ghost = Detection {
                range: detections[0].range + [0.15, 1.2][run % 2],
                ..detections[0].clone()
            };
            detections[..2]
                .iter_mut()
                .for_each(|one| *one = Detection { stamp: one.stamp, ..ghost.clone() });
        }
        let with = scene.solve_with(&recording, Options::default());
        let without =
            scene.solve_with(&recording, Options { nvector: false, ..Options::default() });
        assert_eq!(
            (with.landmarks.len(), without.landmarks.len(), with.contradictions.len()),
            (6, 0, 0)
        );
        let is_closed = at_most.is_some() || min_separation.is_some();
        let (width, reckoned) = (last_width(&with.explorers[0]), last_width(&without.explorers[0]));
        assert!(!is_closed || width < 0.3 * reckoned, "seed {seed}: {width} and {reckoned}");
    }
}
