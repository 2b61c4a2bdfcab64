//! The `guard` key.

use serde_json::{Value, json};

use crate::world::World;
use crate::world::zones::Zone;

pub fn key(world: &World) -> Value {
    let ([east, north, up], mut key) = (world.setting.origin, Value::Null);
    for (name, zone) in world.zones() {
        match zone {
            // An infinite end becomes a null, and is left out.
            Zone::Heights([low, high]) => {
                key[name] = json!({"min": -(high + up), "max": -(low + up)})
            }
            Zone::Polygon(keep_in, corners) => {
                let spelt = corners.into_iter().enumerate().map(|(index, [x, y])| {
                    let (x, y) = (x + east, y + north);
                    match world.setting.earth.map(|earth| earth.degrees([x, y, 0.0])) {
                        Some([lat, lon]) if index % 2 == 0 => json!({"lat": lat, "lon": lon}),
                        _ if index % 3 == 0 => json!({"x": x, "y": y}),
                        _ => json!([x, y]),
                    }
                });
                key[if keep_in { "keep_in" } else { "keep_out" }][name] = spelt.collect();
            }
        }
    }
    key
}
