//! Reading a mission file: the world and its explorers. Each kind of stream reads its own key.

use std::path::{Path, PathBuf};

use enclosure::Box3;
use estimator::engine::{Baseline, Explorer, Model, Origin, World};
use estimator::{Dimension, ElectricLaw, LandmarkPrior, PoseBox};

use super::landmarks::read_surveyed;
use super::mission::Mission;
use super::samples::{self, SampleSource};
use super::{guard, guesses};
use crate::kinds::{self, Registered};
use crate::stream::draft::{Draft, alpha, ambient, clock_offset};
use crate::stream::{Key, Stream};
use crate::text::Measure;
use crate::yaml::{Document, Node};
use crate::{Error, Result, Warning, limits, names};

impl Mission {
    /// Reads a YAML file, or `mission.yaml` in a folder, with its surveyed map but no stream.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let path = if path.is_dir() { file_in(path)? } else { path.to_owned() };
        Self::parse(&Document::load(&path)?, &path)
    }

    /// As [`Self::load`] would read a file of this text at `path`.
    pub fn from_text(text: &str, path: &Path) -> Result<Self> {
        Self::parse(&Document::parse(path, text.to_owned())?, path)
    }

    pub(super) fn parse(document: &Document, path: &Path) -> Result<Self> {
        let root = document.root();
        let model = Model::new(World::new(preamble(&root)?));
        let mut draft = Draft { folder: path.parent().unwrap_or(path), model };
        draft.model.world.origin = root.optional("origin", origin)?;
        draft.model.world.electric = root.optional("electric", electric)?;
        let wandering = root.get("electric").and_then(|law| law.get("baseline"));
        draft.model.world.baseline = wandering.as_ref().map(baseline).transpose()?;
        let constant = root.get("electric").and_then(|law| law.get("constant_alpha"));
        draft.model.world.has_constant_alpha =
            constant.map_or(Ok(false), |node| node.choice(&[("true", true), ("false", false)]))?;
        let arena = root.optional("arena", |node| draft.place(node))?;
        draft.model.world.arena = arena.unwrap_or(draft.dimension().flatten(Box3::ENTIRE));
        let mut streams = explorers(&root.require("explorers")?, &mut draft)?;
        streams.extend(read_keys(&root, kinds::of_top_level(), &mut draft)?);
        let samples = SampleSource::read_all(&root.require("explorers")?.entries()?, &draft)?;
        let zones = root.optional(guard::KEY, |node| guard::read(node, &draft.model.world))?;
        draft.model.world.zones = zones.unwrap_or_default();
        let bag = root.optional("bag", |bag| draft.file(bag))?;
        let mut warnings = Vec::new();
        let prior = root.optional("landmarks", |node| landmarks(node, &draft, &mut warnings))?;
        let (landmarks, landmarks_file) = prior.unwrap_or_default();
        draft.model.world.landmarks = landmarks;
        let guesses = guesses::find(document.text());
        let reminder = Vec::from_iter(guesses::warning(path, &guesses));
        let warnings = [reminder, document.warnings(), warnings].concat();
        Ok(Self {
            path: path.to_owned(),
            model: draft.model,
            landmarks_file,
            bag,
            streams,
            samples,
            warnings,
            guesses,
        })
    }
}

/// The mission file of a folder.
fn file_in(folder: &Path) -> Result<PathBuf> {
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

fn preamble(root: &Node) -> Result<Dimension> {
    // A later version may have other keys, so its number is the better message.
    if let Some(version) = root.get("version")
        && version.number()? != 1.0
    {
        return Err(version.error("this release reads missions of version 1 only"));
    }
    let mut keys =
        vec!["version", "dimension", "origin", "arena", "electric", "landmarks", "explorers"];
    keys.extend(kinds::of_top_level().map(|(key, _)| key).chain([guard::KEY, "bag"]));
    root.keys(&keys)?.require("version")?;
    let dimension = root.require("dimension")?;
    match dimension.number()? {
        2.0 => Ok(Dimension::Two),
        3.0 => Ok(Dimension::Three),
        _ => Err(dimension.error("expected 2 or 3")),
    }
}

fn origin(node: &Node) -> Result<Origin> {
    let example = "write the place where x and y are zero, as in {lat: 32.85, lon: 34.89}";
    if !node.is_mapping() {
        return Err(node.error(example));
    }
    if ["x", "y", "z"].iter().any(|key| node.get(key).is_some()) {
        return Err(node.error(format!("x and y shift a scenario; in a mission, {example}")));
    }
    node.keys(&["lat", "lon"])?;
    let lat = node.require("lat")?.degrees(Measure::Latitude)?;
    let lon = node.require("lon")?.degrees(Measure::Longitude)?;
    Origin::new(lat, lon).map_err(|cause| node.error(cause))
}

/// The keys of `electric`, in a mission and wherever its law may be pasted.
pub const ELECTRIC_KEYS: &[&str] =
    &["exponent", "alpha", "ambient", "threshold", "hysteresis", "baseline", "constant_alpha"];

fn electric(node: &Node) -> Result<ElectricLaw> {
    node.keys(ELECTRIC_KEYS)?;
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

fn baseline(node: &Node) -> Result<Baseline> {
    node.keys(&["within", "per_second"])?;
    Ok(Baseline::new(
        ambient(&node.require("within")?)?,
        node.require("per_second")?.non_negative()?,
    ))
}

fn landmarks(
    node: &Node,
    draft: &Draft,
    warnings: &mut Vec<Warning>,
) -> Result<(LandmarkPrior, Option<PathBuf>)> {
    node.keys(&["file", "columns", "error", "at_most", "min_separation"])?;
    let file = node.optional("file", |file| draft.file(file))?;
    let read = |file: &PathBuf| read_surveyed(node, file, &draft.model.world, warnings);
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

fn explorers(section: &Node, draft: &mut Draft) -> Result<Vec<Stream>> {
    let entries = section.entries()?;
    if !(1..=limits::EXPLORERS).contains(&entries.len()) {
        return Err(section.error(format!("expected from 1 to the limit of {}", limits::EXPLORERS)));
    }
    names::check_explorers(entries.iter().map(|entry| entry.0))
        .map_err(|(index, cause)| entries[index].1.error(cause))?;
    // Only with fixes, since release 0.1 allowed such names.
    for (name, _) in entries.iter().filter(|(_, node)| node.get("fixes").is_some()) {
        let stem = name.to_lowercase() + "_fixes";
        if let Some((other, node)) = entries.iter().find(|other| other.0.to_lowercase() == stem) {
            let cause = format!("`{name}` and `{other}` would both write {stem}.csv");
            return Err(node.error(cause + ": rename one of them"));
        }
    }
    let mut keys = vec!["start", "end", "reach"];
    keys.extend(kinds::of_explorers().map(|(key, _)| key).chain(["clock_offset", "halts_at"]));
    keys.extend(["base_frame", samples::KEY]);
    let mut streams = Vec::new();
    for (name, node) in &entries {
        let explorer = explorer(name, node.keys(&keys)?, draft)?;
        draft.model.world.explorers.push(explorer);
        streams.extend(read_keys(node, kinds::of_explorers(), draft)?);
    }
    Ok(streams)
}

fn explorer(name: &str, node: &Node, draft: &Draft) -> Result<Explorer> {
    let arena = &draft.model.world.arena;
    let pose = |node: &Node| {
        let pose = Some(draft.pose(node)?).filter(|pose| pose.position.intersects(arena));
        pose.ok_or_else(|| node.error("this box lies outside the arena"))
    };
    let unknown = PoseBox { position: draft.dimension().flatten(Box3::ENTIRE), ..PoseBox::UNKNOWN };
    let mut explorer = Explorer::new(name, node.optional("start", pose)?.unwrap_or(unknown));
    explorer.end = node.optional("end", pose)?;
    explorer.reach = node.optional("reach", Node::positive)?;
    explorer.clock_offset = clock_offset(node)?;
    explorer.halts_at = node.optional("halts_at", Node::time)?;
    explorer.base_frame = node.optional("base_frame", frame)?;
    Ok(explorer)
}

fn frame(node: &Node) -> Result<String> {
    let frame = node.text()?;
    if frame.trim_matches('/').is_empty() || frame.contains(char::is_whitespace) {
        return Err(node.error("expected a frame id, such as base_link"));
    }
    Ok(frame)
}

/// The streams under these keys of a section.
fn read_keys(
    section: &Node,
    keys: impl Iterator<Item = (&'static str, &'static Registered)>,
    draft: &mut Draft,
) -> Result<Vec<Stream>> {
    let mut streams = Vec::new();
    for (key, kind) in keys {
        if matches!(kind.key, Key::EveryExplorer(_)) {
            section.require(key)?;
        }
        streams.extend(
            section.optional(key, |node| (kind.read_key)(node, draft))?.into_iter().flatten(),
        );
    }
    Ok(streams)
}
