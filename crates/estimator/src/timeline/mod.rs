//! Each explorer's poses along time, and the motion between neighbours.
//!
//! An explorer has a *track* of *nodes*, one per odometry row and per time of another measurement,
//! and each node has a set of poses. The timeline knows of no sensor.

mod carried;
mod clock;
mod cuts;
mod drift;
mod estimate;
mod hints;
mod lag;
mod node;
mod rows;
mod series;
mod track;

pub(crate) use self::carried::{Arm, Carried, Extras, Lead};
pub(crate) use self::drift::{NORMALS, ROUNDING, Spread, Stride, Tally, TrackDrift};
pub(crate) use self::estimate::LiveEstimate;
pub(crate) use self::node::{Break, Node, Tick};
pub(crate) use self::series::Series;
pub(crate) use self::track::{Track, Way};
use crate::basics::{Dimension, Effort, Options, Stamp, World};
use crate::sets::{PoseSet, Region, Resolution};
use crate::tuning::{LARGE_TEAM, SIGNIFICANT_GAIN, SIGNIFICANT_IN_A_LARGE_TEAM};

#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// One per explorer.
    pub tracks: Vec<Track>,
    pub dimension: Dimension,
    pub arena: Region,
    pub effort: Effort,
    /// How many seconds of later odometry a measurement may need, for the clocks' errors.
    pub look_ahead: f64,
    /// What was known up to this time has been carried back to earlier nodes.
    pub smoothed_at: Stamp,
    /// How many measurements left the window before the odometry that they needed came.
    pub dropped: usize,
    pub now: Tick,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId {
    pub explorer: usize,
    pub index: usize,
}

impl Timeline {
    pub fn new(world: &World, options: &Options) -> Self {
        let (dimension, resolution) = (world.dimension, Resolution::new(options));
        let clocks = world.explorers.iter().map(|explorer| explorer.clock_offset);
        Self {
            tracks: world
                .explorers
                .iter()
                .map(|one| Track::new(one, dimension, resolution))
                .collect(),
            dimension,
            arena: Region::from_box(&dimension.flatten(world.arena)),
            effort: Effort::Full,
            look_ahead: 2.0 * clocks.fold(0.0, f64::max),
            smoothed_at: Stamp::MIN,
            dropped: 0,
            now: 0,
        }
    }

    #[inline]
    pub fn tick(&mut self) -> Tick {
        self.now += 1;
        self.now
    }

    /// Gives a node a narrower set.
    pub fn store(&mut self, id: NodeId, set: PoseSet) {
        let now = self.tick();
        let significant =
            if self.is_large() { SIGNIFICANT_IN_A_LARGE_TEAM } else { SIGNIFICANT_GAIN };
        self[id].store(set, now, significant);
    }

    /// Whether there are so many explorers that every instant is much work.
    pub fn is_large(&self) -> bool {
        self.tracks.len() >= LARGE_TEAM
    }

    /// The same set or a larger one, with no more cells than this node may have.
    pub fn regroup(&self, id: NodeId, set: PoseSet) -> PoseSet {
        self.resolution(id.explorer).regroup(set, self[id].compass)
    }

    /// How finely an explorer's sets may be cut, with the effort that there is time for.
    pub fn resolution(&self, explorer: usize) -> Resolution {
        let resolution = self.tracks[explorer].resolution;
        if self.effort == Effort::Full { resolution } else { resolution.hurried() }
    }
}

impl std::ops::Index<NodeId> for Timeline {
    type Output = Node;
    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.tracks[id.explorer].nodes[id.index]
    }
}

impl std::ops::IndexMut<NodeId> for Timeline {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.tracks[id.explorer].nodes[id.index]
    }
}
