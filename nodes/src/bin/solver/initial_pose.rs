//! `initialpose`: an operator places an explorer by a click, as RViz sends it.

use anyhow::{Result, bail, ensure};
use enclosure::{Box3, Interval};
use estimator::PoseBox;
use estimator::engine::Model;
use nodes::{Node, names, qos};
use r2r::geometry_msgs::msg::{PoseWithCovarianceStamped, Quaternion};

use crate::Event;

const TOPIC: &str = "initialpose";
/// The box reaches so many standard deviations to each side.
const DEVIATIONS: f64 = 3.0;

pub struct Clicks {
    map_frame: String,
    /// For a message with no variance: in metres, and in radians.
    errors: [f64; 2],
}

impl Clicks {
    pub fn new(node: &mut Node<Event>, model: &Model, map_frame: String) -> Result<Self> {
        let about = "How far a pose on `initialpose` may be off if it has no variance (m)";
        let position = node.parameters.positive("initial_position_error", 1.5, about)?;
        let about = "How far its yaw may be off if it has no variance (rad)";
        let yaw = node.parameters.positive("initial_yaw_error", 0.8, about)?;
        node.subscribe(TOPIC, qos::STREAM, |click| Event::Click(None, Box::new(click)))?;
        for (index, explorer) in model.world.explorers.iter().enumerate() {
            let topic = format!("{}/{TOPIC}", names::token(&explorer.name));
            node.subscribe(&topic, qos::STREAM, move |it| Event::Click(Some(index), Box::new(it)))?;
        }
        Ok(Self { map_frame, errors: [position, yaw] })
    }

    /// The explorer and its box. A click has no depth, and a compass knows the heading better.
    pub fn understand(
        &self,
        model: &Model,
        explorer: Option<usize>,
        click: &PoseWithCovarianceStamped,
    ) -> Result<(usize, PoseBox)> {
        let explorer = match (explorer, &*model.world.explorers) {
            (Some(explorer), _) => explorer,
            (None, [_]) => 0,
            (None, all) => {
                bail!("it does not say which of {} explorers: use ROBOT/{TOPIC}", all.len())
            }
        };
        let (frame, map) = (click.header.frame_id.trim_start_matches('/'), &self.map_frame);
        ensure!(
            frame.is_empty() || frame == map,
            "it is in `{frame}`: make `{map}` the fixed frame"
        );
        let (at, Quaternion { x, y, z, w }) =
            (&click.pose.pose.position, &click.pose.pose.orientation);
        let yaw = (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z);
        ensure!([at.x, at.y, yaw].iter().all(|value| value.is_finite()), "a value is not finite");
        let around = |value: f64, axis: usize, usual: f64| {
            let variance = click.pose.covariance.get(7 * axis).copied().unwrap_or_default();
            let reach = if variance > 0.0 { DEVIATIONS * variance.sqrt() } else { usual };
            Interval::point(value).inflate(reach)
        };
        let has_compass = model.odometry().get(explorer).is_some_and(|it| it.yaw.is_some());
        let has_yaw = !has_compass && [x, y, z, w].iter().any(|&&part| part != 0.0);
        let [east, north] =
            [(at.x, 0), (at.y, 1)].map(|(at, axis)| around(at, axis, self.errors[0]));
        let yaw = if has_yaw { around(yaw, 5, self.errors[1]) } else { Interval::ENTIRE };
        Ok((explorer, PoseBox { position: Box3([east, north, Interval::ENTIRE]), yaw }))
    }
}
