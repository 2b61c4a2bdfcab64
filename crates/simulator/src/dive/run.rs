//! Running a dive to its end.

use enclosure::{Box3, Interval};
use estimator::engine::{Log, Model};
use estimator::sensors::detections::{DetectionRow, Detector};
use estimator::sensors::fixes::{Fix, Receiver};
use estimator::sensors::odometry::{Odometer, OdometryRow};
use estimator::{Dimension, Stamp};

use super::drift::{TrueConstants, needed_burst};
use super::instruments::{Instant, Instruments, Located};
use super::record::{DiveRun, Samples};
use super::{Dive, Kit};
use crate::sensors::{Dice, Fitting};
use crate::setup::{self, Frame};
use crate::simulation::Ticks;
use crate::{Run, ScenarioError, Sensors, TruePose};

/// A run is held in memory until it is written, at about 200 bytes a sample.
const MOST_SAMPLES: usize = 50_000_000;
/// The stream of random numbers of a dive's own sensors, which no pilot has.
const STREAM: u64 = u64::MAX;
/// After this many, the rate so far tells whether a run is far too long.
const TELLING_SAMPLES: usize = 1_000_000;

/// Whether a run that has made so many samples in this share of its time is over the limit. One
/// that is heading for twice the limit is refused early, before it has filled the memory.
fn is_too_long(samples: usize, share: f64) -> bool {
    samples > MOST_SAMPLES
        || (samples > TELLING_SAMPLES && samples as f64 > 2.0 * share * MOST_SAMPLES as f64)
}

impl Dive {
    /// Runs it to its end, and tells `progress` the seconds that are done. A path that breaks what
    /// the scenario declares is an error.
    pub fn simulate(
        &self,
        seed: u64,
        mut progress: impl FnMut(f64),
    ) -> Result<DiveRun, ScenarioError> {
        let (world, mut fleet) = setup::build(&self.scenario, seed)?;
        let (ticks, frame, kits) =
            (Ticks::of(&self.scenario), Frame::of(&self.scenario), self.kits());
        setup::check_names(&world, self.gear.transponders.iter().map(|one| &one.name))?;
        let (mut plain, mut made) = (Run::new(&world), 0);
        let mut dice = Dice { noise: world.noise, random: crate::random(seed, STREAM) };
        let mut sensors = Sensors::new(world, seed)
            .with_baseline(self.gear.baseline)
            .with_constant_alpha(self.gear.has_constant_alpha);
        let constants =
            Vec::from_iter(kits.iter().map(|kit| TrueConstants::draw(&kit.unknown, &mut dice)));
        sensors.fit(kits.iter().zip(&constants).map(|(kit, own)| Fitting::of(kit, own.current)));
        let mut instruments = Vec::from_iter(kits.iter().map(|kit| Instruments::new(kit)));
        for tick in 0..=ticks.last {
            let (now, elapsed) = (ticks.stamp(tick), ticks.elapsed(tick));
            if tick > 0 {
                fleet.advance(elapsed, ticks.period(), sensors.world());
            }
            let moving = self.gear.transponders.iter();
            sensors.move_transponders(
                moving.map(|one| (one.name.clone(), frame.point(one.at(elapsed)))),
            );
            let mut events = sensors.observe(now, &fleet.poses());
            for (explorer, &pose) in sensors.latest_poses().iter().enumerate() {
                let world = sensors.world();
                let stamp = now.plus(world.explorers[explorer].clock_error);
                let at = Instant { now, stamp, pose, height: self.height(pose.position) };
                let bounds = &world.model.explorers[explorer].odometry;
                instruments[explorer].observe(kits[explorer], bounds, at, &mut dice);
            }
            if tick == ticks.last {
                events.extend(sensors.finish());
            }
            made += events.len();
            events.into_iter().for_each(|event| plain.record(event));
            let count = made + instruments.iter().map(Instruments::count).sum::<usize>();
            if is_too_long(count, (tick + 1) as f64 / (ticks.last + 1) as f64) {
                let cause = format!("the run has more than {MOST_SAMPLES} samples: shorten it");
                return Err(ScenarioError(cause));
            }
            progress(elapsed);
        }
        match sensors.take_breach() {
            Some(breach) => Err(ScenarioError(breach.to_string())),
            None => self.assemble((plain, constants), instruments, &mut dice),
        }
    }

    /// One per explorer.
    fn kits(&self) -> Vec<&Kit> {
        let teams = self.scenario.explorers.iter().zip(&self.gear.kits);
        teams.flat_map(|(team, kit)| std::iter::repeat_n(kit, team.count.unwrap_or(1))).collect()
    }

    fn height(&self, position: [f64; 3]) -> f64 {
        position[2] - self.scenario.origin.z
    }

    fn assemble(
        &self,
        (plain, constants): (Run, Vec<TrueConstants>),
        instruments: Vec<Instruments>,
        dice: &mut Dice,
    ) -> Result<DiveRun, ScenarioError> {
        let mut model = Model::from(&plain.model);
        (model.world.origin, model.world.baseline) = (self.gear.origin, self.gear.baseline);
        model.world.has_constant_alpha = self.gear.has_constant_alpha;
        let beacons = (0..).zip(plain.recording.beacons.iter().cloned());
        let logs = beacons.map(|(index, rows)| Log::Beacons(index, rows)).collect();
        let mut run = DiveRun { model, logs, constants, plain, samples: Vec::new() };
        for (explorer, (kit, own)) in self.kits().into_iter().zip(instruments).enumerate() {
            self.add_odometry(&mut run, explorer, kit, (own.readings, &own.track));
            self.add_detections(&mut run, explorer, kit, dice);
            let currents = run.plain.recording.explorers[explorer].currents.clone();
            run.logs.extend((!currents.is_empty()).then_some(Log::Probes(explorer, currents)));
            for (rig, receiving) in kit.receivers.iter().zip(own.receivers) {
                let mut receiver = Receiver::new(explorer, &rig.name, rig.error);
                receiver.offset = Some(rig.station.offset).filter(|&offset| offset != [0.0; 3]);
                receiver.outliers = rig.outliers;
                let fixes = receiving.fixes.into_iter().map(|fix| self.fix(fix));
                run.logs
                    .push(Log::Fixes(run.model.fixes().len(), fixes.collect::<Result<_, _>>()?));
                run.model.declare(run.model.fixes().len(), receiver);
            }
            for ((name, station), (_, taken)) in kit.samplers.iter().zip(own.samples) {
                run.samples.push(Samples {
                    explorer,
                    name: name.clone(),
                    offset: station.offset,
                    taken,
                });
            }
        }
        Ok(run)
    }

    fn add_odometry(
        &self,
        run: &mut DiveRun,
        explorer: usize,
        kit: &Kit,
        (readings, track): (Vec<OdometryRow>, &[(Stamp, TruePose)]),
    ) {
        let mut odometer = Odometer::from(run.plain.model.explorers[explorer].odometry);
        (odometer.mount, odometer.max_yaw_rate) = (kit.mount, kit.max_yaw_rate);
        odometer.depth_offset = kit.depth.map(|gauge| gauge.offset).unwrap_or_default();
        odometer.reads_apart = kit.attitude_rate.is_some() || kit.depth.is_some();
        let truth = &run.plain.truth.explorers[explorer].poses;
        let samples = run.plain.recording.explorers[explorer].odometry.iter().zip(truth);
        let mut rows = Vec::from_iter(samples.map(|(&sample, (stamp, pose))| {
            let (mut row, elapsed) = (OdometryRow::from(sample), stamp.seconds_since(truth[0].0));
            if kit.lock.is_some_and(|lock| !lock.holds(elapsed, self.height(pose.position))) {
                row.velocity = None;
            }
            if kit.attitude_rate.is_some() {
                (row.yaw, row.pitch, row.roll) = (None, None, None);
            }
            row.z = row.z.filter(|_| kit.depth.is_none());
            row
        }));
        rows.extend(readings);
        rows.sort_by_key(|row| row.stamp);
        let constants = run.constants[explorer];
        rows.iter_mut().for_each(|row| constants.distort(row));
        odometer.unknown = kit.unknown;
        odometer.drift = kit.drift.map(|mut drift| {
            drift.burst =
                drift.burst.max(needed_burst((&odometer, drift), constants, &rows, track));
            drift
        });
        run.model.declare(explorer, odometer);
        run.logs.push(Log::Odometry(explorer, rows));
    }

    fn add_detections(&self, run: &mut DiveRun, explorer: usize, kit: &Kit, dice: &mut Dice) {
        let Some(bounds) = run.plain.model.explorers[explorer].detector else { return };
        let mut detector = Detector::from(bounds);
        (detector.target, detector.outliers_per_target) =
            (kit.target_error, kit.outliers_per_target);
        run.model.declare(explorer, detector);
        let (axes, mut errors) = (self.scenario.dimension, Default::default());
        let seen = run.plain.recording.explorers[explorer].detections.iter();
        let rows = seen.zip(&run.plain.truth.explorers[explorer].sightings).map(|(seen, real)| {
            let mut row = DetectionRow::from(seen.clone());
            // A whole log needs no ranks, and those of the sensor count across all targets.
            row.rank = None;
            let moves = self.gear.transponders.iter().any(|one| one.name == real.target);
            let said = |error| Box3::point(dice.near(&mut errors, real.position, (error, axes)));
            row.target_position = kit.target_error.filter(|_| moves).map(said);
            if let (Some(said), Dimension::Two) =
                (&mut row.target_position, run.model.world.dimension)
            {
                said[2] = Interval::ENTIRE;
            }
            row
        });
        run.logs.push(Log::Detections(explorer, rows.collect()));
    }

    /// With an origin, as a reader makes it of a latitude and a longitude.
    fn fix(&self, (stamp, [x, y, _]): Located) -> Result<Fix, ScenarioError> {
        let Some(origin) = self.gear.origin else { return Ok(Fix::new(stamp, [x, y])) };
        let plane = origin.lat_lon([x, y]).and_then(|[lat, lon]| origin.to_plane(lat, lon).ok());
        let cause = || {
            format!("origin: a fix at x {x:.0}, y {y:.0} is too far for a latitude and a longitude")
        };
        plane.map(|plane| Fix::within(stamp, plane)).ok_or_else(|| ScenarioError(cause()))
    }
}

#[cfg(test)]
mod tests {
    use super::is_too_long;

    #[test]
    fn a_run_is_refused_once_it_is_over_the_limit_or_plainly_heading_there() {
        assert!(is_too_long(50_000_001, 1.0) && !is_too_long(50_000_000, 1.0));
        assert!(is_too_long(1_000_001, 0.001) && !is_too_long(1_000_001, 0.015));
        assert!(!is_too_long(5_000, 1e-9));
    }
}
