//! Output folders.

use std::fs;
use std::path::{Path, PathBuf};

use mission::OutputFolder;

use crate::support::assert_mentions;

fn run(path: &Path, names: &[&str], inputs: &[PathBuf]) -> mission::Result<()> {
    let folder = OutputFolder::begin(path, "results", inputs)?;
    names.iter().try_for_each(|name| folder.write(name, names.concat().as_bytes()))?;
    folder.commit()
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.retain(|name| name != ".electroloc.json");
    names.sort();
    names
}

#[test]
fn a_run_replaces_the_earlier_one_whole_and_spares_other_files() {
    let scratch = tempfile::tempdir().unwrap();
    let out = scratch.path().join("out");
    run(&out, &["a", "sub/b"], &[]).unwrap();
    run(&out, &["a", "c", "deep/d"], &[]).unwrap();
    assert_eq!(names_in(&out), ["a", "c", "deep"]);
    fs::write(out.join("journal"), "mine").unwrap();
    run(&out, &["a", "e"], &[out.join("journal")]).unwrap();
    assert_eq!(names_in(&out), ["a", "e", "journal"]);
    assert_eq!(
        ["a", "journal"].map(|name| fs::read_to_string(out.join(name)).unwrap()),
        ["ae", "mine"]
    );
    assert_eq!(names_in(scratch.path()), ["out"]);
}

#[test]
fn inputs_other_files_and_other_kinds_of_run_are_never_overwritten() {
    let scratch = tempfile::tempdir().unwrap();
    let out = scratch.path().join("out");
    run(&out, &["a"], &[]).unwrap();
    fs::write(out.join("notes"), "mine").unwrap();
    assert_mentions(
        &run(&out, &["notes"], &[]).unwrap_err().cause,
        &["not written by an earlier run"],
    );
    assert_mentions(
        &run(&out, &["b"], &[out.join("../out/a")]).unwrap_err().cause,
        &["is an input"],
    );
    assert_mentions(&run(&out, &["../b"], &[]).unwrap_err().cause, &["leads out"]);
    assert_mentions(&run(&out.join("a"), &["b"], &[]).unwrap_err().cause, &["is a file"]);
    assert!(OutputFolder::begin(&out, "mission", &[]).is_err());
    assert_eq!(
        (names_in(&out), names_in(scratch.path())),
        (vec!["a".into(), "notes".into()], vec!["out".into()])
    );
}

#[test]
fn a_manifest_cannot_have_a_file_outside_its_folder_removed() {
    let scratch = tempfile::tempdir().unwrap();
    let (out, outside) = (scratch.path().join("out"), scratch.path().join("outside"));
    fs::create_dir(&out).unwrap();
    fs::write(&outside, "mine").unwrap();
    let manifest = serde_json::json!({"kind": "results", "files": ["../outside", outside]});
    fs::write(out.join(".electroloc.json"), manifest.to_string()).unwrap();
    run(&out, &["a"], &[]).unwrap();
    assert!(outside.exists());
}

#[test]
fn runs_at_the_same_time_leave_one_of_them() {
    let scratch = tempfile::tempdir().unwrap();
    let out = &scratch.path().join("out");
    std::thread::scope(|scope| {
        for own in ["a", "b", "c", "d"] {
            scope.spawn(move || (0..5).for_each(|_| run(out, &[own, "shared"], &[]).unwrap()));
        }
    });
    assert_eq!(fs::read_to_string(out.join("shared")).unwrap(), names_in(out).concat());
    assert_eq!(names_in(scratch.path()), ["out"]);
}

#[test]
fn a_mission_file_that_was_edited_is_not_replaced() {
    let scratch = tempfile::tempdir().unwrap();
    let (out, names) = (scratch.path().join("out"), ["mission.yaml", "a"]);
    (0..2).for_each(|_| run(&out, &names, &[]).unwrap());
    fs::write(out.join(names[0]), "my bounds").unwrap();
    assert_mentions(&run(&out, &names, &[]).unwrap_err().cause, &["edited"]);
    assert!(run(&out.join("a/b"), &names, &[]).unwrap_err().bad_input);
}
