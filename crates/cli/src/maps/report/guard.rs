//! The guard in the report: its polygons, and when each verdict held.

use estimator::guard::{Rule, Safety};
use mission::io::Watch;
use serde_json::{Value, json};

use super::scale::TimeAxis;
use crate::maps::products::Inputs;

/// The most stretches that are listed. Those of a breach come first.
const MOST_LISTED: usize = 1000;

pub fn of(inputs: &Inputs, time: TimeAxis) -> Value {
    let polygons = inputs.model.world.zones.iter().filter_map(|zone| match &zone.rule {
        Rule::KeepIn(corners) => {
            Some(json!({"name": zone.name, "keepIn": true, "corners": corners}))
        }
        Rule::KeepOut(corners) => Some(json!({"name": zone.name, "corners": corners})),
        _ => None,
    });
    let watches = Watch::all(inputs.model, inputs.solution);
    let all = watches.iter().flat_map(|watch| watch.stretches.iter().map(move |it| (watch, it)));
    let mut all = Vec::from_iter(all);
    all.sort_by_key(|(_, stretch)| stretch.safety != Safety::Breached);
    let listed = all.iter().take(MOST_LISTED).map(|(watch, stretch)| {
        json!({
            "explorer": watch.explorer, "zone": watch.zone, "state": stretch.safety.word(),
            "from": time.seconds(stretch.from), "to": time.seconds(stretch.to),
        })
    });
    let (polygons, listed) = (Value::from_iter(polygons), Value::from_iter(listed));
    json!({"polygons": polygons, "watches": watches, "stretches": listed, "count": all.len()})
}
