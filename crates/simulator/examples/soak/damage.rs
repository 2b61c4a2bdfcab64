//! Ways in which real recordings are untidy while still obeying their bounds.

use std::f64::consts::TAU;

use enclosure::{Box3, Interval};
use estimator::{Explorer, ExplorerLog, PoseBox};
use rand::seq::SliceRandom;
use simulator::{Run, TrueTrack};

use crate::draw::Draw;

/// One explorer's share of a run.
pub struct Victim<'a> {
    explorer: &'a mut Explorer,
    log: &'a mut ExplorerLog,
    truth: &'a mut TrueTrack,
    landmarks: &'a [String],
}

/// Damages an explorer's streams, unless that kind of damage does not apply to it.
type Damage = fn(&mut Victim, &mut Draw) -> Option<()>;

/// Shuffling comes last, as the others count on time order.
pub const KINDS: [(&str, Damage); 10] = [
    ("a late start", start_late),
    ("an early end", end_early),
    ("a gap in odometry", drop_rows),
    ("a repeated row", repeat_row),
    ("missing readings", blank_readings),
    ("angles beyond a turn", add_turns),
    ("some names and angles missing", blank_detections),
    ("outliers with wrong names", misname_outliers),
    ("lost detections", drop_detections),
    ("shuffled rows", shuffle),
];

/// Gives the names of the kinds of damage done.
pub fn inflict(run: &mut Run, draw: &mut Draw) -> Vec<&'static str> {
    let landmarks: Vec<_> = run.truth.landmarks.iter().map(|mark| mark.id.clone()).collect();
    let parts = run.recording.explorers.iter_mut().zip(&mut run.truth.explorers);
    let mut done = Vec::new();
    for (explorer, (log, truth)) in run.model.explorers.iter_mut().zip(parts) {
        let mut victim = Victim { explorer, log, truth, landmarks: &landmarks };
        for (kind, damage) in KINDS {
            if draw.chance(0.2) && damage(&mut victim, draw).is_some() {
                done.push(kind);
            }
        }
    }
    if draw.chance(0.3) {
        run.recording.beacons.iter_mut().for_each(|samples| samples.shuffle(&mut draw.0));
    }
    done
}

fn start_late(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let skipped = draw.count(0, victim.log.odometry.len() / 3);
    victim.log.odometry.drain(..skipped);
    let pose = victim.truth.poses[skipped].1;
    let position = Box3::point(pose.position).inflate(draw.scale(0.001, 0.5));
    victim.explorer.start = PoseBox { position, yaw: Interval::point(pose.yaw).inflate(0.05) };
    Some(())
}

fn end_early(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let rows = victim.log.odometry.len();
    victim.log.odometry.truncate(draw.count(rows / 2 + 1, rows));
    victim.explorer.end = None;
    Some(())
}

/// The stretch is longer than `max_gap`: a shorter one cannot be told from a slow stream.
fn drop_rows(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let (max_gap, rows) = (victim.explorer.odometry.max_gap?, &mut victim.log.odometry);
    let before = draw.count(0, rows.len() - 1);
    let resumes = rows[before].stamp.plus(max_gap * draw.between(1.01, 4.0));
    let after = rows.iter().position(|row| row.stamp > resumes)?;
    rows.drain(before + 1..after);
    Some(())
}

fn repeat_row(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let rows = &mut victim.log.odometry;
    let index = draw.count(0, rows.len() - 1);
    rows.insert(index, rows[index]);
    Some(())
}

fn blank_readings(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let share = draw.pick(&[0.1, 0.5, 0.95]);
    for row in &mut victim.log.odometry {
        for reading in [&mut row.yaw, &mut row.pitch, &mut row.roll, &mut row.z] {
            *reading = reading.filter(|_| !draw.chance(share));
        }
    }
    Some(())
}

/// Adding turns only makes a relative bound larger.
fn add_turns(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let turns = draw.pick(&[-3.0, 2.0, 50.0]);
    victim.explorer.start.yaw = victim.explorer.start.yaw + Interval::TAU * turns;
    let compass = victim.log.odometry.iter_mut().map(|row| &mut row.yaw);
    let bearings = victim.log.detections.iter_mut().map(|detection| &mut detection.bearing);
    compass.chain(bearings).flatten().for_each(|angle| *angle += TAU * draw.pick(&[0.0, turns]));
    Some(())
}

fn blank_detections(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    victim.log.detections.first()?;
    for detection in &mut victim.log.detections {
        detection.target.take_if(|name| victim.landmarks.contains(name) && draw.chance(0.5));
        detection.bearing.take_if(|_| draw.chance(0.2));
        detection.elevation.take_if(|_| draw.chance(0.2));
    }
    Some(())
}

fn misname_outliers(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    let pairs = victim.log.detections.iter_mut().zip(&victim.truth.sightings);
    let names =
        pairs.filter(|(_, truth)| truth.outlier).filter_map(|(said, _)| said.target.as_mut());
    let other = |name: &mut String| {
        name.clone_from(&victim.landmarks[draw.count(0, victim.landmarks.len() - 1)])
    };
    (names.map(other).count() > 0).then_some(())
}

fn drop_detections(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    rearrange(victim, |order| order.retain(|_| draw.chance(0.6)))
}

fn shuffle(victim: &mut Victim, draw: &mut Draw) -> Option<()> {
    victim.log.odometry.shuffle(&mut draw.0);
    rearrange(victim, |order| order.shuffle(&mut draw.0))
}

/// Edits the list of the detections' indices, and applies it to them and to their truth.
fn rearrange(victim: &mut Victim, edit: impl FnOnce(&mut Vec<usize>)) -> Option<()> {
    let mut order: Vec<usize> = (0..victim.log.detections.len()).collect();
    edit(&mut order);
    victim.log.detections = order.iter().map(|&i| victim.log.detections[i].clone()).collect();
    victim.truth.sightings = order.iter().map(|&i| victim.truth.sightings[i].clone()).collect();
    order.first().map(drop)
}
