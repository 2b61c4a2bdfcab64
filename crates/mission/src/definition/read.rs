//! Reading a mission file's top level: the world, the electric law and the beacons.

use std::path::{Path, PathBuf};

use enclosure::Box3;
use estimator::{Beacon, BeaconSite, Dimension, ElectricLaw, Explorer, LandmarkPrior, Model};

use super::values::{Context, NO_LAW, alpha, ambient, clock_offset};
use super::{Mission, Source, default_topic, explorer};
use crate::streams::read_landmarks;
use crate::text::quoted;
use crate::yaml::{Document, Node};
use crate::{Error, Result, Warning, limits, names};

const KEYS: [&str; 8] =
    ["version", "dimension", "arena", "electric", "landmarks", "explorers", "beacons", "bag"];

/// The mission file of a folder.
pub(super) fn file_in(folder: &Path) -> Result<PathBuf> {
    let usual = ["mission.yaml", "mission.yml"].map(|name| folder.join(name));
    usual.into_iter().find(|path| path.exists()).ok_or_else(|| {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let mut others: Vec<_> = names.filter(|name| name.ends_with(".yaml")).collect();
        others.sort();
        let hint = match &others[..] {
            [] => String::new(),
            [only] if only == "metadata.yaml" => "; it is a bag, which goes after --bag".to_owned(),
            _ => format!("; name one of its files: {}", others.join(", ")),
        };
        Error::input(folder, format!("this folder holds no mission.yaml{hint}"))
    })
}

pub(crate) fn mission(document: &Document, path: &Path) -> Result<Mission> {
    let root = document.root();
    let dimension = preamble(&root)?;
    let electric = root.optional("electric", electric)?;
    let folder = path.parent().unwrap_or(path);
    let context = Context { folder, dimension, electric: electric.as_ref() };
    let arena = root.optional("arena", |node| context.place(node))?;
    let arena = arena.unwrap_or(context.dimension.flatten(Box3::ENTIRE));
    let (explorers, explorer_sources) = explorer::all(&root, context, &arena)?;
    let (beacons, beacon_sources) = beacons(&root, context, &explorers)?;
    let bag = root.optional("bag", |bag| context.file(bag))?;
    let mut warnings = Vec::new();
    let prior = root.optional("landmarks", |n| landmarks(n, context, &explorers, &mut warnings))?;
    let (landmarks, landmarks_file) = prior.unwrap_or_default();
    Ok(Mission {
        path: path.to_owned(),
        model: Model { dimension, arena, electric, landmarks, explorers, beacons },
        landmarks_file,
        bag,
        explorers: explorer_sources,
        beacons: beacon_sources,
        warnings: [document.warnings(), warnings].concat(),
    })
}

fn preamble(root: &Node) -> Result<Dimension> {
    // A later version may have other keys, so its number is the better message.
    if let Some(version) = root.get("version")
        && version.number()? != 1.0
    {
        return Err(version.error("this release reads missions of version 1 only"));
    }
    root.keys(&KEYS)?.require("version")?;
    let dimension = root.require("dimension")?;
    match dimension.number()? {
        2.0 => Ok(Dimension::Two),
        3.0 => Ok(Dimension::Three),
        _ => Err(dimension.error("expected 2 or 3")),
    }
}

fn electric(node: &Node) -> Result<ElectricLaw> {
    node.keys(&["exponent", "alpha", "ambient", "threshold", "hysteresis"])?;
    let ladder = node.require("threshold")?;
    let rungs = if ladder.is_list() { ladder.items()? } else { vec![ladder.clone()] };
    if !(1..=limits::THRESHOLDS).contains(&rungs.len()) {
        return Err(ladder.error(format!("expected 1 to {} thresholds", limits::THRESHOLDS)));
    }
    Ok(ElectricLaw {
        exponent: node.require("exponent")?.positive()?,
        alpha: alpha(&node.require("alpha")?)?,
        ambient: ambient(&node.require("ambient")?)?,
        thresholds: rungs.iter().map(Node::number).collect::<Result<_>>()?,
        hysteresis: node.optional("hysteresis", Node::non_negative)?.unwrap_or(0.0),
    })
}

fn landmarks(
    node: &Node,
    context: Context,
    explorers: &[Explorer],
    warnings: &mut Vec<Warning>,
) -> Result<(LandmarkPrior, Option<PathBuf>)> {
    node.keys(&["file", "at_most", "min_separation"])?;
    let file = node.optional("file", |file| context.file(file))?;
    let read = |file: &PathBuf| read_landmarks(file, context.dimension, explorers, warnings);
    let prior = LandmarkPrior {
        surveyed: file.as_ref().map(read).transpose()?,
        at_most: node.optional("at_most", |count| count.count(limits::LANDMARKS))?,
        min_separation: node.optional("min_separation", Node::non_negative)?.filter(|&d| d > 0.0),
    };
    if let (Some(map), Some(at_most)) = (&prior.surveyed, prior.at_most)
        && map.len() > at_most
    {
        let cause = format!("the surveyed map already has {} landmarks", map.len());
        return Err(node.require("at_most")?.error(cause));
    }
    Ok((prior, file))
}

fn beacons(
    root: &Node,
    context: Context,
    explorers: &[Explorer],
) -> Result<(Vec<Beacon>, Vec<Source>)> {
    let entries = root.optional("beacons", Node::entries)?.unwrap_or_default();
    if let Some((_, extra)) = entries.get(limits::BEACONS) {
        return Err(extra.error(format!("over the limit of {} beacons", limits::BEACONS)));
    }
    let beacons = entries.iter().map(|(name, node)| {
        names::check_label(name).map_err(|cause| node.error(cause))?;
        node.keys(&["position", "explorer", "file", "topic", "clock_offset"])?;
        context.electric.ok_or_else(|| node.error(NO_LAW))?;
        let site = site(node, context, explorers)?;
        let beacon = Beacon { name: (*name).to_owned(), site, clock_offset: clock_offset(node)? };
        Ok((beacon, context.source(node, default_topic(name, "current"))?))
    });
    beacons.collect()
}

fn site(node: &Node, context: Context, explorers: &[Explorer]) -> Result<BeaconSite> {
    match (node.get("position"), node.get("explorer")) {
        (Some(position), None) => Ok(BeaconSite::Fixed(context.place(&position)?)),
        (None, Some(explorer)) => {
            let name = explorer.text()?;
            let index = explorers.iter().position(|explorer| explorer.name == name);
            index.map(BeaconSite::Explorer).ok_or_else(|| {
                let hint = names::suggestion(&name, explorers.iter().map(|e| e.name.as_str()));
                explorer.error(format!("there is no explorer {}{hint}", quoted(&name)))
            })
        }
        _ => Err(node.error("a beacon needs either a `position` or the `explorer` that it is")),
    }
}
