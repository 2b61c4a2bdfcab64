//! What a detection may be of, and which landmarks turn out to explain it.

use smallvec::SmallVec;

use super::ray::{Ray, Viewpoint};
use crate::sets::Region;
use crate::tuning::LISTED;
use crate::unknowns::{FeatureId, LandmarkMap};

/// One detection, and what it may be of.
pub(super) struct Query {
    pub ray: Ray,
    pub choices: Choices,
}

pub(super) enum Choices {
    /// A known landmark or teammate, which is somewhere in here.
    One(Region),
    /// One of these landmarks.
    Listed(SmallVec<[FeatureId; 8]>),
    /// Any landmark of a complete map.
    Any,
}

/// The landmarks that explain a detection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Explained {
    Never,
    Only(FeatureId),
    Several,
}

impl Explained {
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Never, any) | (any, Self::Never) => any,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

pub(super) type Explanations = SmallVec<[Explained; 16]>;

impl Query {
    /// Where the one thing is that it can be of, or `Some(None)` if it can be of nothing.
    pub fn only_target(&self, map: &LandmarkMap) -> Option<Option<Region>> {
        match &self.choices {
            Choices::One(target) => Some(Some(*target)),
            Choices::Listed(few) if few.len() < 2 => Some(few.first().map(|&id| map[id].place)),
            _ => None,
        }
    }
}

impl Choices {
    /// The landmarks that can be seen so from anywhere in `hull`.
    pub fn in_view(ray: &Ray, hull: &Viewpoint, map: &LandmarkMap) -> Self {
        let seen = hull.place + ray.reach(&hull.heading);
        let near: SmallVec<_> = map.near(&seen).take(LISTED + 1).collect();
        if near.len() > LISTED { Self::Any } else { Self::Listed(near) }
    }
}
