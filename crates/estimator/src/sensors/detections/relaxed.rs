//! Applying detections of which some may be false.

use std::slice;

use super::mounted::MountedDetector;
use super::observe::Observer;
use super::outliers::Layers;
use super::scan::{explain, seeing};
use super::sides::Side;
use super::stored::{StoredDetection, Target};
use super::survey::blur;
use crate::basics::OutlierBudget;
use crate::sets::{PoseSet, Region};

impl Observer<'_> {
    /// The observer is mounted as for the first detection.
    ///
    /// Returns by how much each detection that was one outlier too many missed. If those that are
    /// known to be false `have_paid`, the budget is what they left, and they are passed over.
    pub(super) fn observe_with_outliers(
        &mut self,
        detections: &mut [StoredDetection],
        layers: &mut Layers,
        (budget, have_paid): (OutlierBudget, bool),
        matches_unnamed: bool,
    ) -> Vec<f64> {
        let first_mount = detections[0].mount().copied();
        layers.lower.keep_within(&self.timeline[self.id].set);
        let mut missed = Vec::new();
        // A scan too long for one run is taken one by one, and shares no run with its neighbours.
        let fits = Layers::fit_one_run(detections, budget);
        if !fits {
            *layers = Layers::default();
        }
        let together = if fits { detections.len() } else { 1 };
        for group in detections.chunks_mut(together) {
            layers.admit(group, budget);
            for detection in group {
                let track = &self.timeline.tracks[self.id.explorer];
                let own = (detection.mount() != first_mount.as_ref()).then(|| {
                    MountedDetector::of(self.sensor.model, detection, track, self.id.index)
                });
                let sensor = own.as_ref().unwrap_or(self.sensor);
                let mut observer =
                    Observer { timeline: self.timeline, map: self.map, id: self.id, sensor };
                if have_paid && detection.is_false {
                    layers.tally.passed_over += 1;
                } else if !observer.relax(detection, layers, budget) {
                    detection.set_aside = true;
                    missed.push(observer.lookup().miss(detection));
                    *layers = Layers::default();
                } else if matches_unnamed {
                    observer.discover(detection, layers, budget);
                }
                detection.is_false =
                    sensor.model.looks_ahead() && observer.lookup().is_refuted(detection);
            }
        }
        if !fits {
            *layers = Layers::default();
        }
        layers.at = Some(self.timeline[self.id].stamp);
        missed
    }

    /// Narrows the node's set by what the sweep before found on the other side of it. Should that
    /// leave nothing, it is for the layers to find the detection that is one too many.
    pub(super) fn meet(&mut self, side: &Side, layers: &Layers, budget: OutlierBudget) {
        let node = &self.timeline[self.id];
        let both = side.meet((&layers.lower, &node.set), layers.tally, budget);
        let both = both.filter(|both| !both.is_empty());
        let both = both.map(|both| self.timeline.regroup(self.id, both));
        if let Some(set) = both.and_then(|both| node.set.intersect(&both.cells)) {
            self.timeline.store(self.id, set);
        }
    }

    /// False if the detection is one outlier too many for every pose.
    fn relax(
        &mut self,
        detection: &StoredDetection,
        layers: &mut Layers,
        budget: OutlierBudget,
    ) -> bool {
        let node = &self.timeline[self.id];
        let Some(query) = self.lookup().query(&self.sensor.viewpoint(&node.hull), detection) else {
            return true;
        };
        let is_plain = layers.lower.is_stacked() && !self.sensor.model.is_thorough();
        let top = match query.only_target(self.map).filter(|_| is_plain) {
            Some(target) => layers.apply_stacked((self.timeline, self.id), budget, |cell| {
                seeing(cell, self.sensor, &query.ray, target.as_ref()?)
            }),
            None => {
                let queries = slice::from_ref(&query);
                let narrow = |set: &PoseSet| {
                    self.along_rings(explain(set, self.sensor, queries, self.map)?.0, queries)
                };
                let regroup = |set| self.timeline.regroup(self.id, set);
                let top = layers.apply(&node.set, budget, narrow, regroup);
                top.and_then(|top| top.intersect(&[node.hull]))
            }
        };
        let Some(top) = top else { return false };
        self.timeline.store(self.id, top);
        self.count_vote(detection, layers, budget);
        true
    }

    /// Maps or narrows a landmark, once enough unnamed detections agree for one to be true.
    fn discover(
        &mut self,
        detection: &StoredDetection,
        layers: &mut Layers,
        budget: OutlierBudget,
    ) -> Option<()> {
        let is_open =
            detection.target == Target::Unknown && !detection.set_aside && !self.map.is_surveyed();
        let ray = is_open.then(|| self.sensor.ray(detection))??;
        let (now, node) = (self.timeline.tick(), &self.timeline[self.id]);
        let seen = ray.visible(&self.sensor.viewpoints(&node.set), &Region::ENTIRE)?;
        let is_telling = ray.range_alone().is_none() && seen.bounds().is_bounded();
        let place = is_telling.then(|| layers.cluster(seen, budget))??;
        let feature = self.map.take_in(&place, now)?;
        self.map.note_detection(feature, node.stamp, blur(&place));
        Some(())
    }

    /// Narrows the detection's target, once enough detections name it for one to be true.
    fn count_vote(
        &mut self,
        detection: &StoredDetection,
        layers: &mut Layers,
        budget: OutlierBudget,
    ) -> Option<()> {
        let now = self.timeline.tick();
        let node = &self.timeline[self.id];
        let seen = |target: &Region| {
            self.sensor.ray(detection)?.visible(&self.sensor.viewpoints(&node.set), target)
        };
        match detection.target {
            Target::Landmark(landmark) if !self.map.is_surveyed() => {
                let place = layers.vote(
                    detection.target,
                    (node.stamp, seen(&Region::ENTIRE)?),
                    budget,
                    |_| Region::ORIGIN,
                )?;
                self.map.narrow(landmark, &place, now);
            }
            Target::Teammate(teammate) => {
                let (teammate, drift) = self.lookup().teammate_at(teammate)?;
                let (track, there) =
                    (&self.timeline.tracks[teammate.explorer], &self.timeline[teammate]);
                let vote = (there.stamp, seen(&(there.hull.region + drift))? - drift);
                let moved = |since| {
                    track
                        .index_of(since)
                        .map_or(Region::ENTIRE, |from| track.offset_between(from, teammate.index))
                };
                let place = layers.vote(detection.target, vote, budget, moved)?;
                self.timeline
                    .store(teammate, there.set.with_regions(|region| region.meet(&place))?);
            }
            _ => {}
        }
        Some(())
    }
}
