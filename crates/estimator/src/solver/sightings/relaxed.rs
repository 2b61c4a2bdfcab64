//! Applying detections of which some may be false.

use std::slice;

use super::scan::explain;
use super::{Layers, Sensor, Sight, Target};
use crate::OutlierBudget;
use crate::solver::sets::{PoseSet, Region};
use crate::solver::{NodeId, Solver};

impl Solver {
    /// Returns by how much each detection that was one outlier too many missed.
    pub(super) fn observe_with_outliers(
        &mut self,
        id: NodeId,
        sensor: &Sensor,
        sights: &mut [Sight],
        budget: OutlierBudget,
    ) -> Vec<f64> {
        let mut layers = std::mem::take(&mut self.layers[id.explorer]);
        let node = self.node(id);
        layers
            .lower
            .iter_mut()
            .for_each(|layer| *layer = layer.intersect(&node.set.cells).unwrap_or_default());
        let mut missed = Vec::new();
        // A scan too long for one run is taken one by one, and shares no run with its neighbours.
        let fits = Layers::fit_one_run(sights, budget);
        if !fits {
            layers = Layers::default();
        }
        let together = if fits { sights.len() } else { 1 };
        for group in sights.chunks_mut(together) {
            layers.admit(group, budget);
            for sight in group {
                if !self.relax(id, sensor, sight, &mut layers, budget) {
                    sight.set_aside = true;
                    missed.push(self.miss(id, sensor, sight));
                    layers = Layers::default();
                }
            }
        }
        if !fits {
            layers = Layers::default();
        }
        layers.at = Some(self.node(id).stamp);
        self.layers[id.explorer] = layers;
        missed
    }

    /// False if the sight is one outlier too many for every pose.
    fn relax(
        &mut self,
        id: NodeId,
        sensor: &Sensor,
        sight: &Sight,
        layers: &mut Layers,
        budget: OutlierBudget,
    ) -> bool {
        let node = self.node(id);
        let Some(query) = self.query(id, sensor, &sensor.viewpoint(&node.hull), sight) else {
            return true;
        };
        let narrow =
            |set: &PoseSet| Some(explain(set, sensor, slice::from_ref(&query), &self.atlas)?.0);
        let grain = self.grain(id.explorer);
        let top = layers.apply(&node.set, budget, narrow, |set| grain.regroup(set, node.compass));
        let Some(top) = top.and_then(|top| top.intersect(&[node.hull])) else { return false };
        self.store(id, top);
        self.count_vote(id, sensor, sight, layers, budget);
        true
    }

    /// Narrows the sight's target, once enough detections name it for one to be true.
    fn count_vote(
        &mut self,
        id: NodeId,
        sensor: &Sensor,
        sight: &Sight,
        layers: &mut Layers,
        budget: OutlierBudget,
    ) -> Option<()> {
        let now = self.tick();
        let node = self.node(id);
        let seen = |target: &Region| sensor.ray(sight)?.seen(&sensor.viewpoints(&node.set), target);
        match sight.target {
            Target::Landmark(landmark) if !self.atlas.is_surveyed() => {
                let place = layers.vote(
                    sight.target,
                    (node.stamp, seen(&Region::ENTIRE)?),
                    budget,
                    |_| Region::ORIGIN,
                )?;
                self.atlas.narrow(landmark, &place, now);
            }
            Target::Teammate(teammate) => {
                let (teammate, drift) = self.teammate_at(id, teammate)?;
                let (track, there) = (&self.tracks[teammate.explorer], self.node(teammate));
                let vote = (there.stamp, seen(&(there.hull.region + drift))? - drift);
                let moved = |since| {
                    track
                        .index_of(since)
                        .map_or(Region::ENTIRE, |from| track.offset_between(from, teammate.index))
                };
                let place = layers.vote(sight.target, vote, budget, moved)?;
                self.store(teammate, there.set.with_regions(|region| region.meet(&place))?);
            }
            _ => {}
        }
        Some(())
    }
}
