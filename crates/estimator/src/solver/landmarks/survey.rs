//! Building the map from one scan: matching, discovering and placing landmarks.
//!
//! A detection is proven to be of a landmark if it is certainly within `min_separation` of it, or
//! if the map is complete and no other landmark fits. It is a new landmark if none fits at all.

use smallvec::SmallVec;

use super::{FeatureId, LocalMap};
use crate::solver::sets::Region;
use crate::solver::sightings::{Sensor, Sight, Target};
use crate::solver::{NodeId, Solver};

/// A detection replaces an unnamed landmark that it cannot be told from if it is this much sharper
/// than all that landmark's own: a vague landmark would never be matched, and would block the place.
const SHARPER: f64 = 0.7;
/// A detection whose blur is under this share of `min_separation` can be followed from scan to scan.
const TRACKABLE: f64 = 0.85;
/// Past this many candidates a detection is too vague to look into.
const MOST_CANDIDATES: usize = 64;

/// A detection as an offset from the robot, in the world's axes.
struct Glimpse<'a> {
    sight: &'a mut Sight,

    offset: Region,
}

enum Verdict {
    Same(FeatureId),
    /// A new landmark, once these vague ones are off the map.
    New(SmallVec<[FeatureId; 4]>),
    Unsure,
}

/// How far apart two things seen at this offset can be.
fn blur(offset: &Region) -> f64 {
    (*offset - *offset).norm().hi()
}

impl Solver {
    /// Returns by how much each sight that had to be set aside missed.
    pub(crate) fn survey(&mut self, id: NodeId, sensor: &Sensor, sights: &mut [Sight]) -> Vec<f64> {
        let views = sensor.viewpoints(&self.node(id).set);
        let of_landmarks =
            sights.iter_mut().filter(|s| !s.set_aside && !matches!(s.target, Target::Teammate(_)));
        let mut open: Vec<Glimpse> = of_landmarks
            .filter_map(|sight| {
                sensor.ray(sight).map(|ray| Glimpse { offset: ray.offset(&views), sight })
            })
            .collect();
        open.sort_by(|a, b| a.offset.size().total_cmp(&b.offset.size()));
        let mut local = std::mem::take(&mut self.local_maps[id.explorer]);
        local.move_to(&self.tracks[id.explorer], id.index);

        let mut missed = Vec::new();
        // Each match sharpens the local map, so matching comes first and discovery last.
        let mut may_discover = false;
        while !open.is_empty() {
            let before = open.len();
            open.retain_mut(|glimpse| {
                let Some(landmark) = self.identify(id, glimpse, &local, may_discover) else {
                    return true;
                };
                glimpse.sight.target = Target::Landmark(landmark);
                if let Err(excess) = self.place(id, landmark, glimpse, &mut local) {
                    glimpse.sight.set_aside = true;
                    missed.push(excess);
                }
                false
            });
            if may_discover {
                break;
            }
            may_discover = open.len() == before;
        }
        self.share_with_absolute(id, &local);
        self.local_maps[id.explorer] = local;
        missed
    }

    fn identify(
        &mut self,
        id: NodeId,
        glimpse: &Glimpse,
        local: &LocalMap,
        may_discover: bool,
    ) -> Option<FeatureId> {
        if let Target::Landmark(landmark) = self.atlas.current(glimpse.sight.target) {
            return Some(landmark);
        }
        let position = self.node(id).hull.region;
        let now = self.tick();
        match self.options.nvector.then(|| self.judge(&position, &glimpse.offset, local))? {
            Verdict::Same(landmark) => {
                self.atlas.matches += 1;
                Some(landmark)
            }
            Verdict::New(vague) if may_discover => {
                vague.into_iter().for_each(|vague| self.atlas.dissolve(vague, now));
                Some(self.atlas.discover(position + glimpse.offset, now))
            }
            _ => None,
        }
    }

    fn judge(&self, position: &Region, offset: &Region, local: &LocalMap) -> Verdict {
        let atlas = &self.atlas;
        let mut fitting = SmallVec::<[FeatureId; 4]>::new();
        for (count, landmark) in atlas.near(&(*position + *offset)).enumerate() {
            if count == MOST_CANDIDATES {
                return Verdict::Unsure;
            }
            let known = local.offset_of(landmark, position, atlas);
            if offset.meet(&known).is_some() {
                if (*offset - known).norm().hi() < atlas.min_separation {
                    return Verdict::Same(landmark);
                }
                fitting.push(landmark);
            }
        }
        let (blur, trackable) = (blur(offset), TRACKABLE * atlas.min_separation);
        let is_vague = |&id: &FeatureId| {
            let sharpness = atlas[id].sharpness;
            atlas[id].name.is_none()
                && sharpness > trackable
                && (blur < trackable || blur < SHARPER * sharpness)
        };
        match (fitting.as_slice(), atlas.is_complete()) {
            (&[only], true) => Verdict::Same(only),
            (all, false) if all.iter().all(is_vague) => Verdict::New(fitting),
            _ => Verdict::Unsure,
        }
    }

    /// Narrows the landmark's offset by a glimpse of it, or says how far apart they are.
    fn place(
        &mut self,
        id: NodeId,
        landmark: FeatureId,
        glimpse: &Glimpse,
        local: &mut LocalMap,
    ) -> Result<(), f64> {
        let known = local.offset_of(landmark, &self.node(id).hull.region, &self.atlas);
        let offset = known.meet(&glimpse.offset).ok_or_else(|| known.gap(&glimpse.offset))?;

        self.atlas.sharpen(landmark, blur(&glimpse.offset));
        local.update(landmark, offset, &mut self.atlas);
        Ok(())
    }

    /// A landmark is at the robot's position plus its offset: each narrows the other.
    fn share_with_absolute(&mut self, id: NodeId, local: &LocalMap) {
        let now = self.tick();
        let node = self.node(id);
        let allowed =
            local.offsets().iter().try_fold(node.hull.region, |position, (landmark, offset)| {
                position.intersect(&(self.atlas[*landmark].place - *offset))
            });
        if let Some(set) =
            allowed.and_then(|allowed| node.set.with_regions(|region| region.meet(&allowed)))
        {
            self.store(id, set);
        }
        let position = self.node(id).hull.region;
        for (landmark, offset) in local.offsets() {
            self.atlas.narrow(*landmark, &(position + *offset), now);
        }
    }
}
