//! The topics of one explorer's estimate, each at its own pace.

use std::rc::Rc;

use anyhow::Result;
use estimator::engine::Origin;
use estimator::navigation::Motion;
use estimator::{Pose, Stamp};
use r2r::electroloc_msgs::msg::Estimate;
use r2r::nav_msgs::msg::Odometry;
use r2r::sensor_msgs::msg::NavSatFix;
use r2r::tf2_msgs::msg::TFMessage;

use super::messages;
use crate::clock::{Every, Spacing};
use crate::convert::{ToRos, header, tilted_transform};
use crate::link::ESTIMATES;
use crate::sensing::{Event, at_station};
use crate::setup::{self, Served};
use crate::{Node, Output, qos};

/// Transforms, and estimates for the map, are at least so many seconds of wall time apart, which
/// only a fast replay or a very fast driver notices.
const TF_PERIOD: f64 = 0.004;
const ESTIMATE_PERIOD: f64 = 0.015;
/// Latitude and longitude come this often by the stamps, and so do estimates while no row does.
const SLOW_PERIOD: f64 = 0.1;

/// What the explorers of one node share.
pub struct Settings {
    pub follows_driver: bool,
    pub map_frame: String,
    /// Each explorer's name, odom frame and body frame.
    names: Vec<[String; 3]>,
    tf: Rc<Output<TFMessage>>,
    estimates: Rc<Output<Estimate>>,
}

impl Settings {
    pub fn declare(node: &mut Node<Event>, explorers: &[&str]) -> Result<Self> {
        let parameters = &mut node.parameters;
        let about = "Publish odom to base_link even when the driver's nav_msgs/Odometry has a pose";
        let follows_driver = !parameters.flag("publish_tf", false, about)?;
        let odoms = setup::odom_frames(parameters, explorers)?;
        let about = "An explorer's body frame; {robot} stands for its name";
        let bases =
            setup::robot_frames(parameters, "base_frame", "{robot}/base_link", about, explorers)?;
        let names = explorers.iter().zip(odoms).zip(bases);
        let (map_frame, topic) =
            (setup::map_frame(parameters)?, at_station(parameters, ESTIMATES)?);
        Ok(Self {
            follows_driver,
            map_frame,
            names: names.map(|((&name, odom), base)| [name.to_owned(), odom, base]).collect(),
            tf: Rc::new(node.publisher("/tf", qos::STREAM)?),
            estimates: Rc::new(node.publisher(&topic, qos::LINK)?),
        })
    }

    /// For the explorer at this place among those that were declared.
    pub fn outputs(
        &self,
        node: &mut Node<Event>,
        served: &Served,
        place: usize,
        origin: Option<Origin>,
    ) -> Result<Outputs> {
        let [explorer, odom, base] = self.names[place].clone();
        let topic = |leaf| served.topic(&explorer, leaf);
        let earth = origin.map(|_| node.publisher(&topic("gps/filtered"), qos::STREAM));
        Ok(Outputs {
            filtered: node.publisher(&topic("odometry/filtered"), qos::STREAM)?,
            earth: origin.zip(earth.transpose()?),
            tf: self.tf.clone(),
            estimates: self.estimates.clone(),
            map: self.map_frame.clone(),
            explorer,
            odom,
            base,
            tf_pace: Every::seconds(TF_PERIOD),
            estimate_pace: Every::seconds(ESTIMATE_PERIOD),
            fixes: Spacing::seconds(SLOW_PERIOD),
            estimated: Spacing::seconds(SLOW_PERIOD),
            published: None,
            owes_estimate: false,
        })
    }
}

pub struct Outputs {
    filtered: Output<Odometry>,
    earth: Option<(Origin, Output<NavSatFix>)>,
    tf: Rc<Output<TFMessage>>,
    estimates: Rc<Output<Estimate>>,
    explorer: String,
    map: String,
    odom: String,
    base: String,
    tf_pace: Every,
    estimate_pace: Every,
    fixes: Spacing,
    estimated: Spacing,
    /// The stamp of the newest filtered odometry.
    published: Option<Stamp>,
    /// A row or a set has come since the last estimate.
    pub owes_estimate: bool,
}

impl Outputs {
    pub fn restart(&mut self) {
        self.fixes.restart();
        self.estimated.restart();
        self.published = None;
    }

    pub fn lacks(&self, stamp: Stamp) -> bool {
        self.published < Some(stamp)
    }

    /// An explorer that has no place on the map is not published at all.
    pub fn odometry(&mut self, stamp: Stamp, motion: &Motion) {
        let Some(place) = &motion.place else { return };
        self.published = Some(stamp);
        self.filtered.send(&messages::odometry(
            header(stamp, &self.map),
            &self.base,
            motion,
            place,
        ));
        if let Some((origin, output)) = &self.earth
            && self.fixes.due(stamp)
        {
            messages::fix(header(stamp, &self.base), origin, place).inspect(|fix| output.send(fix));
        }
    }

    pub fn transform(&mut self, stamp: Stamp, pose: &Pose, tilt: [f64; 2]) {
        if self.tf_pace.due() {
            let link = tilted_transform(header(stamp, &self.odom), &self.base, pose, tilt);
            self.tf.send(&TFMessage { transforms: vec![link] });
        }
    }

    pub fn is_estimate_due(&mut self, stamp: Stamp) -> bool {
        self.owes_estimate |= self.estimated.due(stamp);
        let is_due = self.owes_estimate && self.estimate_pace.due();
        self.owes_estimate &= !is_due;
        is_due
    }

    pub fn estimate(&self, stamp: Stamp, motion: &Motion, odom: Option<Pose>) {
        let Some(place) = &motion.place else { return };
        self.estimates.send(&Estimate {
            explorer: self.explorer.clone(),
            stamp: stamp.to_ros(),
            pose: place.pose.to_ros(),
            tilt: motion.tilt.to_vec(),
            odom_pose: odom.to_ros(),
        });
    }
}
