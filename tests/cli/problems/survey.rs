use std::collections::BTreeMap;
use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{holds, run, run_on_text};
use crate::support::{Run, in_checkout};

type Section = BTreeMap<String, BTreeMap<String, BTreeMap<String, [f64; 2]>>>;

fn boxes(run: &Run) -> BTreeMap<String, Vec<[f64; 2]>> {
    let mut printed: BTreeMap<String, Section> = serde_yaml::from_str(&run.stdout).unwrap();
    let beacons = printed.remove("beacons").unwrap().into_iter();
    beacons.map(|(name, beacon)| (name, beacon["position"].values().copied().collect())).collect()
}

#[test]
fn random_beacons_are_inside_narrow_boxes_with_errors_at_their_bounds() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (dimension, depth_is_known) in [(2, false), (3, false), (3, true)] {
        let frame = [[0.0, 0.0, 0.0], [20.0, 0.0, 0.0], [8.0, 17.0, 0.0], [9.0, 7.0, 15.0]];
        let others: Vec<_> =
            (0..5).map(|_| [0; 3].map(|_| random.random_range(0.0..20.0))).collect();
        let truth: Vec<&[f64]> =
            frame.iter().chain(&others).map(|point| &point[..dimension]).collect();
        let fourth = if dimension == 3 && !depth_is_known { ", b3" } else { "" };
        let mut text = format!(
            "version: 1\ndimension: {dimension}\nframe: [b0, b1, b2{fourth}]\nerror: 0.020001\nbeacons:\n"
        );
        for (index, point) in truth.iter().enumerate().filter(|_| depth_is_known) {
            writeln!(text, "  b{index}: {{position: {{z: [{}, {}]}}}}", point[2], point[2] + 0.05)
                .unwrap();
        }
        text += "distances:\n";
        for (a, b) in (0..truth.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let squares = truth[a].iter().zip(truth[b]).map(|(x, y)| (x - y).powi(2));
            let error =
                if random.random_bool(0.1) { 0.02 } else { random.random_range(-0.02..0.02) };
            writeln!(
                text,
                "  - {{between: [b{a}, b{b}], is: {}}}",
                squares.sum::<f64>().sqrt() + error
            )
            .unwrap();
        }
        let boxes = boxes(&run_on_text("survey", &text, &[]).exits(0));
        for (bounds, point) in boxes.values().zip(&truth) {
            assert!(
                holds(bounds, point) && bounds.iter().all(|[low, high]| high - low < 0.3),
                "{bounds:?}"
            );
        }
    }
}

#[test]
fn the_landmarks_that_it_prints_load_in_a_mission() {
    let printed =
        run("survey", &in_checkout("config/problems/survey.yaml"), &["--format", "landmarks"])
            .exits(0);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("landmarks.csv"), printed.stdout).unwrap();
    let beacons = run("survey", &in_checkout("config/problems/survey.yaml"), &[]).exits(0).stdout;
    let mission = "
version: 1
dimension: 2
electric: {exponent: 3, alpha: [0.8, 1.2], ambient: [-0.5, 0.5], threshold: 12}
landmarks: {file: landmarks.csv}
explorers: {eel: {odometry: {error: {vx: 0.1, vy: 0.1, yaw_rate: 0.1}}}}
";
    std::fs::write(folder.path().join("mission.yaml"), mission.to_owned() + &beacons).unwrap();
    let model = mission::Mission::load(folder.path()).unwrap().model;
    let pillar =
        model.landmarks.surveyed.unwrap().into_iter().find(|one| one.id == "pillar").unwrap();
    assert!(pillar.position.contains(&[5.3, 2.9, 0.0]) && pillar.position.width() < 0.2);
    assert_eq!(model.beacons.len(), 5);
}

#[test]
fn a_spent_budget_is_sound_and_says_so() {
    let example = in_checkout("config/problems/survey.yaml");
    let hurried = run("survey", &example, &["--budget", "100"]).exits(0);
    assert!(holds(&boxes(&hurried)["pillar"], &[5.3, 2.9]) && hurried.stderr.contains("--budget"));
    assert!(!run("survey", &example, &[]).stderr.contains("--budget"));
}

const TWO_KNOWN: &str = "
version: 1
dimension: 2
error: 0.01
beacons: {a: {position: {x: 0, y: 0}}, b: {position: {x: 6, y: 0}}}
";

#[test]
fn a_mirror_image_and_an_untied_beacon_are_kept_and_warned_of() {
    let distances =
        "distances: [{between: [a, c], is: 5}, {between: [b, c], is: 5}, {between: [d, e], is: 1}]";
    let run = run_on_text("survey", TWO_KNOWN.to_owned() + distances, &[]).exits(0);
    assert!(
        run.stderr.contains("`c` could be in several places")
            && run.stderr.contains("`d` is unbounded")
    );
    let c = &boxes(&run)["c"];
    assert!(holds(c, &[3.0, 4.0]) && holds(c, &[3.0, -4.0]) && !holds(c, &[3.1, 4.0]));
}

#[test]
fn distances_come_from_a_table_and_a_contradiction_exits_with_3() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("survey.yaml");
    std::fs::write(&path, TWO_KNOWN.to_owned() + "distances: {file: taped.csv}").unwrap();
    let survey = |table: &str| {
        std::fs::write(folder.path().join("taped.csv"), table).unwrap();
        run("survey", &path, &[])
    };
    assert!(holds(
        &boxes(&survey("From;To;Distance [cm]\na;c;500,5\nb;c;500\n").exits(0))["c"],
        &[3.0, 4.0]
    ));
    assert!(survey("from,to,distance\na,c,2\nb,c,2\n").exits(3).stderr.contains("no layout fits"));
    assert!(survey("from,to,distance\na,c,2\nb,c,far\n").exits(2).stderr.contains("taped.csv:3"));
}
