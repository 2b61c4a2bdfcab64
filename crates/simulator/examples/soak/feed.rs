//! How the measurements reach the solver: all at once, or live over a poor link.

use enclosure::{Box3, Interval};
use estimator::{BeaconMethod, Effort, Measurement, Options, PoseBox, Rejection, Solution, Solver};
use simulator::{Run, TrueSighting, Truth, Verdict};

use crate::draw::Draw;

#[derive(Debug)]
pub struct Feed {
    options: Options,
    /// Halts arrive as measurements instead of being declared.
    sends_halts: bool,
    /// An operator places an explorer in mid-mission.
    places: bool,
    link: Option<Link>,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    /// The longest delay, in seconds.
    delay: f64,
    /// The shares of measurements that are lost, and that come twice.
    loss: f64,
    repeats: f64,
    /// The chance of an update after each measurement.
    updates: f64,
    /// The share of updates made under overload.
    overload: f64,
    /// Whether what leaves the window is taken out, as a node does.
    drains: bool,
}

impl Feed {
    pub fn draw(draw: &mut Draw) -> Self {
        use BeaconMethod::{Conjunction, Ignore, SeparateAmong, SumLaw};
        let mut link = draw.maybe(0.45, |draw| Link {
            delay: draw.pick(&[0.0, 0.3, 2.0, 10.0]),
            loss: draw.pick(&[0.0, 0.0, 0.02, 0.2]),
            repeats: draw.pick(&[0.0, 0.1]),
            updates: draw.scale(0.005, 0.15),
            overload: draw.pick(&[0.0, 0.0, 0.3, 1.0]),
            drains: draw.chance(0.5),
        });
        let mut options = Options {
            window: draw
                .maybe(if link.is_some() { 0.8 } else { 0.2 }, |draw| draw.scale(0.5, 20.0)),
            beacons: draw.pick(&[
                SumLaw,
                SumLaw,
                SumLaw,
                SumLaw,
                Conjunction,
                Conjunction,
                SeparateAmong,
                Ignore,
            ]),
            nvector: draw.chance(0.9),
            stretch: draw.pick(&[1, 4, 20, usize::MAX]),
            ..Options::default()
        };
        // Coarse sets are merged most often, and take a tenth of the time.
        if draw.chance(0.85) {
            options.heading_slices = draw.pick(&[1, 3, 8, 16]);
            options.position_pieces = draw.pick(&[1, 2, 8]);
            options.max_sweeps = draw.pick(&[1, 2, 6]);
        }
        if let Some(link) = link.as_mut().filter(|link| link.repeats > 0.0) {
            // A detection that left the window unused is listed again if it comes again, and the
            // list could then not be paired with its truth.
            link.drains |= options.window.is_some();
        }
        Self { options, sends_halts: draw.chance(0.3), places: draw.chance(0.1), link }
    }

    pub fn solve(&self, mut run: Run, draw: &mut Draw) -> Verdict {
        let mut measurements =
            estimator::measurements(&run.model, &run.recording).expect("valid rows");
        for (explorer, declared) in run.model.explorers.iter_mut().enumerate() {
            let halt = declared.halts_at.take_if(|_| self.sends_halts);
            measurements.extend(halt.map(|stamp| Measurement::Halt { explorer, stamp }));
        }
        measurements.extend(self.places.then(|| placement(&run, draw)));
        let Some(link) = self.link else {
            let solution = estimator::solve(&run.model, &measurements, &self.options, &|_| ())
                .expect("valid measurements");
            let mut verdict = run.truth.judge(&solution);
            for (log, result) in run.recording.explorers.iter().zip(&solution.explorers) {
                let (given, kept) = (
                    (log.odometry.len(), log.detections.len()),
                    (result.poses.len(), result.sightings.len()),
                );
                verdict.require(
                    given == kept,
                    format_args!("{given:?} rows and detections became {kept:?}"),
                );
            }
            return verdict;
        };
        if link.loss > 0.0 || link.delay > 0.0 {
            // An end box belongs to the last row, which may never come.
            run.model.explorers.iter_mut().for_each(|explorer| explorer.end = None);
        }
        let arrivals = link.arrivals(measurements, &run.truth, draw);
        link.solve(Solver::new(run.model, self.options), arrivals, run.truth, draw)
    }
}

fn placement(run: &Run, draw: &mut Draw) -> Measurement {
    let stamp = draw.pick(&run.recording.explorers[0].odometry).stamp;
    let poses = &run.truth.explorers[0].poses;
    let pose = poses[poses.partition_point(|(at, _)| *at < stamp)].1;
    let position = Box3::point(pose.position).inflate(draw.scale(0.001, 1.0));
    let yaw = Interval::point(pose.yaw).inflate(draw.scale(0.001, 4.0));
    Measurement::Placement { explorer: 0, stamp, pose: PoseBox { position, yaw } }
}

/// A measurement, with its truth if it is a detection.
type Arrival = (Measurement, Option<TrueSighting>);

impl Link {
    fn arrivals(
        self,
        measurements: Vec<Measurement>,
        truth: &Truth,
        draw: &mut Draw,
    ) -> Vec<Arrival> {
        let mut sightings: Vec<_> =
            truth.explorers.iter().map(|track| track.sightings.iter()).collect();
        let mut timed = Vec::new();
        for measurement in measurements {
            let seen = match measurement {
                Measurement::Detection { explorer, .. } => sightings[explorer].next().cloned(),
                _ => None,
            };
            let copies =
                usize::from(!draw.chance(self.loss)) + usize::from(draw.chance(self.repeats));
            for _ in 0..copies {
                let arrives = measurement.stamp().plus(self.delay * draw.between(0.0, 1.0).powi(3));
                timed.push((arrives, (measurement.clone(), seen.clone())));
            }
        }
        timed.sort_by_key(|(arrives, _)| *arrives);
        timed.into_iter().map(|(_, arrival)| arrival).collect()
    }

    fn solve(
        self,
        mut solver: Solver,
        arrivals: Vec<Arrival>,
        mut truth: Truth,
        draw: &mut Draw,
    ) -> Verdict {
        truth.explorers.iter_mut().for_each(|track| track.sightings.clear());
        let (mut verdict, mut taken) = (Verdict::default(), std::collections::HashSet::new());
        for (measurement, seen) in arrivals {
            match (solver.push(measurement.clone()), measurement) {
                (Ok(()), Measurement::Detection { explorer, detection }) => {
                    let is_new = taken.insert((explorer, detection.rank));
                    truth.explorers[explorer]
                        .sightings
                        .extend(seen.filter(|_| is_new && !self.drains));
                }
                (Ok(()) | Err(Rejection::TooLate(_)), _) => {}
                (Err(cause), refused) => {
                    verdict.require(false, format_args!("{refused:?}: {cause}"))
                }
            }
            if draw.chance(self.updates) {
                solver.update(if draw.chance(self.overload) {
                    Effort::Minimal
                } else {
                    Effort::Full
                });
                self.check_live(&mut solver, &truth, &mut verdict);
            }
        }
        let solution = solver.finish();
        for (real, said) in truth.explorers.iter().zip(&solution.explorers).filter(|_| !self.drains)
        {
            let (taken, listed) = (real.sightings.len(), said.sightings.len());
            verdict.require(taken == listed, format_args!("{taken} detections became {listed}"));
        }
        verdict.absorb(truth.judge(&solution));
        verdict
    }

    /// Checks all that a node would publish.
    fn check_live(self, solver: &mut Solver, truth: &Truth, verdict: &mut Verdict) {
        for (explorer, track) in truth.explorers.iter().enumerate() {
            let Some(latest) = solver.latest(explorer) else { continue };
            verdict.check_pose(explorer, track, &latest);
            let real = track.poses[track.poses.partition_point(|(at, _)| *at < latest.stamp)].1;
            let held = solver.pieces(explorer).iter().any(|piece| piece.holds(&real, 1e-12));
            verdict.require(
                held,
                format_args!("explorer {explorer} at {} s is in no piece", latest.stamp),
            );
        }
        verdict.absorb(
            truth.judge(&Solution { landmarks: solver.landmarks(), ..Solution::default() }),
        );
        if self.drains {
            for (explorer, pose) in solver.take_settled() {
                verdict.check_pose(explorer, &truth.explorers[explorer], &pose);
            }
        }
    }
}
