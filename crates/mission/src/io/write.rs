//! Writing a mission: its YAML file, its surveyed map and its streams.
//!
//! The logs are indexed like the mission's streams.

use std::collections::HashMap;
use std::path::Path;

use estimator::engine::World;
use estimator::engine::{Explorer, Log};
use estimator::{Dimension, ElectricLaw, PoseBox};
use serde_json::{Map, Value, json};

use super::encode;
use super::landmarks::print_landmarks;
use super::mission::Mission;
use super::samples::{self, SampleSource};
use crate::kinds::{self, Registered};
use crate::rosbag::BagWriter;
use crate::stream::print::{entries, interval, joined, non_empty, non_zero, place};
use crate::{Error, OutputFolder, Result, names};

const BAG: &str = "bag";

impl Mission {
    /// Writes `mission.yaml` and CSV files, from logs indexed like [`Self::streams`]. Every number
    /// reads back as the same float.
    pub fn write_with_files(mut self, folder: &OutputFolder, logs: &[Log]) -> Result<()> {
        for (stream, log) in self.streams.iter_mut().zip(logs) {
            *stream = stream.0.write_files(log, &self.model, folder)?;
        }
        self.write(folder)
    }

    /// Writes `mission.yaml`, which names the bag, and the bag `bag/`.
    pub fn write_with_bag(mut self, folder: &OutputFolder, logs: Vec<Log>) -> Result<()> {
        let mut bag =
            BagWriter::with_topics(&folder.path().join(BAG), &encode::topics(&self, &logs))?;
        encode::messages(self.streams.clone(), logs).try_for_each(|message| bag.write(&message))?;
        bag.finish()?;
        self.bag = Some(BAG.into());
        self.write(folder)
    }

    /// Writes `mission.yaml` alone, with `landmarks.csv` when the map is surveyed, and a copy of each
    /// table of samples.
    pub fn write(&self, folder: &OutputFolder) -> Result<()> {
        let world = &self.model.world;
        names::check_explorers(world.explorers.iter().map(|explorer| explorer.name.as_str()))
            .map_err(|(_, cause)| Error::input(Path::new("mission.yaml"), cause))?;
        if let Some(map) = &world.landmarks.surveyed {
            folder.write("landmarks.csv", print_landmarks(map, world.dimension).bytes())?;
        }
        let mut copy = self.clone();
        copy.samples.iter_mut().try_for_each(|table| table.copy_into(folder))?;
        folder.write("mission.yaml", copy.print().as_bytes())
    }

    /// The text of the mission file.
    pub(crate) fn print(&self) -> String {
        let mut text = String::new();
        print_block(&mut text, &self.document(), 0);
        text
    }

    fn document(&self) -> Value {
        let (world, dimension) = (&self.model.world, self.model.world.dimension);
        let mut written = HashMap::<_, Vec<Value>>::new();
        for stream in &self.streams {
            let section = (stream.0.owner().explorer, stream.kind());
            written.entry(section).or_default().push(stream.0.write_key(&self.model));
        }
        let key = |explorer, (key, kind): (&'static str, &Registered)| {
            (key, written.get(&(explorer, kind.name)).map(|streams| joined(streams)))
        };
        let explorers = world.explorers.iter().enumerate().map(|(index, declared)| {
            let streams = kinds::of_explorers().map(|kind| key(Some(index), kind)).collect();
            let tables = self.samples.iter().filter(|table| table.explorer == declared.name);
            let tables = joined(&Vec::from_iter(tables.map(SampleSource::print)));
            let tables = json!({samples::KEY: non_empty(tables)});
            (declared.name.clone(), joined(&[explorer(declared, dimension), streams, tables]))
        });
        let start = json!({
        "version": 1,
        "dimension": dimension.axes(),
        "origin": world.origin.map(|origin| json!({"lat": origin.lat(), "lon": origin.lon()})),
        "bag": self.bag.as_ref().map(|bag| bag.to_string_lossy()),
        "arena": non_empty(place(&world.arena, dimension)),
        "electric": world.electric.as_ref().map(|law| electric(law, world)),
        "landmarks": non_empty(json!({
            "file": world.landmarks.surveyed.as_ref().map(|_| "landmarks.csv"),
            "at_most": world.landmarks.at_most,
            "min_separation": world.landmarks.min_separation,
        })),
        super::guard::KEY: super::guard::print(&world.zones),
        "explorers": explorers.collect::<Map<_, _>>(),
        });
        joined(&[start, kinds::of_top_level().map(|kind| key(None, kind)).collect()])
    }
}

fn electric(law: &ElectricLaw, world: &World) -> Value {
    let baseline = world
        .baseline
        .map(|it| json!({"within": interval(it.within), "per_second": it.per_second}));
    json!({
        "exponent": law.exponent,
        "alpha": interval(law.alpha),
        "ambient": interval(law.ambient),
        "threshold": if let [only] = law.thresholds[..] { json!(only) } else { json!(law.thresholds) },
        "hysteresis": non_zero(law.hysteresis),
        "baseline": baseline,
        "constant_alpha": world.has_constant_alpha.then_some(true),
    })
}

fn explorer(explorer: &Explorer, dimension: Dimension) -> Value {
    let pose = |pose: PoseBox| {
        joined(&[place(&pose.position, dimension), json!({"yaw": interval(pose.yaw)})])
    };
    json!({
        "start": pose(explorer.start),
        "end": explorer.end.map(pose),
        "reach": explorer.reach,
        "clock_offset": non_zero(explorer.clock_offset),
        "halts_at": explorer.halts_at.map(|stamp| stamp.to_string()),
        "base_frame": explorer.base_frame,
    })
}

/// `serde_yaml` has no flow style, and would give each end of an interval a line of its own.
fn print_block(text: &mut String, mapping: &Value, indent: usize) {
    for (key, value) in entries(mapping) {
        let line = format!("{:indent$}{}:", "", flow(&json!(key)));
        let short = flow(value);
        if line.len() + short.len() < 88 || !value.is_object() {
            *text += &format!("{line} {short}\n");
        } else {
            *text += &format!("{line}\n");
            print_block(text, value, indent + 2);
        }
    }
}

fn flow(value: &Value) -> String {
    let is_plain = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/')
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "_./-".contains(c))
            && !["null", "true", "false"].contains(&text.to_lowercase().as_str())
    };
    match value {
        Value::String(text) if is_plain(text) => text.clone(),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", "))
        }
        Value::Object(_) => {
            let pairs = entries(value).map(|(key, value)| flow(&json!(key)) + ": " + &flow(value));
            format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}
