//! The campaign draws all that the product takes, and a slice of it finds no fault.
//!
//! Each list of keys and options is asked of the product, so a new one fails here until it is drawn.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use clap::ValueEnum;
use serde_json::{Value, json};

use crate::campaign::Campaign;
use crate::case::Case;
use crate::draw::Draw;
use crate::run::command::beside_this_program;
use crate::traits::{Route, Selection, Trait};
use crate::write::{MISSION, yaml};

/// All must be drawn within this many missions.
const SEEDS: u64 = 1000;
const SLICE: u64 = 200;
/// Like no key, so that the refusal lists them all instead of the nearest.
const STRANGER: &str = "qqqqqqqqqqqq";
const KEYS_FOLLOW: &str = "the keys here are ";
/// The sections whose keys are the user's own names.
const NAMED: [&str; 7] = [
    "/guard/keep_in",
    "/guard/keep_out",
    "/explorers",
    "/beacons",
    "/explorers/*/fixes",
    "/explorers/*/samples",
    "/explorers/*/detections/outliers/except",
];

fn cases() -> impl Iterator<Item = Case> {
    (0..SEEDS).map(|seed| Case::new(seed, &Selection::default()))
}

/// Keys with an older spelling, which takes the same keys in turn.
const SYNONYMS: [(&str, &str); 2] = [("/imu", "/attitude"), ("/pressure", "/depth")];

/// Whether the keys at a place are names: the user's own, or those of a table's columns.
fn is_named(general: &str) -> bool {
    NAMED.contains(&general) || general.ends_with("/columns")
}

/// The JSON pointer of every value, and the same with `*` for each name.
fn places(value: &Value, pointer: String, general: String, found: &mut Vec<(String, String)>) {
    let parent = today(&general);
    for (key, inner) in yaml::entries(value) {
        let part = if is_named(&general) { "*" } else { key };
        places(inner, format!("{pointer}/{key}"), format!("{parent}/{part}"), found);
    }
    found.push((pointer, general));
}

fn today(general: &str) -> String {
    let newer =
        |(older, newer): &(&str, &str)| Some(general.strip_suffix(older)?.to_owned() + newer);
    SYNONYMS.iter().find_map(newer).unwrap_or_else(|| general.to_owned())
}

/// The keys that the product takes at one place of a mission file: none, where it takes no mapping.
fn keys_at(case: &Case, pointer: &str) -> Vec<String> {
    let (folder, mut tree) = (tempfile::tempdir().unwrap(), case.dossier.definition.clone());
    case.dossier.write(folder.path(), &mut Draw::new(0)).unwrap();
    match tree.pointer_mut(pointer).unwrap() {
        Value::Object(entries) => drop(entries.insert(STRANGER.into(), json!(1))),
        scalar => *scalar = json!({STRANGER: 1}),
    }
    std::fs::write(folder.path().join(MISSION), yaml::print(&tree)).unwrap();
    let refusal = mission::io::Mission::load(folder.path()).expect_err(pointer).to_string();
    let Some((_, keys)) = refusal.split_once(KEYS_FOLLOW) else {
        let is_mapping = case.dossier.definition.pointer(pointer).is_some_and(Value::is_object);
        assert!(!is_mapping, "the refusal no longer lists the keys of {pointer}: {refusal}");
        return Vec::new();
    };
    keys.split(", ").map(str::to_owned).collect()
}

#[test]
fn every_key_of_the_mission_file_is_drawn() {
    let (mut drawn, mut named) = (BTreeMap::new(), BTreeSet::new());
    for case in cases() {
        let mut found = Vec::new();
        places(&case.dossier.definition, String::new(), String::new(), &mut found);
        named.extend(found.iter().map(|place| place.1.clone()).filter(|place| is_named(place)));
        for (pointer, general) in found.into_iter().filter(|place| !is_named(&place.1)) {
            drawn.entry(general).or_insert_with(|| keys_at(&case, &pointer));
        }
    }
    let taken = drawn
        .iter()
        .flat_map(|(place, keys)| keys.iter().map(move |key| format!("{}/{key}", today(place))));
    let missing =
        Vec::from_iter(taken.filter(|key| !drawn.contains_key(key) && !named.contains(key)));
    assert!(missing.is_empty(), "the campaign never draws {missing:?}");
}

#[test]
fn every_option_of_solve_is_drawn() {
    let help =
        Command::new(beside_this_program().unwrap()).args(["solve", "--help"]).output().unwrap();
    let help = String::from_utf8(help.stdout).unwrap();
    let mut offered = BTreeSet::new();
    for line in help.lines().map(str::trim).filter(|line| line.starts_with('-')) {
        // Each value of an option is listed as `- value: meaning`.
        let value = line.strip_prefix("- ").and_then(|rest| rest.split(':').next());
        offered.extend(value.or_else(|| line.split(' ').find(|word| word.starts_with("--"))));
    }
    assert!(
        offered.remove("--help") && offered.contains("sum-law"),
        "the help has changed:\n{help}"
    );
    let is_command =
        |case: &Case| !matches!(case.world.setting.traits.route, Route::Batch | Route::Live);
    for argument in cases().filter(is_command).flat_map(|case| case.invocation.arguments) {
        offered.remove(&*argument);
    }
    assert!(offered.is_empty(), "the campaign never draws {offered:?}");
}

#[test]
fn every_trait_and_route_is_drawn_often() {
    let all = Vec::from_iter(cases().map(|case| case.world.setting.traits));
    for &one in Trait::value_variants() {
        assert!(all.iter().filter(|traits| traits.has(one)).count() >= 15, "{one:?} is rare");
    }
    for &route in Route::value_variants() {
        assert!(
            all.iter().filter(|traits| traits.route == route).count() >= 40,
            "{route:?} is rare"
        );
    }
}

#[test]
fn a_slice_of_the_campaign_finds_no_fault() {
    let tally = Campaign { count: SLICE, ..Campaign::default() }.run().unwrap();
    assert_eq!(tally.faulty, [0; 0]);
    for claim in [
        "pose",
        "pieces",
        "guard",
        "landmark",
        "match",
        "false detection",
        "searched",
        "free water",
        "false fix",
        "sample",
        "degrees",
        "geojson",
        "yaw width",
        "constant",
    ] {
        assert!(
            tally.claims.get(claim).is_some_and(|tried| tried.0 > 10),
            "{claim} went unchecked"
        );
    }
}
