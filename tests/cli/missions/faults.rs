//! Nothing is lost to a full disk, a killed run or a careless `--out`.

use std::process::{Command, ExitStatus};

use super::{Dive, assert_mentions, snapshot};
use crate::support::electroloc;

/// Solves under a limit on file size. Passing it kills the process, unless that signal is
/// ignored; then the write fails, as on a full disk.
fn solve_with_little_room(dive: &Dive, prelude: &str) -> (ExitStatus, String) {
    let script =
        format!("{prelude} ulimit -c 0; ulimit -f 2; exec \"$0\" solve \"$1\" --out \"$1/out\"");
    let mut shell = Command::new("sh");
    let output = shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_electroloc")])
        .arg(dive.path(""))
        .output()
        .unwrap();
    (output.status, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_failed_write_or_a_kill_while_writing_leaves_the_earlier_results_whole() {
    let dive = Dive::new();
    dive.solve().exits(0);
    let earlier = snapshot(&dive.path("out"));
    dive.replace("mission.yaml", "range: 0.1", "range: 0.2");
    let beside = snapshot(&dive.path(""));
    let (status, stderr) = solve_with_little_room(&dive, "trap '' XFSZ;");
    assert_eq!(status.code(), Some(1));
    assert_mentions(&stderr, &["cannot write"]);
    assert!(snapshot(&dive.path("out")) == earlier && snapshot(&dive.path("")) == beside);
    assert_eq!(solve_with_little_room(&dive, "").0.code(), None, "it is killed");
    assert!(snapshot(&dive.path("out")) == earlier);
    dive.solve().exits(0);
    assert!(snapshot(&dive.path("out")) != earlier);
    assert!(snapshot(&dive.path("")) == beside, "the next run clears what the killed one left");
}

#[test]
fn a_later_run_leaves_no_file_of_an_earlier_one() {
    let dive = Dive::new();
    dive.solve().exits(0);
    dive.write("out/notes.txt", "mine");
    dive.replace("mission.yaml", "  eel:", "  ray:");
    dive.solve().exits(0);
    let names: Vec<_> = snapshot(&dive.path("out")).into_keys().collect();
    assert!(names.iter().all(|name| !name.starts_with("eel")), "{names:?}");
    assert!(names.contains(&"ray.csv".into()) && names.contains(&"notes.txt".into()));
}

#[test]
fn the_mission_s_own_files_and_its_truth_are_never_overwritten() {
    let dive = Dive::new();
    for (out, culprit) in [("", "landmarks.csv"), ("truth", "eel.csv")] {
        let before = snapshot(&dive.path(out));
        let run = electroloc(&[&"solve", &dive.path(""), &"--out", &dive.path(out)]).exits(2);
        assert_mentions(&run.stderr, &[culprit, "would be overwritten"]);
        assert!(snapshot(&dive.path(out)) == before);
    }
}

#[test]
fn results_can_go_into_the_current_folder_again_and_again() {
    let (dive, here) = (Dive::new(), tempfile::tempdir().unwrap());
    let script = "\"$0\" solve \"$1\" --out . && \"$0\" solve \"$1\" --out . && test -s eel.csv";
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_electroloc")])
        .arg(dive.path(""))
        .current_dir(&here);
    assert!(shell.output().unwrap().status.success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_mission_that_outgrows_the_memory_ends_with_a_message_and_leaves_the_earlier_results_whole() {
    let dive = Dive::new();
    dive.solve().exits(0);
    let earlier = snapshot(&dive.path("out"));
    let rows = (0..700_000).map(|index| format!("{index},{index},{index},9,9\n"));
    let map = String::from_iter(
        ["id,x_min,x_max,y_min,y_max\nrock,70,70,0,0\n".to_owned()].into_iter().chain(rows),
    );
    dive.write("landmarks.csv", &map);
    let script = "ulimit -v 400000; exec \"$0\" solve \"$1\" --out \"$1/out\"";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_electroloc")]).arg(dive.path(""));
    let output = shell.env("RAYON_NUM_THREADS", "2").output().unwrap();
    assert_mentions(&String::from_utf8(output.stderr).unwrap(), &["more memory", "--window"]);
    assert_eq!(output.status.code(), Some(1));
    assert!(snapshot(&dive.path("out")) == earlier);
}
