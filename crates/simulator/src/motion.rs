//! Where the explorers really go.

use std::f64::consts::{PI, TAU};

use enclosure::{Box3, Interval};
use rand::Rng;

use crate::scenario::{Path, Region, Team};
use crate::setup::Frame;
use crate::{Random, TruePose, World, distance, wrap};

/// Radians per second.
const MAX_TURN_RATE: f64 = 0.6;
/// Seconds per swing of pitch and of roll.
const SWAY_PERIODS: [f64; 2] = [11.0, 7.0];
/// Metres kept from a wall or an object.
const WALL_CLEARANCE: f64 = 0.15;

impl World {
    /// Whether a point is in open water, with `margin` to spare sideways.
    fn holds(&self, point: [f64; 3], margin: f64) -> bool {
        let inside = |axis: usize| {
            let (range, x) = (self.model.arena[axis], point[axis]);
            range.width() == 0.0 || (range.contains(x - margin) && range.contains(x + margin))
        };
        (0..3).all(inside) && self.clearance(point) > WALL_CLEARANCE + margin
    }

    /// A random point of `region`, in the water if one is found.
    fn draw(&self, region: &Box3, margin: f64, random: &mut Random) -> [f64; 3] {
        let mut draws = (0..200).map(|_| region.0.map(|axis| within(axis, random)));
        draws.find(|&point| self.holds(point, margin)).unwrap_or(region.mid())
    }
}

fn within(range: Interval, random: &mut Random) -> f64 {
    range.lo() + range.width() * random.random::<f64>()
}

#[derive(Clone)]
enum Course {
    Wander { speed: f64, region: Box3, goal: [f64; 3] },
    Route { speed: f64, places: Vec<[f64; 3]>, next: usize },
    Cycloid { centre: [f64; 3], circles: [(f64, f64); 2], phase: f64 },
}

/// One explorer's motion.
#[derive(Clone)]
pub(crate) struct Pilot {
    course: Course,
    pose: TruePose,
    sway: f64,
    sway_phase: f64,
    random: Random,
    /// It halts at the first isolated place from this time on.
    may_halt_after: Option<f64>,
    halted: bool,
}

impl Pilot {
    /// The pilot of a team's `member`th explorer, who moves in steps of `tick` seconds.
    pub fn new(
        team: &Team,
        member: usize,
        (frame, world): (&Frame, &World),
        tick: f64,
        mut random: Random,
    ) -> Self {
        let share = member as f64 / team.count.unwrap_or(1) as f64;
        let mut pose = TruePose { yaw: random.random_range(-PI..PI), ..TruePose::default() };
        let mut route = |speed, places: Vec<[f64; 3]>| {
            let first = (share * places.len() as f64) as usize;
            let next = (first + 1) % places.len();
            (pose.position, pose.yaw) = (places[first], heading(places[first], places[next]));
            Course::Route { speed, places, next }
        };
        let course = match team.path {
            Path::Wander { speed, within, from } => {
                let region =
                    within.map_or(world.model.arena, |area| frame.region(area, Interval::ZERO));
                let level = if region[2].is_bounded() { region[2] } else { Interval::ZERO };
                let region = Box3([region[0], region[1], level]);
                let from = from.map_or(region, |area| frame.region(area, Interval::ZERO));
                pose.position = world.draw(&from, 2.0 * speed * tick, &mut random);
                Course::Wander { speed, region, goal: pose.position }
            }
            Path::Route { speed, ref through } => {
                route(speed, through.iter().map(|&place| frame.point(place.into())).collect())
            }
            Path::Survey { speed, within, lanes } => route(
                speed,
                lane_ends(within, lanes, &mut random).map(|p| frame.point(p)).collect(),
            ),
            Path::Cycloid { radius, period, drift_radius, drift_period } => Course::Cycloid {
                centre: frame.point([0.0; 3]),
                circles: [(radius, TAU / period), (drift_radius, TAU / drift_period)],
                phase: TAU * share,
            },
        };
        let (sway_phase, halted) = (random.random_range(0.0..TAU), false);
        let may_halt_after = team.becomes_beacon.map(|halt| halt.after);
        let mut pilot =
            Self { course, pose, sway: team.sway, sway_phase, random, may_halt_after, halted };
        pilot.advance(0.0, 0.0, world);
        pilot
    }

    /// Moves for `tick` seconds, to where it is at `time`.
    fn advance(&mut self, time: f64, tick: f64, world: &World) {
        let pose = &mut self.pose;
        match &mut self.course {
            Course::Wander { speed, region, goal } => {
                if pursue(pose, *goal, *speed, tick, world) != Progress::UnderWay {
                    *goal = world.draw(region, 2.0 * *speed * tick, &mut self.random);
                }
            }
            Course::Route { speed, places, next } => {
                if tick > 0.0 && pursue(pose, places[*next], *speed, tick, world) == Progress::Done
                {
                    *next = (*next + 1) % places.len();
                }
            }
            Course::Cycloid { centre, circles, phase } => {
                let (mut place, mut velocity) = (*centre, [0.0; 3]);
                for (radius, rate) in *circles {
                    let (sin, cos) = (rate * time + *phase).sin_cos();
                    place = [place[0] + radius * sin, place[1] - radius * cos, place[2]];
                    velocity[0] += radius * rate * cos;
                    velocity[1] += radius * rate * sin;
                }
                (pose.position, pose.yaw) = (place, heading([0.0; 3], velocity));
            }
        }
        [pose.pitch, pose.roll] =
            SWAY_PERIODS.map(|period| self.sway * (TAU * time / period + self.sway_phase).sin());
    }
}

fn lane_ends(area: Region, lanes: usize, random: &mut Random) -> impl Iterator<Item = [f64; 3]> {
    (0..2 * lanes).map(move |end| {
        let x = if end.div_ceil(2) % 2 == 0 { area.x.lo() } else { area.x.hi() };
        let y = area.y.lo() + area.y.width() * (end / 2) as f64 / (lanes - 1) as f64;
        [x, y, within(area.z.unwrap_or(Interval::ZERO), random)]
    })
}

fn heading(from: [f64; 3], to: [f64; 3]) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

#[derive(PartialEq)]
enum Progress {
    UnderWay,
    /// The goal is reached, or lies straight ahead behind an obstacle.
    Done,
}

/// Turns towards the goal, and swims the faster the better it faces it.
fn pursue(pose: &mut TruePose, goal: [f64; 3], speed: f64, tick: f64, world: &World) -> Progress {
    let [x, y, z] = pose.position;
    let remaining = (goal[0] - x).hypot(goal[1] - y);
    if remaining <= speed * tick.max(0.5) {
        return Progress::Done;
    }
    let error = wrap(heading(pose.position, goal) - pose.yaw);
    let turn = (error / tick.max(0.5)).clamp(-MAX_TURN_RATE, MAX_TURN_RATE) * tick;
    let stride = speed * tick * error.cos().max(0.0).powi(2);
    let (sin, cos) = (pose.yaw + turn / 2.0).sin_cos();
    let climb = ((goal[2] - z) / remaining).clamp(-0.5, 0.5);
    let next = [x + stride * cos, y + stride * sin, z + stride * climb];
    pose.yaw = wrap(pose.yaw + turn);
    // A margin of one stride keeps the whole arc in the water, not only its ends.
    if world.holds(next, speed * tick) {
        pose.position = next;
    } else if error.abs() < 0.05 {
        return Progress::Done;
    }
    Progress::UnderWay
}

/// All the explorers.
#[derive(Clone)]
pub(crate) struct Fleet {
    pub pilots: Vec<Pilot>,
}

impl Fleet {
    pub fn poses(&self) -> Vec<TruePose> {
        self.pilots.iter().map(|pilot| pilot.pose).collect()
    }

    /// Moves everyone for `tick` seconds, up to `time`, and gives those who halt there.
    pub fn advance(&mut self, time: f64, tick: f64, world: &World) -> Vec<usize> {
        for pilot in self.pilots.iter_mut().filter(|pilot| !pilot.halted) {
            pilot.advance(time, tick, world);
        }
        let may_halt = |pilot: &Pilot| pilot.may_halt_after.is_some_and(|after| after <= time);
        let halting: Vec<_> = (0..self.pilots.len())
            .filter(|&i| {
                !self.pilots[i].halted && may_halt(&self.pilots[i]) && self.is_isolated(i, world)
            })
            .collect();
        halting.iter().for_each(|&i| self.pilots[i].halted = true);
        halting
    }

    /// Whether all the other robots and the nearest wall add no more than the ambient noise.
    fn is_isolated(&self, explorer: usize, world: &World) -> bool {
        let Some(law) = &world.model.electric else { return false };
        let here = self.pilots[explorer].pose.position;
        let others = self.pilots.iter().enumerate().filter(|&(other, _)| other != explorer);
        let robots = others.map(|(_, pilot)| pilot.pose.position).chain(world.fixed_beacons());
        let bodies = robots.map(|robot| distance(here, robot));
        let felt = bodies.chain([world.clearance(here)]);
        let current: f64 = felt.map(|d| law.alpha.mag() / d.powf(law.exponent)).sum();
        current <= law.ambient.width() / 2.0
    }
}
