//! The first mission file for a log.

use std::fs;

use super::voyage::{Log, PLAIN, Voyage, assert_within};

const INIT: &str = "init @ --out @first.yaml";

#[test]
fn three_commands_lead_from_tables_to_sets_that_hold_the_track_in_either_convention() {
    for (is_ned, world) in [(false, "enu"), (true, "ned")] {
        let log = Voyage { is_ned, ..PLAIN }.logged("");
        log.run(INIT).exits(0);
        assert_eq!(log.explorer("first.yaml")["odometry"]["world"], world);
        let text = log.read("first.yaml");
        assert!(text.contains("1200 rows at 2 Hz") && text.contains("# Preset gps:"), "{text}");
        log.run("calibrate @first.yaml --write @first.yaml").exits(0);
        assert!(log.width_of("first.yaml") < 4.0);
    }
}

#[test]
fn guesses_are_told_by_check_solve_and_the_report_until_they_are_confirmed() {
    let log = PLAIN.logged("");
    log.run(INIT).exits(0);
    let tells = |log: &Log| {
        let runs =
            ["check @first.yaml", "solve @first.yaml --out @../out"].map(|it| log.run(it).exits(0));
        let is_listed = log.summary()["guesses"].as_array().is_some_and(|all| !all.is_empty());
        let [check, solve] = runs.map(|run| run.stderr.contains("marked as guesses"));
        [check, solve, is_listed, log.read("../out/report.html").contains("preset gps")]
    };
    assert_eq!(tells(&log), [true; 4]);
    log.write("first.yaml", &log.read("first.yaml").replace("# guess: ", "# "));
    assert_eq!(tells(&log), [false; 4]);
}

#[test]
fn strange_headings_and_units_are_mapped_and_marked() {
    let log = PLAIN.logged("");
    let table = log.read("dvl.csv");
    let rows = table.lines().skip(1).map(|line| {
        let [time, vx, vy, yaw] =
            Vec::<f64>::from_iter(line.split(',').map(|it| it.parse().unwrap()))[..]
        else {
            panic!()
        };
        format!("{time},{vx},{vy},{}\n", (90.0 - yaw.to_degrees()).rem_euclid(360.0))
    });
    log.write("dvl.csv", &format!("timestamp,vel_x,vel_y,Heading\n{}", String::from_iter(rows)));
    log.run(INIT).exits(0);
    let text = log.read("first.yaml");
    assert!(
        text.lines().any(|line| line.contains("unit: deg") && line.contains("# guess")),
        "{text}"
    );
    log.width_of("first.yaml");
}

#[test]
fn a_simulated_dive_goes_the_way_of_the_tutorial_from_tables_and_from_a_bag() {
    for form in ["--seed=1", "--bag"] {
        let log = PLAIN.logged("");
        log.run(&format!("simulate dive --duration=400 --out @../dive {form}")).exits(0);
        log.run("init @../dive --out @first.yaml").exits(0).complains(&["set `origin`"]);
        let confirm = |line: &str| match line.trim_start() {
            origin if origin.starts_with("origin:") => {
                "origin: {lat: 32.85, lon: 34.89}\n".to_owned()
            }
            _ => line.replace("offset: {yaw: 0}", "offset: {x: -0.8, z: -0.2, yaw: 0.785}") + "\n",
        };
        log.write("first.yaml", &String::from_iter(log.read("first.yaml").lines().map(confirm)));
        log.run("calibrate @first.yaml --write @first.yaml").exits(0);
        log.run("solve @first.yaml --out @../out --truth @../dive/truth").exits(0);
        let summary = log.summary();
        assert!(
            summary["truth"]["poses"].as_u64() > Some(800)
                && summary["truth"]["poses_outside"] == 0,
            "{summary}"
        );
        assert_within(&summary["median_width"], 1.0, 40.0);
    }
}

#[test]
fn a_team_is_told_apart_by_the_names_of_its_streams() {
    let log = PLAIN.logged("");
    for name in ["dvl.csv", "gps.csv"] {
        ["alpha", "bravo"]
            .iter()
            .for_each(|robot| log.write(&format!("{robot}_{name}"), &log.read(name)));
        fs::remove_file(log.path(name)).unwrap();
    }
    log.run(INIT).exits(0);
    let mission: serde_json::Value = serde_yaml::from_str(&log.read("first.yaml")).unwrap();
    for robot in ["alpha", "bravo"] {
        assert_eq!(mission["explorers"][robot]["fixes"]["gps"]["file"], format!("{robot}_gps.csv"));
    }
    log.run("check @first.yaml").exits(0);
}

#[test]
fn it_refuses_to_lose_a_file_and_names_what_it_cannot_use() {
    let log = PLAIN.logged("mine");
    log.run("init @ --out @mission.yaml").exits(2).complains(&["mission.yaml", "--force"]);
    assert_eq!(log.read("mission.yaml"), "mine");
    log.run("init @ --out @first.yaml --preset sextant").exits(2).complains(&["`sextant`", "usbl"]);
    log.run("init @missing --out @first.yaml").exits(2).complains(&["missing"]);
    fs::remove_file(log.path("dvl.csv")).unwrap();
    log.write("gps.csv", "time,temperature\n0,4\n");
    log.run(INIT).exits(2).complains(&["no table holds odometry", "gps.csv"]);
}

#[test]
fn copies_spreadsheets_and_a_table_with_a_bad_cell_are_left_out_and_named() {
    let log = PLAIN.logged("");
    for copy in ["dvl - Copy.csv", "dvl (1).csv", "Copy of dvl.csv", "notes.xlsx"] {
        log.write(copy, &log.read("dvl.csv"));
    }
    log.write("usbl.csv", "time,lat,lon\n0,32.85,34.89\n1,#DIV/0!,34.89\n");
    let run = log.run(INIT).exits(0).complains(&["usbl.csv:3", "left out"]);
    assert_eq!(run.stdout.matches("a copy of dvl.csv").count(), 3, "{}", run.stdout);
    assert!(run.stdout.contains("save it as CSV"), "{}", run.stdout);
    assert_eq!(log.explorer("first.yaml")["odometry"]["file"], "dvl.csv");
}

#[test]
fn a_typographic_minus_changes_no_guess() {
    let [plain, typographic] = ["-", "−"].map(|minus| {
        let log = PLAIN.logged("");
        let height = |t| if t < 20 { "0.01".to_owned() } else { format!("{minus}{}", t / 20) };
        let rows = String::from_iter((0..600).map(|t| format!("{t},{}\n", height(t))));
        log.write("depth.csv", &format!("time,z\n{rows}"));
        log.run(INIT).exits(0);
        log.explorer("first.yaml")
    });
    assert_eq!(plain, typographic);
}
