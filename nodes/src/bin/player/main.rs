//! Plays a bag, or a mission's CSV files, to the live nodes.

mod rosbag2;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use mission::bag::Bag;
use nodes::playback::{self, Playback, Programme};
use nodes::{Node, log, setup};

#[derive(Clone, Copy, PartialEq)]
enum Player {
    Auto,
    Rosbag2,
    Own,
}

async fn play() -> Result<()> {
    let mut node = Node::new("player")?;
    let Some(mission) = setup::load(&mut node).await? else { return Ok(()) };
    let parameters = &mut node.parameters;
    let rate = playback::rate(parameters)?;
    let looped = parameters.flag("loop", false, "Play again and again")?;
    let bag = parameters.text("bag", "", "A rosbag2 folder or file; empty: the mission's own")?;
    let players = [("auto", Player::Auto), ("rosbag2", Player::Rosbag2), ("own", Player::Own)];
    let about = "Who plays a bag: auto (`ros2 bag play` where it can serve), rosbag2 or own";
    let player = parameters.choice("player", &players, about)?;

    let path =
        if bag.is_empty() { mission.bag().map(PathBuf::from) } else { Some(PathBuf::from(bag)) };
    let bag = path.as_deref().map(Bag::open).transpose()?;
    // Read even for `ros2 bag play`, so that a bag that does not fit the mission is refused.
    let recording = bag.as_ref().map_or_else(|| mission.read(None), |bag| mission.read_bag(bag))?;
    recording.warnings.iter().for_each(log::warn);
    let mut programme = Programme::new(mission, recording, bag.as_ref())?;
    let is_delayed = programme.delay_fixes(&mut node.parameters)?;
    match (player, path.as_deref().zip(bag), rate) {
        (Player::Rosbag2, ..) if is_delayed => bail!("`ros2 bag play` cannot keep a `fix_delay`"),
        (Player::Auto | Player::Rosbag2, Some((path, bag)), Some(rate))
            if player == Player::Rosbag2 || (!is_delayed && rosbag2::is_installed()) =>
        {
            let options = rosbag2::Options { path, rate, looped };
            rosbag2::play(node, programme, &bag, options).await
        }
        (Player::Rosbag2, ..) => bail!("`ros2 bag play` needs a bag, and a `rate` above 0"),
        _ => Playback::programme(node, programme, rate, looped).await,
    }
}

fn main() -> ExitCode {
    nodes::run(play)
}
