//! The live side of each kind of sensor: from its topics to the link, and from there to the solver.

mod beacons;
mod detections;
mod fixes;
mod kind;
mod odometry;
mod probes;
mod records;
mod roster;

use std::process::ExitCode;

use estimator::engine::Measurement;
use r2r::electroloc_msgs::msg::Measurements;

pub use self::kind::Need;
use self::kind::{Kind, Shared};
pub use self::records::unpack_records;
pub use self::roster::Roster;
use crate::setup::{self, Served};
use crate::{Node, sensing};

const KINDS: [Kind; 5] =
    [odometry::KIND, detections::KIND, beacons::KIND, probes::KIND, fixes::KIND];

/// Runs the sensing node of this name, with the sensors of every kind that it serves.
pub fn serve(name: &'static str) -> ExitCode {
    crate::run(|| async {
        let mut node = Node::new(name)?;
        let Some(mission) = setup::load(&mut node).await? else { return Ok(()) };
        let served = Served::among(&mut node.parameters, &mission)?;
        let (mut shared, mut sensors) =
            (Shared { served, navigations: Default::default() }, Vec::new());
        for kind in KINDS.iter().filter(|kind| kind.node == name) {
            let streams = mission.streams().iter().filter(|stream| stream.kind() == kind.name);
            let streams = Vec::from_iter(streams);
            sensors.extend((kind.sensors)(&mut node, mission.model(), &streams, &mut shared)?);
        }
        sensing::serve_mission(node, sensors, mission.warnings()).await
    })
}

/// The measurements of a batch from the link, kind by kind.
pub fn unpack(batch: &Measurements, roster: &mut Roster) -> Vec<Measurement> {
    let mut measurements = Vec::new();
    KINDS.iter().for_each(|kind| (kind.unpack)(batch, roster, &mut measurements));
    measurements
}

/// How much the live solver needs a measurement.
pub fn need(measurement: &Measurement) -> Need {
    let kind = KINDS.iter().find(|kind| kind.name == measurement.stream().kind);
    kind.map_or(Need::Always, |kind| kind.need)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_kind_of_the_engine_runs_live() {
        for name in estimator::engine::Model::KINDS {
            assert_eq!(super::KINDS.iter().filter(|kind| kind.name == *name).count(), 1, "{name}");
        }
    }
}
