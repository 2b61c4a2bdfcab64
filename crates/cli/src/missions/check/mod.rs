//! `electroloc check`: read everything, solve nothing.

mod odometry;
mod timing;

use std::collections::HashMap;
use std::path::PathBuf;

use estimator::Stamp;
use estimator::engine::{Log, Measurement, Model, Stream};
use mission::Error;
use mission::io::Mission;
use mission::text::when;
use serde_json::json;

use self::odometry::Census;
use self::timing::Timing;
use super::diagnosis::Trial;
use super::input::Input;
use crate::failure::Outcome;
use crate::terminal::{self, count};

const ODOMETRY: &str = "odometry";

#[derive(clap::Args)]
pub struct Arguments {
    /// A mission's YAML file, a folder that holds mission.yaml, or a solver's journal
    mission: PathBuf,
    /// Take the streams from this rosbag2 folder or file
    #[arg(long)]
    bag: Option<PathBuf>,
    /// Check the `samples` that this mission file declares, as for a journal
    #[arg(long, value_name = "MISSION")]
    samples: Option<PathBuf>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (mut censuses, mut odometry) = (HashMap::new(), Vec::new());
    let Arguments { mission, bag, samples, json } = arguments;
    let mut input =
        Input::read_watching(mission, bag.as_deref(), samples.as_deref(), &mut |logs| {
            censuses.extend(logs.iter().filter_map(|log| match log {
                Log::Odometry(explorer, rows) => Some((*explorer, Census::of(rows))),
                _ => None,
            }));
            odometry.extend(logs.iter().filter(|log| matches!(log, Log::Odometry(..))).cloned());
        })?;
    input.warnings.extend(Trial::of_end_boxes(&input.model, &odometry));
    terminal::warn(&input.warnings);
    let mut rows = Vec::new();
    let (streams, mut losses) = (streams(&input)?, Vec::new());
    let odometry = streams.iter().filter(|(stream, _)| stream.kind == ODOMETRY);
    let stamps = odometry.flat_map(|(_, stamps)| stamps).copied();
    let span = stamps.clone().min().zip(stamps.max());
    for (stream, stamps) in streams {
        let name = input.model.describe(stream);
        rows.push(Timing::of(name.clone(), stamps));
        let census = (stream.kind == ODOMETRY).then(|| censuses.remove(&stream.number)).flatten();
        let Some((census, (start, _))) = census.zip(span) else { continue };
        losses.extend(census.loss_of_lock(start).map(|loss| format!("{name}: {loss}.")));
        let owner = input.model.owner(stream).unwrap_or_default();
        let readings = census.readings.into_iter();
        rows.extend(readings.map(|(what, stamps)| Timing::of(format!("{owner} {what}"), stamps)));
    }
    rows.extend(input.samples.iter().map(|table| {
        Timing::of(format!("{} {}", table.explorer(), table.name()), table.stamps().collect())
    }));
    let mut lines = vec![format!("{}: {}", input.path().display(), outline(&input.model))];
    lines.extend(Timing::table(&rows));
    // The table says all of a clock that starts at zero.
    lines.extend(span.filter(|&(start, _)| start != Stamp(0)).map(|(start, end)| {
        format!("The odometry runs from {} to {}.", when(start, Stamp(0)), when(end, start))
    }));
    lines.extend(losses);
    if !input.mountings.is_empty() {
        lines.push("Mountings taken from /tf_static:".to_owned());
        lines.extend(input.mountings.iter().map(|mounting| format!("  {mounting}")));
    }
    if !input.guesses.is_empty() {
        lines.push("Guesses that are not confirmed yet:".to_owned());
        lines.extend(terminal::aligned(&Vec::from_iter(input.guesses.iter().map(|guess| {
            let key = guess.key.strip_prefix("explorers.").unwrap_or(&guess.key);
            [format!("line {}", guess.line), format!("{key}: {}", guess.value)]
        }))));
    }
    lines.push(match input.warnings.len() {
        0 => "The inputs are valid.".to_owned(),
        warnings => format!("The inputs are valid, with {}.", count(warnings, "warning")),
    });
    if *json {
        let report = json!({
            "version": 1, "streams": rows, "guesses": input.guesses, "warnings": input.warnings,
            "text": lines.join("\n"),
        });
        lines = vec![format!("{report:#}")];
    }
    terminal::print(&lines);
    Ok(())
}

/// `2-D, 3 explorers, 16 beacons`.
pub fn outline(model: &Model) -> String {
    let (world, beacons) = (&model.world, model.beacons().len());
    let mut parts = vec![format!("{}-D", world.dimension.axes())];
    parts.push(count(world.explorers.len(), "explorer"));
    parts.extend((beacons > 0).then(|| count(beacons, "beacon")));
    parts.extend(match (&world.landmarks.surveyed, world.landmarks.at_most) {
        (Some(map), _) => Some(count(map.len(), "surveyed landmark")),
        (None, at_most) => at_most.map(|most| format!("at most {}", count(most, "landmark"))),
    });
    parts.join(", ")
}

/// Every stream that is declared or has rows, with their stamps, as a mission file lists them.
fn streams(input: &Input) -> mission::Result<Vec<(Stream, Vec<Stamp>)>> {
    let model = &input.model;
    let key = |stream: Stream| (stream.kind, stream.number);
    let declared = model.streams().into_iter().map(|stream| (key(stream), (stream, Vec::new())));
    let mut found = HashMap::<_, _>::from_iter(declared);
    for run in input.measurements.chunk_by(|a, b| a.stream() == b.stream()) {
        let (stream, rows) = (run[0].stream(), run.iter().filter(|one| one.is_row()));
        found
            .entry(key(stream))
            .or_insert((stream, Vec::new()))
            .1
            .extend(rows.map(Measurement::stamp));
    }
    let mission = Mission::on_default_topics(model.clone(), found.values().map(|found| found.0))
        .map_err(|cause| Error::input(input.path(), cause))?;
    let listed =
        mission.streams().iter().filter_map(|one| found.remove(&(one.kind(), one.number())));
    Ok(listed.collect())
}
