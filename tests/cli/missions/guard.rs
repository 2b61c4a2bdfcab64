//! The `guard` key and `guard.csv`.

use super::*;

fn guarded(guard: &str) -> Dive {
    let dive = Dive::new();
    dive.replace("mission.yaml", "explorers:", &format!("guard: {guard}\nexplorers:"));
    dive
}

#[test]
fn a_track_through_a_zone_is_safe_unsure_and_breached_in_turn() {
    let dive = guarded(
        "{keep_in: {bay: [[-9, -9], [99, -9], {x: 99, y: 9}, [-9, 9]]}, \
          keep_out: {reef: [[20.5, -5], [30.5, -5], [30.5, 5], [20.5, 5], [20.5, -5]]}}",
    );
    let run = dive.solve().exits(0);
    assert_mentions(&run.stdout, &["eel certainly broke the limit `reef` for 9 s"]);
    let listed = rows(&dive.path("out/guard.csv"));
    let listed = listed.iter().map(|row| {
        let [from, to] = ["from", "to"].map(|key| row[key].parse::<f64>().unwrap());
        format!("{} {} {from}-{to} {}", row["explorer"], row["zone"], row["state"])
    });
    let expected = [
        "eel bay 0-60 safe",
        "eel reef 0-20 safe",
        "eel reef 20-21 unsure",
        "eel reef 21-30 breached",
        "eel reef 30-31 unsure",
        "eel reef 31-60 safe",
    ];
    assert_eq!(Vec::from_iter(listed), expected);
    let reef = &summary(&dive.path("out"))["guard"][1];
    assert_eq!((&reef["worst"], &reef["breached"]), (&"breached".into(), &9.0.into()));
}

#[test]
fn a_limit_that_is_no_limit_is_refused_with_its_line() {
    let faults = [
        ("{}", "sets no limit"),
        ("{keep_in: [[0, 0], [1, 0], [1, 1]]}", "name each polygon"),
        ("{keep_in: {a: [[0, 0], [1, 1], [0, 0]]}}", "three different corners"),
        ("{keep_in: {a: [[0, 0], [1, 1], [2, 2]]}}", "on one line"),
        ("{keep_in: {a: [[0, 0], [1, 1], [1, 0], [0, 1]]}}", "list the corners in order"),
        ("{keep_in: {a: [[0, 0, 0], [1, 0], [1, 1]]}}", "expected [x, y]"),
        ("{keep_in: {a: [{lat: 1, lon: 2}, [1, 0], [1, 1]]}}", "`origin`"),
        ("{keep_in: {a: [[0, 0], [1, 0], [1, 1]]}, keep_out: {a: []}}", "called `a` too"),
        ("{keep_on: {}}", "keep_in"),
        ("{depth: {max: 40}}", "dimension: 3"),
    ];
    for (guard, cause) in faults {
        guarded(guard).solve().exits(2).complains(&["mission.yaml:4", cause]);
    }
}

#[test]
fn degrees_are_never_silently_taken_for_metres_or_for_each_other() {
    let pairs = "{keep_out: {wreck: [[32.85, 34.89], [32.8502, 34.89], [32.8502, 34.8902]]}}";
    let origin = "\norigin: {lat: 32.85, lon: 34.89}";
    guarded(pairs).solve().exits(0).complains(&["mission.yaml:4", "less than 0.2 m across"]);
    guarded(&format!("{pairs}{origin}")).solve().exits(2).complains(&["look like degrees"]);
    let speck = "{keep_out: {pin: [[0, 9e-2], [0.01, 9e-2], [0, 0.1]]}}\norigin: {lat: 0, lon: 0}";
    guarded(speck).solve().exits(0).complains(&["less than 0.2 m across"]);
    let swapped = "{keep_out: {wreck: [{lat: 34.89, lon: 32.85}, [0, 20], [9, 20]]}}";
    guarded(&format!("{swapped}{origin}")).solve().complains(&["mission.yaml:4", "swapped"]);
}

#[test]
fn a_key_that_was_left_blank_is_warned_of_once() {
    let dive = Dive::new();
    dive.replace("mission.yaml", "range: 0.1,", "range: {abs: 0.1, rel: },");
    let run = dive.solve().exits(0).complains(&["mission.yaml:12", "range.rel"]);
    assert_eq!(run.stderr.matches("has no value").count(), 1);
}
