//! The `guard` key: polygons to keep in and out of, and limits of depth.

use enclosure::Interval;
use estimator::Dimension;
use estimator::engine::World;
use estimator::guard::{Rule, Zone};
use serde_json::{Map, Value, json};

use crate::stream::print::non_empty;
use crate::text::Measure;
use crate::yaml::Node;
use crate::{Result, limits};

pub(super) const KEY: &str = "guard";
const DEPTH: &str = "depth";
/// A polygon of degrees that is read as metres is smaller than this, unless it spans ten kilometres.
const TINY: f64 = 0.1;
/// Metres from the origin past which a corner may have its latitude and longitude swapped.
const FAR: f64 = 10_000.0;

pub(super) fn read(node: &Node, world: &World) -> Result<Vec<Zone>> {
    node.keys(&["keep_in", "keep_out", DEPTH])?;
    let mut zones = Vec::from_iter(node.optional(DEPTH, |limits| depth(limits, world))?);
    let mut corners = 0;
    for (key, rule) in [("keep_in", Rule::KeepIn as fn(_) -> _), ("keep_out", Rule::KeepOut)] {
        let Some(section) = node.get(key) else { continue };
        if !section.is_mapping() {
            return Err(section.error("name each polygon, as in {pier: [[0, 0], [9, 0], [9, 4]]}"));
        }
        for (name, polygon) in section.entries()? {
            if zones.iter().any(|zone| zone.name == name) {
                return Err(polygon.error(format!("another limit is called `{name}` too")));
            }
            let items = polygon.items()?;
            corners += items.len();
            if corners > limits::CORNERS {
                return Err(
                    polygon.error(format!("the limit is {} corners in all", limits::CORNERS))
                );
            }
            let points: Vec<_> =
                items.iter().map(|item| corner(item, world)).collect::<Result<_>>()?;
            check_metres(&polygon, &points, world)?;
            zones.push(Zone::new(name, rule(points)).map_err(|cause| polygon.error(cause))?);
        }
    }
    if zones.is_empty() {
        return Err(node.error("it sets no limit: give `keep_in`, `keep_out` or `depth`"));
    }
    match world.explorers.iter().find(|explorer| explorer.name.eq_ignore_ascii_case(KEY)) {
        Some(_) => Err(node.error("it and an explorer would both write guard.csv: rename that")),
        None => Ok(zones),
    }
}

fn depth(node: &Node, world: &World) -> Result<Zone> {
    if world.dimension == Dimension::Two {
        return Err(node.error("limits of depth need `dimension: 3`"));
    }
    if !node.is_mapping() {
        return Err(node.error("write metres below the surface, as in {min: 2, max: 40}"));
    }
    node.keys(&["min", "max"])?;
    let [min, max] = ["min", "max"].map(|key| node.optional(key, Node::number));
    let (min, max) = (min?.unwrap_or(f64::NEG_INFINITY), max?.unwrap_or(f64::INFINITY));
    if min >= max || (min.is_infinite() && max.is_infinite()) {
        return Err(node.error("give `min`, `max`, or both with `min` the smaller"));
    }
    if max < 0.0 {
        node.warn("a depth counts downward, so this keeps the robot above a z of zero");
    }
    Zone::new(DEPTH, Rule::Depth(Interval::new(min, max))).map_err(|cause| node.error(cause))
}

/// Degrees that are taken for metres make a speck of a zone, which no robot would ever cross.
fn check_metres(polygon: &Node, corners: &[[f64; 2]], world: &World) -> Result<()> {
    let [[x, y], others @ ..] = corners else { return Ok(()) };
    if others.len() < 2 || others.iter().any(|[a, b]| (a - x).hypot(b - y) >= TINY) {
        return Ok(());
    }
    let advice = "[x, y] is in metres, so write degrees as {lat: ..., lon: ...}";
    // Near the origin, the likeness may be chance.
    let is_at = |a: f64, b: f64| (a - x).hypot(b - y) < 10.0 * TINY && x.hypot(*y) > 5.0;
    if world.origin.is_some_and(|it| is_at(it.lat(), it.lon()) || is_at(it.lon(), it.lat())) {
        return Err(polygon.error(format!("its corners look like degrees; {advice}")));
    }
    polygon.warn(format!("it is less than {} m across; {advice}", 2.0 * TINY));
    Ok(())
}

fn corner(node: &Node, world: &World) -> Result<[f64; 2]> {
    if node.is_list() {
        return match &node.items()?[..] {
            [x, y] => Ok([x.number()?, y.number()?]),
            _ => Err(node.error("expected [x, y] in metres, or {lat: ..., lon: ...}")),
        };
    }
    if !node.is_mapping() {
        return Err(node.error("expected [x, y] in metres, or {lat: ..., lon: ...}"));
    }
    if node.get("x").is_some() {
        node.keys(&["x", "y"])?;
        return Ok([node.require("x")?.number()?, node.require("y")?.number()?]);
    }
    node.keys(&["lat", "lon"])?;
    let origin = world.origin.ok_or_else(|| node.error("degrees need the mission's `origin`"))?;
    let lat = node.require("lat")?.degrees(Measure::Latitude)?;
    let lon = node.require("lon")?.degrees(Measure::Longitude)?;
    let place = origin.to_plane(lat, lon).map_err(|cause| node.error(cause))?.map(Interval::mid);
    let distance = place[0].hypot(place[1]);
    let is_nearer = |[x, y]: [Interval; 2]| x.mid().hypot(y.mid()) < distance / 10.0;
    if distance > FAR && origin.to_plane(lon, lat).is_ok_and(is_nearer) {
        let kilometres = distance / 1000.0;
        node.warn(format!(
            "it is {kilometres:.0} km from the origin: are `lat` and `lon` swapped?"
        ));
    }
    Ok(place)
}

pub(super) fn print(zones: &[Zone]) -> Option<Value> {
    let (mut keep_in, mut keep_out, mut depth) = (Map::new(), Map::new(), None);
    for Zone { name, rule, .. } in zones {
        match rule {
            Rule::KeepIn(corners) => _ = keep_in.insert(name.clone(), json!(corners)),
            Rule::KeepOut(corners) => _ = keep_out.insert(name.clone(), json!(corners)),
            // An infinite end becomes a null, which is left out.
            Rule::Depth(limits) => depth = Some(json!({"min": limits.lo(), "max": limits.hi()})),
            _ => {}
        }
    }
    let [keep_in, keep_out] = [keep_in, keep_out].map(|polygons| non_empty(polygons.into()));
    non_empty(json!({"keep_in": keep_in, "keep_out": keep_out, DEPTH: depth}))
}
