//! Journals every measurement, keeps a window of them solved, and publishes the enclosures.
//!
//! Saved results come from `electroloc solve` on the journal, so they are those of the offline tool.

mod batch;
mod departures;
mod ending;
mod engine;
mod fixes;
mod initial_pose;
mod load;
mod newest;
mod outputs;
mod rivals;
mod runs;
mod services;
mod station;
mod worker;

use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use estimator::{BeaconMethod, Options};
use nodes::link::{MEASUREMENTS, RECKONINGS, RECORDS};
use nodes::{Node, Parameters, qos, setup};
use r2r::ServiceRequest;
use r2r::electroloc_msgs::msg::{Reckonings, Records};
use r2r::electroloc_msgs::srv::SetStart;
use r2r::geometry_msgs::msg::PoseWithCovarianceStamped;
use r2r::std_msgs::msg::Empty;
use r2r::std_srvs::srv::Trigger;

use crate::runs::Resume;
use crate::station::Station;

enum Event {
    Batch(Records),
    Reckonings(Reckonings),
    Complete,
    /// On `initialpose`, or on that of the explorer with this index.
    Click(Option<usize>, Box<PoseWithCovarianceStamped>),
    /// A solver, this one or another, says that it lives.
    Solver(String),
    Reset(ServiceRequest<Trigger::Service>),
    Save(ServiceRequest<Trigger::Service>),
    SetStart(ServiceRequest<SetStart::Service>),
}

struct Settings {
    options: Options,
    max_delay: Duration,
    out: String,
    resume: Resume,
    resume_within: Duration,
    relaunch: departures::Limits,
    save_on_exit: bool,
    truth: String,
}

impl Settings {
    fn declare(parameters: &mut Parameters) -> Result<Self> {
        let defaults = Options::default();
        let methods = [
            ("sum_law", BeaconMethod::SumLaw),
            ("conjunction", BeaconMethod::Conjunction),
            ("separate", BeaconMethod::SeparateAmong),
            ("ignore", BeaconMethod::Ignore),
        ];
        let about = "How long the past stays open to late measurements (s)";
        let window = Some(parameters.positive("window", 60.0, about)?);
        let about = "How the live sets use beacons: sum_law, conjunction, separate or ignore";
        let beacons = parameters.choice("beacons", &methods, about)?;
        let about = "The most slices that a live set's headings are cut into";
        let heading_slices =
            parameters.count("heading_slices", defaults.heading_slices, 1, about)?;
        let about = "The most pieces that a live set's positions are cut into";
        let position_pieces =
            parameters.count("position_pieces", defaults.position_pieces, 1, about)?;
        let about = "How long a measurement may wait before the solver spends less effort (s)";
        let max_delay = Duration::from_secs_f64(parameters.positive("max_delay", 0.1, about)?);
        let policies =
            [("auto", Resume::Auto), ("always", Resume::Always), ("never", Resume::Never)];
        let about =
            "Go on with the last journal: auto (if it was cut short lately), always or never";
        let resume = parameters.choice("resume", &policies, about)?;
        let about = "`auto` resumes a run that was cut short no longer ago than this (s)";
        Ok(Self {
            options: Options { window, beacons, heading_slices, position_pieces, ..defaults },
            max_delay,
            resume,
            resume_within: Duration::from_secs_f64(parameters.positive(
                "resume_within",
                600.0,
                about,
            )?),
            relaunch: departures::Limits::declare(parameters)?,
            out: parameters.text("out", "results", "The folder for journals and results")?,
            save_on_exit: parameters.flag(
                "save_on_exit",
                true,
                "Save the results when a run ends",
            )?,
            truth: parameters.text("truth", "", "A truth folder to check saved results against")?,
        })
    }
}

async fn solve() -> Result<()> {
    let mut node = Node::new("solver")?;
    let Some(mission) = setup::load(&mut node).await? else { return Ok(()) };
    let settings = Settings::declare(&mut node.parameters)?;
    node.subscribe(setup::COMPLETE_TOPIC, qos::STREAM, |_: Empty| Event::Complete)?;
    node.subscribe(RECKONINGS, qos::LINK, Event::Reckonings)?;
    node.subscribe(MEASUREMENTS, qos::LINK, |batch| {
        Event::Batch(Records { batch, ..Default::default() })
    })?;
    node.subscribe(RECORDS, qos::LINK, Event::Batch)?;
    node.serve("~/reset", Event::Reset)?;
    node.serve("~/save", Event::Save)?;
    node.serve("~/set_start", Event::SetStart)?;
    let station = Station::new(&mut node, mission, &settings)?;
    station.serve(node.spin()?).await
}

fn main() -> ExitCode {
    nodes::run(solve)
}
