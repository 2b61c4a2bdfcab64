//! `ros2 bag play` as a child process.
//!
//! It does not wait for subscribers. So this node first offers the bag's topics itself, which
//! makes the sensing nodes subscribe, and afterwards checks that the solver got every message.

use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use estimator::Recording;
use mission::Mission;
use mission::bag::{Bag, Topic};
use mission::messages::Encoder;
use nodes::playback::Playback;
use nodes::{Node, log};
use r2r::electroloc_msgs::msg::Receipts;
use tokio::process::Command;

pub struct Options<'a> {
    pub path: &'a Path,
    pub rate: f64,
    pub looped: bool,
}

pub fn is_installed() -> bool {
    let mut help = std::process::Command::new("ros2");
    help.args(["bag", "play", "--help"]).stdin(Stdio::null());
    help.output().is_ok_and(|output| output.status.success())
}

pub async fn play(
    node: Node<Receipts>,
    mission: &Mission,
    recording: &Recording,
    bag: &Bag,
    options: Options<'_>,
) -> Result<()> {
    let recorded = bag.topics();
    let find = |name: &str| {
        recorded.iter().find(|t| t.name.trim_start_matches('/') == name.trim_start_matches('/'))
    };
    let streams = Encoder(mission).topics(recording).into_iter();
    let mut streams = Vec::from_iter(streams.filter_map(|(name, _)| Some((name, find(name)?))));
    let offers = Vec::from_iter(streams.iter().map(|(name, topic)| (*name, &*topic.type_name)));
    let mut playback = Playback::new(node, mission, &offers)?;
    if !playback.wait_for_nodes().await? {
        return Ok(());
    }
    streams.sort_by_key(|stream| stream.0);
    streams.dedup_by_key(|stream| stream.0);
    log::info("playing with `ros2 bag play`");
    let mut command = command(&options, &streams, &playback);
    let mut child = command.spawn().context("cannot run `ros2 bag play`")?;
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if playback.pause(Duration::from_millis(100)).await => {}
            None => return Ok(()),
        }
    };
    ensure!(status.success(), "`ros2 bag play` failed: {status}");
    streams.iter().for_each(|(name, topic)| playback.count(name, topic.count));
    playback.settle().await.map(drop)
}

fn command(options: &Options, streams: &[(&str, &Topic)], playback: &Playback) -> Command {
    let mut command = Command::new("ros2");
    command.args(["bag", "play"]).arg(options.path).stdin(Stdio::null()).kill_on_drop(true);
    command.args(["--clock", "100", "--rate", &options.rate.to_string()]);
    // The delay lets its publishers be discovered; the wait lets its last messages arrive.
    command.args(["--delay", "3", "--wait-for-all-acked", "5000", "--disable-keyboard-controls"]);
    command.args(options.looped.then_some("--loop"));
    // A dive's bag may also hold what these nodes published then.
    command.arg("--topics").args(streams.iter().map(|(_, topic)| &*topic.name));
    let moves = Vec::from_iter(streams.iter().filter_map(|(name, topic)| {
        let wanted = playback.resolved(name).filter(|wanted| **wanted != *topic.name)?;
        Some(format!("{}:={wanted}", topic.name))
    }));
    command.args((!moves.is_empty()).then_some("--remap")).args(moves);
    command
}
