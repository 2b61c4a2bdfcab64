//! When each verdict held over a whole track, between its rows too.

use super::standing::{Safety, Standing};
use crate::basics::{PoseEstimate, Stamp, Zone};

/// A time in which one verdict held.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The stamp of the row at which it begins.
    pub from: Stamp,
    /// The stamp of the row at which it ends. It is `from` for a verdict on one row alone.
    pub to: Stamp,
    /// What holds at every instant of it, its ends included.
    pub safety: Safety,
}

/// The stretches of a track, in time order. They meet at their ends, and cover every row.
pub fn stretches(zone: &Zone, poses: &[PoseEstimate]) -> Vec<Stretch> {
    let mut all: Vec<Stretch> = Vec::new();
    let mut extend = |from, to, safety| match all.last_mut() {
        Some(last) if last.safety == safety => last.to = to,
        _ => all.push(Stretch { from, to, safety }),
    };
    let mut before: Option<(Stamp, Standing)> = None;
    for pose in poses {
        let now = Standing::of_pose(zone, pose);
        if let Some((from, then)) = before {
            // A path that touched the limit would be at least as long as both margins together.
            let is_short = pose.travel < (then.margin() + now.margin()).next_down();
            let holds = is_short && then.safety() == now.safety();
            extend(from, pose.stamp, if holds { now.safety() } else { Safety::Unsure });
        }
        extend(pose.stamp, pose.stamp, now.safety());
        before = Some((pose.stamp, now));
    }
    all
}
