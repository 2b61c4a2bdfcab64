//! What the nodes need to know of a kind of sensor.

use anyhow::Result;
use estimator::engine::{Measurement, Model};
use mission::io::Stream;
use r2r::electroloc_msgs::msg::Measurements;

use super::roster::Roster;
use crate::Node;
use crate::navigation::Navigations;
use crate::sensing::{Event, Sensor};
use crate::setup::Served;

pub(super) type Sensors = Result<Vec<Box<dyn Sensor>>>;

/// What the kinds of one node have in common.
pub(super) struct Shared {
    pub served: Served,
    /// Odometry makes them, and comes first.
    pub navigations: Navigations,
}

pub(super) struct Kind {
    /// The engine's name for it.
    pub name: &'static str,
    /// The sensing node that serves it.
    pub node: &'static str,
    /// Declares its parameters, and makes a sensor of each of its streams that is served.
    pub sensors: fn(&mut Node<Event>, &Model, &[&Stream], &mut Shared) -> Sensors,
    /// Takes its measurements from the fields that a batch has for them. Records need no code.
    pub unpack: fn(&Measurements, &mut Roster, &mut Vec<Measurement>),
    pub need: Need,
}

/// How much the live solver needs a kind's measurements. The journal gets them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Leaving one out would leave a hole in a track, or they are few and matter much.
    Always,
    /// Under overload, leaving one out costs only width.
    WhenInTime,
    /// They are passed on to the map.
    Never,
}
