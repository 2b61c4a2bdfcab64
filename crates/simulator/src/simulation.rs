//! Running a scenario, as a stream or to its end.

use std::collections::BTreeMap;

use estimator::{ExplorerLog, Model, Recording, Stamp};

use crate::motion::Fleet;
use crate::{Breach, Event, Scenario, ScenarioError, Sensors, TrueTrack, Truth, World};

/// The instants at which true poses exist, numbered from zero to `last`.
#[derive(Clone, Copy)]
pub(crate) struct Ticks {
    start: Stamp,
    nanoseconds: i64,
    pub last: i64,
}

impl Ticks {
    pub fn of(scenario: &Scenario) -> Self {
        Self {
            start: Stamp(i64::from(scenario.start_time) * 1_000_000_000),
            nanoseconds: Stamp::from_seconds(1.0 / scenario.rate).0,
            last: (scenario.duration * scenario.rate).round() as i64,
        }
    }

    pub fn period(self) -> f64 {
        self.elapsed(1)
    }

    pub fn elapsed(self, tick: i64) -> f64 {
        self.stamp(tick).seconds_since(self.start)
    }

    pub fn stamp(self, tick: i64) -> Stamp {
        Stamp(self.start.0 + tick * self.nanoseconds)
    }
}

/// A scenario under way: an iterator of samples in the order of their stamps, in flat memory.
pub struct Simulation {
    fleet: Fleet,
    sensors: Sensors,
    ticks: Ticks,
    next_tick: i64,
    /// No sample comes out of the sensors more than this many seconds after its stamp.
    lag: f64,
    /// By stamp, then in the order they were made.
    pending: BTreeMap<(Stamp, u64), Event>,
    made: u64,
}

impl Simulation {
    /// Lays out the world that `seed` picks.
    pub fn new(scenario: &Scenario, seed: u64) -> Result<Self, ScenarioError> {
        let (world, fleet) = crate::setup::build(scenario, seed)?;
        let ticks = Ticks::of(scenario);
        let rows = world.explorers.iter().map(|rig| 1.0 / rig.odometry_rate - rig.clock_error);
        let lag = rows.chain(world.beacons.iter().map(|rig| -rig.clock_error)).fold(0.0, f64::max);
        let (lag, sensors) = (lag + 2.0 * ticks.period(), Sensors::new(world, seed));
        Ok(Self { fleet, sensors, ticks, next_tick: 0, lag, pending: BTreeMap::new(), made: 0 })
    }

    /// What a solver is told.
    pub fn model(&self) -> &Model {
        &self.world().model
    }

    /// The model, and the true places behind it.
    pub fn world(&self) -> &World {
        self.sensors.world()
    }

    /// The true times of the first and the last poses.
    pub fn span(&self) -> (Stamp, Stamp) {
        (self.ticks.stamp(0), self.ticks.stamp(self.ticks.last))
    }

    /// The first time since the last call that a path broke what the scenario declares.
    pub fn take_breach(&mut self) -> Option<Breach> {
        self.sensors.take_breach()
    }

    fn tick(&mut self) {
        let tick = self.next_tick;
        if tick > 0 {
            self.fleet.advance(self.ticks.elapsed(tick), self.ticks.period(), self.sensors.world());
        }
        let mut events = self.sensors.observe(self.ticks.stamp(tick), &self.fleet.poses());
        if tick == self.ticks.last {
            events.extend(self.sensors.finish());
        }
        for event in events {
            self.pending.insert((event.stamp(), self.made), event);
            self.made += 1;
        }
        self.next_tick += 1;
    }

    fn is_ready(&self) -> bool {
        let settled = self.ticks.stamp(self.next_tick).plus(-self.lag);
        self.pending.first_key_value().is_some_and(|((stamp, _), _)| *stamp < settled)
    }
}

impl Iterator for Simulation {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        while self.next_tick <= self.ticks.last && !self.is_ready() {
            self.tick();
        }
        self.pending.pop_first().map(|(_, event)| event)
    }
}

/// A whole simulated mission.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    /// What a solver is told.
    pub model: Model,
    /// What the sensors reported, each stream in time order.
    pub recording: Recording,
    /// What happened.
    pub truth: Truth,
}

impl Run {
    /// A run in `world` with no samples yet.
    pub fn new(world: &World) -> Self {
        let explorers = world.explorers.len();
        Self {
            model: world.model.clone(),
            recording: Recording {
                explorers: vec![ExplorerLog::default(); explorers],
                beacons: vec![Vec::new(); world.beacons.len()],
            },
            truth: Truth {
                explorers: vec![TrueTrack::default(); explorers],
                landmarks: world.landmarks.clone(),
                object: world.object,
            },
        }
    }

    /// Appends a sample to its stream, and its truth beside it.
    pub fn record(&mut self, event: Event) {
        let (logs, tracks) = (&mut self.recording.explorers, &mut self.truth.explorers);
        match event {
            Event::Odometry { explorer, sample, truth } => {
                logs[explorer].odometry.push(sample);
                tracks[explorer].poses.push((sample.stamp, truth));
            }
            Event::Detection { explorer, detection, truth } => {
                logs[explorer].detections.push(detection);
                tracks[explorer].sightings.push(truth);
            }
            Event::Current { explorer, sample } => logs[explorer].currents.push(sample),
            Event::Beacon { beacon, sample } => self.recording.beacons[beacon].push(sample),
        }
    }
}

/// Runs a scenario to its end. A path that breaks what the scenario declares is an error.
pub fn simulate(scenario: &Scenario, seed: u64) -> Result<Run, ScenarioError> {
    let mut simulation = Simulation::new(scenario, seed)?;
    let mut run = Run::new(simulation.world());
    simulation.by_ref().for_each(|event| run.record(event));
    simulation.take_breach().map_or(Ok(run), |breach| Err(ScenarioError(breach.to_string())))
}
