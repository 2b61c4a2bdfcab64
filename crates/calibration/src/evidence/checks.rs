//! The measurements that say where an explorer was, each against its neighbours.

use std::collections::HashMap;

use enclosure::Box3;
use estimator::engine::{Measurement, Model, Solution};
use estimator::sensors::detections::{DetectionRow, Detector};
use estimator::{BeaconSite, Dimension, Stamp};
use nalgebra::Vector3;

use super::motion::{Estimate, Motion, estimate_at};
use super::{TELLING, Tested};
use crate::numbers::{Point, gained, towards, wrap};
use crate::reckoning::rotation;

/// A measurement is tried against this many on either side.
const NEIGHBOURS: usize = 4;

#[derive(Clone, Copy)]
pub struct Check {
    pub stamp: Stamp,
    /// How many metres it leaves open.
    pub radius: f64,
    /// The odometry's, up to then.
    pub leeway: f64,
    /// The index of its stream, unless it is a box or a current.
    stream: Option<usize>,
    /// It places the explorer only against other detections of the landmark with this number.
    landmark: Option<usize>,
    /// Its error on the best estimate, over its bound.
    share: Option<f64>,
}

impl Check {
    fn new(stamp: Stamp, radius: f64, stream: Option<usize>, share: Option<f64>) -> Self {
        Self { stamp, radius, leeway: 0.0, stream, landmark: None, share }
    }
}

/// Each beacon's currents, and the times at which one of them sensed an explorer.
pub fn of_beacons(
    model: &Model,
    measurements: &[Measurement],
    solution: &Solution,
) -> (Vec<Tested>, Vec<Stamp>) {
    let Some(law) = &model.world.electric else { return Default::default() };
    let names =
        model.beacons().iter().map(|(_, beacon)| Tested::named(format!("{} current", beacon.name)));
    let (mut streams, mut sensed) = (Vec::from_iter(names), Vec::new());
    let mut active = Vec::new();
    for measurement in measurements {
        let Measurement::Beacons(number, reading) = measurement else { continue };
        streams[*number].measurements += 1;
        active.extend((reading.level > 0).then_some((number, reading)));
    }
    active.sort_by_key(|(_, reading)| reading.stamp);
    let (mut team, mut located) = (Vec::new(), None);
    for (number, reading) in active {
        let Some(beacon) = model.beacons().get(*number) else { continue };
        if located.replace(reading.stamp) != Some(reading.stamp) {
            team = solution
                .explorers
                .iter()
                .map(|one| estimate_at(&one.poses, reading.stamp))
                .collect();
        }
        let at = |explorer: usize| team[explorer];
        let (site, own) = match beacon.site {
            BeaconSite::Fixed(place) => (Some(model.world.dimension.flatten(place).mid()), None),
            BeaconSite::Explorer(own) => {
                (solution.explorers[own].poses.last().map(|it| it.estimate.position), Some(own))
            }
        };
        let others =
            (0..solution.explorers.len()).filter(|&other| Some(other) != own).filter_map(at);
        let (mut sum, mut widest) = (0.0, 0.0_f64);
        for other in others {
            let distance = (other.position - Vector3::from(site.unwrap_or_default())).norm();
            sum +=
                if law.exponent == 3.0 { distance.powi(-3) } else { distance.powf(-law.exponent) };
            widest = widest.max(other.width);
        }
        if widest <= TELLING * 2.0 * reading.outer_radius && widest.is_finite() && sum > 0.0 {
            let expected = law.ambient.mid() + law.alpha.mid() * sum;
            let bound = (law.ambient.width() + law.alpha.width() * sum) / 2.0;
            let is_told = reading.current.is_bounded() && model.world.baseline.is_none();
            streams[*number]
                .pass(is_told.then(|| (reading.current.mid() - expected).abs() / bound));
            sensed.push(reading.stamp);
        }
    }
    sensed.sort_unstable();
    sensed.dedup();
    (streams, sensed)
}

/// Its fixes and detections, and every check of its odometry in time order.
pub fn of_explorer(
    model: &Model,
    (explorer, own): (usize, &[&Measurement]),
    solution: &Solution,
    (motion, sensed): (&Motion, &[Stamp]),
) -> (Vec<Tested>, Vec<Check>) {
    let (declared, trajectory) = (&model.world.explorers[explorer], &solution.explorers[explorer]);
    let (mut streams, mut checks, poses) = (Vec::new(), Vec::new(), &trajectory.poses);
    for (pose, row) in [(Some(declared.start), poses.first()), (declared.end, poses.last())] {
        let width = pose
            .map(|pose| Dimension::Two.flatten(pose.position).width())
            .filter(|width| width.is_finite());
        checks.extend(
            width.zip(row).map(|(width, row)| Check::new(row.stamp, width / 2.0, None, None)),
        );
    }
    checks.extend(sensed.iter().filter_map(|&stamp| {
        Some(Check::new(stamp, estimate_at(poses, stamp)?.width / 2.0, None, None))
    }));
    for (number, receiver) in
        model.fixes().iter().filter(|(_, receiver)| receiver.explorer == explorer)
    {
        let mut tested = Tested::named(format!("{} {} fixes", declared.name, receiver.name));
        let [forward, left, _] = receiver.offset.unwrap_or_default();
        for fix in trajectory.fixes.iter().filter(|fix| fix.sensor == number) {
            tested.measurements += 1;
            let Some(estimate) = estimate_at(poses, fix.stamp) else { continue };
            let place =
                estimate.position.xy() + gained(Point::new(forward, left), towards(estimate.yaw));
            let share = (Point::from(fix.position) - place).norm() / receiver.error;
            let is_excused = fix.outlier || (share > 1.0 && receiver.outliers.is_some());
            checks.push(Check::new(
                fix.stamp,
                receiver.error,
                Some(streams.len()),
                (!is_excused).then_some(share),
            ));
        }
        streams.push(tested);
    }
    if let Some(detector) = model.detections().get(explorer) {
        let rows = own.iter().filter_map(|one| {
            if let Measurement::Detections(_, row) = one { Some(row) } else { None }
        });
        let rows = Vec::from_iter(rows);
        checks.reserve(rows.len());
        checks.extend(of_detections(model, (explorer, detector), &rows, solution, streams.len()));
        streams.push(Tested {
            measurements: rows.len(),
            ..Tested::named(format!("{} detections", declared.name))
        });
    }
    checks.sort_by_key(|check| check.stamp);
    for together in checks.chunk_by_mut(|a, b| a.stamp == b.stamp) {
        let leeway = motion.leeway_until(together[0].stamp);
        together.iter_mut().for_each(|check| check.leeway = leeway);
    }
    let group_of = |check: &Check| check.landmark.map_or(0, |landmark| landmark + 1);
    let mut groups = vec![Vec::new(); checks.iter().map(group_of).max().unwrap_or(0) + 1];
    checks.iter().for_each(|check| groups[group_of(check)].push(check));
    for group in &groups {
        for (at, check) in group.iter().enumerate() {
            let mut around = (at.saturating_sub(NEIGHBOURS)..group.len().min(at + NEIGHBOURS + 1))
                .filter(|&other| other != at);
            let tells = |other: usize| {
                group[other].radius + motion.between(check, group[other]) <= TELLING * check.radius
            };
            if let Some(stream) = check.stream.filter(|_| around.any(tells)) {
                streams[stream].pass(check.share);
            }
        }
    }
    let sizes = Vec::from_iter(groups.iter().map(Vec::len));
    checks.retain(|check| check.landmark.is_none() || sizes[group_of(check)] > 1);
    (streams, checks)
}

/// Those whose target is known.
fn of_detections<'a>(
    model: &'a Model,
    (explorer, detector): (usize, &'a Detector),
    rows: &'a [&DetectionRow],
    solution: &'a Solution,
    stream: usize,
) -> impl Iterator<Item = Check> + 'a {
    let (world, trajectory) = (&model.world, &solution.explorers[explorer]);
    let numbered = solution.landmarks.iter().enumerate();
    let landmarks = HashMap::<&str, _>::from_iter(
        numbered.map(|(number, it)| (it.id.as_str(), (number, it.position))),
    );
    let is_level = !detector.tilts()
        && !model.odometry().get(explorer).is_some_and(|odometer| odometer.tilts());
    // Where an unsurveyed landmark was last seen to be, and how many metres that leaves open.
    let mut last_seen = HashMap::<usize, (Vector3<f64>, f64)>::new();
    // The detections of a scan share their pose.
    let mut scan = (None, None);
    rows.iter().zip(&trajectory.detections).filter_map(move |(row, result)| {
        if scan.0 != Some(row.stamp) {
            let estimate = estimate_at(&trajectory.poses, row.stamp);
            scan = (Some(row.stamp), estimate.map(|estimate| (estimate, towards(estimate.yaw))));
        }
        let (Estimate { position, yaw, .. }, heading) = scan.1?;
        let mount = row.mount.as_deref().unwrap_or(&detector.mount);
        let arm = gained(Vector3::from(mount.offset).xy(), heading);
        let sensor = Vector3::from(
            world
                .dimension
                .flatten(Box3::point((position + arm.push(mount.offset[2])).into()))
                .mid(),
        );
        let bound = detector.range.abs + detector.range.rel * row.range.abs();
        let facing =
            row.bearing.filter(|_| is_level).map(|bearing| yaw + mount.rotation[2] + bearing);
        let of_box = |place: Box3, more: f64| {
            let place = world.dimension.flatten(place);
            (Vector3::from(place.mid()), place.width() / 2.0 + more)
        };
        let (target, landmark) =
            match (row.target_position, result.target.as_deref().or(row.target.as_deref())) {
                (Some(said), _) => (Some(of_box(said, detector.target.unwrap_or(0.0))), None),
                (None, name) => match landmarks.get(name?) {
                    Some(&(_, place)) if world.landmarks.surveyed.is_some() => {
                        (Some(of_box(place, 0.0)), None)
                    }
                    Some(&(number, _)) => {
                        let seen = facing.zip(detector.bearing).map(|(angle, error)| {
                            let way = rotation([0.0, -row.elevation.unwrap_or(0.0), angle])
                                * Vector3::x()
                                * row.range;
                            (sensor + way, bound.max(error.abs * row.range))
                        });
                        (seen.and_then(|seen| last_seen.insert(number, seen)), Some(number))
                    }
                    None => {
                        let mate = world
                            .explorers
                            .iter()
                            .position(|other| Some(other.name.as_str()) == name)?;
                        let mate = estimate_at(&solution.explorers[mate].poses, row.stamp)?;
                        (Some((mate.position, mate.width / 2.0)), None)
                    }
                },
            };
        let doubt = target.map_or(0.0, |target| target.1);
        let share = target.map(|(place, doubt)| {
            let way = place - sensor;
            let across = facing.zip(detector.bearing).map(|(angle, error)| {
                wrap(way.y.atan2(way.x) - angle).abs() / (error.abs + doubt / way.xy().norm())
            });
            ((way.norm() - row.range).abs() / (bound + doubt)).max(across.unwrap_or(0.0))
        });
        let share =
            share.filter(|&share| !result.outlier && (share <= 1.0 || detector.outliers.is_none()));
        let radius = if landmark.is_some() { bound } else { bound + doubt };
        (radius.is_finite() && (landmark.is_some() || doubt <= TELLING * bound))
            .then_some(Check { landmark, ..Check::new(row.stamp, radius, Some(stream), share) })
    })
}
