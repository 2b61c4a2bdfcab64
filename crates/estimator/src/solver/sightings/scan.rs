//! Narrowing a set by all the detections of one instant.
//!
//! Bearings narrow each cell on its own, because a thin slice of headings tells much better than
//! the whole set where a landmark is, and which it can be. Ranges do not depend on the heading, so
//! cells that lie on top of each other share that work.

use smallvec::SmallVec;

use super::joint::match_jointly;
use super::{Ray, Sensor, Viewpoint};
use crate::solver::landmarks::{Atlas, FeatureId};
use crate::solver::sets::{Cell, PoseSet, Region};

/// More candidates than this are not listed, but acquired on demand.
const LISTED: usize = 24;
/// Cells share their ranges if their hull is at most this many times the size of the largest.
const STACKED: f64 = 1.5;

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
    fn or(self, other: Self) -> Self {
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

/// A part of a cell that agrees with every bearing.
struct Survivor<'a> {
    cell: &'a Cell,
    view: Viewpoint,
    explanations: Explanations,
}

/// The poses that agree with every query, and for each query the landmarks that explain it.
pub(super) fn explain(
    set: &PoseSet,
    sensor: &Sensor,
    queries: &[Query],
    atlas: &Atlas,
) -> Option<(PoseSet, Explanations)> {
    let mut survivors = Vec::with_capacity(set.cells.len());
    for cell in &set.cells {
        let view = sensor.viewpoint(cell);
        match_bearings(view, queries, atlas, &mut |place, explanations| {
            survivors.push(Survivor {
                cell,
                view: Viewpoint { place: *place, ..view },
                explanations: explanations.into(),
            });
        });
    }
    let hull = survivors.iter().map(|survivor| survivor.view.place).reduce(|a, b| a.hull(&b))?;
    let overall = explanations_of(&survivors);
    let largest = survivors.iter().map(|survivor| survivor.view.place.size()).fold(0.0, f64::max);
    let is_stacked = queries.len() > 1 && hull.size() <= STACKED * largest;
    let shared = if is_stacked { within_ranges(hull, queries, &overall, atlas)? } else { hull };

    let mut cells = Vec::with_capacity(survivors.len());
    survivors.retain(|Survivor { cell, view, explanations }| {
        let place = view.place.intersect(&shared).and_then(|place| {
            match is_stacked && *explanations == overall {
                true => Some(place),
                false => within_ranges(place, queries, explanations, atlas),
            }
        });
        let region = place.and_then(|place| cell.region.meet(&(place - view.lever)));
        cells.extend(region.map(|region| Cell { region, yaw: cell.yaw }));
        region.is_some()
    });
    (!cells.is_empty()).then(|| (PoseSet { cells }, explanations_of(&survivors)))
}

fn explanations_of(survivors: &[Survivor]) -> Explanations {
    let mut overall = survivors.first().map(|first| first.explanations.clone()).unwrap_or_default();
    for survivor in survivors {
        overall
            .iter_mut()
            .zip(&survivor.explanations)
            .for_each(|(overall, here)| *overall = overall.or(*here));
    }
    overall
}

/// The part of `place` that is at the measured range from each target that is known.
fn within_ranges(
    place: Region,
    queries: &[Query],
    explanations: &[Explained],
    atlas: &Atlas,
) -> Option<Region> {
    let place = if queries.len() > 1 { place.tightened()? } else { place };
    queries.iter().zip(explanations).try_fold(place, |place, (query, explained)| {
        match (&query.options, explained) {
            (Options::One(target), _) => query.ray.ranging(&place, target),
            (_, Explained::Only(landmark)) => query.ray.ranging(&place, &atlas[*landmark].place),
            _ => Some(place),
        }
    })
}

/// Calls `keep` with each part of the viewpoint's place that survives.
#[inline]
fn match_bearings(
    mut view: Viewpoint,
    queries: &[Query],
    atlas: &Atlas,
    keep: &mut dyn FnMut(&Region, &[Explained]),
) -> Option<()> {
    let mut explanations = Explanations::from_elem(Explained::Several, queries.len());
    let mut open = queries.len();
    // Each detection that is settled narrows the place, which may settle others.
    while open > 0 {
        let before = open;
        for (query, explained) in queries.iter().zip(&mut explanations) {
            if *explained == Explained::Several {
                (view.place, *explained) = narrow(&view, query, atlas)?;
                open -= usize::from(*explained != Explained::Several);
            }
        }
        if open == before {
            view.place = within_ranges(view.place, queries, &explanations, atlas)?;
            let open: Vec<usize> =
                (0..queries.len()).filter(|&i| explanations[i] == Explained::Several).collect();
            match_jointly(&view, queries, &open, atlas, explanations, keep);
            return Some(());
        }
    }
    keep(&view.place, &explanations);
    Some(())
}

#[inline]
fn narrow(view: &Viewpoint, query: &Query, atlas: &Atlas) -> Option<(Region, Explained)> {
    let reach = query.ray.reach(&view.heading);
    match &query.options {
        Options::One(target) => Some((view.place.intersect(&(*target - reach))?, Explained::Never)),
        Options::Listed(landmarks) => {
            let fits = landmarks.iter().filter_map(|&landmark| {
                let place = view.place.intersect(&(atlas[landmark].place - reach))?;
                Some((place, Explained::Only(landmark)))
            });
            fits.reduce(|a, b| (a.0.hull(&b.0), Explained::Several))
        }
        Options::Any => Some((view.place, Explained::Several)),
    }
}
