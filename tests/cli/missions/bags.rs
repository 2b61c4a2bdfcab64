//! `bag info`, and `solve` and `check` on bags.

use std::fs;

use super::{assert_mentions, snapshot, summary};
use crate::support::{electroloc, shared};

/// What each of rosbag2's own test bags holds.
const SHARED_BAGS: [(&str, u64); 19] = [
    ("mcap_bag_with_topics_and_service_events", 10),
    ("mcap_cdr_test", 7),
    ("mcap_cdr_test_v6", 7),
    ("mcap_convert_a", 150),
    ("mcap_split_no_metadata", 3177),
    ("mcap_talker", 20),
    ("mcap_wbag", 6074),
    ("sqlite3_bag_with_topics_and_service_events", 10),
    ("sqlite3_cdr_test", 7),
    ("sqlite3_cdr_test_v1", 7),
    ("sqlite3_cdr_test_v3", 7),
    ("sqlite3_convert_a", 150),
    ("sqlite3_empty_bag", 0),
    ("sqlite3_split_no_metadata", 3177),
    ("sqlite3_talker", 20),
    ("sqlite3_wbag", 6074),
    ("sqlite3_zstd_file_small", 0),
    ("sqlite3_zstd_file_split", 775),
    ("sqlite3_zstd_message_split", 1127),
];

#[test]
fn every_bag_of_rosbag2_opens_with_the_count_its_storage_holds() {
    let Some(bags) = shared("bags") else { return };
    for (name, count) in SHARED_BAGS {
        let (path, before) = (bags.join(name), snapshot(&bags.join(name)));
        let run = electroloc(&[&"bag", &"info", &path, &"--json"]).exits(0);
        let info: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!((&info["messages"], &info["complete"]), (&count.into(), &true.into()), "{name}");
        let messages = mission::bag::Bag::open(&path).unwrap().messages(|_| true);
        let is_cdr =
            |message: &mission::messages::Message| !message.data.starts_with(&[0x28, 0xB5]);
        assert_eq!(messages.map(Result::unwrap).filter(is_cdr).count() as u64, count, "{name}");
        assert!(snapshot(&path) == before);
    }
}

#[test]
fn a_simulated_bag_solves_like_its_csv_files_and_still_solves_when_cut_short() {
    let scratch = tempfile::tempdir().unwrap();
    let [files, bagged, out] = ["files", "bagged", "out"].map(|name| scratch.path().join(name));
    electroloc(&[&"simulate", &"cave", &"--duration", &"60", &"--out", &files]).exits(0);
    electroloc(&[&"simulate", &"cave", &"--duration", &"60", &"--out", &bagged, &"--bag"]).exits(0);
    let figures = || ["poses", "median_width"].map(|key| summary(&out)[key].as_f64().unwrap());
    electroloc(&[&"solve", &files, &"--out", &out]).exits(0);
    let [poses, width] = figures();
    assert_mentions(
        &electroloc(&[&"solve", &bagged, &"--out", &out]).exits(0).stdout,
        &["stayed inside"],
    );
    assert!(figures()[0] == poses && (figures()[1] - width).abs() < 1e-3);

    let storage = bagged.join("bag/bag_0.mcap");
    assert_mentions(
        &electroloc(&[&"bag", &"info", &storage]).exits(0).stdout,
        &["nav_msgs/msg/Odometry"],
    );
    let bytes = fs::read(&storage).unwrap();
    fs::write(&storage, &bytes[..bytes.len() / 3]).unwrap();
    let run = electroloc(&[&"solve", &files, &"--bag", &storage, &"--out", &out]).exits(0);
    assert_mentions(&run.stderr, &["warning", "cut short"]);
    assert_mentions(&run.stdout, &["stayed inside"]);
    assert!(0.0 < figures()[0] && figures()[0] < poses);
    let run = electroloc(&[&"check", &files, &"--bag", &files.join("mission.yaml")]).exits(2);
    assert_mentions(&run.stderr, &["not a bag"]);
}
