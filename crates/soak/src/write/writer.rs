//! The mission file's outline, and what the streams share as they are written.

use serde_json::{Value, json};

use super::degrees::Spelling;
use super::keys::{interval, joined, nonzero};
use super::table::{Table, time};
use super::topics::{Recorder, Topic};
use super::tree::Tree;
use crate::draw::Draw;
use crate::geometry::Block;
use crate::traits::Trait;
use crate::world::clock::{Nanos, nanos, seconds};
use crate::world::frames::Frames;
use crate::world::{Explorer, PoseBlock, Setting, World};

pub struct Writer<'a> {
    pub world: &'a World,
    pub setting: &'a Setting,
    pub draw: &'a mut Draw,
    pub files: Vec<(String, String)>,
    pub topics: Vec<Topic>,
    pub recorder: Recorder,
    pub tree: Tree,
    /// The odometry that is being written has `world` or `body`, which its attitude inherits.
    pub declares_axes: bool,
}

impl<'a> Writer<'a> {
    pub fn new(world: &'a World, draw: &'a mut Draw) -> Self {
        let (recorder, (files, topics, tree)) = (Recorder::draw(draw), Default::default());
        Self {
            world,
            setting: &world.setting,
            draw,
            files,
            topics,
            recorder,
            tree,
            declares_axes: false,
        }
    }

    pub fn mission(&mut self) -> Value {
        let World { setting, explorers, beacons, .. } = self.world;
        let explorers = explorers.iter().map(|one| (one.name.clone(), self.explorer(one)));
        let explorers = Value::Object(explorers.collect());
        let beacons = beacons.iter().map(|one| (one.name.clone(), self.beacon(one)));
        let beacons = Value::Object(beacons.collect());
        self.publish_tree();
        let origin = setting.earth.map(|earth| {
            let [lat, lon] = Spelling::for_yaml(self.draw).write([earth.lat, earth.lon]);
            json!({"lat": lat, "lon": lon})
        });
        json!({
            "version": 1,
            "dimension": setting.axes,
            "origin": origin,
            "bag": (setting.in_bag() && self.draw.chance(0.5)).then_some(super::BAG),
            "arena": self.world.arena.map(|arena| self.block(&arena)),
            "electric": self.world.law.as_ref().map(super::electric::law),
            "landmarks": setting.has(Trait::Detections).then(|| self.landmarks()),
            "guard": super::guard::key(self.world),
            "explorers": explorers,
            "beacons": (!self.world.beacons.is_empty()).then_some(beacons),
        })
    }

    fn explorer(&mut self, explorer: &Explorer) -> Value {
        let name = &explorer.name;
        json!({
            "base_frame": self.name_body(name),
            "start": explorer.start.map(|pose| self.pose(pose)),
            "end": explorer.end.map(|pose| self.pose(pose)),
            "reach": explorer.reach,
            "clock_offset": nonzero(seconds(explorer.clock_offset)),
            "halts_at": explorer.halts_at.map(time),
            "odometry": self.odometry(explorer),
            "fixes": self.named(&explorer.receivers, |own, one| (one.name, own.fixes(name, one))),
            "detections": explorer.detector.as_ref().map(|one| self.detections(name, one)),
            "current": explorer.probe.as_ref().map(|probe| self.probe(name, probe)),
            "samples": self.named(&explorer.samplers, |own, one| (one.name, own.samples(name, one))),
        })
    }

    /// A mapping of things by their names, if there are any.
    fn named<T>(
        &mut self,
        things: &[T],
        write: impl Fn(&mut Self, &T) -> (&'static str, Value),
    ) -> Option<Value> {
        (!things.is_empty()).then(|| things.iter().map(|thing| write(self, thing)).collect())
    }

    pub fn block(&self, block: &Block) -> Value {
        let [x, y, z] = [0, 1, 2].map(|axis| interval(block[axis], self.setting.origin[axis]));
        json!({"x": x, "y": y, "z": z})
    }

    fn pose(&self, pose: PoseBlock) -> Value {
        joined([self.block(&pose.position), json!({"yaw": interval(pose.yaw, 0.0)})])
    }

    /// What the defaults already say is written only some of the time, and never if it `must_not`.
    pub fn frames(&mut self, Frames { ned, frd }: Frames, must_not: bool) -> Value {
        let mut idly = || !must_not && self.draw.chance(0.2);
        json!({
            "world": (ned || idly()).then_some(if ned { "ned" } else { "enu" }),
            "body": (frd != ned || idly()).then_some(if frd { "frd" } else { "flu" }),
        })
    }

    /// A `time_offset`. A bag's stamps stay above zero.
    pub fn shift(&mut self) -> Nanos {
        if !self.setting.has(Trait::Shifts) || self.draw.chance(0.3) {
            return 0;
        }
        let any = nanos(self.draw.within(0.05)) / 1000 * 1_000_000;
        self.draw.pick(&[any, any, nanos(0.2), nanos(18.0), nanos(-7200.0)])
    }

    /// Perhaps shuffles the rows of a table.
    pub fn disorder(&mut self, table: &mut Table) {
        if self.setting.has(Trait::Untidy) && self.draw.chance(0.5) {
            table.shuffle(self.draw);
        }
    }

    /// Writes a file, and gives the keys that say how to read it.
    pub fn file(&mut self, name: String, table: &Table) -> Value {
        let shift = if table.has_time() { self.shift() } else { 0 };
        let renames = self.setting.has(Trait::Columns) && self.draw.chance(0.8);
        let (text, columns) = table.print(shift, renames, self.draw);
        let keys = json!({"file": name, "time_offset": time_offset(shift), "columns": columns});
        self.files.push((name, text));
        keys
    }

    /// As [`Self::file`], for a stream that could also be on a topic.
    pub fn stream_file(&mut self, owner: &str, stream: &str, table: &Table) -> Value {
        let topic = json!({"topic": self.recorder.typed_topic(owner, stream)});
        joined([self.file(format!("{owner}.{}.csv", stream.replace('/', ".")), table), topic])
    }
}

pub fn time_offset(shift: Nanos) -> Option<f64> {
    nonzero(seconds(shift))
}
