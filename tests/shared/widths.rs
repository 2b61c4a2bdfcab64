//! The widths that every release must reach on the reference missions, with no false claim.
//!
//! These tests score the written files with the shared script, which needs Python.

use std::process::Command;

use crate::support::electroloc;
use crate::{Test, shared};

/// Solves a mission, insists that the result is sound, and returns its figures by name.
fn score(mission: &str, flags: &[&str]) -> impl Fn(&str) -> f64 + use<> {
    let (path, script) = (shared(&format!("missions/{mission}.yaml")), shared("tools/score.py"));
    let out = tempfile::tempdir().unwrap();
    let out = out.path();
    let mut arguments: Vec<&dyn AsRef<std::ffi::OsStr>> =
        vec![&"solve", &path, &"--no-truth", &"--out", &out];
    arguments.extend(flags.iter().map(|flag| flag as &dyn AsRef<std::ffi::OsStr>));
    electroloc(&arguments).exits(0);
    let scored =
        Command::new("python3").args([&*script, path.parent().unwrap(), out]).output().unwrap();
    let text = String::from_utf8_lossy(&scored.stdout).replace("Infinity", "1e300");
    assert!(
        scored.status.success(),
        "{mission}: {text}{}",
        String::from_utf8_lossy(&scored.stderr)
    );
    let figures: serde_json::Value = serde_json::from_str(&text).unwrap();
    move |name: &str| figures[name].as_f64().unwrap()
}

/// `test_name: "mission" { figure <= limit, ... }`
macro_rules! sound_and {
    ($($test:ident: $mission:literal { $($figure:ident $relation:tt $limit:literal),+ })*) => {
        &[$((concat!("widths::", stringify!($test)), || {
            let figure = score($mission, &[]);
            assert!(figure("poses") > 0.0);
            $(
                let value = figure(stringify!($figure));
                assert!(value $relation $limit, "{} is {value}", stringify!($figure));
            )+
        })),*]
    };
}

pub const LIMITS: &[Test] = sound_and! {
    cave: "cave/mission" { median_width <= 0.55 }
    warm_cave: "warm_cave/mission" { median_width <= 0.57 }
    cave_in_3d: "cave3d/mission" { median_width <= 1.0 }
    one_bit: "one_bit/mission" { median_width <= 1.1 }
    swarm: "swarm/mission" { median_width <= 0.56 }
    seabed: "seabed/mission" { median_width <= 2.2, matched >= 1.0 }
    woods_named: "woods/named" { median_width <= 0.47, rmse <= 0.04 }
    woods_anonymous: "woods/anonymous" { median_width <= 0.47, matched >= 0.97 }
    woods_slam_with_a_compass: "woods/slam_compass" { median_width <= 1.38 }
    woods_slam: "woods/slam" { median_width <= 510.0 }
    plaza_named: "plaza2/named" { median_width <= 7.9 }
    plaza_slam: "plaza2/slam" { median_width <= 97.0 }
    team_with_outliers: "mrclam7/team" { median_width <= 3.95 }
    crowd: "slow/crowd/mission" { median_width <= 5.29 }
    long_budget: "slow/long_budget/mission" { median_width <= 1.2 }
    snapir_1: "dives/snapir1/mission" { median_width <= 12.5, rmse <= 2.0 }
    snapir_3: "dives/snapir3/mission" { median_width <= 12.5, rmse <= 1.1 }
    snapir_4: "dives/snapir4/mission" { median_width <= 12.5, rmse <= 2.6 }
    snapir_12: "dives/snapir12/mission" { median_width <= 12.5, rmse <= 2.2 }
    tanana: "dives/tanana2010/mission" { median_width <= 15.0, rmse <= 4.0 }
    charles: "dives/charles/mission" { median_width <= 38.0 }
    survey_with_gps: "dives/survey_gps/mission" { median_width <= 21.5, rmse <= 1.33 }
    survey_with_usbl: "dives/survey_usbl/mission" { median_width <= 10.0, rmse <= 0.41 }
    survey_in_a_current: "dives/survey_current/mission" { median_width <= 66.0, rmse <= 5.6 }
};

pub const TESTS: &[Test] = tests![nvector_narrows_the_cycloid_s_widest_box_tenfold];

fn nvector_narrows_the_cycloid_s_widest_box_tenfold() {
    let with = score("cycloid/mission", &[]);
    let without = score("cycloid/mission", &["--no-nvector"]);
    assert!(with("median_width") <= 1.5);
    assert!(10.0 * with("max_width") <= without("max_width"));
}
