use serde_json::json;

use super::{bounds, filter_example, holds, json_of, run_on_text};

#[test]
fn the_papers_problems_have_exactly_their_solutions() {
    for (name, count) in [
        ("three_triangles", 3),
        ("pentagon", 2),
        ("pentacle", 2),
        ("triangle", 10),
        ("pentagon_extended", 64),
        ("pentacle_extended", 64),
        ("triangle_extended", 320),
    ] {
        let result = filter_example(name, &["--solutions", "1e-9"]);
        let solutions = result["solutions"].as_array().unwrap();
        assert_eq!((solutions.len(), &result["refined"]), (count, &json!(true)), "{name}");
        let boxes = solutions.iter().flat_map(|solution| solution.as_object().unwrap().values());
        assert!(boxes.flat_map(bounds).all(|[low, high]| high - low <= 1e-9), "{name}");
    }
}

#[test]
fn every_distance_method_finds_the_three_triangles() {
    for method in ["layouts", "decomposition", "hull"] {
        let result =
            filter_example("three_triangles", &["--solutions", "1e-9", "--distance", method]);
        let solutions = result["solutions"].as_array().unwrap();
        let expected =
            [([2.0, 3.0], [-1.0, 2.0]), ([3.0, -2.0], [2.0, 1.0]), ([3.0, 2.0], [2.0, -1.0])];
        assert_eq!(solutions.len(), 3);
        for (solution, (b, c)) in solutions.iter().zip(expected) {
            assert!(holds(&bounds(&solution["B"]), &b) && holds(&bounds(&solution["C"]), &c));
        }
    }
}

#[test]
fn three_beacons_locate_two_explorers_by_every_method() {
    for method in ["shortest-paths", "linear-program", "propagation", "separate"] {
        let result = filter_example("three_beacons", &["--among", method]);
        assert_eq!(result["domains"], json!({"x1": [[6, 8], [6, 7]], "x2": [[0.5, 3], [0.5, 3]]}));
    }
}

#[test]
fn the_graph_contracts_what_the_axes_leave_wide() {
    let wide = |method| {
        filter_example("four_landmarks", &["--distinct", method])["domains"]["wide"].clone()
    };
    assert_eq!(wide("per-axis"), json!([[-3, 4], [-3, 4]]));
    assert_eq!([wide("graph"), wide("exact")], [json!([[0, 1], [0, 1]]), json!([[0, 1], [0, 1]])]);
}

const TWO_REGIONS: &str = "
version: 1
variables: {a: [[-.inf, .inf]], b: [[-inf, inf]], free: [[0, .inf], 2]}
constraints:
  - {among: [a, b], in: [[1, 2]], count: [1, .inf]}
  - {among: [a, b], in: [[5, 6.1]], count: [1, 2]}
";

#[test]
fn a_spent_budget_is_sound_and_says_that_it_may_not_be_tight() {
    let exact = json_of(run_on_text("filter", TWO_REGIONS, &[]));
    let domains = json!({"a": [[1, 6.1]], "b": [[1, 6.1]], "free": [[0, "inf"], [2, 2]]});
    assert_eq!(exact, json!({"empty": false, "tight": true, "domains": domains}));
    let hurried = json_of(run_on_text("filter", TWO_REGIONS, &["--budget", "0"]));
    assert_eq!(
        (&hurried["tight"], &hurried["domains"]["a"]),
        (&json!(false), &json!([["-inf", "inf"]]))
    );
}

#[test]
fn no_solution_is_a_result_with_its_cause_on_the_side() {
    let text = format!("{TWO_REGIONS}  - {{among: [a], in: [[8, 9]], count: 2}}\n");
    let run = run_on_text("filter", &text, &[]).exits(0);
    assert_eq!(run.stdout, "{\"empty\": true}\n");
    assert!(
        run.stderr.contains("input.yaml:7") && run.stderr.contains("too few"),
        "{}",
        run.stderr
    );
    let listed = json_of(run_on_text("filter", &text, &["--solutions", "0.1"]));
    assert_eq!(listed, json!({"empty": true, "solutions": []}));
}

#[test]
fn kinds_of_constraint_work_together() {
    let text = "
version: 1
variables: {origin: [0, 0], a: [[-9, 9], [-9, 9]], b: [[3, 3], [-9, 9]]}
constraints:
  - {distance: [origin, a], is: 5}
  - {distinct: [origin, a, b], at_most: 2}
";
    let count = |text: &str| {
        json_of(run_on_text("filter", text, &["--solutions", "1e-9"]))["solutions"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(count(text), 2);
    assert_eq!(count(&format!("{text}  - {{among: [b], in: [[0, 9], [0, 9]], count: 0}}")), 1);
    assert_eq!(count(&format!("{text}  - {{holds: a.y > 1}}")), 1);
}

#[test]
fn inequalities_reach_the_network() {
    let text = "
version: 1
variables: {x: [[0, 10]], y: [[0, 10]]}
constraints: [{holds: y > (x - 5)^2}, {holds: y < 4 - (x - 6)^2}]
network: {depth: 6}
";
    let result = json_of(run_on_text("filter", text, &[]));
    let [low, high] = bounds(&result["domains"]["x"])[0];
    assert!((4.0..4.178).contains(&low) && (6.822..7.0).contains(&high), "{result}");
    assert!(result["network"]["convex"] == true && result["network"]["witness"].is_object());
}

#[test]
fn decimals_far_from_the_origin_keep_their_solution() {
    let text = "
version: 1
variables: {a: [5000000.1], b: [5000000.3]}
constraints: [{distance: [a, b], is: 0.2}, {distinct: [a, b], min_separation: 0.2}]
";
    assert_eq!(json_of(run_on_text("filter", text, &[]))["empty"], false);
}

#[test]
fn a_file_saved_as_utf_16_with_crlf_reads_the_same() {
    let text = format!("\u{feff}{}", TWO_REGIONS.replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        json_of(run_on_text("filter", bytes, &[])),
        json_of(run_on_text("filter", TWO_REGIONS, &[]))
    );
}

#[test]
fn an_inequality_keeps_a_solution_on_a_decimal_end() {
    let text =
        "version: 1\nvariables: {x: [[1.1, 2]], y: [[0, 1]]}\nconstraints: [{holds: x - y <= 0.1}]";
    let domains = &json_of(run_on_text("filter", text, &[]))["domains"];
    assert!(holds(&bounds(&domains["x"]), &[1.1]) && holds(&bounds(&domains["y"]), &[1.0]));
}

#[test]
fn circles_that_touch_have_one_solution_and_circles_that_barely_cross_have_two() {
    for (b, radii, count) in [
        ([6, 8], [5.0, 5.0], 1),
        ([3, 4], [2.0, 3.0], 1),
        ([3, 4], [10.0, 5.0], 1),
        ([6, 8], [5.0, 5.000_000_01], 2),
    ] {
        let text = format!(
            "version: 1\nvariables: {{a: [0, 0], b: {b:?}, c: [[-15, 15], [-15, 15]]}}
constraints: [{{distance: [a, c], is: {}}}, {{distance: [b, c], is: {}}}]",
            radii[0], radii[1]
        );
        let result = json_of(run_on_text("filter", &text, &["--solutions", "1e-9"]));
        assert_eq!(result["solutions"].as_array().unwrap().len(), count, "{text}");
    }
}
