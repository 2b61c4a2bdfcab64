//! What the frame ids of one topic show.

use crate::text::quoted;

/// The names that REP 105 and common drivers give to frames that are fixed to the Earth.
const WORLD_FRAMES: [&str; 9] =
    ["map", "odom", "world", "earth", "utm", "enu", "ned", "local_origin", "global"];

/// Whether a frame such as `eel1/odom` or `world_ned` does not move with the robot.
pub(in super::super) fn is_world_frame(frame: &str) -> bool {
    let name = frame.rsplit('/').next().unwrap_or(frame).to_lowercase();
    let stem = ["_ned", "_enu", "_frame"].iter().find_map(|end| name.strip_suffix(end));
    WORLD_FRAMES.contains(&stem.unwrap_or(&name))
}

#[derive(Clone, Debug, Default)]
pub(in super::super) struct FrameWatch {
    /// The frame and the child frame of the latest message, and the last that were others.
    latest: Option<[String; 2]>,
    other: Option<[String; 2]>,
    /// Two that have taken turns.
    rivals: Option<[String; 2]>,
    /// A frame of the world that a twist was given in.
    world: Option<String>,
    has_wanted: bool,
}

impl FrameWatch {
    /// Takes the frame and the child frame of a message, and says whether it is to be read.
    pub fn admit(&mut self, ids: [&str; 2], wanted: Option<&str>) -> bool {
        let is = |known: &Option<[String; 2]>| known.as_ref().is_some_and(|known| *known == ids);
        let bare = |id: &str| id.trim_start_matches('/').to_owned();
        if wanted.is_some_and(|wanted| !ids.map(bare).contains(&bare(wanted))) {
            self.latest.get_or_insert_with(|| ids.map(str::to_owned));
            return false;
        }
        if !std::mem::replace(&mut self.has_wanted, true) {
            self.latest = None;
        }
        if !is(&self.latest) {
            if let Some(latest) = self.latest.as_ref().filter(|_| is(&self.other)) {
                let telling = usize::from(latest[1] != ids[1]);
                self.rivals.get_or_insert_with(|| [ids[telling].into(), latest[telling].clone()]);
            }
            self.other = self.latest.replace(ids.map(str::to_owned));
        }
        true
    }

    /// Takes the frame of a twist that is read along the body's axes for want of a word on it.
    pub fn note_twist(&mut self, frame: &str) {
        if self.world.is_none() && is_world_frame(frame) {
            self.world = Some(frame.to_owned());
        }
    }

    /// The cause, if no message has had the frame that the mission asks for.
    pub fn lacks_wanted(&self) -> Option<String> {
        let [frame, child] = self.latest.as_ref().filter(|_| !self.has_wanted)?;
        let seen = quoted(if child.is_empty() { frame } else { child });
        Some(format!("no message has the `frame_id` that the mission asks for; one has {seen}"))
    }

    /// By REP 145, a frame such as `imu_link_ned` tells that an IMU's world is north-east-down.
    pub fn names_ned(&self) -> Option<String> {
        let [frame, _] = self.latest.as_ref().filter(|[frame, _]| frame.ends_with("_ned"))?;
        Some(format!(
            "the frame {} suggests a north-east-down world, but the attitude is read as \
             east-north-up: write `world: ned` under `attitude`",
            quoted(frame)
        ))
    }

    pub fn findings(&self) -> Vec<String> {
        let rivals = self.rivals.as_ref().map(|[first, second]| {
            format!(
                "the frames {} and {} take turns, so two publishers share this topic and are \
                 read as one sensor: give each a topic of its own, or choose one with `frame_id: \
                 {first}`",
                quoted(first),
                quoted(second)
            )
        });
        let world = self.world.as_ref().map(|frame| {
            format!(
                "the twist is in the frame {}, but is read along the body's axes: write \
                 `velocity_frame: world` if it is along the world's, or else `velocity_frame: \
                 body`",
                quoted(frame)
            )
        });
        [rivals, world, self.lacks_wanted()].into_iter().flatten().collect()
    }
}
