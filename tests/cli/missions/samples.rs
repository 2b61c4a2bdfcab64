//! Tables of `samples` come back with the place of each row.

use mission::OutputFolder;
use mission::io::{Journal, Mission};

use super::earth::{covers, features, with_origin};
use super::*;

const CIRCLE: &str = "\
version: 1
dimension: 2
explorers:
  eel:
    start: {x: 0, y: 0, yaw: 0}
    odometry:
      file: odometry.csv
      error: {vx: 0.002, vy: 0.002, yaw_rate: 0.0001}
    samples:
      camera: {file: images.csv, offset: {x: 2, y: -1}}
";
const TIMES: [f64; 8] = [30.5, 0.0, 60.0, 7.25, 7.25, 12.0, 59.999, 0.001];

/// A robot that drives at 1 m/s round a circle of 10 m for a minute, and logs once a second.
fn circle() -> Dive {
    let dive = Dive(tempfile::tempdir().unwrap());
    let odometry = String::from_iter((0..=60).map(|t| format!("{t},1.001,0.1\n")));
    let images = String::from_iter(TIMES.map(|t| format!("{t},at_{t}.jpg\n")));
    dive.write("mission.yaml", CIRCLE);
    dive.write("odometry.csv", &format!("time,vx,yaw_rate\n{odometry}"));
    dive.write("images.csv", &format!("time,file\n{images}"));
    dive
}

/// Where the camera truly was.
fn camera(time: f64) -> [f64; 2] {
    let (sin, cos) = (0.1 * time).sin_cos();
    [10.0 * sin + 2.0 * cos + sin, 10.0 * (1.0 - cos) + 2.0 * sin - cos]
}

type Row = HashMap<String, String>;

fn placed(dive: &Dive) -> Vec<Row> {
    rows(&dive.path("out/eel_camera.csv"))
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn width(row: &Row) -> f64 {
    (number(row, "x_max") - number(row, "x_min")).max(number(row, "y_max") - number(row, "y_min"))
}

#[track_caller]
fn assert_holds(row: &Row, truth: &[f64]) {
    for (axis, &truth) in ["x", "y", "z"].into_iter().zip(truth) {
        let bounds = number(row, &format!("{axis}_min"))..=number(row, &format!("{axis}_max"));
        assert!(bounds.contains(&truth) && bounds.contains(&number(row, axis)), "{truth} {row:?}");
    }
}

/// Every row is there in input order, holds the truth, and is little wider than the poses beside it.
#[track_caller]
fn assert_placed(dive: &Dive) {
    let (samples, poses) = (placed(dive), rows(&dive.path("out/eel.csv")));
    assert_eq!((samples.len(), poses.len()), (TIMES.len(), 61));
    for (row, time) in samples.iter().zip(TIMES) {
        assert_eq!((&*row["file"], &*row["guaranteed"]), (&*format!("at_{time}.jpg"), "1"));
        assert_holds(row, &camera(time));
        assert!(width(row) < width(&poses[time.ceil() as usize]) + 0.04, "{row:?}");
        let [x, y] = camera(time);
        assert!((number(row, "x") - x).hypot(number(row, "y") - y) < 0.05, "{row:?}");
    }
}

fn solve_with(dive: &Dive, input: &str, flag: &str, value: impl AsRef<std::ffi::OsStr>) -> Run {
    electroloc(&[&"solve", &dive.path(input), &flag, &value, &"--out", &dive.path("out")])
}

#[test]
fn the_lever_arm_is_placed_on_and_between_rows_with_or_without_a_window() {
    let dive = circle();
    assert_eq!(dive.solve().exits(0).stderr, "");
    assert_placed(&dive);
    assert_eq!(solve_with(&dive, "", "--window", "5").exits(0).stderr, "");
    assert_placed(&dive);
}

#[test]
fn each_table_has_its_own_lever_arm_and_its_own_clock() {
    let dive = circle();
    let bottles = "bottles: {file: bottles.txt, time_offset: -100, \
                   columns: {time: {name: fired, unit: ms}}}";
    dive.replace("mission.yaml", "samples:\n", &format!("samples:\n      {bottles}\n"));
    dive.write("bottles.txt", "# Cast 3\nbottle\tfired\n01\t130500\n02\t130500\n");
    assert_eq!(dive.solve().exits(0).stderr, "");
    assert_placed(&dive);
    let row = &rows(&dive.path("out/eel_bottles.csv"))[1];
    assert_eq!(["bottle", "fired", "mission_time"].map(|key| &*row[key]), ["02", "130500", "30.5"]);
    assert_holds(row, &[10.0 * 3.05f64.sin(), 10.0 * (1.0 - 3.05f64.cos())]);
}

#[test]
fn a_tables_own_cells_come_back_as_they_were() {
    let dive = with_origin(circle(), "{lat: 0, lon: 0}");
    let table = [
        ["time", "id", "X", "sample_x", "lat", "note"],
        ["1.50", "007", "-3", "=1+1", "NA", "said \"hi\", twice"],
        ["1.50", "", " padded ", "e\u{301}.jpg", "1e3", "two\nlines"],
        ["0002", "#4", "1,5", "", "", "time"],
    ];
    let mut writer = csv::Writer::from_path(dive.path("images.csv")).unwrap();
    table.iter().for_each(|row| writer.write_record(row).unwrap());
    drop(writer);
    assert_eq!(dive.solve().exits(0).stderr, "");
    let mut reader = csv::Reader::from_path(dive.path("out/eel_camera.csv")).unwrap();
    assert_eq!(
        Vec::from_iter(reader.headers().unwrap()).join(","),
        "time,id,sample_sample_X,sample_x,sample_lat,note,mission_time,x,y,yaw,x_min,x_max,y_min,\
         y_max,yaw_min,yaw_max,guaranteed,lat,lon,lat_min,lat_max,lon_min,lon_max"
    );
    let own = |row: csv::StringRecord| Vec::from_iter(row.iter().take(6).map(str::to_owned));
    assert_eq!(Vec::from_iter(reader.records().map(Result::unwrap).map(own)), table[1..]);

    let [x, y] = camera(2.0);
    assert!(covers(&features(&dive, "sample_enclosure")[2], x / 111_319.49, y / 110_574.28));
    assert_eq!(features(&dive, "sample")[0]["properties"]["cells"]["id"], "007");
}

#[test]
fn times_may_all_be_equal_or_run_backwards() {
    let dive = circle();
    for time in [|_| 7, |row| 60 - row] {
        let table = String::from_iter((0..60).map(|row: i32| format!("{},{row}\n", time(row))));
        dive.write("images.csv", &format!("time,number\n{table}"));
        assert_eq!(dive.solve().exits(0).stderr, "");
        assert_eq!(placed(&dive).len(), 60);
        for row in placed(&dive) {
            assert_holds(&row, &camera(time(row["number"].parse().unwrap()).into()));
        }
    }
}

#[test]
fn a_row_outside_the_odometry_or_with_no_time_is_kept_unbounded_and_warned_of() {
    let dive = circle();
    dive.write("images.csv", "time,file\n5,a\n60.5,b\n,c\n-1,d\n");
    for run in [dive.solve(), electroloc(&[&"check", &dive.path("")])] {
        let words = ["images.csv:3", "2 of 4 samples", "60.5 s", "images.csv:4", "with no time"];
        assert_mentions(&run.exits(0).stderr, &words);
    }
    let samples = placed(&dive);
    assert_holds(&samples[0], &camera(5.0));
    for (row, file) in samples[1..].iter().zip(["b", "c", "d"]) {
        assert_eq!(
            ["file", "x", "x_min", "y_max"].map(|key| &*row[key]),
            [file, "", "-inf", "inf"]
        );
    }
    dive.write("images.csv", "time,file\n3605,a\n");
    assert_mentions(&dive.solve().exits(0).stderr, &["1 of 1 samples", "`time_offset`"]);
}

#[test]
fn the_lever_arm_turns_with_pitch_and_roll() {
    let (pitch, roll) = (0.3f64, -0.5f64);
    for dimension in [2, 3] {
        let dive = circle();
        dive.replace("mission.yaml", "dimension: 2", &format!("dimension: {dimension}"));
        dive.replace("mission.yaml", "y: -1}", "y: -1, z: 3}");
        dive.replace("mission.yaml", "y: 0,", ["y: 0,", "y: 0, z: 0,"][dimension - 2]);
        let bounds = "0.0001, vz: 0.002, pitch: 0.001, roll: 0.001}\n      max_tilt_rate: 0.002";
        dive.replace("mission.yaml", "0.0001}", bounds);
        dive.replace("odometry.csv", "yaw_rate", "yaw_rate,vz,pitch,roll");
        dive.replace("odometry.csv", ",0.1\n", &format!(",0,0,{pitch},{roll}\n"));
        dive.solve().exits(0);
        let (left, up) = (-roll.cos() - 3.0 * roll.sin(), -roll.sin() + 3.0 * roll.cos());
        for (row, time) in placed(&dive).iter().zip(TIMES) {
            let (ahead, (sin, cos)) = (time + 2.0, pitch.sin_cos());
            assert_holds(row, &[ahead * cos + up * sin, left, up * cos - ahead * sin][..dimension]);
            // The arm is under 4 m long, and turns with the uncertain yaw.
            let next = &rows(&dive.path("out/eel.csv"))[time.ceil() as usize];
            let swing = 4.0 * (number(next, "yaw_max") - number(next, "yaw_min"));
            assert!(width(row) < width(next) + swing + 0.05, "{row:?}");
        }
    }
}

#[test]
fn a_wandering_clock_and_a_loss_of_lock_widen_the_box_to_hold_the_truth() {
    let dive = circle();
    dive.replace("mission.yaml", "    start:", "    clock_offset: 0.1\n    start:");
    dive.solve().exits(0);
    // The odometry was stamped 0.1 s early or late, and the photograph the other way.
    for (row, time) in placed(&dive).iter().zip(TIMES).filter(|(_, t)| (1.0..59.0).contains(t)) {
        [-0.2, 0.2].into_iter().for_each(|error| assert_holds(row, &camera(time + error)));
        assert!(width(row).is_finite());
    }

    // A lost row leaves the yaw unknown too, so the arm may point anywhere.
    for (old, new, widths) in
        [("\n30,1.001,", "\n30,NaN,", 1.5..2.0), ("\n31,1.001,0.1", "", 5.9..6.5)]
    {
        let dive = circle();
        let limits = "      max_speed: 1.5\n      max_gap: 1.5\n      error:";
        dive.replace("mission.yaml", "      error:", limits);
        dive.replace("odometry.csv", old, new);
        dive.solve().exits(0);
        let samples = placed(&dive);
        samples.iter().zip(TIMES).for_each(|(row, time)| assert_holds(row, &camera(time)));
        assert!(widths.contains(&width(&samples[0])) && width(&samples[3]) < 0.1, "{samples:?}");
    }
}

#[test]
fn a_sample_beside_a_contradiction_is_not_guaranteed() {
    let dive = Dive::new();
    dive.replace("mission.yaml", "    start:", "    samples: {camera: {file: a.csv}}\n    start:");
    dive.replace("detections.csv", "\n10,60,", "\n10,45,");
    let later = String::from_iter((60..=600).map(|t| format!("\n{t},1.05,0")));
    dive.replace("odometry.csv", "\n60,1.05,0", &later);
    dive.write("a.csv", "time\n599.5\n9.9\n");
    dive.solve().exits(3);
    let samples = placed(&dive);
    assert_eq!([&*samples[0]["guaranteed"], &*samples[1]["guaranteed"]], ["1", "0"]);
    assert_holds(&samples[0], &[599.5, 0.0]);
}

#[test]
fn samples_are_placed_along_a_bag_and_along_a_journal() {
    let dive = circle();
    let mission = Mission::load(dive.path("")).unwrap();
    let logs = mission.read(None).unwrap().logs;
    let mut journal = Journal::create(&dive.path("journal"), mission.model()).unwrap();
    let measurements = mission.model().measurements(logs.clone()).unwrap();
    measurements.iter().for_each(|measurement| journal.append(measurement).unwrap());
    drop(journal);
    let folder = OutputFolder::begin(&dive.path("bagged"), "mission", &[]).unwrap();
    mission.write_with_bag(&folder, logs).unwrap();
    folder.commit().unwrap();
    fs::remove_file(dive.path("odometry.csv")).unwrap();

    solve_with(&dive, "journal", "--samples", dive.path("mission.yaml")).exits(0);
    assert_placed(&dive);
    fs::remove_dir_all(dive.path("out")).unwrap();
    electroloc(&[&"solve", &dive.path("bagged"), &"--out", &dive.path("out")]).exits(0);
    assert_placed(&dive);

    dive.replace("mission.yaml", "eel:", "ray:");
    let run = solve_with(&dive, "journal", "--samples", dive.path("mission.yaml")).exits(2);
    assert_mentions(&run.stderr, &["`ray`", "only eel"]);
}

#[test]
fn bad_samples_are_refused_by_check_and_solve_alike() {
    let other =
        "  EEL_camera: {odometry: {file: odometry.csv, error: {vx: 1, vy: 1, yaw_rate: 1}}}";
    for (file, old, new, words) in [
        ("mission.yaml", "camera:", "Detections:", "the detections of `eel`"),
        ("mission.yaml", "camera:", "fixes:", "the fixes of `eel`"),
        ("mission.yaml", "  eel:", &format!("{other}\n  eel:"), "the poses of `EEL_camera`"),
        ("mission.yaml", "camera:", "Camera: {file: a}\n      camera:", "the samples `Camera`"),
        ("mission.yaml", "camera:", "../camera:", "cannot name a result file"),
        ("mission.yaml", "camera: ", "", "name each table"),
        ("mission.yaml", "file: images.csv", "topic: /images", "come from a `file`"),
        ("mission.yaml", "images.csv", "lost.csv", "lost.csv"),
        ("images.csv", "time,", "number,", "`time`"),
        ("images.csv", "\n12,", "\nnoon,", "images.csv:7"),
    ] {
        let dive = circle();
        dive.replace(file, old, new);
        for run in [dive.solve(), electroloc(&[&"check", &dive.path("")])] {
            assert_mentions(&run.exits(2).stderr, &[words]);
        }
    }
}

#[test]
fn an_explorer_may_be_named_like_the_fixes_of_another_that_has_none() {
    let dive = circle();
    let other = "eel_fixes: {odometry: {file: odometry.csv, error: {vx: 1, vy: 1, yaw_rate: 1}}}";
    dive.replace("mission.yaml", "  eel:", &format!("  {other}\n  eel:"));
    dive.solve().exits(0);
    dive.replace("mission.yaml", "    start:", "    fixes: {gps: {error: 2}}\n    start:");
    assert_mentions(&dive.solve().exits(2).stderr, &["would both write eel_fixes.csv"]);
}

#[test]
fn a_table_is_never_overwritten_by_its_result() {
    let dive = circle();
    dive.replace("mission.yaml", "images.csv", "out/eel_camera.csv");
    dive.write("out/eel_camera.csv", "time\n1\n");
    assert_mentions(&dive.solve().exits(2).stderr, &["is an input"]);
}

#[test]
fn times_that_a_spreadsheet_rounded_are_warned_of_and_a_burst_is_not() {
    let dive = circle();
    let odometry = String::from_iter((0..=60).map(|t| format!("{},1,0.1\n", 1_750_000_000 + t)));
    dive.write("odometry.csv", &format!("time,vx,yaw_rate\n{odometry}"));
    dive.write("images.csv", "time,file\n1.75E+09,a.jpg\n1.75E+09,b.jpg\n");
    dive.solve().exits(0).complains(&["images.csv:3", "looks rounded"]);
    dive.write("images.csv", "time,file\n1.7500000015E+09,a.jpg\n1.7500000015E+09,b.jpg\n");
    assert!(!dive.solve().exits(0).stderr.contains("rounded"));
}
