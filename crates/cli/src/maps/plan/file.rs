//! Reading a plan file.

use std::path::Path;

use enclosure::{Interval, IntervalBox};
use estimator::ElectricLaw;
use mission::yaml::{Document, Node};
use mission::{Result, names};

const KEYS: [&str; 11] = [
    "version",
    "dimension",
    "arena",
    "walls",
    "clearance",
    "electric",
    "crosstalk",
    "spacing",
    "beacons",
    "distances",
    "resolution",
];
const AXES: [&str; 3] = ["x", "y", "z"];
const MOST_BEACONS: usize = 100;
const MOST_WALLS: usize = 10_000;

pub struct Plan {
    pub arena: IntervalBox,
    pub walls: Vec<IntervalBox>,
    pub clearance: f64,
    /// Each name, and the box that the beacon must be in.
    pub beacons: Vec<(String, IntervalBox)>,
    /// The least distance at which two beacons are electrically isolated.
    pub isolation: f64,
    /// Of every two beacons.
    pub spacing: Interval,
    pub distances: Vec<(usize, usize, Interval)>,
    /// How often the arena is halved.
    pub depth: u32,
}

impl Plan {
    pub fn load(path: &Path) -> Result<Self> {
        let document = Document::load(path)?;
        let root = document.root();
        let version = root.require("version")?;
        if version.number()? != 1.0 {
            return Err(version.error("this release reads plans of version 1 only"));
        }
        let axes = root.keys(&KEYS)?.require("dimension")?.choice(&[("2", 2), ("3", 3)])?;
        let arena = arena(&root.require("arena")?, axes)?;
        let beacons = beacons(&root.require("beacons")?, axes)?;
        let distances = root.optional("distances", Node::items)?.unwrap_or_default();
        Ok(Self {
            walls: root.optional("walls", |node| walls(node, axes))?.unwrap_or_default(),
            clearance: root.optional("clearance", Node::non_negative)?.unwrap_or(0.0),
            isolation: isolation(&root, beacons.len())?,
            spacing: root.optional("spacing", length)?.unwrap_or(Interval::NON_NEGATIVE),
            distances: distances
                .iter()
                .map(|node| distance(node, &beacons))
                .collect::<Result<_>>()?,
            depth: depth(&root, &arena)?,
            arena,
            beacons,
        })
    }
}

fn place(node: &Node, axes: usize) -> Result<IntervalBox> {
    node.keys(&AXES[..axes])?;
    let side = |axis: &&str| Ok(node.optional(axis, Node::interval)?.unwrap_or(Interval::ENTIRE));
    AXES[..axes].iter().map(side).collect()
}

fn arena(node: &Node, axes: usize) -> Result<IntervalBox> {
    let sound = |side: &Interval| side.mag() < 1e9 && side.width() >= 1e-3;
    let arena = Some(place(node, axes)?).filter(|arena| arena.iter().all(sound));
    arena.ok_or_else(|| node.error("every axis needs a finite [low, high], at least 1 mm long"))
}

fn walls(node: &Node, axes: usize) -> Result<Vec<IntervalBox>> {
    let walls = node.items()?;
    if walls.len() > MOST_WALLS {
        return Err(node.error(format!("more than {MOST_WALLS} walls")));
    }
    walls.iter().map(|wall| place(wall, axes)).collect()
}

fn beacons(node: &Node, axes: usize) -> Result<Vec<(String, IntervalBox)>> {
    let anywhere = IntervalBox::entire(axes);
    let mut beacons = Vec::new();
    if node.is_mapping() {
        for (name, beacon) in node.entries()? {
            names::check_label(name).map_err(|cause| beacon.error(cause))?;
            let within = beacon.keys(&["within"])?.optional("within", |node| place(node, axes))?;
            beacons.push((name.to_owned(), within.unwrap_or_else(|| anywhere.clone())));
        }
    } else {
        beacons.extend(
            (1..=node.count(MOST_BEACONS)?).map(|n| (format!("beacon{n}"), anywhere.clone())),
        );
    }
    if !(1..=MOST_BEACONS).contains(&beacons.len()) {
        return Err(node.error(format!("expected 1 to {MOST_BEACONS} beacons")));
    }
    Ok(beacons)
}

/// The distance at which one beacon adds no more than the crosstalk to the current of another.
fn isolation(root: &Node, beacons: usize) -> Result<f64> {
    let Some(node) = root.get("electric") else {
        return match root.get("crosstalk") {
            Some(node) => Err(node.error("needs the law: add an `electric` section")),
            None => Ok(0.0),
        };
    };
    // The section may be pasted from a mission file, though most of its keys change no distance.
    node.keys(mission::io::ELECTRIC_KEYS)?;
    let strongest = node.require("alpha")?.interval()?.mag();
    let crosstalk = match root.optional("crosstalk", Node::positive)? {
        Some(current) => current,
        None => node.require("ambient")?.interval()?.width() / 2.0 / (beacons.max(2) - 1) as f64,
    };
    if !(strongest.is_normal() && crosstalk.is_normal()) {
        return Err(
            node.error("`alpha` must be finite and not zero, and `ambient` a finite interval")
        );
    }
    let law = ElectricLaw {
        exponent: node.require("exponent")?.positive()?,
        alpha: Interval::point(strongest),
        ambient: Interval::ZERO,
        thresholds: Vec::new(),
        hysteresis: 0.0,
    };
    Ok(law.distances(Interval::point(crosstalk)).hi().min(f64::MAX))
}

fn length(node: &Node) -> Result<Interval> {
    let length = Some(node.interval()?).filter(|length| length.hi() >= 0.0);
    length.ok_or_else(|| node.error("a distance cannot be negative"))
}

fn distance(node: &Node, beacons: &[(String, IntervalBox)]) -> Result<(usize, usize, Interval)> {
    let between = node.keys(&["between", "is"])?.require("between")?;
    let index = |node: &Node| {
        let (name, known) = (node.text()?, || beacons.iter().map(|(name, _)| name.as_str()));
        let unknown =
            || node.error(format!("`{name}` is not a beacon{}", names::suggestion(&name, known())));
        known().position(|known| known == name).ok_or_else(unknown)
    };
    match between.items()?.iter().map(index).collect::<Result<Vec<_>>>()?[..] {
        [a, b] if a != b => Ok((a, b, length(&node.require("is")?)?)),
        _ => Err(between.error("expected two different beacons")),
    }
}

fn depth(root: &Node, arena: &IntervalBox) -> Result<u32> {
    let (usual, most) = if arena.len() == 2 { (8, 11) } else { (5, 7) };
    let Some(node) = root.get("resolution") else { return Ok(usual) };
    let depth = (arena.width() / node.positive()? * (1.0 - 1e-9)).log2().ceil().max(1.0) as u32;
    if depth > most {
        let finest = arena.width() / f64::from(1 << most);
        return Err(node.error(format!("the finest for this arena is {finest:.4} m")));
    }
    Ok(depth)
}
