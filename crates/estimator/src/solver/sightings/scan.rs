//! Narrowing a set by all the detections of one instant.
//!
//! Each cell is narrowed on its own, because a thin slice of headings tells much better than the
//! whole set which landmark a detection can be.

use smallvec::SmallVec;

use super::joint::match_jointly;
use super::{Ray, Sensor, Viewpoint};
use crate::solver::landmarks::{Atlas, FeatureId};
use crate::solver::sets::{Cell, PoseSet, Region};

/// More candidates than this are not listed, but acquired on demand.
const LISTED: usize = 24;

/// One detection, and what it may be of.
pub(super) struct Query {
    pub ray: Ray,
    pub options: Options,
}

pub(super) enum Options {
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

impl Options {
    /// The landmarks that can be seen so from anywhere in `hull`.
    pub fn within_sight(ray: &Ray, hull: &Viewpoint, atlas: &Atlas) -> Self {
        let seen = hull.place + ray.reach(&hull.heading);
        let near: SmallVec<_> = atlas.near(&seen).take(LISTED + 1).collect();
        if near.len() > LISTED { Self::Any } else { Self::Listed(near) }
    }
}

/// The poses that agree with every query, and for each query the landmarks that explain it.
pub(super) fn explain(
    set: &PoseSet,
    sensor: &Sensor,
    queries: &[Query],
    atlas: &Atlas,
) -> Option<(PoseSet, Explanations)> {
    let mut cells = Vec::with_capacity(set.cells.len());
    let mut overall = Explanations::from_elem(Explained::Never, queries.len());
    for cell in &set.cells {
        let view = sensor.viewpoint(cell);
        explain_view(view, queries, atlas, &mut |place, explanations| {
            if let Some(region) = cell.region.meet(&(*place - view.lever)) {
                cells.push(Cell { region, yaw: cell.yaw });
                overall
                    .iter_mut()
                    .zip(explanations)
                    .for_each(|(overall, here)| *overall = overall.or(*here));
            }
        });
    }
    (!cells.is_empty()).then_some((PoseSet { cells }, overall))
}

/// Calls `keep` with each part of the viewpoint's place that survives.
fn explain_view(
    mut view: Viewpoint,
    queries: &[Query],
    atlas: &Atlas,
    keep: &mut dyn FnMut(&Region, &[Explained]),
) -> Option<()> {
    let mut explanations = Explanations::from_elem(Explained::Several, queries.len());
    let mut open: SmallVec<[usize; 16]> = (0..queries.len()).collect();
    // Each detection that is settled narrows the place, which may settle others.
    loop {
        let before = open.len();
        let mut still_open = SmallVec::new();
        for index in open {
            (view.place, explanations[index]) = narrow(&view, &queries[index], atlas)?;
            if explanations[index] == Explained::Several {
                still_open.push(index);
            }
        }
        open = still_open;
        if open.is_empty() {
            keep(&view.place, &explanations);
            return Some(());
        }
        if open.len() == before {
            match_jointly(&view, queries, &open, atlas, explanations, keep);
            return Some(());
        }
    }
}

#[inline]
fn narrow(view: &Viewpoint, query: &Query, atlas: &Atlas) -> Option<(Region, Explained)> {
    let reach = query.ray.reach(&view.heading);
    match &query.options {
        Options::One(target) => {
            Some((query.ray.seeing(&reach, &view.place, target)?, Explained::Never))
        }
        Options::Listed(landmarks) => {
            let seen = view.place.bounds() + reach.bounds();
            let fits = landmarks
                .iter()
                .filter(|&&id| atlas[id].bounds.intersects(&seen))
                .filter_map(|&id| {
                    Some((
                        query.ray.seeing(&reach, &view.place, &atlas[id].place)?,
                        Explained::Only(id),
                    ))
                });
            fits.reduce(|a, b| (a.0.hull(&b.0), Explained::Several))
        }
        Options::Any => Some((view.place, Explained::Several)),
    }
}
