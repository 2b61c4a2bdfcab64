//! An explorer's velocities, attitude and depth, as steps that enclose its motion.

mod arrivals;
mod gaps;
mod motion;
mod outgoing;

use anyhow::ensure;
use estimator::engine::{Measurement, Model};
use estimator::sensors::odometry::Movement;
use mission::io::Stream;
use r2r::electroloc_msgs::msg::Measurements;

use self::gaps::Limit;
use self::motion::Motion;
use super::kind::{Kind, Need, Sensors, Shared};
use super::roster::Roster;
use crate::convert::ToEngine;
use crate::navigation::Navigation;
use crate::sensing::{Event, Sensor};
use crate::{Node, log};

pub(super) const KIND: Kind =
    Kind { name: "odometry", node: "odometry", sensors, unpack, need: Need::Always };

fn sensors(
    node: &mut Node<Event>,
    model: &Model,
    streams: &[&Stream],
    shared: &mut Shared,
) -> Sensors {
    let served = &shared.served;
    let about = "Without max_gap in the mission, rows this many usual intervals apart have lost one; 0: none is ever lost";
    let gap_factor = node.parameters.number("gap_factor", 1.75, about)?;
    ensure!(gap_factor == 0.0 || gap_factor > 1.0, "parameter `gap_factor` must be 0, or above 1");

    let own = streams.iter().copied().filter(|stream| served.includes(stream.owner()));
    let own = Vec::from_iter(own);
    shared.navigations = Navigation::for_each(node, model, &own, served)?;
    let mut sensors: Vec<Box<dyn Sensor>> = Vec::new();
    for stream in own {
        let navigation = shared.navigations[&stream.number()].clone();
        let limit = match model.odometry().get(stream.number()).and_then(|own| own.max_gap) {
            Some(gap) => Limit::Seconds(gap),
            None if gap_factor == 0.0 => Limit::None,
            None => {
                log::info(format!(
                    "{} has no max_gap: rows more than {gap_factor} usual intervals apart count as a loss",
                    stream.owner()
                ));
                Limit::Usual(gap_factor)
            }
        };
        sensors.push(Box::new(Motion::new(model, stream, served, limit, navigation)));
    }
    Ok(sensors)
}

fn unpack(batch: &Measurements, roster: &mut Roster, all: &mut Vec<Measurement>) {
    let steps = batch.steps.iter().map(|step| (&step.explorer, Movement::Step(step.to_engine())));
    let halts =
        batch.halts.iter().map(|halt| (&halt.explorer, Movement::Halt(halt.stamp.to_engine())));
    all.extend(steps.chain(halts).filter_map(|(name, movement)| {
        Some(Measurement::Odometry(roster.explorer(name)?, movement))
    }));
}
