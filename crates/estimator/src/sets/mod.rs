//! The sets that the solver narrows: regions of space, and unions of them with their headings.

mod pose_set;
mod region;
mod resolution;

pub(crate) use self::pose_set::{Cell, PoseSet, shortest_arc};
pub(crate) use self::region::Region;
pub(crate) use self::resolution::{Resolution, slice_count, slices_of_turn};
