//! Simulates a scenario, writes it as a mission with its truth, and plays it with /clock.

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use mission::io::Mission;
use nodes::folders::Series;
use nodes::playback::{self, Playback, Programme};
use nodes::{Node, qos, setup, tool};
use r2r::std_msgs::msg::String as Text;

async fn simulate() -> Result<()> {
    let mut node = Node::new("simulator")?;
    let parameters = &mut node.parameters;
    let scenario = parameters.text(
        "scenario",
        "cave",
        "A scenario file, or the name of one that is built in",
    )?;
    let seed = parameters.count("seed", 1, 0, "Picks the layout, the paths and the errors")?;
    let duration =
        parameters.number("duration", 0.0, "Seconds to simulate; 0: as the scenario says")?;
    let out = parameters.text("out", "results", "The folder under which the mission is written")?;
    let rate = playback::rate(parameters)?;

    let folder = Series::new(Path::new(&out), "simulation")?.create()?;
    let mut command = tool::command();
    // In a group of its own, so that Ctrl-C does not look like a failed simulation.
    command
        .process_group(0)
        .arg("simulate")
        .arg(format!("--seed={seed}"))
        .arg("--out")
        .arg(&folder);
    command
        .args((duration != 0.0).then(|| format!("--duration={duration}")))
        .args(["--", &scenario]);
    let (status, complaint) = tool::complete(&mut command).await?;
    ensure!(status == Some(0), "cannot simulate: {complaint}");

    let mission = Mission::load(&folder)?;
    let recording = mission.read(None)?;
    let path = Text { data: mission.path().to_string_lossy().into_owned() };
    node.publisher(setup::MISSION_TOPIC, qos::LATCHED)?.send(&path);
    let mut programme = Programme::new(mission, recording, None)?;
    programme.delay_fixes(&mut node.parameters)?;
    Playback::programme(node, programme, rate, false).await
}

fn main() -> ExitCode {
    nodes::run(simulate)
}
