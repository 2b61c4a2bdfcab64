//! What is declared before any measurement, apart from the sensors.

use std::collections::HashSet;

use enclosure::{Box3, Interval};
use serde::{Deserialize, Serialize};

use super::baseline::Baseline;
use super::electric::ElectricLaw;
use super::origin::Origin;
use super::pose::PoseBox;
use super::rejection::{is_size, require};
use super::stamp::Stamp;
use super::zone::Zone;

/// The explorers and the water they are in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct World {
    /// Plane or space. In the plane, z is dropped once tilt and mounting have been applied.
    pub dimension: Dimension,
    /// Where x and y are zero on the Earth, if that is known.
    pub origin: Option<Origin>,
    /// No explorer leaves it.
    pub arena: Box3,
    /// Needed as soon as there is a beacon.
    pub electric: Option<ElectricLaw>,
    /// What the water adds to each current, if that wanders and is not part of the ambient one.
    pub baseline: Option<Baseline>,
    /// Whether each explorer has one alpha of the law's, for every sample of every beacon.
    pub has_constant_alpha: bool,
    /// What is known of the landmarks.
    pub landmarks: LandmarkPrior,
    /// The moving robots. Everything else refers to them by their index here.
    pub explorers: Vec<Explorer>,
    /// The limits that every explorer is judged by.
    pub zones: Vec<Zone>,
}

/// A moving robot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explorer {
    /// Unique among explorers and landmarks.
    pub name: String,
    /// Its pose at the first odometry row.
    pub start: PoseBox,
    /// Its pose at the last odometry row.
    pub end: Option<PoseBox>,
    /// Anything this close, in metres, would have been noticed.
    pub reach: Option<f64>,
    /// Its clock is within this many seconds of the common time base.
    pub clock_offset: f64,
    /// From this time on it stands still. A halt can also arrive as a measurement.
    pub halts_at: Option<Stamp>,
    /// The frame id of its body among the static transforms, if it is not the usual one.
    pub base_frame: Option<String>,
    /// What the solver has left of its constant alpha.
    pub(crate) alpha: Option<Interval>,
}

/// Plane or space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dimension {
    /// x and y.
    Two,
    /// x, y and z.
    Three,
}

impl Dimension {
    /// The number of position axes.
    pub fn axes(self) -> usize {
        match self {
            Self::Two => 2,
            Self::Three => 3,
        }
    }

    /// The box as this dimension reads it: in the plane, z is zero.
    pub fn flatten(self, place: Box3) -> Box3 {
        match self {
            Self::Two => Box3([place[0], place[1], Interval::ZERO]),
            Self::Three => place,
        }
    }
}

/// What is known of the landmarks beforehand.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LandmarkPrior {
    /// A complete map, if there is one.
    pub surveyed: Option<Vec<Landmark>>,
    /// There are no more landmarks than this.
    pub at_most: Option<usize>,
    /// No two landmarks are closer than this, in metres.
    pub min_separation: Option<f64>,
}

/// A landmark and a box that holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Landmark {
    /// Its name.
    pub id: String,
    /// Metres.
    pub position: Box3,
}

impl Explorer {
    /// With an exact clock, and nothing else declared.
    pub fn new(name: impl Into<String>, start: PoseBox) -> Self {
        let (end, reach, halts_at, base_frame, alpha) = Default::default();
        Self {
            name: name.into(),
            start,
            end,
            reach,
            clock_offset: 0.0,
            halts_at,
            base_frame,
            alpha,
        }
    }

    fn validate(&self) -> Result<(), String> {
        let has_boxes = !self.start.is_empty() && self.end.is_none_or(|end| !end.is_empty());
        require(has_boxes, "the start or end box is empty")?;
        let has_limits = self.reach.is_none_or(is_size) && is_size(self.clock_offset);
        require(has_limits, "a limit is negative or not finite")
    }
}

impl World {
    /// Unbounded and empty.
    pub fn new(dimension: Dimension) -> Self {
        let (origin, electric, baseline, landmarks, explorers) = Default::default();
        Self {
            dimension,
            origin,
            arena: Box3::ENTIRE,
            electric,
            baseline,
            has_constant_alpha: false,
            landmarks,
            explorers,
            zones: Vec::new(),
        }
    }

    pub(crate) fn validate(&self) -> Result<(), String> {
        require(!self.arena.is_empty(), "the arena is empty")?;
        self.electric.as_ref().map_or(Ok(()), ElectricLaw::validate)?;
        self.baseline.as_ref().map_or(Ok(()), Baseline::validate)?;
        require(
            self.baseline.is_none() || self.electric.is_some(),
            "a baseline needs an electric law",
        )?;
        let separation = self.landmarks.min_separation;
        require(separation.is_none_or(is_size), "min_separation must not be negative")?;
        let mut names = HashSet::new();
        for (index, Explorer { name, .. }) in self.explorers.iter().enumerate() {
            require(names.insert(name), format!("the name `{name}` is used twice"))?;
            self.validate_on(index, self.explorers[index].validate())?;
        }
        for Landmark { id, position } in self.landmarks.surveyed.iter().flatten() {
            require(names.insert(id), format!("the name `{id}` is used twice"))?;
            require(!position.is_empty(), format!("the box of landmark `{id}` is empty"))?;
        }
        Ok(())
    }

    /// The outcome of validating something that an explorer carries, with that explorer's name.
    pub(crate) fn validate_on(
        &self,
        explorer: usize,
        outcome: Result<(), String>,
    ) -> Result<(), String> {
        let carrier = self.explorers.get(explorer);
        let carrier =
            carrier.ok_or(format!("a sensor is on explorer {explorer}, which is not declared"))?;
        outcome.map_err(|cause| format!("explorer `{}`: {cause}", carrier.name))
    }
}
