//! What the sensors know and the mission does not say: their rates, and the solids around them.

use anyhow::{Result, ensure};
use mission::Mission;
use nodes::Parameters;
use simulator::{Ball, World};

pub fn world(parameters: &mut Parameters, mission: &Mission) -> Result<World> {
    let odometry_rate =
        parameters.positive("odometry_rate", 10.0, "Odometry rows per second, at least")?;
    let current_rate =
        parameters.positive("current_rate", 5.0, "Samples per second of each current")?;
    let detection_rate = parameters.positive("detection_rate", 2.0, "Scans per second")?;
    let range = parameters.positive("detection_range", 5.0, "How far a detector sees, in m")?;
    let named = parameters.flag("named", true, "Detections of landmarks carry their name")?;
    let teammates = parameters.flag("teammates", false, "Explorers detect each other")?;

    let mut world = World::from_model(mission.model.clone());
    for (rig, sources) in world.explorers.iter_mut().zip(&mission.explorers) {
        rig.odometry_rate = odometry_rate;
        rig.current_rate = sources.current.is_some().then_some(current_rate);
        (rig.detector.rate, rig.detector.max_range) = (detection_rate, range);
        (rig.detector.named, rig.detector.teammates) = (named, teammates);
    }
    world.beacons.iter_mut().for_each(|rig| rig.rate = current_rate);
    if parameters.flag("walled", false, "A wall stands behind each side of the arena")? {
        ensure!(mission.model.arena.is_bounded(), "parameter `walled` needs a bounded `arena`");
        world.wall_in();
    }
    let about = "The centre of a sunken ball, in m";
    let [x, y, z] =
        ["object_x", "object_y", "object_z"].map(|name| parameters.number(name, 0.0, about));
    let centre = mission.model.dimension.flatten(enclosure::Box3::point([x?, y?, z?])).mid();
    let radius = parameters.number("object_radius", 0.0, "Its radius, in m; 0: there is none")?;
    ensure!(radius >= 0.0, "parameter `object_radius` must be 0 or more");
    world.object = (radius > 0.0).then_some(Ball { centre, radius });
    Ok(world)
}
