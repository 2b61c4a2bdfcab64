//! Keeps the explorers moving, for a demonstration. It steers by their true poses, from one place
//! of the arena to the next, and shies away from whatever is near. It leaves depth alone.

use anyhow::{Result, ensure};
use estimator::{BeaconSite, Stamp};
use nodes::setup::Served;
use nodes::{Node, Output, qos};
use r2r::geometry_msgs::msg::Twist;
use simulator::{TruePose, World};

use crate::align::shortest_turn;

/// Seconds between commands.
const PERIOD: f64 = 0.1;
/// Metres at which a goal is reached, and within which things are avoided.
const NEAR: f64 = 0.45;
/// The fastest turn, in rad/s.
const TURN_RATE: f64 = 0.8;
/// Successive multiples of these fill the unit square evenly.
const STRIDES: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

pub struct Pilot {
    world: World,
    speed: f64,
    outputs: Vec<Output<Twist>>,
    /// Each explorer's goal, and when it gives up on it.
    goals: Vec<([f64; 2], Stamp)>,
    goals_set: u32,
    last: Option<Stamp>,
}

impl Pilot {
    pub fn new<E: Send + 'static>(
        node: &mut Node<E>,
        served: &Served,
        world: &World,
        speed: f64,
    ) -> Result<Self> {
        let bounded = world.model.arena[..2].iter().all(|side| side.is_bounded());
        ensure!(bounded, "parameter `wander_speed` needs a mission whose `arena` bounds x and y");
        let topics = world.model.explorers.iter().map(|robot| served.topic(&robot.name, "cmd_vel"));
        let outputs: Vec<_> =
            topics.map(|topic| node.publisher(&topic, qos::STREAM)).collect::<Result<_>>()?;
        let goals = vec![([0.0; 2], Stamp::MIN); outputs.len()];
        Ok(Self { world: world.clone(), speed, outputs, goals, goals_set: 0, last: None })
    }

    pub fn steer(&mut self, now: Stamp, poses: &[TruePose]) {
        if self.last.is_some_and(|last| now.seconds_since(last).abs() < PERIOD) {
            return;
        }
        self.last = Some(now);
        for (explorer, pose) in poses.iter().enumerate() {
            let (goal, deadline) = self.goals[explorer];
            if now > deadline || offset(pose, &goal).1 < NEAR {
                self.goals[explorer] = self.next_goal(now);
            }
            let mut command = Twist::default();
            let halts_at = self.world.model.explorers[explorer].halts_at;
            if halts_at.is_none_or(|halt| now.plus(10.0 * PERIOD) < halt) {
                let turn = shortest_turn(pose.yaw, self.course(explorer, poses));
                command.linear.x = self.speed * turn.cos().max(0.0);
                command.angular.z = (1.5 * turn).clamp(-TURN_RATE, TURN_RATE);
            }
            self.outputs[explorer].send(&command);
        }
    }

    fn next_goal(&mut self, now: Stamp) -> ([f64; 2], Stamp) {
        self.goals_set += 1;
        let arena = self.world.model.arena;
        let share = |axis: usize| 0.05 + 0.9 * (f64::from(self.goals_set) * STRIDES[axis]).fract();
        let goal = [0, 1].map(|axis| arena[axis].lo() + share(axis) * arena[axis].width());
        (goal, now.plus(2.0 * arena[0].width().max(arena[1].width()) / self.speed))
    }

    /// Toward the goal, and away from the arena's sides, the object and the other robots.
    fn course(&self, explorer: usize, poses: &[TruePose]) -> f64 {
        let (pose, model) = (&poses[explorer], &self.world.model);
        let [x, y, z] = pose.position;
        let [across, along] = [0, 1].map(|axis| <[f64; 2]>::from(model.arena[axis]));
        let sides = across.map(|end| [end, y, z]).into_iter().chain(along.map(|end| [x, end, z]));
        let others = poses.iter().enumerate().filter(|&(other, _)| other != explorer);
        let beacons = (self.world.beacons.iter().zip(&model.beacons))
            .filter(|(_, beacon)| matches!(beacon.site, BeaconSite::Fixed(_)));
        let things = (sides.chain(others.map(|(_, other)| other.position)))
            .chain(beacons.map(|(rig, _)| rig.position))
            .map(|place| (place, 0.0))
            .chain(self.world.object.map(|ball| (ball.centre, ball.radius)));
        let (mut wish, _) = offset(pose, &self.goals[explorer].0);
        for (place, radius) in things {
            let (toward, distance) = offset(pose, &place);
            let push = 4.0 * (1.0 - (distance - radius) / NEAR).max(0.0);
            // Some of the push is sideways, or a thing dead ahead would stop the robot.
            wish[0] -= push * (toward[0] + 0.3 * toward[1]);
            wish[1] -= push * (toward[1] - 0.3 * toward[0]);
        }
        wish[1].atan2(wish[0])
    }
}

/// The level direction and distance from a pose to a place.
fn offset(pose: &TruePose, place: &[f64]) -> ([f64; 2], f64) {
    let [x, y] = [0, 1].map(|axis| place[axis] - pose.position[axis]);
    let distance = x.hypot(y).max(1e-9);
    ([x / distance, y / distance], distance)
}
