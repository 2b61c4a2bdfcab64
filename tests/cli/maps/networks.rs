use serde_json::Value;

use crate::support::{electroloc, in_checkout};

fn filter(example: &str) -> Value {
    let path = in_checkout(&format!("config/problems/{example}.yaml"));
    serde_json::from_str(&electroloc(&[&"filter", &path]).exits(0).stdout).unwrap()
}

#[test]
fn the_relations_of_figure_1_are_one_convex_part_and_two() {
    for (example, convex, parts) in [("figure_1a", true, 1), ("figure_1b", false, 2)] {
        let network = &filter(example)["network"];
        assert_eq!(network["convex"], convex, "{example}");
        assert_eq!(network["parts"].as_array().unwrap().len(), parts, "{example}");
        assert!(network["witness"].is_object() && network["backtracks"] == 0, "{network}");
    }
}

#[test]
fn the_five_variable_example_bounds_its_divisor() {
    let most = filter("five_variables")["domains"]["u"][0][1].as_f64().unwrap();
    assert!((2.0..2.6).contains(&most), "{most}");
}
