//! The sets that the solver narrows: regions of space, and unions of them with their headings.

mod grain;
mod pose_set;
mod region;

pub(crate) use grain::Grain;
pub(crate) use pose_set::{Cell, PoseSet};
pub(crate) use region::Region;
