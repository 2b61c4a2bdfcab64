//! Turns the solver's enclosures into what the rest of ROS shows and uses: poses, paths, the
//! map-to-odom transforms, markers and occupancy grids.

mod grids;
mod markers;
mod trails;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;
use estimator::engine::Model;
use estimator::{Landmark, Stamp};
use nodes::clock::Every;
use nodes::convert::{ToEngine, header};
use nodes::link::{ENCLOSURE_LOG, ENCLOSURES, ESTIMATES};
use nodes::{Node, Output, log, qos, setup};
use r2r::electroloc_msgs::msg::{Enclosures, Estimate, Landmarks};
use r2r::visualization_msgs::msg::MarkerArray;

use crate::grids::Grids;
use crate::trails::Trails;

enum Event {
    Enclosures(Enclosures),
    Logged(Enclosures),
    Estimate(Estimate),
    Landmarks(Landmarks),
    Fixes(Landmarks),
}

/// An output that is published when it has changed, but no more often than its rate.
struct Paced {
    every: Every,
    changed: bool,
}

impl Paced {
    fn new(rate: f64) -> Self {
        Self { every: Every::seconds(1.0 / rate), changed: true }
    }

    fn due(&mut self) -> bool {
        let due = self.changed && self.every.due();
        self.changed &= !due;
        due
    }
}

struct MapPublisher {
    model: Model,
    frame: String,
    run: Option<u64>,
    /// The log has every row, so `enclosures` serves only where nothing publishes that.
    has_log: bool,
    newest: Stamp,
    landmarks: Vec<Landmark>,
    fixes: Vec<Landmark>,
    trails: Trails,
    grids: Grids,
    markers: Output<MarkerArray>,
    /// Of the poses, the markers and paths, and the grids.
    paces: [Paced; 3],
}

impl MapPublisher {
    fn new(node: &mut Node<Event>, model: Model) -> Result<Self> {
        let parameters = &mut node.parameters;
        let rates = [
            parameters.positive(
                "pose_rate",
                50.0,
                "The most poses and transforms a second (Hz)",
            )?,
            parameters.positive("marker_rate", 2.0, "The most markers and paths a second (Hz)")?,
            parameters.positive("map_rate", 0.5, "The most occupancy grids a second (Hz)")?,
        ];
        Ok(Self {
            frame: setup::map_frame(parameters)?,
            run: None,
            has_log: false,
            newest: Stamp(0),
            landmarks: model.world.landmarks.surveyed.clone().unwrap_or_default(),
            fixes: Vec::new(),
            trails: Trails::new(node, &model)?,
            grids: Grids::new(node, &model)?,
            markers: node.publisher("markers", qos::LATCHED)?,
            paces: rates.map(Paced::new),
            model,
        })
    }

    fn handle(&mut self, event: Event) {
        let changed = if matches!(event, Event::Estimate(_)) { 1 } else { self.paces.len() };
        self.paces[..changed].iter_mut().for_each(|pace| pace.changed = true);
        match event {
            Event::Landmarks(list) => {
                self.landmarks = list.landmarks.iter().map(ToEngine::to_engine).collect();
            }
            Event::Fixes(list) => {
                self.fixes = list.landmarks.iter().map(ToEngine::to_engine).collect();
            }
            Event::Estimate(estimate) => {
                self.index(&estimate.explorer).inspect(|&it| self.trails.follow(it, &estimate));
            }
            Event::Enclosures(_) if self.has_log => {}
            Event::Enclosures(update) => self.update(update),
            Event::Logged(update) => {
                if !std::mem::replace(&mut self.has_log, true) && self.run.take().is_some() {
                    self.clear();
                }
                self.update(update);
            }
        }
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.model.world.explorers.iter().position(|explorer| explorer.name == name)
    }

    fn clear(&mut self) {
        self.trails.clear();
        self.grids.clear(&self.model);
    }

    fn update(&mut self, update: Enclosures) {
        if self.run.replace(update.run).is_some_and(|run| run != update.run) {
            log::info("the solver has started afresh: so does the map");
            self.clear();
        }
        self.newest = update.header.stamp.to_engine();
        for current in &update.currents {
            if let Some(explorer) = self.index(&current.explorer) {
                self.grids.mapper.push_current(explorer, &current.to_engine());
            }
        }
        for enclosure in update.enclosures {
            if let Some(explorer) = self.index(&enclosure.explorer) {
                let pose = self.trails.push(explorer, enclosure);
                self.grids.push_pose(explorer, &pose);
            }
        }
    }

    /// Publishes what is due, and returns when something next will be.
    fn publish(&mut self) -> Instant {
        let header = header(self.newest, &self.frame);
        if self.paces[0].due() {
            self.trails.publish_poses(&self.frame);
        }
        if self.paces[1].due() {
            self.trails.publish_paths(&header);
            let objects = Vec::from_iter(self.grids.mapper.objects().iter().map(|o| o.position));
            self.markers.send(&markers::all(
                &self.frame,
                &self.model,
                &self.trails,
                &self.landmarks,
                &objects,
                &self.fixes,
            ));
        }
        if self.paces[2].due() {
            self.grids.publish(&header, &self.landmarks);
        }
        let waiting =
            self.paces.iter().filter(|pace| pace.changed).map(|pace| pace.every.deadline());
        waiting.min().unwrap_or_else(|| Instant::now() + Duration::from_secs(60))
    }
}

fn main() -> ExitCode {
    nodes::run(|| async {
        let mut node = Node::new("map_publisher")?;
        let Some(mission) = setup::load(&mut node).await? else { return Ok(()) };
        let mut publisher = MapPublisher::new(&mut node, mission.into_model())?;
        node.subscribe(ENCLOSURE_LOG, qos::RESULTS.keep_last(1000), Event::Logged)?;
        node.subscribe(ENCLOSURES, qos::RESULTS.keep_last(1000), Event::Enclosures)?;
        node.subscribe(ESTIMATES, qos::LINK, Event::Estimate)?;
        node.subscribe("landmarks", qos::LATCHED, Event::Landmarks)?;
        if !publisher.model.fixes().is_empty() {
            node.subscribe("newest_fixes", qos::LATCHED, Event::Fixes)?;
        }
        let mut events = node.spin()?;
        while let Some(batch) = events.next(publisher.publish()).await {
            batch.into_iter().for_each(|event| publisher.handle(event));
        }
        Ok(())
    })
}
