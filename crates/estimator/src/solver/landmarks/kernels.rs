//! The nvector constraint on all the detections at once.
//!
//! Discovering landmarks in time order is greedy: a wide early one can stand where two would fit,
//! and then the map never completes. The contractor sees every box, and finds as many distinct
//! ones as it can.

use constraints::Budget;
use constraints::nvector::NVector;
use enclosure::IntervalBox;

use super::FeatureId;
use crate::solver::sets::Region;
use crate::solver::sightings::Target;
use crate::solver::{NodeId, Solver};

/// A few hundredths of a second of exact search.
const BUDGET: u64 = 2_000_000;

impl Solver {
    /// The same constraint on the differences between up to `limit` features.
    pub(crate) fn close_map(&mut self, limit: usize) {
        if self.options.nvector && !self.atlas.is_surveyed() {
            let now = self.tick();
            self.atlas.close(limit, now);
        }
    }
    /// Narrows the landmarks, and replaces them by the kernels if those complete the map.
    pub(crate) fn apply_nvector(&mut self) {
        if !self.options.nvector || self.atlas.is_complete() || self.atlas.at_most.is_none() {
            return;
        }
        let mapped: Vec<FeatureId> = self.atlas.mapped().collect();
        let mut places: Vec<Region> = mapped.iter().map(|&id| self.atlas[id].place).collect();
        places.extend(self.unmatched_places());
        let axes = self.model.dimension.axes();
        let mut domains: Vec<IntervalBox> =
            places.iter().map(|place| place.bounds()[..axes].into()).collect();
        let min_separation = Some(self.atlas.min_separation).filter(|&separation| separation > 0.0);
        let nvector = NVector { at_most: self.atlas.at_most, min_separation, ..NVector::default() };
        let matches = nvector.identify(&mut domains, &mut Budget::new(BUDGET));
        if matches.outcome.is_empty() {
            return self.too_many_landmarks();
        }
        for (place, domain) in places.iter_mut().zip(&domains) {
            *place = place.meet(&Region::from_axes(domain)).unwrap_or(*place);
        }
        let now = self.tick();
        for (&id, place) in mapped.iter().zip(&places) {
            self.atlas.narrow(id, place, now);
        }
        let dropped: Vec<FeatureId> = (mapped.iter().enumerate())
            .filter(|(index, _)| !matches.kernels.contains(index))
            .map(|(_, &id)| id)
            .collect();
        if Some(matches.kernels.len()) == self.atlas.at_most
            && dropped.iter().all(|&id| self.atlas[id].name.is_none())
        {
            for &kernel in matches.kernels.iter().filter(|&&kernel| kernel >= mapped.len()) {
                let feature = self.atlas.add(None, places[kernel]);
                self.atlas.promote(feature, &dropped, now);
            }
        }
    }

    /// Where each trusted detection that is not matched yet puts its landmark.
    fn unmatched_places(&self) -> Vec<Region> {
        let mut places = Vec::new();
        let is_unmatched = |target| match self.atlas.current(target) {
            Target::Landmark(feature) => !self.atlas.is_mapped(feature),
            other => other == Target::Unknown,
        };
        for explorer in
            (0..self.tracks.len()).filter(|&explorer| self.outlier_budget(explorer).is_none())
        {
            for (index, node) in self.tracks[explorer].nodes.iter().enumerate() {
                let sights = node.sights.iter().filter(|sight| !sight.set_aside);
                let mut unmatched = sights.filter(|sight| is_unmatched(sight.target)).peekable();
                let Some(sensor) =
                    unmatched.peek().and_then(|_| self.sensor_at(NodeId { explorer, index }))
                else {
                    continue;
                };
                let view = [sensor.viewpoint(&node.hull)];
                places.extend(
                    unmatched.filter_map(|sight| {
                        Some(node.hull.region + sensor.ray(sight)?.offset(&view))
                    }),
                );
            }
        }
        places
    }

    /// The detections need more landmarks than were declared. Dropping the limit leaves what was
    /// proven without it, since nothing is concluded from the count until the map is complete.
    fn too_many_landmarks(&mut self) {
        self.atlas.at_most = None;
        let last_scan = |explorer: usize| {
            let index =
                self.tracks[explorer].nodes.iter().rposition(|node| !node.sights.is_empty())?;
            Some(NodeId { explorer, index })
        };
        if let Some(id) = (0..self.tracks.len()).find_map(last_scan) {
            let stream = crate::Stream::Detections(id.explorer);
            self.contradict(
                stream,
                id,
                crate::solver::timeline::Way::Backward,
                0.0,
                crate::Unit::Metres,
            );
        }
    }
}
