//! From YAML to a scenario that can be run, or to an error that names the line.

mod gear;
mod team;

use enclosure::Interval;
use estimator::ElectricLaw;
use mission::Result;
use mission::yaml::Node;

use super::{Beacons, Landmarks, Layout, Point, Region, Scenario};
use crate::{Ball, Dive, Noise};

/// Of beacons, of landmarks, and of the members of a team.
const MOST_THINGS: usize = 1_000_000;
const MOST_POSES: f64 = 1e9;
/// No length, time or rate may exceed this.
const LARGEST: f64 = 1e8;

fn between(node: &Node, low: f64, high: f64) -> Result<f64> {
    let value = node.number()?;
    insist((low..=high).contains(&value), node, &format!("must be between {low} and {high}"))?;
    Ok(value)
}

fn insist(holds: bool, node: &Node, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(node.error(cause)) }
}

fn signed(node: &Node) -> Result<f64> {
    between(node, -LARGEST, LARGEST)
}

fn size(node: &Node) -> Result<f64> {
    between(node, 0.0, LARGEST)
}

fn positive(node: &Node) -> Result<f64> {
    between(node, 1e-6, LARGEST)
}

fn count(node: &Node) -> Result<usize> {
    node.count(MOST_THINGS)
}

fn flag(parent: &Node, key: &str) -> Result<bool> {
    parent.get(key).map_or(Ok(false), |node| node.choice(&[("true", true), ("false", false)]))
}

fn or_zero(parent: &Node, key: &str, read: fn(&Node) -> Result<f64>) -> Result<f64> {
    Ok(parent.optional(key, read)?.unwrap_or(0.0))
}

fn list<T>(parent: &Node, key: &str, read: impl Fn(&Node) -> Result<T>) -> Result<Vec<T>> {
    parent.get(key).map_or(Ok(Vec::new()), |node| node.items()?.iter().map(read).collect())
}

/// Exactly as typed: these numbers are the truth, and need no outward rounding.
fn interval(node: &Node) -> Result<Interval> {
    node.interval()?;
    let ends = if node.is_list() { node.items()? } else { vec![node.clone(); 2] };
    Ok(Interval::new(signed(&ends[0])?, signed(&ends[1])?))
}

fn coordinates(node: &Node) -> Result<Point> {
    let [x, y, z] = ["x", "y", "z"].map(|axis| or_zero(node, axis, signed));
    Ok(Point { x: x?, y: y?, z: z? })
}

fn point(node: &Node) -> Result<Point> {
    coordinates(node.keys(&["x", "y", "z"])?)
}

fn region(node: &Node) -> Result<Region> {
    node.keys(&["x", "y", "z"])?;
    let (x, y) = (interval(&node.require("x")?)?, interval(&node.require("y")?)?);
    Ok(Region { x, y, z: node.optional("z", interval)? })
}

fn ball(node: &Node) -> Result<Ball> {
    let centre = coordinates(node.keys(&["x", "y", "z", "radius"])?)?.into();
    Ok(Ball { centre, radius: or_zero(node, "radius", size)? })
}

pub(crate) fn dive(root: &Node) -> Result<Dive> {
    let scenario = scenario(root)?;
    Ok(Dive { gear: gear::gear(root, scenario.dimension == 3)?, scenario })
}

fn scenario(root: &Node) -> Result<Scenario> {
    root.require("version")?.choice(&[("1", ())])?;
    root.keys(&[
        "version",
        "description",
        "dimension",
        "duration",
        "rate",
        "start_time",
        "origin",
        "noise",
        "arena",
        "walled",
        "walls",
        "object",
        "electric",
        "beacons",
        "landmarks",
        "transponders",
        "explorers",
    ])?;
    let noises = [("uniform", Noise::Uniform), ("bell", Noise::Bell), ("extreme", Noise::Extreme)];
    let shift = |node: &Node| coordinates(node.keys(&["x", "y", "z", "lat", "lon"])?);
    let mut scenario = Scenario {
        description: root.optional("description", Node::text)?.unwrap_or_default(),
        dimension: root.require("dimension")?.choice(&[("2", 2), ("3", 3)])?,
        duration: positive(&root.require("duration")?)?,
        rate: root.optional("rate", |node| between(node, 1e-3, 1e4))?.unwrap_or(10.0),
        start_time: root.optional("start_time", |n| n.count(u32::MAX as usize))?.unwrap_or(0)
            as u32,
        origin: root.optional("origin", shift)?.unwrap_or_default(),
        noise: root.optional("noise", |node| node.choice(&noises))?.unwrap_or_default(),
        arena: root.optional("arena", region)?,
        walled: flag(root, "walled")?,
        walls: list(root, "walls", region)?,
        object: root.optional("object", ball)?,
        electric: root.optional("electric", electric)?,
        beacons: None,
        landmarks: None,
        explorers: Vec::new(),
    };
    if scenario.walled {
        insist(scenario.arena.is_some(), &root.require("walled")?, "needs an arena")?;
    }
    scenario.beacons = root.optional("beacons", |node| beacons(node, &scenario))?;
    scenario.landmarks = root.optional("landmarks", |node| landmarks(node, &scenario))?;
    scenario.explorers = list(root, "explorers", |node| team::team(node, &scenario))?;
    let robots: usize = scenario.explorers.iter().map(|team| team.count.unwrap_or(1)).sum();
    insist(robots > 0, &root.require("explorers")?, "there must be at least one")?;
    let poses = scenario.duration * scenario.rate * robots as f64;
    insist(poses <= MOST_POSES, &root.require("duration")?, "gives more than a billion poses")?;
    Ok(scenario)
}

fn electric(node: &Node) -> Result<ElectricLaw> {
    node.keys(mission::io::ELECTRIC_KEYS)?;
    let (alpha, threshold) = (node.require("alpha")?, node.require("threshold")?);
    insist(!interval(&alpha)?.contains(0.0), &alpha, "both ends must have one sign")?;
    let rungs = if threshold.is_list() { threshold.items()? } else { vec![threshold.clone()] };
    insist(!rungs.is_empty(), &threshold, "needs at least one number")?;
    Ok(ElectricLaw {
        exponent: between(&node.require("exponent")?, 0.1, 10.0)?,
        alpha: interval(&alpha)?,
        ambient: interval(&node.require("ambient")?)?,
        thresholds: rungs.iter().map(signed).collect::<Result<_>>()?,
        hysteresis: or_zero(node, "hysteresis", size)?,
    })
}

fn layout(node: &Node, scenario: &Scenario) -> Result<Layout> {
    node.keys(&["at", "grid", "within", "jitter"])?;
    let layout = Layout {
        at: list(node, "at", point)?,
        grid: list(node, "grid", count)?,
        within: node.optional("within", region)?,
        jitter: or_zero(node, "jitter", size)?,
    };
    if let Some(grid) = &node.get("grid") {
        let axes = 2..=scenario.dimension;
        insist(axes.contains(&layout.grid.len()), grid, "needs one count per axis")?;
        insist(layout.count() <= MOST_THINGS, grid, "has more than a million cells")?;
        insist(layout.within.or(scenario.arena).is_some(), grid, "needs `within`, or an arena")?;
    }
    Ok(layout)
}

fn beacons(node: &Node, scenario: &Scenario) -> Result<Beacons> {
    node.keys(&["layout", "survey_error", "rate", "one_bit", "clock_offset"])?;
    insist(scenario.electric.is_some(), node, "needs the `electric` law")?;
    Ok(Beacons {
        layout: layout(&node.require("layout")?, scenario)?,
        survey_error: size(&node.require("survey_error")?)?,
        rate: beacon_rate(node)?,
        one_bit: flag(node, "one_bit")?,
        clock_offset: or_zero(node, "clock_offset", size)?,
    })
}

fn beacon_rate(node: &Node) -> Result<f64> {
    Ok(node.optional("rate", positive)?.unwrap_or(5.0))
}

fn landmarks(node: &Node, scenario: &Scenario) -> Result<Landmarks> {
    node.keys(&["layout", "survey_error", "at_most", "min_separation"])?;
    let layout = layout(&node.require("layout")?, scenario)?;
    let at_most = node.optional("at_most", |node| {
        insist(count(node)? >= layout.count(), node, "is less than the number of landmarks")?;
        count(node)
    })?;
    Ok(Landmarks {
        layout,
        survey_error: node.optional("survey_error", size)?,
        at_most,
        min_separation: node.optional("min_separation", positive)?,
    })
}
