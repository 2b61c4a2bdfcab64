//! Building the map from one scan: following, matching and discovering landmarks.
//!
//! Two things are one landmark if they are certainly within `min_separation` of each other, or if
//! the map is complete and only one mapped feature fits. Something that no mapped feature fits is a
//! new landmark.

use smallvec::SmallVec;

use super::nearby::{HERE, detected_nearby};
use super::observe::Observer;
use super::stored::{Scan, StoredDetection, Target};
use crate::sets::Region;
use crate::timeline::Series;
use crate::tuning::{MOST_CANDIDATES, POOR_HEADING, SHARPER, TRACKABLE};
use crate::unknowns::{FeatureId, LandmarkMap, LocalMap};

/// A detection as an offset from the robot, in the world's axes.
struct Candidate<'a> {
    detection: &'a mut StoredDetection,
    offset: Region,
    blur: f64,
    /// The offset in the robot's own frame, while it is not matched.
    own_view: Region,
}

enum Identity {
    Same(FeatureId),
    /// Distinct from all mapped features but these vague ones.
    New(SmallVec<[FeatureId; 4]>),
    Unsure,
}

impl Observer<'_> {
    /// Returns by how much each detection that had to be set aside missed. Unnamed ones are matched
    /// only if the explorer's other scans are given as `neighbours`.
    pub(super) fn survey(
        &mut self,
        detections: &mut [StoredDetection],
        local: &mut LocalMap,
        neighbours: Option<&Series<Scan>>,
    ) -> Vec<f64> {
        let views = self.sensor.viewpoints(&self.timeline[self.id].set);
        let of_landmarks = detections.iter_mut().filter(|s| {
            !s.set_aside && !matches!(s.target, Target::Teammate(_) | Target::Transponder)
        });
        let here = [self.sensor.viewpoint(&HERE)];
        let mut candidates: Vec<Candidate> = of_landmarks
            .filter_map(|detection| {
                let ray = self.sensor.ray(detection)?;
                let offset = ray.offset(&views);
                let is_unknown = detection.target == Target::Unknown;
                let own_view = if is_unknown { ray.offset(&here) } else { Region::ENTIRE };
                Some(Candidate { detection, offset, blur: blur(&offset), own_view })
            })
            .collect();
        // Candidates are large, so only references to them are moved about.
        let mut open = Vec::from_iter(&mut candidates);
        open.sort_by(|a, b| a.blur.total_cmp(&b.blur));
        local.move_to(&self.timeline.tracks[self.id.explorer], self.id.index);

        let is_unknown = |candidate: &&mut Candidate| candidate.detection.target == Target::Unknown;
        let needs_own_frame =
            self.timeline[self.id].hull.yaw.width() > POOR_HEADING && open.iter().any(is_unknown);
        let nearby = neighbours.map(|scans| match needs_own_frame {
            true => detected_nearby(self.lookup(), scans),
            false => Vec::new(),
        });

        let (mut missed, mut features) = (Vec::new(), SmallVec::<[FeatureId; 16]>::new());
        let mut has_placed = false;
        let is_full = local.is_due(self.timeline[self.id].stamp);
        let mut glanced = SmallVec::<[(FeatureId, Region); 8]>::new();
        // Each match sharpens the local map, so matching comes first and discovery last.
        let mut may_discover = false;
        while !open.is_empty() {
            let before = open.len();
            open.retain_mut(|candidate| {
                let Some(feature) =
                    self.identify(candidate, local, nearby.as_deref(), (may_discover, is_full))
                else {
                    return true;
                };
                candidate.detection.target = Target::Landmark(feature);
                features.push(feature);
                if !is_full && self.glance(feature, candidate, local, &mut glanced) {
                    return false;
                }
                has_placed = true;
                if let Err(excess) = self.place(feature, candidate, local) {
                    candidate.detection.set_aside = true;
                    missed.push(excess);
                }
                false
            });
            if may_discover {
                break;
            }
            may_discover = open.len() == before;
        }
        if is_full || has_placed {
            self.share_with_absolute(local);
            features.into_iter().for_each(|feature| self.settle(feature, local));
        }
        missed
    }

    /// Follows a feature of the local map, and links it to those `glanced` in the same scan alone.
    /// False if that is not enough.
    fn glance(
        &mut self,
        feature: FeatureId,
        candidate: &Candidate,
        local: &mut LocalMap,
        glanced: &mut SmallVec<[(FeatureId, Region); 8]>,
    ) -> bool {
        let Some(offset) = local.glance(feature, &candidate.offset) else { return false };
        self.map.note_detection(feature, self.timeline[self.id].stamp, candidate.blur);
        for &(other, known) in glanced.iter() {
            let (feature, other) = (self.map.root(feature), self.map.root(other));
            if other != feature {
                self.map.links.narrow(feature, other, known - offset);
            }
        }
        glanced.push((feature, offset));
        true
    }

    /// The feature that a candidate is of, which may be made for it.
    fn identify(
        &mut self,
        candidate: &Candidate,
        local: &LocalMap,
        nearby: Option<&[(FeatureId, Region)]>,
        (may_discover, is_full): (bool, bool),
    ) -> Option<FeatureId> {
        if let Target::Landmark(feature) = candidate.detection.target.current(self.map) {
            return Some(feature);
        }
        let (nearby, now) = (nearby?, self.timeline.tick());
        let position = self.timeline[self.id].hull.region;
        let map = &mut *self.map;
        let followed =
            local.offsets().iter().filter(|(_, known)| map.are_one(&(candidate.offset - *known)));
        let chained =
            nearby.iter().filter(|(_, known)| map.are_one(&(candidate.own_view - *known)));
        let followed: SmallVec<[FeatureId; 2]> =
            followed.chain(chained).map(|(feature, _)| *feature).collect();
        if let Some(&first) = followed.first() {
            map.matches += 1;
            return Some(
                followed.iter().fold(map.root(first), |a, &b| map.merge(a, map.root(b), now)),
            );
        }
        let place = position + candidate.offset;
        if map.is_complete() {
            let fitting = SmallVec::<[_; 2]>::from_iter(map.near(&place).take(2));
            if let [only] = fitting[..] {
                map.matches += 1;
                return Some(only);
            }
        } else if !is_full && candidate.blur >= TRACKABLE * map.min_separation {
            return None;
        }
        match judge(map, &place, candidate.blur, |other| {
            local.offset_of(other, &position, map) - candidate.offset
        }) {
            Identity::Same(feature) => {
                map.matches += 1;
                Some(feature)
            }
            Identity::New(rivals) if may_discover => {
                let feature = map.add(None, place);
                map.promote(feature, &rivals, now);
                Some(feature)
            }
            _ => (may_discover && blur(&candidate.own_view) < TRACKABLE * map.min_separation)
                .then(|| map.add(None, place)),
        }
    }

    /// Narrows the feature's offset by a candidate of it, or says how far apart they are.
    fn place(
        &mut self,
        feature: FeatureId,
        candidate: &Candidate,
        local: &mut LocalMap,
    ) -> Result<(), f64> {
        local.follow_merges(self.map);
        self.map.note_detection(feature, self.timeline[self.id].stamp, candidate.blur);
        let known = local.offset_of(feature, &self.timeline[self.id].hull.region, self.map);
        let offset = known.meet(&candidate.offset).ok_or_else(|| known.gap(&candidate.offset))?;
        let now = self.timeline.tick();
        local.update(feature, offset, self.map, now);
        Ok(())
    }

    /// Maps a tentative feature, or merges it with a mapped one, if either can be proven by now.
    fn settle(&mut self, feature: FeatureId, local: &LocalMap) {
        let (now, feature) = (self.timeline.tick(), self.map.root(feature));
        let (map, position) = (&*self.map, self.timeline[self.id].hull.region);
        if map.is_mapped(feature) {
            return;
        }
        let own = local.offset_of(feature, &position, map);
        let difference = |other: FeatureId| {
            let through = |(third, link, _): (FeatureId, &Region, f64)| match third == other {
                true => Some(*link),
                false => map.links.get(third, other).map(|onward| *link + *onward),
            };
            let routes = map.links.all_from(feature).filter_map(through);
            let direct = [map[other].place - map[feature].place];
            routes
                .chain(direct)
                .fold(local.offset_of(other, &position, map) - own, Region::narrowed_by)
        };
        match judge(map, &map[feature].place, map[feature].sharpness, difference) {
            Identity::Same(other) => drop(self.map.merge(feature, other, now)),
            Identity::New(rivals) => self.map.promote(feature, &rivals, now),
            Identity::Unsure => {}
        }
    }

    /// A feature is at the robot's position plus its offset: each narrows the other.
    fn share_with_absolute(&mut self, local: &mut LocalMap) {
        local.follow_merges(self.map);
        let now = self.timeline.tick();
        let node = &self.timeline[self.id];
        let allowed =
            local.offsets().iter().try_fold(node.hull.region, |position, (feature, offset)| {
                position.intersect(&(self.map[*feature].place - *offset))
            });
        if let Some(set) =
            allowed.and_then(|allowed| node.set.with_regions(|region| region.meet(&allowed)))
        {
            self.timeline.store(self.id, set);
        }
        let position = self.timeline[self.id].hull.region;
        for (feature, offset) in local.offsets() {
            self.map.narrow(*feature, &(position + *offset), now);
        }
    }
}

/// How far apart two things seen at this offset can be.
pub(super) fn blur(offset: &Region) -> f64 {
    let (one, other) = (*offset, *offset);
    (one - other).norm().hi()
}

/// Compares something in `place` with the mapped features, each of which differs from it by `difference`.
fn judge(
    map: &LandmarkMap,
    place: &Region,
    blur: f64,
    difference: impl Fn(FeatureId) -> Region,
) -> Identity {
    let mut fitting = SmallVec::<[FeatureId; 4]>::new();
    for (count, other) in map.near(place).enumerate() {
        if count == MOST_CANDIDATES {
            return Identity::Unsure;
        }
        let difference = difference(other);
        if Region::ORIGIN.is_subset(&difference) {
            if difference.tightened().is_some_and(|difference| map.are_one(&difference)) {
                return Identity::Same(other);
            }
            fitting.push(other);
        }
    }
    let trackable = TRACKABLE * map.min_separation;
    let is_vague = |&other: &FeatureId| {
        let sharpness = map[other].sharpness;
        map[other].name.is_none()
            && sharpness > trackable
            && (blur < trackable || blur < SHARPER * sharpness)
    };
    match (fitting.as_slice(), map.is_complete()) {
        (&[only], true) => Identity::Same(only),
        (all, false) if all.iter().all(is_vague) => Identity::New(fitting),
        _ => Identity::Unsure,
    }
}
