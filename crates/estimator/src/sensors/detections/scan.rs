//! Narrowing a set by all the detections of one instant.
//!
//! Bearings narrow each cell on its own, because a thin slice of headings tells much better than
//! the whole set where a landmark is, and which it can be. Ranges do not depend on the heading, so
//! cells that lie on top of each other share that work.

use super::joint::match_jointly;
use super::mounted::MountedDetector;
use super::query::{Choices, Explained, Explanations, Query};
use super::ray::{Ray, Viewpoint};
use crate::sets::{Cell, PoseSet, Region};
use crate::tuning::STACKED;
use crate::unknowns::LandmarkMap;

/// A part of a cell that agrees with every bearing.
struct Survivor<'a> {
    cell: &'a Cell,
    view: Viewpoint,
    explanations: Explanations,
}

/// The poses that agree with every query, and for each query the landmarks that explain it.
pub(super) fn explain(
    set: &PoseSet,
    sensor: &MountedDetector,
    queries: &[Query],
    map: &LandmarkMap,
) -> Option<(PoseSet, Explanations)> {
    let mut survivors = Vec::with_capacity(set.cells.len());
    for cell in &set.cells {
        let view = sensor.viewpoint(cell);
        match_bearings(view, queries, map, &mut |place, explanations| {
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
    let shared = if is_stacked { within_ranges(hull, queries, &overall, map)? } else { hull };

    let mut cells = Vec::with_capacity(survivors.len());
    survivors.retain(|Survivor { cell, view, explanations }| {
        let place = view.place.intersect(&shared).and_then(|place| {
            match is_stacked && *explanations == overall {
                true => Some(place),
                false => within_ranges(place, queries, explanations, map),
            }
        });
        let region = place.and_then(|place| cell.region.meet(&(place - view.lever)));
        cells.extend(region.map(|region| Cell { region, yaw: cell.yaw }));
        region.is_some()
    });
    (!cells.is_empty()).then(|| (PoseSet { cells }, explanations_of(&survivors)))
}

/// The part of a cell's region from which a ray can lead to `target`.
#[inline]
pub(super) fn seeing(
    cell: &Cell,
    sensor: &MountedDetector,
    ray: &Ray,
    target: &Region,
) -> Option<Region> {
    let view = sensor.viewpoint(cell);
    let place = view.place.intersect(&(*target - ray.reach(&view.heading)))?;
    cell.region.meet(&(ray.ranging(&place, target)? - view.lever))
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
    map: &LandmarkMap,
) -> Option<Region> {
    let place = if queries.len() > 1 { place.tightened()? } else { place };
    queries.iter().zip(explanations).try_fold(place, |place, (query, explained)| {
        let target = match (&query.choices, explained) {
            (Choices::One(target), _) => target,
            (_, Explained::Only(landmark)) => &map[*landmark].place,
            _ => return Some(place),
        };
        if query.ray.is_sector_enough(target) {
            Some(place)
        } else {
            query.ray.ranging(&place, target)
        }
    })
}

/// Calls `keep` with each part of the viewpoint's place that survives.
#[inline]
fn match_bearings(
    mut view: Viewpoint,
    queries: &[Query],
    map: &LandmarkMap,
    keep: &mut dyn FnMut(&Region, &[Explained]),
) -> Option<()> {
    let mut explanations = Explanations::from_elem(Explained::Several, queries.len());
    let mut open = queries.len();
    // Each detection that is settled narrows the place, which may settle others.
    while open > 0 {
        let before = open;
        for (query, explained) in queries.iter().zip(&mut explanations) {
            if *explained == Explained::Several {
                (view.place, *explained) = narrow(&view, query, map)?;
                open -= usize::from(*explained != Explained::Several);
            }
        }
        if open == before {
            view.place = within_ranges(view.place, queries, &explanations, map)?;
            let open: Vec<usize> =
                (0..queries.len()).filter(|&i| explanations[i] == Explained::Several).collect();
            match_jointly(&view, queries, &open, map, explanations, keep);
            return Some(());
        }
    }
    keep(&view.place, &explanations);
    Some(())
}

#[inline]
fn narrow(view: &Viewpoint, query: &Query, map: &LandmarkMap) -> Option<(Region, Explained)> {
    let reach = query.ray.reach(&view.heading);
    match &query.choices {
        Choices::One(target) => Some((view.place.intersect(&(*target - reach))?, Explained::Never)),
        Choices::Listed(landmarks) => {
            let fits = landmarks.iter().filter_map(|&landmark| {
                let place = view.place.intersect(&(map[landmark].place - reach))?;
                Some((place, Explained::Only(landmark)))
            });
            fits.reduce(|a, b| (a.0.hull(&b.0), Explained::Several))
        }
        Choices::Any => Some((view.place, Explained::Several)),
    }
}
