use super::{run, run_on_text};

#[track_caller]
fn refuses(command: &str, text: &str, line: usize, cause: &str) {
    let run = run_on_text(command, text, &[]).exits(2);
    let is_clear =
        run.stderr.contains(&format!("input.yaml:{line}: ")) && run.stderr.contains(cause);
    assert!(is_clear && run.stdout.is_empty(), "{text}\n{}", run.stderr);
}

#[test]
fn a_bad_constraint_is_refused_with_its_line_and_cause() {
    for (constraint, cause) in [
        ("{amongg: [near], in: [[0, 1]], count: 1}", "did you mean `among`?"),
        ("{among: [near], in: [[0, 1]], cuont: 1}", "did you mean `count`?"),
        ("{distinct: [near], atmost: 1}", "did you mean `at_most`?"),
        ("{among: [naer], in: [[0, 1]], count: 1}", "did you mean `near`?"),
        ("{among: [near, near], in: [[0, 1]], count: 1}", "listed twice"),
        ("{among: [near], count: 1}", "`in` is missing"),
        ("{among: [near], in: [[0, 1], [0, 1]], count: 1}", "has dimension 2"),
        ("{among: [near], in: [[1, 0]], count: 1}", "the low end comes first"),
        ("{among: [near], in: [[0, .nan]], count: 1}", "expected a number"),
        ("{among: [near], in: [[0, 1]], count: [0, 1.5]}", "whole number"),
        ("{among: [near], in: [[0, 1]], count: -1}", "whole number"),
        ("{distinct: [near, flat], at_most: 1}", "has dimension 2"),
        ("{distinct: [near, far]}", "needs `at_most`"),
        ("{distinct: [near, far], min_separation: 0}", "more than zero"),
        ("{distance: [near], is: 1}", "between two variables"),
        ("{distance: [near, far], is: -1}", "cannot be negative"),
        ("{distance: [near, far], distinct: [near], is: 1}", "an item of their own"),
        ("{count: 1}", "a constraint has one of"),
        ("{holds: near <}", "of the inequality"),
        ("{holds: far < near}", "needs a bounded domain"),
    ] {
        let variables = "variables: {near: [[0, 1]], far: [[0, .inf]], flat: [[0, 1], [0, 1]]}";
        refuses(
            "filter",
            &format!("version: 1\n{variables}\nconstraints:\n  - {constraint}\n"),
            4,
            cause,
        );
    }
}

#[test]
fn a_bad_problem_file_is_refused_with_its_line_and_cause() {
    refuses("filter", "", 1, "`version: 1` is missing");
    refuses("filter", "variables: {}\nversion: 2\n", 2, "reads version 1");
    refuses("filter", "version: 1\nvaraibles: {}\n", 2, "did you mean `variables`?");
    refuses("filter", "version: 1\nvariables:\n  a: [[0, 1]]\n  a: [[0, 2]]\n", 4, "duplicate key");
    refuses("filter", "version: 1\nvariables:\n  a: []\n", 3, "1 to 64 axes");
    refuses("filter", &format!("version: 1\nvariables:\n  a: {:?}\n", [0; 65]), 3, "1 to 64 axes");
    refuses("filter", &format!("version: 1\nvariables: {}", "[".repeat(10_000)), 2, "nesting");
    assert!(run("filter", "absent.yaml".as_ref(), &[]).exits(2).stderr.contains("absent.yaml"));
}

#[test]
fn bad_options_are_refused() {
    for options in
        [["--solutions", "0"], ["--solutions", "nan"], ["--budget", "1.5"], ["--among", "x"]]
    {
        let run = run_on_text("filter", "version: 1\nvariables: {}", &options).exits(2);
        assert!(run.stderr.contains(options[0]), "{}", run.stderr);
    }
}

#[test]
fn a_bad_survey_is_refused_with_its_line_and_cause() {
    let start = "version: 1\ndimension: 2\ndistances:\n  - {between: [west, east], is: [4, 5]}\n";
    for (rest, line, cause) in [
        ("", 1, "`frame` lists 2 different beacons"),
        ("frame: [west, west]", 5, "`frame` lists 2 different beacons"),
        ("frame: [west, eats]", 5, "did you mean `east`?"),
        ("  - {between: [west, east], is: 4.5}", 5, "needs a bound"),
        ("  - {between: [west, west], is: [1, 2]}", 5, "both ends"),
        ("  - {between: [west, '=1+1'], is: [1, 2]}", 5, "formula"),
        ("beacons: {west: {position: {x: 0, y: 0}}}\nframe: [west]", 6, "already set the frame"),
        ("beacons: {west: {position: {z: 0}}}", 5, "unknown key `z`"),
    ] {
        refuses("survey", &format!("{start}{rest}\n"), line, cause);
    }
}
