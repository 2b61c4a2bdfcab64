//! The values that recur in a mission file: boxes, bounds and sources.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use enclosure::{Box3, Interval};
use estimator::{Dimension, ElectricLaw, ErrorBound, PoseBox};

use super::{Axes, Source};
use crate::Result;
use crate::yaml::Node;

/// An angle's bound from here up is more likely to be in degrees than in radians.
const SUSPECT_ANGLE_BOUND: f64 = 1.0;

pub(super) const NO_LAW: &str = "electric currents need the law: add an `electric` section";

/// What every part of the file is read against.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub folder: &'a Path,
    pub dimension: Dimension,
    pub electric: Option<&'a ElectricLaw>,
}

impl Context<'_> {
    pub fn place(self, node: &Node) -> Result<Box3> {
        self.axes(node.keys(&["x", "y", "z"])?)
    }

    pub fn pose(self, node: &Node) -> Result<PoseBox> {
        node.keys(&["x", "y", "z", "yaw"])?;
        let yaw = node.optional("yaw", |node| {
            let yaw = node.interval()?;
            if yaw.is_bounded() {
                warn_of_degrees(node, yaw.mag() > 1.5 * TAU);
            }
            Ok(yaw)
        })?;
        Ok(PoseBox { position: self.axes(node)?, yaw: yaw.unwrap_or(Interval::ENTIRE) })
    }

    fn axes(self, node: &Node) -> Result<Box3> {
        let mut place = Box3::ENTIRE;
        for (axis, key) in place.iter_mut().zip(["x", "y", "z"]) {
            *axis = node.optional(key, Node::interval)?.unwrap_or(*axis);
        }
        if let (Dimension::Two, Some(z)) = (self.dimension, node.get("z")) {
            z.warn("ignored, since `dimension` is 2");
        }
        Ok(self.dimension.flatten(place))
    }

    /// A path relative to the mission file, which may have been typed on Windows.
    pub fn file(self, node: &Node) -> Result<PathBuf> {
        let typed = node.text()?;
        let path = self.folder.join(&typed);
        Ok(if path.exists() { path } else { self.folder.join(typed.replace('\\', "/")) })
    }

    pub fn source(self, node: &Node, default_topic: String) -> Result<Source> {
        let ned = node.optional("world", |n| n.choice(&[("enu", false), ("ned", true)]))?;
        let frd = node.optional("body", |n| n.choice(&[("flu", false), ("frd", true)]))?;
        Ok(Source {
            file: node.optional("file", |file| self.file(file))?,
            topic: node.optional("topic", topic)?.unwrap_or(default_topic),
            // A north-east-down source has a forward-right-down body unless it says otherwise.
            axes: Axes { ned: ned.unwrap_or(false), frd: frd.or(ned).unwrap_or(false) },
        })
    }
}

pub(super) fn topic(node: &Node) -> Result<String> {
    let topic = node.text()?;
    if topic.trim_matches('/').is_empty() || topic.contains(char::is_whitespace) {
        return Err(node.error("expected a topic name, such as /eel1/odom"));
    }
    Ok(topic)
}

pub(super) fn ambient(node: &Node) -> Result<Interval> {
    Some(node.interval()?).filter(|i| i.is_bounded()).ok_or_else(|| node.error("must be finite"))
}

pub(super) fn alpha(node: &Node) -> Result<Interval> {
    let alpha = ambient(node)?;
    if (alpha.lo() >= 0.0) == (alpha.hi() <= 0.0) {
        let cause = "both ends must be positive (conductors) or both negative (insulators)";
        return Err(node.error(cause));
    }
    Ok(alpha)
}

/// A bare number, or `{abs, rel}`.
pub(super) fn bound(node: &Node) -> Result<ErrorBound> {
    if !node.is_mapping() {
        return Ok(ErrorBound::absolute(node.non_negative()?));
    }
    node.keys(&["abs", "rel"])?;
    let [abs, rel] = ["abs", "rel"].map(|key| node.optional(key, Node::non_negative));
    match (abs?, rel?) {
        (None, None) => Err(node.error("a bound needs `abs`, `rel` or both")),
        (abs, rel) => Ok(ErrorBound { abs: abs.unwrap_or(0.0), rel: rel.unwrap_or(0.0) }),
    }
}

pub(super) fn angle_bound(node: &Node) -> Result<ErrorBound> {
    let bound = bound(node)?;
    warn_of_degrees(node, bound.abs >= SUSPECT_ANGLE_BOUND);
    Ok(bound)
}

pub(super) fn warn_of_degrees(node: &Node, suspect: bool) {
    if suspect {
        node.warn("this looks like degrees, and is read as radians");
    }
}

pub(super) fn clock_offset(node: &Node) -> Result<f64> {
    Ok(node.optional("clock_offset", Node::non_negative)?.unwrap_or(0.0))
}
