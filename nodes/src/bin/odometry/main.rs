//! Turns each explorer's velocities, attitude and depth into steps that enclose its motion.
//!
//! It also numbers the explorer's detections and passes them on, so that they too are kept while
//! the solver cannot be reached.

mod frame;
mod gaps;
mod motion;
mod sightings;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use mission::Mission;
use nodes::sensing::{self, Event, Sensor};
use nodes::setup::{self, Served};
use nodes::{Node, log};

use crate::frame::OdomFrame;
use crate::motion::Motion;
use crate::sightings::Sightings;

fn sensors(node: &mut Node<Event>, mission: &Mission) -> Result<Vec<Box<dyn Sensor>>> {
    let served = Served::chosen(&mut node.parameters, mission)?;
    let about = "Without max_gap in the mission, rows this many usual intervals apart have lost one; 0: none is ever lost";
    let gap_factor = node.parameters.number("gap_factor", 1.75, about)?;
    ensure!(gap_factor == 0.0 || gap_factor > 1.0, "parameter `gap_factor` must be 0, or above 1");

    let explorers = mission.model.explorers.iter().enumerate();
    let explorers =
        Vec::from_iter(explorers.filter(|(_, explorer)| served.includes(&explorer.name)));
    let names = Vec::from_iter(explorers.iter().map(|(_, explorer)| &*explorer.name));
    let mut sensors: Vec<Box<dyn Sensor>> = Vec::new();
    for ((index, explorer), frame) in explorers.into_iter().zip(OdomFrame::for_each(node, &names)?)
    {
        let gap_factor =
            Some(gap_factor).filter(|&f| f > 0.0 && explorer.odometry.max_gap.is_none());
        if let Some(factor) = gap_factor {
            log::info(format!(
                "{} has no max_gap: rows more than {factor} usual intervals apart count as a loss",
                explorer.name
            ));
        }
        sensors.push(Box::new(Motion::new(mission, index, &served, gap_factor, frame)));
        sensors.extend(
            Sightings::new(mission, index, &served).map(|s| Box::new(s) as Box<dyn Sensor>),
        );
    }
    Ok(sensors)
}

fn main() -> ExitCode {
    nodes::run(|| async {
        let mut node = Node::new("odometry")?;
        let Some(mission) = setup::mission(&mut node).await? else { return Ok(()) };
        let sensors = sensors(&mut node, &mission)?;
        sensing::serve(node, sensors).await
    })
}
