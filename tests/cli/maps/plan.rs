use std::path::Path;

use enclosure::IntervalBox;
use serde_json::Value;

use crate::support::{Run, electroloc, in_checkout};

fn plan_text(text: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.yaml");
    std::fs::write(&path, format!("version: 1\n{text}")).unwrap();
    electroloc(&[&"plan", &path])
}

fn answer(run: Run) -> Value {
    serde_yaml::from_str(&run.exits(0).stdout).unwrap()
}

fn plan_file(path: &Path) -> Value {
    answer(electroloc(&[&"plan", &path]))
}

fn positions(answer: &Value) -> Vec<IntervalBox> {
    let beacons = answer["beacons"].as_object().unwrap_or_else(|| panic!("{answer}")).values();
    let sides = |beacon: &Value| {
        beacon["position"].as_object().unwrap().values().cloned().collect::<Vec<_>>()
    };
    beacons
        .map(|beacon| {
            sides(beacon).into_iter().map(|side| serde_json::from_value(side).unwrap()).collect()
        })
        .collect()
}

fn least_distance(places: &[IntervalBox]) -> f64 {
    let pairs = (0..places.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs.map(|(a, b)| places[a].distance(&places[b]).lo()).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_example_cave_gets_beacons_that_meet_every_condition() {
    let places = positions(&plan_file(&in_checkout("config/plans/cave.yaml")));
    let walls = [[[-1.7, -1.3], [-3.0, -0.5]], [[1.0, 2.0], [0.4, 1.2]]]
        .map(|wall| IntervalBox::from_bounds(&wall));
    assert_eq!(places.len(), 8);
    for place in &places {
        assert!(place.is_subset(&IntervalBox::from_bounds(&[[-3.6, 3.6], [-2.6, 2.6]])));
        assert!(walls.iter().all(|wall| wall.distance(place).lo() >= 0.4));
        let others = places.iter().filter(|&other| other != place);
        assert!(others.map(|other| 1.2 / other.distance(place).lo().powi(3)).sum::<f64>() <= 1.0);
    }
    assert!(places[0][0].hi() <= -3.0 && places[0][1].mag() <= 1.0 && places[7][0].lo() >= 3.0);
    assert!([0, 7].iter().all(|&end| places[1].distance(&places[end]).hi() <= 3.5));
}

#[test]
fn the_crowded_example_is_proven_impossible() {
    assert_eq!(plan_file(&in_checkout("config/plans/crowded.yaml"))["result"], "impossible");
}

#[test]
fn answers_agree_with_the_known_best_packings_of_a_square() {
    let best = [
        (2, 2f64.sqrt()),
        (3, 6f64.sqrt() - 2f64.sqrt()),
        (4, 1.0),
        (5, 0.5f64.sqrt()),
        (6, 13f64.sqrt() / 6.0),
        (9, 0.5),
    ];
    for (count, apart) in best {
        let plan = |apart: f64| {
            answer(plan_text(&format!(
                "dimension: 2\narena: {{x: [0, 1], y: [0, 1]}}\nbeacons: {count}\nspacing: [{apart}, 9]"
            )))
        };
        assert!(least_distance(&positions(&plan(0.93 * apart))) >= 0.93 * apart, "{count}");
        assert_eq!(plan(1.1 * apart)["result"], "impossible", "{count}");
        assert_ne!(plan(0.9999 * apart)["result"], "impossible", "{count}");
    }
}

#[test]
fn distances_that_break_the_triangle_inequality_are_impossible() {
    let plan = |far: f64| {
        answer(plan_text(&format!(
            "dimension: 3\narena: {{x: [0, 8], y: [0, 8], z: [-3, 0]}}\nbeacons: {{a: , b: , c: }}\ndistances:
  - {{between: [a, b], is: [0, 2]}}\n  - {{between: [b, c], is: [0, 2]}}\n  - {{between: [a, c], is: [{far}, 20]}}"
        )))
    };
    let places = positions(&plan(2.5));
    assert!(
        places[0].distance(&places[1]).hi() <= 2.0 && places[0].distance(&places[2]).lo() >= 2.5
    );
    assert_eq!(plan(4.5)["result"], "impossible");
}

#[test]
fn a_hundred_beacons_are_placed_at_coordinates_as_large_as_utms() {
    let arena = "arena: {x: [500000, 500050], y: [5000000, 5000050]}";
    let run = plan_text(&format!("dimension: 2\n{arena}\nbeacons: 100\nspacing: [4, .inf]"));
    let places = positions(&answer(run));
    assert!(places.len() == 100 && least_distance(&places) >= 4.0);
}

#[test]
fn bad_plans_are_refused_with_the_line_and_the_cause() {
    let start = "dimension: 2\narena: {x: [0, 1], y: [0, 1]}\n";
    for (text, expected) in [
        (format!("{start}beacons: 2\nclearence: 1"), "clearance"),
        (format!("{start}beacons: 0"), "1 to 100 beacons"),
        (format!("{start}beacons: 2\ncrosstalk: 1"), "`electric`"),
        (format!("{start}beacons: 2\nresolution: 1e-9"), "the finest"),
        (
            format!("{start}beacons: 2\ndistances: [{{between: [beacon1, beacon3], is: 1}}]"),
            "not a beacon",
        ),
        ("dimension: 3\narena: {x: [0, 1], y: [0, 1]}\nbeacons: 2".to_owned(), "finite"),
    ] {
        let message = plan_text(&text).exits(2).stderr;
        assert!(message.contains("plan.yaml:") && message.contains(expected), "{message}");
    }
}

#[test]
fn a_beacon_may_be_held_to_a_depth_or_a_point() {
    let places = positions(&answer(plan_text(
        "dimension: 3\narena: {x: [0, 10], y: [0, 10], z: [-4, 0]}\nspacing: [4, 20]
beacons: {laid: {within: {x: 2, y: 3.3, z: -1}}, new: {within: {z: -2}}}",
    )));
    assert_eq!(places[0], IntervalBox::from_bounds(&[[2.0; 2], [3.3; 2], [-1.0; 2]]));
    assert!(places[1][2] == [-2.0; 2].into() && least_distance(&places) >= 4.0);
}
